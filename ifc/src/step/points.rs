//! Points that are stored as numbers, in place of their text.
//!
//! They are a third of what a model needs kept, and with all their digits take twice the room of their values. The
//! sieve has their text in its cache anyway. A cursor sees such a record as `(3);`, with its dimension, and no further.
//! So a point must be read by the methods here, which serve for any point or direction.

use glam::DVec3;

use super::cursor::{Cursor, Record};
use super::triples::plain_coordinates;
use crate::error::Result;

const HEAD_BYTES: usize = "(3);".len();
const DECODED_BYTES: usize = HEAD_BYTES + size_of::<DVec3>();

/// What to store for the point whose attributes are `bracket..end`. `None` where that would save nothing, or where the
/// record holds anything but two or three bare numbers.
#[inline(always)]
pub(super) fn decode(text: &[u8], bracket: usize, end: usize) -> Option<[u8; DECODED_BYTES]> {
    let (values, dimension, after) =
        (end - bracket > DECODED_BYTES).then(|| plain_coordinates(text, bracket + 1))??;
    let mut stored = [0; _];
    stored[..HEAD_BYTES].copy_from_slice(&[b'(', b'0' + dimension, b')', b';']);
    stored[HEAD_BYTES..].copy_from_slice(bytemuck::bytes_of(&values));
    (text.get(after..end)? == b");").then_some(stored)
}

impl Record<'_> {
    /// Those of a point or direction. Missing ones are zero.
    #[inline(always)]
    pub fn coordinates(self) -> Result<DVec3> {
        match self.is_decoded {
            true => Ok(bytemuck::pod_read_unaligned(&self.text[HEAD_BYTES..DECODED_BYTES])),
            false => self.attributes().coordinates(),
        }
    }

    /// The same, just as many as it has.
    pub fn numbers(self) -> Result<Vec<f64>> {
        match self.is_decoded {
            true => Ok(self.coordinates()?.to_array()[..self.attributes().count()? as usize].to_vec()),
            false => self.attributes().collect(Cursor::number),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::sieve::{Keep, sieve};
    use crate::testing::{file, index};

    #[test]
    fn a_point_reads_the_same_whether_it_is_decoded_or_not() {
        let third = "0.33333333333333331";
        let cases = [
            (format!("(({third},-2.5E-3, 1234567.25))"), true),
            (format!("(({third},{third}))"), true),
            ("((1.,2.,3.))".into(), false),
            (format!("(({third},{third},3.,4.))"), false),
            (format!("(({third},{third},1.E999))"), false),
            (format!("(({third},{third},$))"), false),
            (format!("(({third},{third}),7)"), false),
        ];
        for (attributes, is_decoded) in cases {
            let text = file("IFC4", &format!("#1=IFCWALL($);#2=IFCCARTESIANPOINT{attributes};{:100}", ""));
            let (whole, sieved) =
                (index(&text), sieve(&text.as_bytes(), text.len(), 1000, Keep::All).unwrap().unwrap());
            let [want, found] = [&whole, &sieved].map(|step| step.get(2).unwrap());
            assert_eq!((want.is_decoded, found.is_decoded), (false, is_decoded), "{attributes}");
            assert_eq!(
                (found.kind, found.coordinates(), found.numbers()),
                (want.kind, want.coordinates(), want.numbers())
            );
        }
    }
}
