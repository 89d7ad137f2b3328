//! Both indexers against a plain scalar reader, on seeded random files.

use std::io;

use fastrand::Rng;

use super::sieve::{Keep, sieve};
use super::source::ReadAt;
use super::store::Step;
use crate::testing::{file, index};

impl ReadAt for &[u8] {
    fn read_at(&self, buffer: &mut [u8], offset: usize) -> io::Result<()> {
        buffer.copy_from_slice(&self[offset..offset + buffer.len()]);
        Ok(())
    }
}

/// A record's id, its type's name in capitals, and its attributes with their brackets.
type Plain = (u64, String, String);

/// Reads a sound file one character at a time.
fn plain_records(text: &str) -> Vec<Plain> {
    let (mut records, mut statement, mut in_string, mut rest) = (Vec::new(), String::new(), false, text);
    while let Some(character) = rest.chars().next() {
        let is_comment = !in_string && rest.starts_with("/*");
        let (taken, after) =
            rest.split_at(if is_comment { rest.find("*/").unwrap() + 2 } else { character.len_utf8() });
        rest = after;
        in_string ^= character == '\'';
        if character == ';' && !in_string {
            if let Some(record) = std::mem::take(&mut statement).trim().strip_prefix('#') {
                let (id, body) = record.split_once('=').unwrap();
                let (name, attributes) = body.split_at(body.find('(').unwrap());
                records.push((id.trim().parse().unwrap(), name.trim().to_uppercase(), attributes.into()));
            }
        } else if !is_comment || statement.contains('(') {
            statement += taken;
        }
    }
    records.sort();
    records
}

fn indexed_records(step: &Step) -> Vec<Plain> {
    let plain = |record: super::Record| {
        let text = step.text_of(step.ids.get(record.id));
        (record.id, record.type_name().to_uppercase(), String::from_utf8_lossy(&text[..record.size()]).into())
    };
    step.records().map(plain).collect()
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// `decoys` puts text that looks like records into strings and comments.
fn random_file(random: &mut Rng, decoys: bool) -> String {
    let names = [
        "IFCWALL",
        "IfcSlab",
        "IFCCARTESIANPOINT",
        "IFCPROPERTYSET",
        "IFCNOVELTY",
        "IFCGEOMETRICREPRESENTATIONSUBCONTEXT",
    ];
    let values = ["$", "#12", "-1.5E3", ".T.", "''", "'it''s'", "'a;b=(é'", "(1.,2.)", "/* ' ; */$", "\n 7"];
    let decoy = if decoys { ";#5=IFCBEAM($);\n#6=IFCBEAM($);".repeat(random.usize(1..9)) } else { String::new() };
    let mut ids: Vec<u64> = (1..random.u64(2..60)).map(|id| id << (random.u32(0..2) * 30)).collect();
    random.shuffle(&mut ids);
    let mut data = String::new();
    for id in ids {
        let count = if random.u8(..10) == 0 { 100 } else { 6 };
        let mut attributes: Vec<String> = (0..random.usize(..count)).map(|_| pick(random, &values).into()).collect();
        attributes.extend((random.u8(..20) == 0).then(|| format!("'{decoy}'")));
        let (equals, name) = (pick(random, &["=", "=", "= ", " = "]), pick(random, &names));
        data += &format!("#{id}{equals}{name}({});{}", attributes.join(","), pick(random, &["", "\n", "\r\n", " "]));
        match random.u8(..30) {
            0 => data += &format!("/*{decoy}*/"),
            1 => data += "ENDSEC;DATA;",
            _ => {}
        }
    }
    file("IFC4", &data)
}

fn sieved(text: &[u8], random: &mut Rng, keep: Keep) -> Option<Step> {
    sieve(&text, text.len(), random.usize(20..1500), keep).unwrap()
}

fn seeds() -> impl Iterator<Item = Rng> {
    (0..std::env::var("IFCMESH_CASES").map_or(300, |cases| cases.parse().unwrap())).map(Rng::with_seed)
}

#[test]
fn random_sound_files_read_as_the_scalar_reader_has_them() {
    for mut random in seeds() {
        let decoys = random.bool();
        let text = random_file(&mut random, decoys);
        let (want, whole) = (plain_records(&text), index(&text));
        assert_eq!((indexed_records(&whole), &whole.damage), (want.clone(), &vec![]), "{text}");
        match sieved(text.as_bytes(), &mut random, Keep::All) {
            Some(step) => assert_eq!((indexed_records(&step), step.roots), (want, whole.roots), "{text}"),
            None => assert!(decoys, "the sieve gave up on {text}"),
        }
    }
}

#[test]
fn random_damage_is_never_hidden_by_the_sieve() {
    let mut refused = 0;
    for mut random in seeds() {
        let mut text = random_file(&mut random, true).replace('é', "e");
        let at = random.usize(text.find("DATA").unwrap()..text.len());
        match random.u8(..4) {
            0 => text.truncate(at),
            1 => drop(text.remove(at)),
            _ => text.insert_str(at, pick(&mut random, &["'", ";", "/*", "\n", "#1=IFCWALL($);", "END-ISO-10303-21;"])),
        }
        let Some(step) = sieved(text.as_bytes(), &mut random, Keep::All) else {
            refused += 1;
            continue;
        };
        let whole = index(&text);
        assert_eq!((indexed_records(&step), &step.damage), (indexed_records(&whole), &whole.damage), "{text}");
    }
    assert!(refused > 0 && refused < seeds().count());
}

#[test]
fn random_points_have_the_values_that_the_standard_library_reads() {
    let mut decoded = 0;
    for mut random in seeds() {
        let number = |random: &mut Rng| {
            let (value, places) = ((random.f64() - 0.5) * 10_f64.powi(random.i32(-3..10)), random.usize(1..20));
            if random.u8(..8) == 0 { format!("{value:.places$E}") } else { format!("{value:.places$}") }
        };
        let points: Vec<Vec<String>> =
            (0..20).map(|_| (0..random.usize(1..5)).map(|_| number(&mut random)).collect()).collect();
        let record = |(point, id): (&Vec<String>, u64)| {
            format!("#{id}=IFCCARTESIANPOINT(({}));\n", point.join(pick(&mut random, &[",", ",", ", ", " ,/**/\n"])))
        };
        let text = file("IFC4", &points.iter().zip(1..).map(record).collect::<String>());
        let step = sieved(text.as_bytes(), &mut random, Keep::All).unwrap();
        for (point, record) in points.iter().zip(step.records()) {
            assert_eq!(record.numbers(), Ok(point.iter().map(|number| number.parse().unwrap()).collect()), "{text}");
            decoded += usize::from(record.is_decoded);
        }
    }
    assert!(decoded > seeds().count());
}

#[test]
fn dropped_properties_keep_their_ids_and_types() {
    let text = file("IFC4", &format!("#1=IFCPROPERTYSET('a');#2=IFCWALL(#1);{:100}", ""));
    let step = sieve(&text.as_bytes(), text.len(), 1000, Keep::NoProperties).unwrap().unwrap();
    let want = [(1, "IFCPROPERTYSET".into(), "()".into()), (2, "IFCWALL".into(), "(#1)".into())];
    assert_eq!(indexed_records(&step), want);
}
