//! STL, binary and ASCII.

use std::io::SeekFrom;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::DVec3;
use ifcmesh_tessellate::Precision;

use super::options::Remedy;
use super::settings::Settings;
use super::text::{Text, write_in_order};
use super::writer::{Stream, Writer};
use crate::{Element, Error, ErrorKind, Instance, Result};

const HEADER_BYTES: usize = 80;
/// As many as an f32 holds of a unit vector.
const NORMAL_DECIMALS: u32 = 7;

pub(super) struct Stl {
    settings: Settings,
    /// Where the output starts in its stream, once it has.
    start: Option<u64>,
    triangles: u64,
    left_out: usize,
    imprecise: AtomicBool,
}

impl Stl {
    pub fn new(settings: Settings) -> Stl {
        Stl { settings, start: None, triangles: 0, left_out: 0, imprecise: AtomicBool::new(false) }
    }

    /// The remarks that a header has room for, and the others. A transform is only for formats with more room.
    fn remarks(&self) -> (Vec<String>, Vec<String>) {
        let mut kept = Settings { from_project: None, ..self.settings.clone() }.remarks();
        let mut count = kept.len();
        while !self.settings.export.ascii && count > 1 && kept[..count].join(" ").len() > HEADER_BYTES {
            count -= 1;
        }
        let left_out = kept.split_off(count);
        (kept, left_out)
    }

    fn title(&self) -> String {
        let remarks = self.remarks().0.join(" ");
        let title = format!("ifcmesh {remarks}").trim_end().to_owned();
        // Where the header is too short for both, the numbers matter more than our name.
        if title.len() <= HEADER_BYTES { title } else { remarks }
    }

    fn begin(&mut self, out: &mut dyn Stream) -> Result<u64> {
        if let Some(start) = self.start {
            return Ok(start);
        }
        let start = *self.start.insert(out.stream_position()?);
        if self.settings.export.ascii {
            writeln!(out, "solid {}", self.title())?;
        } else {
            write!(out, "{:HEADER_BYTES$.HEADER_BYTES$}\0\0\0\0", self.title())?;
        }
        Ok(start)
    }

    fn format(&self, out: &mut Vec<u8>, instance: &Instance) {
        let precision =
            if self.settings.export.ascii { Precision::Decimals(self.settings.decimals()) } else { Precision::Single };
        let mut points: Vec<DVec3> = instance.points_to_store(self.settings.placement(), precision);
        let (ascii, decimals, mirrored) =
            (self.settings.export.ascii, self.settings.decimals(), instance.is_mirrored());
        let slack = self.settings.tolerance / self.settings.unit;
        if !ascii && points.iter().any(|point| point.as_vec3().as_dvec3().distance_squared(*point) > slack * slack) {
            self.imprecise.store(true, Ordering::Relaxed);
        }
        if instance.shape().is_fused() {
            // Rounding tilts a thin triangle, and a slicer would count its normal as one to repair.
            points.iter_mut().for_each(|point| *point = precision.rounded(*point));
        }
        for &[a, b, c] in instance.shape().mesh().triangles() {
            let [a, b, c] = (if mirrored { [a, c, b] } else { [a, b, c] }).map(|index| points[index as usize]);
            let normal = (b - a).cross(c - a).normalize_or_zero();
            if ascii {
                out.vector_line("facet normal", normal, NORMAL_DECIMALS).text(" outer loop\n");
                for corner in [a, b, c] {
                    out.vector_line("  vertex", corner, decimals);
                }
                out.text(" endloop\nendfacet\n");
            } else {
                let numbers = [normal, a, b, c].map(|vector| vector.as_vec3().to_array().map(f32::to_le_bytes));
                out.extend_from_slice(numbers.as_flattened().as_flattened());
                out.extend([0, 0]);
            }
        }
    }
}

impl Writer for Stl {
    fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        self.begin(out)?;
        self.triangles += elements.iter().map(Element::triangle_count).sum::<u64>();
        if !self.settings.export.ascii && self.triangles > u64::from(u32::MAX) {
            let advice = self.settings.advice(Remedy::Split);
            let message = format!("binary STL cannot count more than 4,294,967,295 triangles; {advice}");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let instances: Vec<&Instance> = elements.iter().flat_map(Element::instances).collect();
        self.left_out += instances.iter().filter(|instance| !instance.shape().polyline().is_empty()).count();
        write_in_order(
            out,
            &instances,
            |instance| instance.shape().mesh().triangles().len(),
            |out, instance| self.format(out, instance),
        )
    }

    fn finish(&mut self, out: &mut dyn Stream, warnings: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let start = self.begin(out)?;
        if self.settings.export.ascii {
            writeln!(out, "endsolid {}", self.title())?;
        } else {
            let end = out.stream_position()?;
            out.seek(SeekFrom::Start(start + HEADER_BYTES as u64))?;
            out.write_all(&(self.triangles as u32).to_le_bytes())?;
            out.seek(SeekFrom::Start(end))?;
        }
        if let left_out @ [_, ..] = &self.remarks().1[..] {
            warnings.push(format!("the header of a binary STL has no room to record '{}'", left_out.join(" ")));
        }
        if self.left_out > 0 {
            warnings.push(format!(
                "STL holds only triangles, so curves and points were left out ({}); OBJ and GLB keep them",
                self.left_out
            ));
        }
        if self.imprecise.load(Ordering::Relaxed) {
            let advice = self.settings.advice(Remedy::Center);
            warnings.push(format!(
                "the model lies so far out that STL's 32-bit numbers move points by more than the tolerance; {advice}"
            ));
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;
    use crate::shape::{Mesher, Solid};
    use crate::{Bounds, Export};

    #[test]
    fn more_triangles_than_the_header_can_count_are_refused_with_a_way_out() {
        let cube = Mesher::default().mesh(&Solid::block(DVec3::ONE).unwrap()).unwrap();
        let elements = [Element::from_mesh(0, "cube".into(), cube)];
        let add_twelve = |ascii: bool, spare: u32| {
            let settings = Export::default().ascii(ascii).settle(1e-3, || Ok(Bounds::default())).unwrap();
            Stl { triangles: u64::from(u32::MAX - spare), ..Stl::new(settings) }
                .add(&mut std::io::BufWriter::new(Cursor::new(Vec::new())), &elements)
        };
        assert!(add_twelve(false, 12).is_ok() && add_twelve(true, 11).is_ok());
        let error = add_twelve(false, 11).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("split the output"));
    }
}
