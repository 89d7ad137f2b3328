use std::io::Write;

use super::*;
use crate::{Keep, Step};

const MODEL: &str = "ISO-10303-21;\nHEADER;FILE_SCHEMA(('IFC4'));ENDSEC;\nDATA;\n#1=IFCWALL('é');\nENDSEC;";
const LIMIT: u64 = 1 << 20;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn text(bytes: impl Into<Vec<u8>>) -> String {
    String::from_utf8(Source::from_bytes(bytes.into(), LIMIT).unwrap().text).unwrap()
}

fn refusal(bytes: impl Into<Vec<u8>>) -> ReadError {
    Source::from_bytes(bytes.into(), LIMIT).err().unwrap()
}

#[test]
fn every_encoding_gives_the_same_text() {
    assert_eq!(text(format!("\u{FEFF}{MODEL}")).trim_start(), MODEL);
    for mark in ["", "\u{FEFF}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(text(format!("{mark}{MODEL}").encode_utf16().flat_map(order).collect::<Vec<_>>()), MODEL);
        }
    }
    let padded = format!("\r\n\n/* saved\nagain */ {}", MODEL.to_lowercase());
    assert_eq!(text(&*padded), padded);
}

#[test]
fn archives_are_unpacked() {
    let (front, back) = MODEL.as_bytes().split_at(20);
    assert_eq!(text(gzip(MODEL.as_bytes())), MODEL);
    assert_eq!(text([gzip(front), gzip(back), vec![0; 9]].concat()), MODEL);
    let part = MODEL.replace("IFC4", "AUTOMOTIVE_DESIGN");
    let members =
        [("__MACOSX/a/m", MODEL), ("a/._m", MODEL), ("a/", ""), ("x.ifc", "hi"), ("p", &part), ("a/m", MODEL)];
    assert_eq!(text(zip(&members)), MODEL);
}

#[test]
fn broken_archives_give_their_start_or_a_cause() {
    let packed = gzip(MODEL.as_bytes());
    assert!(MODEL.starts_with(&text(&packed[..packed.len() - 8])));
    assert!(matches!(refusal(&packed[..11]), ReadError::Damaged(_)));
    assert!(matches!(refusal(&zip(&[("m", MODEL)])[..60]), ReadError::Damaged(_)));
}

#[test]
fn the_unzipped_size_is_limited_whatever_is_declared() {
    let large = format!("{MODEL}{}", " ".repeat(LIMIT as usize));
    let understated = [gzip(large.as_bytes()), gzip(b" ")].concat();
    for packed in [gzip(large.as_bytes()), understated, zip(&[("m", &large)])] {
        assert!(matches!(refusal(packed), ReadError::Limit(_)));
    }
    assert!(Source::from_bytes(gzip(MODEL.as_bytes()), MODEL.len() as u64).is_ok());
}

#[test]
fn refusals_name_their_cause() {
    let xml = "<?xml version=\"1.0\"?><ifcXML/>";
    let cases: [(Vec<u8>, &str); 12] = [
        ("".into(), "empty"),
        (" \n".into(), "empty"),
        ("\n<!DOCTYPE html><html>".into(), "HTML"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0".into(), "Git LFS"),
        (xml.into(), "ifcXML"),
        (r#"{"header":{"ifcxVersion":"alpha"}}"#.into(), "IFC5"),
        ("solid cube".into(), "text, but not IFC"),
        (vec![0x89, b'P', 0, 0, 1], "binary"),
        (zip(&[]), "empty"),
        (zip(&[("a", MODEL), ("b", MODEL)]), "several IFC files ('a', 'b')"),
        (zip(&[("a", "x"), ("b", "y")]), "no IFC file, only 'a', 'b'"),
        (zip(&[("a", xml)]), "ifcXML"),
    ];
    for (bytes, cause) in cases {
        let error = refusal(bytes);
        assert!(matches!(&error, ReadError::NotIfc(message) if message.contains(cause)), "{cause}: {error}");
    }
}

#[test]
fn files_of_any_size_are_read_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Gebäude.ZIP");
    for count in [0, 200_000] {
        let points: String = (1..=count).map(|id| format!("#{id}=IFCCARTESIANPOINT(({id}.,0.));")).collect();
        let text = format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{points}ENDSEC;END-ISO-10303-21;");
        std::fs::write(&path, format!("\u{FEFF}{text}")).unwrap();
        let step = Step::open(&path, 0, Keep::All).unwrap();
        assert!(step.records().count() == count && step.damage.is_empty());
    }
    assert!(Step::open(folder.path(), 0, Keep::All).err().unwrap().to_string().contains("folder"));
}
