//! The tree of objects as JSON, in the form of xeokit's metamodel.

use std::io::Write;

use super::json::{EncodedArray, Json, write_object};
use super::settings::Settings;
use crate::{Element, Result};

pub(super) struct Metadata {
    settings: Settings,
    objects: EncodedArray,
}

struct MetaObject<'a>(&'a str, &'a Element);

impl Json for MetaObject<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {"id": self.0, "name": self.1.name(), "type": self.1.class()});
    }
}

impl Metadata {
    pub fn new(settings: &Settings) -> Metadata {
        Metadata { settings: settings.clone(), objects: EncodedArray::default() }
    }

    pub fn add(&mut self, _: &mut dyn Write, elements: &[Element]) -> Result<()> {
        for element in elements {
            self.objects.push(&MetaObject(&self.settings.name(element), element));
        }
        Ok(())
    }

    pub fn finish(self, out: &mut dyn Write, _: &mut Vec<String>) -> Result<()> {
        Ok(out.write_all(&[b"{\"metaObjects\":[", self.objects.text(), b"]}\n"].concat())?)
    }
}
