//! The mesh objects of a 3MF model, and their colours.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{manifold, xml};
use crate::export::text::Text;
use crate::{Colour, Element, Instance, Shape};

/// The triangles of a shape's closed items. The specification lets no other into an object that is to be printed, and
/// PrusaSlicer refuses a file that has objects of its type `surface`.
pub fn solids(shape: &Shape) -> impl Iterator<Item = Range<usize>> {
    let whole = shape.is_closed().then(|| 0..shape.mesh().triangles().len());
    let closed_items = shape.items.iter().filter(|item| item.closed && !shape.is_closed());
    whole.into_iter().chain(closed_items.map(|item| item.triangles.clone())).filter(|range| !range.is_empty())
}

fn colour_of(instance: &Instance, triangle: usize) -> Colour {
    instance.shape().mesh().colour(triangle).unwrap_or(instance.colour())
}

/// The model's one group of base materials.
#[derive(Default)]
pub struct Palette {
    colours: Vec<Colour>,
    indices: FxHashMap<Colour, usize>,
}

impl Palette {
    /// The id of its resource.
    pub const ID: u32 = 1;

    pub fn add_colours_of(&mut self, instance: &Instance) {
        for triangle in solids(instance.shape()).flatten() {
            let colour = colour_of(instance, triangle);
            self.indices.entry(colour).or_insert_with(|| {
                self.colours.push(colour);
                self.colours.len() - 1
            });
        }
    }

    pub fn format(&self, out: &mut Vec<u8>) {
        if self.colours.is_empty() {
            return;
        }
        out.text("<basematerials id=\"").integer(Palette::ID).text("\">\n");
        for colour in &self.colours {
            let rgba = u32::from_be_bytes(colour.bytes());
            out.text(&format!("<base name=\"rgba_{rgba:08x}\" displaycolor=\"#{rgba:08X}\"/>\n"));
        }
        out.text("</basematerials>\n");
    }
}

pub struct MeshObject<'a> {
    pub id: u32,
    /// The first element that uses it. It is named after that, since some slicers show only the names of meshes.
    pub element: &'a Element,
    pub instance: &'a Instance,
    /// Along the shape's own axes, from metres to the output. X is negative where the instance is mirrored.
    pub stretch: DVec3,
}

impl MeshObject<'_> {
    pub fn format(&self, out: &mut Vec<u8>, name: &str, palette: &Palette, decimals: u32) {
        let shape = self.instance.shape();
        let material = |triangle: usize| palette.indices[&colour_of(self.instance, triangle)];
        let usual = solids(shape).flatten().next().map_or(0, material);
        xml::open_object(out, self.id, name).text(" pid=\"").integer(Palette::ID);
        out.text("\" pindex=\"").integer(usual).text("\"><mesh><vertices>\n");
        let vertices = self.format_vertices(out, decimals);
        out.text("</vertices><triangles>\n");
        for (triangle, &[a, b, c]) in solids(shape).flatten().zip(vertices.as_chunks().0) {
            let [b, c] = if self.instance.is_mirrored() { [c, b] } else { [b, c] };
            out.text("<triangle v1=\"").integer(a).text("\" v2=\"").integer(b).text("\" v3=\"").integer(c);
            if material(triangle) != usual {
                out.text("\" pid=\"").integer(Palette::ID).text("\" p1=\"").integer(material(triangle));
            }
            out.text("\"/>\n");
        }
        out.text("</triangles></mesh></object>\n");
    }

    /// Returns the vertices of each triangle of the solids.
    fn format_vertices(&self, out: &mut Vec<u8>, decimals: u32) -> Vec<u32> {
        let (shape, mesh) = (self.instance.shape(), self.instance.shape().mesh());
        let points: Vec<u32> =
            solids(shape).flat_map(|range| mesh.triangles()[range].as_flattened()).copied().collect();
        let (vertices, mut written) = (manifold::vertices(&points), 0);
        for (&vertex, &point) in vertices.iter().zip(&points) {
            if vertex == written {
                written += 1;
                let DVec3 { x, y, z } = mesh.positions()[point as usize] * self.stretch;
                out.text("<vertex x=\"").fixed(x, decimals).text("\" y=\"").fixed(y, decimals);
                out.text("\" z=\"").fixed(z, decimals).text("\"/>\n");
            }
        }
        vertices
    }
}
