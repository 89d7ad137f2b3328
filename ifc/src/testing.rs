//! Small files for tests.

use crate::{Source, Step};

/// A whole file around some records.
pub(crate) fn file(schema: &str, records: &str) -> String {
    let header = format!("FILE_NAME('','',(''),(''),'Toolkit','Modeller','');FILE_SCHEMA(('{schema}'));");
    format!("ISO-10303-21;\nHEADER;{header}ENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n")
}

pub(crate) fn index(text: &str) -> Step {
    Step::index(Source::from_bytes(text.into(), 0).unwrap()).unwrap()
}

pub(crate) fn step(schema: &str, records: &str) -> Step {
    index(&file(schema, records))
}
