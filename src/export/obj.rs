//! Wavefront OBJ, with its MTL.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use glam::DVec3;
use ifcmesh_tessellate::{MeshSurfaces, Precision};
use rayon::prelude::*;

use super::normals::Normals;
use super::options::Up;
use super::settings::Settings;
use super::text::{Text, one_line, write_in_order};
use super::writer::{Stream, Writer};
use crate::{Colour, Element, Instance, Result};

/// Instances whose normals are held at once.
const PIECES_WITH_NORMALS: usize = 512;
const NORMAL_DECIMALS: u32 = 6;
/// Enough to tell 8-bit values apart.
const COLOUR_DECIMALS: u32 = 4;

pub(super) struct Obj {
    settings: Settings,
    materials: Option<PathBuf>,
    colours: BTreeSet<Colour>,
    started: bool,
    /// How many `v` and `vn` lines there are so far.
    points: u64,
    normals: u64,
    /// The last `g` line. Empty before the first.
    group: String,
}

/// An instance, with all that is needed to format it apart from the others.
struct Piece<'a> {
    instance: &'a Instance,
    /// Its element, if it is that element's first instance.
    opens: Option<&'a Element>,
    /// The group that starts with it.
    group: Option<String>,
    first_point: u64,
    /// The number of its first normal, and its normals, where they are written.
    normals: Option<(u64, Normals)>,
}

fn material_name(colour: Colour) -> String {
    format!("rgba_{:08x}", u32::from_be_bytes(colour.bytes()))
}

impl Obj {
    pub fn new(settings: Settings, materials: Option<PathBuf>) -> Obj {
        Obj {
            settings,
            materials,
            colours: BTreeSet::new(),
            started: false,
            points: 0,
            normals: 0,
            group: String::new(),
        }
    }

    fn begin(&mut self, out: &mut dyn Stream) -> Result<()> {
        if !std::mem::replace(&mut self.started, true) {
            let remarks: String = self.settings.remarks().iter().map(|remark| format!("# {remark}\n")).collect();
            let library = self
                .materials
                .as_deref()
                .and_then(Path::file_name)
                .map_or_else(String::new, |name| format!("mtllib {}\n", name.display()));
            out.write_all(format!("# ifcmesh\n{remarks}{library}").as_bytes())?;
        }
        Ok(())
    }

    fn format(&self, out: &mut Vec<u8>, piece: &Piece) {
        self.format_names(out, piece);
        let decimals = self.settings.decimals();
        for point in
            piece.instance.points_to_store(self.settings.placement(), Precision::Decimals(self.settings.decimals()))
        {
            out.vector_line("v", point, decimals);
        }
        if let Some((_, normals)) = &piece.normals {
            for normal in normals.transformed(self.settings.axes(Up::Z) * piece.instance.transform().matrix3) {
                out.vector_line("vn", normal, NORMAL_DECIMALS);
            }
        }
        self.format_faces(out, piece);
    }

    /// Some readers name what follows after the later of `o` and `g`. So a file's group comes before the element's
    /// name, and a tag after it.
    fn format_names(&self, out: &mut Vec<u8>, piece: &Piece) {
        let is_tagged = piece.instance.shape().tag().is_some();
        if let Some(group) = piece.group.as_ref().filter(|_| !is_tagged) {
            out.text("g ").text(group).push(b'\n');
        }
        if let Some(element) = piece.opens {
            out.text("o ").text(&one_line(&self.settings.name(element))).push(b'\n');
        }
        if let Some(group) = piece.group.as_ref().filter(|_| is_tagged) {
            out.text("g ").text(group).push(b'\n');
        }
    }

