//! KMZ and shapefiles. `garden.zip` and `garden.kmz` are the garden of `tests/maps` as GDAL writes it.

use std::fs;
use std::io::{Read, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};
use lmp_planner::AreaKind::{KeepOut, Mow};
use lmp_planner::ErrorKind;
use lmp_planner::formats::{Map, MapFormat, MapOptions};

use crate::support::{assert_mows, assert_refused, assert_warns, kinds, sample, try_read};

type Files = Vec<(String, Vec<u8>)>;

fn parse(bytes: &[u8]) -> Map {
    Map::parse(bytes, &MapOptions::default()).unwrap()
}

fn unzipped(name: &str) -> Files {
    let bytes = sample(name);
    let zip = rawzip::ZipArchive::from_slice(&bytes).unwrap();
    let (mut entries, mut files) = (zip.entries(), Files::new());
    while let Some(entry) = entries.next_entry().unwrap() {
        let (packed, mut content) = (zip.get_entry(entry.wayfinder()).unwrap().data(), Vec::new());
        flate2::read::DeflateDecoder::new(packed).read_to_end(&mut content).unwrap();
        files.push((String::from_utf8_lossy(entry.file_path().as_ref()).into(), content));
    }
    files
}

/// An archive that states `size` for each file, if that is given.
fn zipped(files: &Files, size: Option<u32>) -> Vec<u8> {
    let (mut zip, mut directory) = (Vec::new(), Vec::new());
    for (name, content) in files {
        let (mut crc, mut encoder) = (Crc::new(), DeflateEncoder::new(Vec::new(), Compression::fast()));
        crc.update(content);
        encoder.write_all(content).unwrap();
        let packed = encoder.finish().unwrap();
        let sizes = [crc.sum(), packed.len() as u32, size.unwrap_or(crc.amount()), name.len() as u32];
        let header = [b"\x14\0\0\0\x08\0\0\0\0\0", sizes.map(u32::to_le_bytes).as_flattened()].concat();
        let offset = (zip.len() as u32).to_le_bytes();
        directory.extend([&b"PK\x01\x02\x14\0"[..], &header, &[0; 10], &offset, name.as_bytes()].concat());
        zip.extend([&b"PK\x03\x04"[..], &header, name.as_bytes(), &packed].concat());
    }
    let count = (files.len() as u16).to_le_bytes();
    let place = [directory.len() as u32, zip.len() as u32].map(u32::to_le_bytes);
    [&zip[..], &directory, b"PK\x05\x06\0\0\0\0", &count, &count, place.as_flattened(), &[0, 0]].concat()
}

#[test]
fn a_kmz_and_a_zipped_shapefile_give_the_garden() {
    for (name, format) in [("garden.kmz", MapFormat::Kml), ("garden.zip", MapFormat::Shapefile)] {
        let map = parse(&sample(name));
        assert_eq!((map.format, kinds(&map)), (Some(format), vec![Mow, KeepOut]));
        assert_eq!(map.field.areas[0].name, "Große Wiese");
        assert_mows(&map, 23.0);
    }
}

#[test]
fn an_archives_names_may_have_any_case_and_folder() {
    for name in ["garden.kmz", "garden.zip"] {
        let renamed = |(name, content): (String, Vec<u8>)| (format!("Export\\{}", name.to_uppercase()), content);
        let mut files: Files = unzipped(name).into_iter().map(renamed).collect();
        files.push(("__MACOSX/._garden.shp".into(), vec![0, 5, 22, 7]));
        assert_eq!(parse(&zipped(&files, None)).field, parse(&sample(name)).field);
    }
}

#[test]
fn the_kml_in_a_kmz_may_have_any_encoding() {
    let (name, content) = unzipped("garden.kmz").remove(0);
    let text = format!("\u{feff}{}", String::from_utf8(content).unwrap().replace('\n', "\r\n"));
    let files = vec![(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect())];
    assert_eq!(parse(&zipped(&files, None)), parse(&sample("garden.kmz")));
}

#[test]
fn a_kmz_may_link_to_its_own_layers() {
    let with_link = |href: &str| {
        let link = format!("<kml><NetworkLink><Link><href>{href}</href></Link></NetworkLink></kml>");
        let layer = unzipped("garden.kmz").remove(0).1;
        parse(&zipped(&vec![("doc.kml".into(), link.into()), ("layers/a.kml".into(), layer)], None))
    };
    assert_eq!(with_link("layers/a.kml"), parse(&sample("garden.kmz")));
    assert_warns(&with_link("layers/b.kml"), "links to other files");
}

#[test]
fn a_shapefile_is_read_with_the_files_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    unzipped("garden.zip").iter().for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    let load = || Map::load(folder.path().join("garden.shp"), &MapOptions::default()).unwrap();
    assert_eq!(load(), parse(&sample("garden.zip")));
    fs::remove_file(folder.path().join("garden.prj")).unwrap();
    assert_warns(&load(), "no .prj");
}

#[test]
fn an_archive_or_a_shapefiles_part_that_is_cut_off_is_refused() {
    for name in ["garden.kmz", "garden.zip"] {
        let bytes = sample(name);
        (4..bytes.len()).for_each(|end| assert_refused(&bytes[..end], "truncated"));
    }
    let whole = unzipped("garden.zip");
    for (index, (name, content)) in whole.iter().enumerate() {
        // The last byte of a table only marks its end.
        let is_needed = [".shp", ".dbf", ".prj"].iter().any(|ending| name.ends_with(ending));
        for end in (1..content.len() - 1).step_by(7).filter(|_| is_needed) {
            let mut files = whole.clone();
            files[index].1.truncate(end);
            assert!(Map::parse(&zipped(&files, None), &MapOptions::default()).is_err(), "{name} at {end}");
        }
    }
}

#[test]
fn an_archive_is_not_unpacked_past_the_limit_or_past_the_size_that_it_states() {
    let files = vec![("doc.kml".into(), vec![b' '; 1 << 20])];
    assert_eq!(try_read(zipped(&files, Some(65 << 20))).unwrap_err().kind(), ErrorKind::TooLarge);
    assert_refused(zipped(&files, Some(100)), "damaged");
}

#[test]
fn an_archive_with_no_map_or_with_two_is_refused() {
    let files = |names: &[&str]| names.iter().map(|name| (name.to_string(), b"{}".to_vec())).collect();
    assert_refused(zipped(&files(&["notes.txt"]), None), "holds no map");
    assert_refused(zipped(&files(&["a.geojson", "b.geojson"]), None), "several maps");
    assert_refused(zipped(&files(&["xl/workbook.xml"]), None), "spreadsheet");
}
