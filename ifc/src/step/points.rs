//! Points and directions that are stored as numbers, in place of their text.
//!
//! They are a third of what a model needs kept, and with all their digits take twice the room of their values. The
//! sieve has their text in its cache anyway. A cursor sees such a record as `(?);`, which is no value of any type.
//! So they must be read by the methods here.

use glam::DVec3;

use super::cursor::{Cursor, Record};
use super::triples::plain_coordinates;
use crate::error::Result;

const HEAD: &[u8] = b"(?);";
/// After the head come three numbers. The third of a point that has two is NaN.
const DECODED_BYTES: usize = HEAD.len() + size_of::<DVec3>();

/// What to store for the point whose attributes are `bracket..end`. `None` where that would save nothing, or where the
/// record holds anything but two or three bare numbers.
#[inline(always)]
pub(super) fn decode(text: &[u8], bracket: usize, end: usize) -> Option<[u8; DECODED_BYTES]> {
    let (values, dimension, after) =
        (end - bracket > DECODED_BYTES).then(|| plain_coordinates::<false>(text, bracket + 1))??;
    let (mut stored, [x, y, z]) = ([0; _], values);
    stored[..HEAD.len()].copy_from_slice(HEAD);
    stored[HEAD.len()..].copy_from_slice(bytemuck::bytes_of(&[x, y, if dimension == 3 { z } else { f64::NAN }]));
    (text.get(after..end)? == b");").then_some(stored)
}

impl Record<'_> {
    #[inline(always)]
    fn decoded(self) -> [f64; 3] {
        bytemuck::pod_read_unaligned(&self.text[HEAD.len()..DECODED_BYTES])
    }

    /// Those of a point or direction. Missing ones are zero.
    #[inline(always)]
    pub fn coordinates(self) -> Result<DVec3> {
        match self.is_decoded {
            true => Ok(DVec3::from(self.decoded().map(|value| if value.is_nan() { 0.0 } else { value }))),
            false => self.attributes().coordinates(),
        }
    }

    /// The same, just as many as it has.
    pub fn numbers(self) -> Result<Vec<f64>> {
        match self.is_decoded {
            true => Ok(self.decoded().into_iter().filter(|value| !value.is_nan()).collect()),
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
        for ((attributes, is_decoded), name) in
            cases.iter().flat_map(|case| [(case, "CARTESIANPOINT"), (case, "DIRECTION")])
        {
            let text = file("IFC4", &format!("#1=IFCWALL($);#2=IFC{name}{attributes};{:100}", ""));
            let (whole, sieved) =
                (index(&text), sieve(&text.as_bytes(), text.len(), 1000, Keep::All).unwrap().unwrap());
            let [want, found] = [&whole, &sieved].map(|step| step.get(2).unwrap());
            assert_eq!((want.is_decoded, found.is_decoded), (false, *is_decoded), "{attributes}");
            assert_eq!(
                (found.kind, found.coordinates(), found.numbers()),
                (want.kind, want.coordinates(), want.numbers())
            );
        }
    }
}
