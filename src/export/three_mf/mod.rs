//! 3MF, by its core specification alone.
//!
//! The build has one item, so that a slicer keeps the elements together. That object has a component for each element,
//! and an element has a component for each of its instances. Instances that share a shape share its mesh object.
//!
//! The colours must come before the objects, and are known last. So the objects' text waits, as a GLB's data does.

mod manifold;
mod mesh;
mod package;
mod xml;

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;

use super::settings::Settings;
use super::spill::{Spill, WRITE_BUFFER};
use super::text::{Text, write_in_order};
use super::writer::{Stream, Writer};
use crate::{Colour, Element, Instance, Result};
use mesh::{MeshObject, Palette};

/// Bytes of text that wait in memory.
const HELD_BYTES: usize = 12 << 20;
/// The format's units, each with its length in metres.
const UNITS: [(&str, f64); 6] =
    [("micron", 1e-6), ("millimeter", 1e-3), ("centimeter", 1e-2), ("inch", 0.0254), ("foot", 0.3048), METRE];
const METRE: (&str, f64) = ("meter", 1.0);

/// A shape's id, the colour that it takes from its instance, and the bits of the stretch that is baked into it.
type MeshKey = (usize, Colour, [u32; 3]);

enum Object<'a> {
    Mesh(MeshObject<'a>),
    Element { id: u32, element: &'a Element, components: Vec<(u32, DAffine3)> },
}

pub(super) struct ThreeMf {
    settings: Settings,
    unit: &'static str,
    palette: Palette,
    last_id: u32,
    meshes: FxHashMap<MeshKey, u32>,
    element_ids: Vec<u32>,
    /// The text of the objects: the earlier part in the spill, and the rest in memory.
    spill: Spill,
    spilled: Vec<Range<u64>>,
    held: Vec<u8>,
    /// The STEP ids of the elements that lost something.
    incomplete: Vec<u64>,
}

impl ThreeMf {
    pub fn new(mut settings: Settings, spill: Spill) -> ThreeMf {
        // The file states its unit, so where the format lacks the one that was asked for, metres give the same size.
        let (unit, metres) = UNITS.into_iter().find(|unit| Some(unit.1) == settings.export.unit).unwrap_or(METRE);
        settings.unit = metres / settings.scale;
        ThreeMf {
            settings,
            unit,
            palette: Palette::default(),
            last_id: Palette::ID,
            meshes: FxHashMap::default(),
            element_ids: Vec::new(),
            spill,
            spilled: Vec::new(),
            held: Vec::new(),
            incomplete: Vec::new(),
        }
    }

    /// Splits an instance's place in the output into a stretch along the shape's axes, and a rigid motion. The stretch
    /// is baked into the mesh, since readers differ on transforms that mirror.
    fn stretch_and_motion(&self, instance: &Instance) -> (DVec3, DAffine3) {
        let place = self.settings.placement() * instance.transform();
        let DMat3 { x_axis, y_axis, z_axis } = place.matrix3;
        let sign = if instance.is_mirrored() { -1.0 } else { 1.0 };
        let stretch = DVec3::new(sign * x_axis.length(), y_axis.length(), z_axis.length());
        (stretch, place * DAffine3::from_scale(stretch.recip()))
    }

    /// Adds the element's object, after those of its meshes that are new.
    fn plan<'a>(&mut self, element: &'a Element, objects: &mut Vec<Object<'a>>) {
        let mut components = Vec::new();
        for instance in element.instances().iter().filter(|instance| mesh::solids(instance.shape()).next().is_some()) {
            let (stretch, motion) = self.stretch_and_motion(instance);
            let key = (instance.shape().id(), instance.colour(), stretch.as_vec3().to_array().map(f32::to_bits));
            let id = *self.meshes.entry(key).or_insert_with(|| {
                self.last_id += 1;
                self.palette.add_colours_of(instance);
                objects.push(Object::Mesh(MeshObject { id: self.last_id, element, instance, stretch }));
                self.last_id
            });
            components.push((id, motion));
        }
        if !components.is_empty() {
            self.last_id += 1;
            self.element_ids.push(self.last_id);
            objects.push(Object::Element { id: self.last_id, element, components });
        }
        if element.instances().iter().any(|instance| !instance.shape().is_closed()) {
            self.incomplete.push(element.id());
        }
    }

    fn format(&self, out: &mut Vec<u8>, object: &Object) {
        let decimals = self.settings.decimals();
        match object {
            Object::Mesh(mesh) => mesh.format(out, &self.settings.name(mesh.element), &self.palette, decimals),
            Object::Element { id, element, components } => {
                let components = components.iter().map(|&(id, motion)| (id, Some(motion)));
                xml::assembly(out, *id, &self.settings.name(element), components, decimals);
            }
        }
    }

    /// The text before the objects.
    fn head(&self) -> Vec<u8> {
        let mut out = Vec::new();
        out.text(xml::DECLARATION).text("<model unit=\"").text(self.unit).text("\" xml:lang=\"en-US\"");
        out.text(" xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\">\n");
        out.text("<metadata name=\"Application\">ifcmesh</metadata>\n");
        let remarks = self.settings.remarks().join(" ");
        if !remarks.is_empty() {
            out.text("<metadata name=\"Description\">").text(&remarks).text("</metadata>\n");
        }
        self.palette.format(out.text("<resources>\n"));
        out
    }

    /// The text after the objects.
    fn tail(&self) -> Vec<u8> {
        let (mut out, root) = (Vec::new(), self.last_id + 1);
        if self.element_ids.is_empty() {
            out.text("</resources>\n<build/>\n</model>\n");
        } else {
            xml::assembly(&mut out, root, "model", self.element_ids.iter().map(|&id| (id, None)), 0);
            out.text("</resources>\n<build><item objectid=\"").integer(root).text("\"/></build>\n</model>\n");
        }
        out
    }

    fn write_objects(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
        self.spilled.iter().try_for_each(|bytes| self.spill.copy(bytes, &mut out))?;
        out.write_all(&self.held)?;
        out.flush()
    }
}

impl Writer for ThreeMf {
    fn add(&mut self, _: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        let mut objects = Vec::new();
        elements.iter().for_each(|element| self.plan(element, &mut objects));
        let size = |object: &Object| match object {
            Object::Mesh(mesh) => mesh.instance.shape().mesh().triangles().len(),
            Object::Element { components, .. } => components.len(),
        };
        let mut text = std::mem::take(&mut self.held);
        write_in_order(&mut text, &objects, size, |out, object| self.format(out, object))?;
        if text.len() < HELD_BYTES {
            self.held = text;
        } else {
            self.spilled.push(self.spill.append(|out| out.write_all(&text))?);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Stream, warnings: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        if let Some(first) = self.incomplete.first() {
            let count = self.incomplete.len();
            warnings.push(format!(
                "3MF holds only closed solids, so open surfaces, curves and points were left out \
                 (elements: {count}, such as #{first}); OBJ and GLB keep them"
            ));
        }
        let (head, tail) = (self.head(), self.tail());
        let spilled: u64 = self.spilled.iter().map(|bytes| bytes.end - bytes.start).sum();
        package::write(out, spilled + (head.len() + self.held.len() + tail.len()) as u64, |model| {
            model.write_all(&head)?;
            self.write_objects(model)?;
            model.write_all(&tail)
        })?;
        Ok(None)
    }
}
