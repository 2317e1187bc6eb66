//! The latest transform from each frame to its parent.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use nalgebra::{Isometry3, Point3, Quaternion, Translation3, UnitQuaternion, Vector3};
use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg::{Transform, TransformStamped};

use super::{Update, message};
use crate::common::is_in_range;

/// Far more than any robot has. A publisher that makes up ever new names cannot fill the memory.
const MOST_FRAMES: usize = 10_000;
/// How far from 1 the length of a rotation's quaternion may be.
const QUATERNION_SLACK: f64 = 0.1;

struct Link {
    parent: String,
    /// None if the message was not a transform.
    isometry: Option<Isometry3<f64>>,
    /// Its stamp, and when that was first heard. None for a static link.
    moved: Option<(Time, Instant)>,
}

/// The way from one frame to another.
pub struct Chain {
    /// Takes coordinates in the first frame to the second.
    pub isometry: Isometry3<f64>,
    /// The stamp of the moving link that is nearest to the first frame. None if all are static.
    pub stamp: Option<Time>,
}

impl Chain {
    /// A pose on the first frame's ground, as the second sees it from above.
    pub fn carry(&self, x: f64, y: f64, yaw: f64) -> (f64, f64, f64) {
        let point = self.isometry * Point3::new(x, y, 0.0);
        let ahead = self.isometry * Vector3::new(yaw.cos(), yaw.sin(), 0.0);
        (point.x, point.y, ahead.y.atan2(ahead.x))
    }
}

#[derive(Default)]
pub struct Tree {
    links: HashMap<String, Link>,
}

impl Tree {
    /// Returns whether this may make a chain that was missing, or that had been silent for `timeout`.
    pub fn hear(&mut self, Update { transforms, is_static }: Update, timeout: Duration) -> bool {
        let mut is_news = false;
        for TransformStamped { header, child_frame_id, transform } in transforms {
            let (child, parent) = (bare(&child_frame_id), bare(&header.frame_id));
            let known = self.links.get(child);
            // A stamp that is only repeated is no sign of life.
            let is_repeated = known.and_then(|link| link.moved.as_ref()).is_some_and(|(at, _)| *at == header.stamp);
            if (is_repeated && !is_static) || (known.is_none() && self.links.len() >= MOST_FRAMES) {
                continue;
            }
            let isometry = isometry_of(&transform);
            let is_mended = |link: &Link| isometry.is_some() && link.usable(child, timeout).is_err();
            is_news |= known.is_none_or(|link| link.parent != parent || is_mended(link));
            let moved = (!is_static).then(|| (header.stamp, Instant::now()));
            self.links.insert(child.into(), Link { parent: parent.into(), isometry, moved });
        }
        is_news
    }

    /// The way from the frame `from` to `to`, whose moving links have all been heard of within `timeout`.
    pub fn chain(&self, from: &str, to: &str, timeout: Duration) -> Result<Chain, String> {
        let (ups, downs) = (self.ancestry(bare(from)), self.ancestry(bare(to)));
        let meeting = |(up, frame): (usize, &&str)| Some((up, downs.iter().position(|other| other == frame)?));
        let Some((up, down)) = ups.iter().enumerate().find_map(meeting) else {
            let note = if message::is_installed() { "" } else { " (tf2_msgs is not installed)" };
            return Err(format!("tf has no transform between them{note}"));
        };
        let (ups, downs) = (&ups[..up], &downs[..down]);
        let moved = ups.iter().chain(downs.iter().rev()).find_map(|&child| self.links[child].moved.as_ref());
        let isometry = self.along(downs, timeout)?.inverse() * self.along(ups, timeout)?;
        Ok(Chain { isometry, stamp: moved.map(|(stamp, _)| stamp.clone()) })
    }

    /// Whether there is a way between two frames, fresh or not.
    #[allow(dead_code, reason = "only the follower asks")]
    pub fn connects(&self, one: &str, other: &str) -> bool {
        let others = self.ancestry(bare(other));
        self.ancestry(bare(one)).iter().any(|frame| others.contains(frame))
    }

    /// `frame`, its parent, and so on. A loop is not gone round.
    fn ancestry<'a>(&'a self, frame: &'a str) -> Vec<&'a str> {
        let mut frames = vec![frame];
        while let Some(link) = self.links.get(frames[frames.len() - 1]).filter(|it| !frames.contains(&&*it.parent)) {
            frames.push(&link.parent);
        }
        frames
    }

    /// From the first of these frames to the last one's parent.
    fn along(&self, children: &[&str], timeout: Duration) -> Result<Isometry3<f64>, String> {
        let climb = |below, &child: &&str| Ok(self.links[child].usable(child, timeout)? * below);
        children.iter().try_fold(Isometry3::identity(), climb)
    }
}

impl Link {
    fn usable(&self, child: &str, timeout: Duration) -> Result<Isometry3<f64>, String> {
        let flaw = match self.isometry {
            None => "is out of range, or its rotation is not a unit quaternion".into(),
            Some(_) if self.moved.as_ref().is_some_and(|(_, heard)| heard.elapsed() > timeout) => {
                format!("has not been updated for {} s", timeout.as_secs_f64())
            }
            Some(isometry) => return Ok(isometry),
        };
        Err(format!("the transform from '{:.64}' to '{child:.64}' {flaw}", self.parent))
    }
}

fn isometry_of(Transform { translation: shift, rotation: turn }: &Transform) -> Option<Isometry3<f64>> {
    let rotation = Quaternion::new(turn.w, turn.x, turn.y, turn.z);
    let is_sound = is_in_range(&[shift.x, shift.y, shift.z]) && (rotation.norm() - 1.0).abs() < QUATERNION_SLACK;
    let translation = Translation3::new(shift.x, shift.y, shift.z);
    is_sound.then(|| Isometry3::from_parts(translation, UnitQuaternion::from_quaternion(rotation)))
}

fn bare(frame: &str) -> &str {
    frame.trim_start_matches('/')
}

pub fn is_same_frame(one: &str, other: &str) -> bool {
    bare(one) == bare(other)
}