    fn format_faces(&self, out: &mut Vec<u8>, piece: &Piece) {
        let Piece { instance, first_point, .. } = *piece;
        let (mesh, mirrored, mut current) = (instance.shape().mesh(), instance.is_mirrored(), None);
        let mut use_material = |out: &mut Vec<u8>, colour: Colour| {
            if current != Some(colour) && self.materials.is_some() {
                out.text("usemtl ").text(&material_name(colour)).push(b'\n');
            }
            current = Some(colour);
        };
        let numbered = |[a, b, c]: [u32; 3], first: u64| {
            (if mirrored { [a, c, b] } else { [a, b, c] }).map(|index| first + u64::from(index))
        };
        for (index, &triangle) in mesh.triangles().iter().enumerate() {
            use_material(out, mesh.colour(index).unwrap_or(instance.colour()));
            let [a, b, c] = numbered(triangle, first_point);
            if let Some((first_normal, normals)) = &piece.normals {
                out.push(b'f');
                for (point, normal) in [a, b, c].into_iter().zip(numbered(normals.corners[index], *first_normal)) {
                    out.text(" ").integer(point).text("//").integer(normal);
                }
                out.push(b'\n');
            } else {
                out.text("f ").integer(a).text(" ").integer(b).text(" ").integer(c).push(b'\n');
            }
        }
        if let count @ 1.. = instance.shape().polyline().len() as u64 {
            use_material(out, instance.colour());
            out.text(if count == 1 { "p" } else { "l" });
            for point in first_point..first_point + count {
                out.text(" ").integer(point);
            }
            out.push(b'\n');
        }
    }

    /// An instance is in a group for its file, where there are several, and in one for its tag. Returns their names
    /// where they differ from the last instance's.
    fn enter_group(&mut self, element: &Element, instance: &Instance) -> Option<String> {
        let names = [element.file(), instance.shape().tag()];
        if names == [None; 2] && self.group.is_empty() {
            return None;
        }
        let names: Vec<String> = names.into_iter().flatten().map(|name| one_line(name).replace(' ', "_")).collect();
        let group = names.join(" ").trim().to_owned();
        if group == self.group {
            return None;
        }
        self.group.clone_from(&group);
        Some(if group.is_empty() { "default".into() } else { group })
    }

    fn note_colours(&mut self, instance: &Instance) {
        let shape = instance.shape();
        let runs = shape.mesh().shading().1.chunk_by(|a, b| a.colour == b.colour);
        self.colours.extend(runs.map(|run| run[0].colour.unwrap_or(instance.colour())));
        if !shape.polyline().is_empty() {
            self.colours.insert(instance.colour());
        }
    }

    fn add_normals(&mut self, pieces: &mut [Piece]) {
        let all: Vec<Normals> = pieces.par_iter().map(|piece| Normals::of(piece.instance.shape())).collect();
        for (piece, normals) in pieces.iter_mut().zip(all) {
            let first = self.normals + 1;
            self.normals += normals.count() as u64;
            piece.normals = Some((first, normals));
        }
    }
}

impl Writer for Obj {
    fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        self.begin(out)?;
        let mut pieces = Vec::new();
        for element in elements {
            for (index, instance) in element.instances().iter().enumerate() {
                let opens = (index == 0).then_some(element);
                let group = self.enter_group(element, instance);
                pieces.push(Piece { instance, opens, group, first_point: self.points + 1, normals: None });
                self.points += (instance.shape().mesh().positions().len() + instance.shape().polyline().len()) as u64;
                self.note_colours(instance);
            }
        }
        let size = |piece: &Piece| piece.instance.shape().mesh().triangles().len();
        if !self.settings.export.normals {
            return write_in_order(out, &pieces, size, |out, piece| self.format(out, piece));
        }
        for group in pieces.chunks_mut(PIECES_WITH_NORMALS) {
            self.add_normals(group);
            write_in_order(out, group, size, |out, piece| self.format(out, piece))?;
            group.iter_mut().for_each(|piece| piece.normals = None);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Stream, _: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        self.begin(out)?;
        let mut text = b"# ifcmesh\n".to_vec();
        for &colour in &self.colours {
            let [red, green, blue, opacity] = colour.bytes().map(|channel| f64::from(channel) / 255.0);
            text.text("newmtl ").text(&material_name(colour)).push(b'\n');
            text.vector_line("Kd", DVec3::new(red, green, blue), COLOUR_DECIMALS);
            text.text("d ").fixed(opacity, COLOUR_DECIMALS).text("\nillum 1\n");
        }
        Ok(Some(text))
    }
}
