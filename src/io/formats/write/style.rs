//! The colours and lines of pictures.

use std::fmt;

#[derive(Clone, Copy)]
pub(super) struct Colour(pub u32);

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    /// What the legend calls it.
    pub label: &'static str,
    /// Paths are closed if they are filled.
    pub fill: Option<Colour>,
    pub stroke: Colour,
    pub width: f64,
    pub dashed: bool,
}

impl Style {
    const fn line(label: &'static str, stroke: u32, width: f64) -> Self {
        Self { label, fill: None, stroke: Colour(stroke), width, dashed: false }
    }

    const fn area(label: &'static str, fill: u32, stroke: u32, width: f64) -> Self {
        Self { fill: Some(Colour(fill)), ..Self::line(label, stroke, width) }
    }

    pub fn colour(&self) -> Colour {
        self.fill.unwrap_or(self.stroke)
    }
}

pub(super) const PAPER: Colour = Colour(0xfbfaf6);
pub(super) const INK: Colour = Colour(0x33392f);
/// The lengths of a dash and of a gap.
pub(super) const DASHES: [f64; 2] = [5.0, 4.0];
pub(super) const LAWN: Style = Style::area("lawn", 0xcfe8b4, 0x6a9c52, 1.2);
pub(super) const DRIVE: Style = Style::area("drive only", 0xeae2cf, 0xbcae8a, 1.0);
pub(super) const KEEP_OUT: Style = Style::area("keep out", 0xb4afa7, 0x77726b, 1.0);
pub(super) const UNCUT: Style = Style::area("uncut", 0xf5c897, 0xf5c897, 0.0);
pub(super) const CUT_OFF: Style = Style::area("no way there", 0xe58b85, 0xe58b85, 0.0);
pub(super) const DRIVEN: Style = Style::line("mown before", 0xa0bf92, 1.2);
pub(super) const BLADE_ON: Style = Style::line("blade on", 0x21693a, 1.5);
pub(super) const BLADE_OFF: Style = Style { dashed: true, ..Style::line("blade off", 0x2563c9, 1.5) };
pub(super) const WAY: Style = Style::line("recorded way", 0xc9a54e, 6.0);
pub(super) const DOCK: Style = Style::area("dock", 0x4b3f8f, 0xffffff, 1.5);
pub(super) const START: Style = Style::area("start", 0xc2255c, 0xffffff, 1.5);
pub(super) const RULER: Style = Style::line("scale", INK.0, 1.5);
pub(super) const LEGEND: [Style; 11] =
    [LAWN, DRIVE, KEEP_OUT, UNCUT, CUT_OFF, WAY, DRIVEN, BLADE_ON, BLADE_OFF, DOCK, START];
/// The width of the paper-coloured edge that sets a name off from the map, as a share of its size.
pub(super) const HALO: f64 = 0.3;
