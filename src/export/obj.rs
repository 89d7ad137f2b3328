//! Wavefront OBJ, with its MTL.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::text::{Text, one_line, write_in_order};
use super::{Settings, Stream, Writer};
use crate::{Colour, Element, Instance, Result};

pub(super) struct Obj {
    settings: Settings,
    materials: Option<PathBuf>,
    colours: BTreeSet<Colour>,
    started: bool,
    points: u64,
}

/// An instance, the number of its first point, and its element if it is that element's first.
struct Piece<'a> {
    instance: &'a Instance,
    first_point: u64,
    opens: Option<&'a Element>,
}

/// The MTL beside an OBJ. Its name has no spaces, which would make several names of it in `mtllib`.
pub(super) fn material_path(path: &Path) -> PathBuf {
    let stem = one_line(&path.file_stem().unwrap_or_default().to_string_lossy()).replace(' ', "_");
    path.with_file_name(stem + ".mtl")
}

fn material_name(colour: Colour) -> String {
    format!("rgba_{:08x}", u32::from_be_bytes(colour.bytes()))
}

impl Obj {
    pub fn new(settings: Settings, materials: Option<PathBuf>) -> Obj {
        Obj { settings, materials, colours: BTreeSet::new(), started: false, points: 0 }
    }

    fn begin(&mut self, out: &mut dyn Stream) -> Result<()> {
        if !std::mem::replace(&mut self.started, true) {
            let shift = self.settings.shift_text().map_or_else(String::new, |shift| format!("# {shift}\n"));
            let library = self
                .materials
                .as_deref()
                .and_then(Path::file_name)
                .map_or_else(String::new, |name| format!("mtllib {}\n", name.display()));
            out.write_all(format!("# ifcmesh\n{shift}{library}").as_bytes())?;
        }
        Ok(())
    }

    fn format(&self, out: &mut Vec<u8>, &Piece { instance, first_point, opens }: &Piece) {
        if let Some(element) = opens {
            out.text("o ").text(&one_line(&self.settings.name(element))).push(b'\n');
        }
        let decimals = self.settings.decimals();
        for point in instance.points(self.settings.placement()) {
            out.text("v ")
                .fixed(point.x, decimals)
                .text(" ")
                .fixed(point.y, decimals)
                .text(" ")
                .fixed(point.z, decimals)
                .push(b'\n');
        }
        let (mesh, mirrored, mut current) = (instance.shape().mesh(), instance.is_mirrored(), None);
        let mut paint = |out: &mut Vec<u8>, colour: Colour| {
            if current.replace(colour) != Some(colour) && self.materials.is_some() {
                out.text("usemtl ").text(&material_name(colour)).push(b'\n');
            }
        };
        for (index, &[a, b, c]) in mesh.triangles().iter().enumerate() {
            paint(out, mesh.colour(index).unwrap_or(instance.colour()));
            let [a, b, c] = (if mirrored { [a, c, b] } else { [a, b, c] }).map(|index| first_point + u64::from(index));
            out.text("f ").integer(a).text(" ").integer(b).text(" ").integer(c).push(b'\n');
        }
        if let count @ 1.. = instance.shape().polyline().len() as u64 {
            paint(out, instance.colour());
            (0..count)
                .fold(out.text(if count == 1 { "p" } else { "l" }), |out, index| {
                    out.text(" ").integer(first_point + index)
                })
                .push(b'\n');
        }
    }
}

impl Writer for Obj {
    fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        self.begin(out)?;
        let mut pieces = Vec::new();
        for element in elements {
            for (index, instance) in element.instances().iter().enumerate() {
                pieces.push(Piece { instance, first_point: self.points + 1, opens: (index == 0).then_some(element) });
                let shape = instance.shape();
                self.points += (shape.mesh().positions().len() + shape.polyline().len()) as u64;
                let looks = shape.mesh().shading().1.chunk_by(|a, b| a.colour == b.colour);
                self.colours.extend(looks.map(|run| run[0].colour.unwrap_or(instance.colour())));
                self.colours.extend((!shape.polyline().is_empty()).then(|| instance.colour()));
            }
        }
        write_in_order(
            out,
            &pieces,
            |piece| piece.instance.shape().mesh().triangles().len(),
            |out, piece| self.format(out, piece),
        )
    }

    fn finish(&mut self, out: &mut dyn Stream, _: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        self.begin(out)?;
        let mut text = b"# ifcmesh\n".to_vec();
        for &colour in &self.colours {
            let [red, green, blue, opacity] = colour.bytes().map(|channel| f64::from(channel) / 255.0);
            text.text("newmtl ")
                .text(&material_name(colour))
                .text("\nKd ")
                .fixed(red, 4)
                .text(" ")
                .fixed(green, 4)
                .text(" ")
                .fixed(blue, 4);
            text.text("\nd ").fixed(opacity, 4).text("\nillum 1\n");
        }
        Ok(Some(text))
    }
}
