//! Esri's shapefile: geometry in `.shp`, properties in `.dbf`, and the coordinate system in `.prj`.
//!
//! No count in the file is trusted before the bytes for it have been seen.

use std::path::Path;

use geo::{Area, BoundingRect, Contains, LineString, Polygon, Rect};

use super::archive::Archive;
use super::dbf::Table;
use crate::Point;
use crate::io::files::tree::Tree;
use crate::io::files::{decode, invalid, read_with, within};
use crate::io::formats::draft::{Draft, Shape};
use crate::io::formats::marks::Label;
use crate::model::error::{Error, Result};
use crate::model::text::quoted;

const FILE_CODE: [u8; 4] = 9994_u32.to_be_bytes();
const HEADER_BYTES: usize = 100;
const BOX_BYTES: usize = 32;
const MOST_PRJ_BYTES: u64 = 1 << 20;

/// Gives the content of the file with the same name and this extension, if there is one.
type Sibling<'a> = dyn FnMut(&str) -> Result<Option<Vec<u8>>> + 'a;

pub(super) fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(&FILE_CODE)
}

/// Reads the content of the `.shp` at `path`, with the files beside it.
pub(super) fn read_beside(shp: &[u8], path: &Path, most_bytes: u64, draft: &mut Draft) -> Result<()> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("shx")) {
        return Err(invalid("this is a shapefile's index; give its .shp"));
    }
    let mut sibling = |extension: &str| {
        let spellings = [extension.to_owned(), extension.to_uppercase()].map(|spelt| path.with_extension(spelt));
        let found = spellings.into_iter().find(|path| path.is_file());
        found.map(|path| read_with(&path, most_bytes, |bytes| Ok(bytes.to_vec()))).transpose()
    };
    read(shp, &path.file_stem().unwrap_or_default().to_string_lossy(), &mut sibling, draft)
}

/// Reads the `.shp` of this `name` in an archive, with the files beside it.
pub(super) fn read_zipped(archive: &mut Archive, name: &str, draft: &mut Draft) -> Result<()> {
    let (shp, stem) = (archive.unpack(name)?, name.rsplit_once('.').unwrap_or_default().0);
    let mut sibling = |extension: &str| {
        let found = archive.find(&format!("{stem}.{extension}"));
        found.map(|name| archive.unpack(&name).map_err(within(format_args!("its .{extension}")))).transpose()
    };
    read(&shp, stem.rsplit('/').next().unwrap_or_default(), &mut sibling, draft)
}

fn read(shp: &[u8], layer: &str, sibling: &mut Sibling, draft: &mut Draft) -> Result<()> {
    let mut records = body(shp)?;
    let prj = sibling("prj")?.unwrap_or_default();
    let system = decode(&prj, MOST_PRJ_BYTES).map_err(within("its .prj"))?.text;
    if system.trim().is_empty() {
        draft.notes.list("no .prj states the coordinate system, so check the map's size and place", &quoted(layer));
    }
    draft.state_system(&system, false)?;
    let (dbf, code_page) = (sibling("dbf")?, sibling("cpg")?.unwrap_or_default());
    let table = dbf.as_deref().map(|dbf| Table::open(dbf, &code_page)).transpose().map_err(within("its .dbf"))?;
    if table.is_none() {
        draft.notes.list("no .dbf gives the areas' names and kinds", &quoted(layer));
    }
    let mut count = 0;
    while !records.0.is_empty() {
        let properties = table.as_ref().map_or(Ok(Some(Tree::Null)), |table| table.row(count, &mut draft.notes));
        count += 1;
        let place = format!("record {count} of {}", quoted(layer));
        let added = properties.and_then(|properties| add(records.record()?, properties, layer, &place, draft));
        added.map_err(within(format_args!("record {count}")))?;
    }
    match table {
        Some(table) if table.rows != count => {
            Err(invalid(format!("it has {count} records, but its .dbf has {}; export it again", table.rows)))
        }
        _ => Ok(()),
    }
}

/// A record has no `properties` if it has been deleted.
fn add(record: Bytes, properties: Option<Tree>, layer: &str, place: &str, draft: &mut Draft) -> Result<()> {
    let Some(properties) = properties else {
        draft.notes.list("passed over deleted records", place);
        return draft.count_feature();
    };
    let mut feature = draft.describe(&Label::of(&properties, &[layer]), place)?;
    feature.shapes = shapes(record, draft)?;
    draft.add(feature);
    Ok(())
}

