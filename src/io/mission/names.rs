//! The names of a mission's files.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

/// `lawn.plan` for one part, else `lawn-1.plan` and so on, with zeros in front so that the names sort.
pub(super) fn of_parts(path: &Path, count: usize) -> Vec<PathBuf> {
    if count == 1 {
        return vec![path.into()];
    }
    let digits = count.to_string().len();
    let numbered = |number: usize| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:0digits$}."));
        name.push(path.extension().unwrap_or_default());
        path.with_file_name(name)
    };
    (1..=count).map(numbered).collect()
}

/// Its ending keeps it from being taken for a part of the mission.
pub(super) fn of_fence(path: &Path) -> PathBuf {
    path.with_extension("fence.txt")
}

/// The files beside `path` that are named like its parts, but are not among these `count`.
pub(super) fn left_over(path: &Path, count: usize) -> Vec<PathBuf> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let ours = of_parts(path, count);
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut old: Vec<_> = entries
        .map(|entry| path.with_file_name(entry.file_name()))
        .filter(|other| is_named_like(other, path) && !ours.contains(other))
        .collect();
    old.sort();
    old
}

fn is_named_like(other: &Path, path: &Path) -> bool {
    let stem = |path: &Path| path.file_stem().map(OsStr::to_string_lossy).unwrap_or_default().into_owned();
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_numbered = stem(other).strip_prefix(&format!("{}-", stem(path))).is_some_and(is_number);
    other == path || (is_numbered && other.extension() == path.extension())
}