/// The records of a whole file.
fn body(shp: &[u8]) -> Result<Bytes<'_>> {
    if !recognises(shp) {
        return Err(invalid("this is not a shapefile"));
    }
    let mut header = Bytes(shp);
    header.take(24)?;
    let length = 2 * u32::from_be_bytes(header.array()?) as usize;
    shp.get(HEADER_BYTES..length).map(Bytes).ok_or_else(truncated)
}

fn shapes(mut record: Bytes, draft: &mut Draft) -> Result<Vec<Shape>> {
    let kind = record.count()?;
    // The kinds from 11 on add a height or a measure, after all that is read here.
    match kind {
        0 => Ok(Vec::new()),
        1 | 11 | 21 => Ok(vec![Shape::Point(record.vertex(draft)?)]),
        8 | 18 | 28 => {
            record.take(BOX_BYTES)?;
            (0..record.count()?).map(|_| record.vertex(draft).map(Shape::Point)).collect()
        }
        3 | 13 | 23 => Ok(parts(record, draft)?.into_iter().map(Shape::Line).collect()),
        5 | 15 | 25 => {
            let rings = parts(record, draft)?.into_iter().map(|ring| draft.closed_ring(ring)).collect::<Result<_>>()?;
            Ok(polygons(rings))
        }
        _ => Err(invalid(format!("shapes of kind {kind} are not read; export the layer as polygons"))),
    }
}

fn parts(mut record: Bytes, draft: &mut Draft) -> Result<Vec<Vec<Point>>> {
    record.take(BOX_BYTES)?;
    let (parts, points) = (record.count()?, record.count()?);
    let mut starts = (0..parts).map(|_| record.count()).collect::<Result<Vec<_>>>()?;
    starts.push(points);
    if starts[0] != 0 || starts.windows(2).any(|part| part[0] >= part[1]) {
        return Err(invalid("the shapefile is damaged: a shape's parts are out of order"));
    }
    starts.windows(2).map(|part| (part[0]..part[1]).map(|_| record.vertex(draft)).collect()).collect()
}

/// Outlines wind one way and holes the other, in any order. A hole goes to the smallest outline whose box holds it.
fn polygons(rings: Vec<Vec<Point>>) -> Vec<Shape> {
    let measure = |ring: &Vec<Point>| {
        let polygon = Polygon::new(ring.iter().map(|point| point.coord()).collect::<LineString>(), Vec::new());
        (polygon.signed_area(), polygon.bounding_rect())
    };
    let measures: Vec<(f64, Option<Rect>)> = rings.iter().map(measure).collect();
    let largest = measures.iter().map(|(area, _)| *area).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let is_hole = |index: usize| measures[index].0 * largest < 0.0;
    let owner = |hole: usize| {
        let holds = |outline: &usize| measures[*outline].1.zip(measures[hole].1).is_some_and(|(a, b)| a.contains(&b));
        let around = (0..measures.len()).filter(|index| !is_hole(*index)).filter(holds);
        around.min_by(|a, b| measures[*a].0.abs().total_cmp(&measures[*b].0.abs()))
    };
    let mut polygons: Vec<Vec<Vec<Point>>> = vec![Vec::new(); rings.len()];
    for (index, ring) in rings.into_iter().enumerate() {
        match is_hole(index).then(|| owner(index)).flatten() {
            Some(outline) => polygons[outline].push(ring),
            None => polygons[index].insert(0, ring),
        }
    }
    polygons.into_iter().filter(|rings| !rings.is_empty()).map(Shape::Polygon).collect()
}

/// What is left of a file or of a record.
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or_else(truncated)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N)?.try_into().map_err(|_| truncated())
    }

    fn count(&mut self) -> Result<usize> {
        Ok(u32::from_le_bytes(self.array()?) as usize)
    }

    fn record(&mut self) -> Result<Self> {
        self.take(4)?;
        let words = u32::from_be_bytes(self.array()?) as usize;
        self.take(words.saturating_mul(2)).map(Self)
    }

    fn vertex(&mut self, draft: &mut Draft) -> Result<Point> {
        let coordinates = [f64::from_le_bytes(self.array()?), f64::from_le_bytes(self.array()?)];
        if !coordinates.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(invalid("a coordinate is NaN or otherwise not a finite number"));
        }
        draft.vertex(&coordinates)
    }
}

fn truncated() -> Error {
    invalid("the shapefile is truncated or damaged")
}
