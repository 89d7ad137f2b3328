//! Binary glTF 2.0. A shape is stored once and used by plain nodes, so no extension is needed.
//!
//! The root node turns the model upright and scales it; below it lie the spatial structure and the elements,
//! whose f64 translations keep a far-away model exact.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_ifc::Identity;
use rustc_hash::FxHashMap;

use super::glb_data::{Data, WRITE_BUFFER, index_size};
use super::text::Text;
use super::{Settings, Stream, Up, Writer};
use crate::{Colour, Container, Element, Error, ErrorKind, Instance, Result, Shape};

/// A JSON array in the making, without its brackets.
#[derive(Default)]
struct Array {
    text: Vec<u8>,
    len: u32,
}

impl Array {
    /// Opens the next object, and returns its index.
    fn open(&mut self) -> (u32, &mut Vec<u8>) {
        self.len += 1;
        (self.len - 1, self.text.comma().text("{"))
    }
}

/// A part of the spatial structure, written last, when its children are known.
struct Group {
    identity: Identity,
    parent: Option<usize>,
    children: Vec<u32>,
}

pub(super) struct Glb {
    settings: Settings,
    data: Data,
    accessors: Array,
    meshes: Array,
    materials: Array,
    nodes: Array,
    /// The first accessor of each shape.
    shapes: FxHashMap<[u64; 2], u32>,
    mesh_indices: FxHashMap<([u64; 2], Option<Colour>), u32>,
    /// By colour, and by whether both sides show.
    material_indices: FxHashMap<(Colour, bool), u32>,
    groups: Vec<Group>,
    group_indices: FxHashMap<u64, usize>,
    top_nodes: Vec<u32>,
}

fn numbers<T>(
    out: &mut Vec<u8>,
    key: &str,
    values: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Vec<u8>, T) -> &mut Vec<u8>,
) {
    values.into_iter().fold(out.comma().text(key), |out, value| write(out.comma(), value)).push(b']');
}

fn children(out: &mut Vec<u8>, nodes: impl IntoIterator<Item = u32>) {
    numbers(out, "\"children\":[", nodes, |out, node| out.integer(node));
}

fn transform(out: &mut Vec<u8>, transform: DAffine3) {
    if !transform.matrix3.abs_diff_eq(DMat3::IDENTITY, 1e-7) {
        out.comma().text("\"matrix\":[");
        for axis in transform.matrix3.to_cols_array_2d() {
            let noise = 1e-9 * DVec3::from(axis).abs().max_element();
            axis.into_iter()
                .fold(&mut *out, |out, value| out.float(if value.abs() < noise { 0.0 } else { value as f32 }).text(","))
                .text("0,");
        }
        transform.translation.to_array().into_iter().fold(out, |out, value| out.fixed(value, 7).text(",")).text("1]");
    } else if transform.translation.abs().max_element() >= 1e-7 {
        numbers(out, "\"translation\":[", transform.translation.to_array(), |out, value| out.fixed(value, 7));
    }
}

fn identify(out: &mut Vec<u8>, name: &str, identity: &Identity) {
    out.text("\"name\":")
        .quoted(name)
        .text(",\"extras\":{\"id\":")
        .integer(identity.id)
        .text(",\"class\":")
        .quoted(&identity.class);
    for (key, value) in [(",\"guid\":", &identity.guid), (",\"name\":", &identity.name)] {
        value.iter().fold(&mut *out, |out, value| out.text(key).quoted(value));
    }
    out.push(b'}');
}

impl Glb {
    /// Temporary files go to `folder`.
    pub fn new(settings: Settings, folder: Option<PathBuf>) -> Glb {
        let (
            accessors,
            meshes,
            materials,
            nodes,
            shapes,
            mesh_indices,
            material_indices,
            groups,
            group_indices,
            top_nodes,
        ) = Default::default();
        Glb {
            settings,
            data: Data::new(folder),
            accessors,
            meshes,
            materials,
            nodes,
            shapes,
            mesh_indices,
            material_indices,
            groups,
            group_indices,
            top_nodes,
        }
    }

    /// Positions, then normals and the indices of each range where it has triangles.
    fn add_accessors(&mut self, shape: &std::sync::Arc<Shape>) -> u32 {
        let ([vertex_start, index_start], buffers) = (self.data.add(shape), shape.buffers());
        let (first, count) = (self.accessors.len, (buffers.positions().len() + shape.polyline().len()) as u64);
        let vectors = |out: &mut Vec<u8>, offset: u64| {
            out.text("\"bufferView\":0,\"byteOffset\":")
                .integer(offset)
                .text(",\"componentType\":5126,\"type\":\"VEC3\",\"count\":")
                .integer(count);
        };
        let out = self.accessors.open().1;
        vectors(out, vertex_start);
        numbers(out, "\"min\":[", shape.bounds().min().as_vec3().to_array(), |out, value| out.float(value));
        numbers(out, "\"max\":[", shape.bounds().max().as_vec3().to_array(), |out, value| out.float(value));
        out.push(b'}');
        if !buffers.ranges().is_empty() {
            vectors(self.accessors.open().1, vertex_start + 12 * count);
            self.accessors.text.push(b'}');
        }
        let size = index_size(shape);
        for range in buffers.ranges() {
            let out = self
                .accessors
                .open()
                .1
                .text("\"bufferView\":1,\"byteOffset\":")
                .integer(index_start + size * u64::from(range.indices.start));
            out.text(if size == 2 { ",\"componentType\":5123" } else { ",\"componentType\":5125" });
            out.text(",\"type\":\"SCALAR\",\"count\":").integer(range.indices.len()).push(b'}');
        }
        first
    }

    fn material(&mut self, colour: Colour, two_sided: bool) -> u32 {
        *self.material_indices.entry((colour, two_sided)).or_insert_with(|| {
            let (index, out) = self.materials.open();
            numbers(out.text("\"pbrMetallicRoughness\":{"), "\"baseColorFactor\":[", colour.linear(), |out, value| {
                out.float(value)
            });
            out.text(",\"metallicFactor\":0,\"roughnessFactor\":0.8}").text(if colour.is_opaque() {
                ""
            } else {
                ",\"alphaMode\":\"BLEND\""
            });
            out.text(if two_sided { ",\"doubleSided\":true}" } else { "}" });
            index
        })
    }

    /// Instances of one shape share its accessors, and share a mesh where their colours agree.
    fn mesh(&mut self, instance: &Instance) -> u32 {
        let (shape, ranges) = (instance.shape(), instance.shape().buffers().ranges());
        // Shapes that the file does not share may still be the same. A curve or point has no buffers to tell by.
        let content = if ranges.is_empty() { [0, shape.id() as u64] } else { shape.buffers().fingerprint };
        let key = (
            content,
            Some(instance.colour()).filter(|_| ranges.is_empty() || ranges.iter().any(|range| range.colour.is_none())),
        );
        if let Some(&known) = self.mesh_indices.get(&key) {
            return known;
        }
        let first = self.shapes.get(&content).copied().unwrap_or_else(|| self.add_accessors(shape));
        self.shapes.insert(content, first);
        let index = self.meshes.open().0;
        self.meshes.text.text("\"primitives\":[");
        for (range, indices) in ranges.iter().zip(first + 2..) {
            let material = self.material(range.colour.unwrap_or(instance.colour()), !shape.is_closed());
            let out = self
                .meshes
                .text
                .comma()
                .text("{\"attributes\":{\"POSITION\":")
                .integer(first)
                .text(",\"NORMAL\":")
                .integer(first + 1);
            out.text("},\"indices\":").integer(indices).text(",\"material\":").integer(material).push(b'}');
        }
        if ranges.is_empty() {
            let (material, mode) =
                (self.material(instance.colour(), false), if shape.polyline().len() == 1 { "0" } else { "3" });
            self.meshes
                .text
                .text("{\"attributes\":{\"POSITION\":")
                .integer(first)
                .text("},\"mode\":")
                .text(mode)
                .text(",\"material\":")
                .integer(material)
                .push(b'}');
        }
        self.meshes.text.text("]}");
        self.mesh_indices.insert(key, index);
        index
    }

    /// Completes the open node as one that draws an instance.
    fn draw(&mut self, instance: &Instance) {
        let mesh = self.mesh(instance);
        let placed =
            DAffine3 { translation: instance.transform().translation + self.settings.shift, ..instance.transform() };
        transform(self.nodes.text.comma().text("\"mesh\":").integer(mesh), placed);
        self.nodes.text.push(b'}');
    }

    fn group(&mut self, container: &Container) -> usize {
        if let Some(&known) = self.group_indices.get(&container.id()) {
            return known;
        }
        let parent = container.parent().map(|parent| self.group(parent));
        self.groups.push(Group { identity: container.identity.clone(), parent, children: Vec::new() });
        self.group_indices.insert(container.id(), self.groups.len() - 1);
        self.groups.len() - 1
    }

    fn adopt(&mut self, group: Option<usize>, node: u32) {
        group.map_or(&mut self.top_nodes, |group| &mut self.groups[group].children).push(node);
    }

    fn check_size(&self) -> Result<()> {
        let json: usize =
            [&self.accessors, &self.meshes, &self.materials, &self.nodes].iter().map(|array| array.text.len()).sum();
        fits(json as u64 + self.data.bytes()).map(drop)
    }

    /// Adds the nodes of the spatial structure and the root, and returns the JSON that goes before the arrays.
    fn complete_tree(&mut self) -> Vec<u8> {
        // A parent is listed before its children, so they are complete when it is written.
        while let Some(Group { identity, parent, children: nodes }) = self.groups.pop() {
            let (index, out) = self.nodes.open();
            identify(out, identity.name.as_deref().unwrap_or(&identity.class), &identity);
            children(out, nodes);
            out.push(b'}');
            self.adopt(parent, index);
        }
        let (root, out) = self.nodes.open();
        // In full: rounded to f32, a scale to feet would move a far-away model by decimetres.
        let matrix = glam::DMat4::from_mat3(self.settings.axes(Up::Y));
        out.text("\"name\":\"model\"");
        if matrix != glam::DMat4::IDENTITY {
            numbers(out, "\"matrix\":[", matrix.to_cols_array(), |out, value| out.float(value + 0.0));
        }
        if !self.top_nodes.is_empty() {
            children(out, self.top_nodes.drain(..));
        }
        out.push(b'}');
        let mut head = b"{\"asset\":{\"version\":\"2.0\",\"generator\":\"ifcmesh\",\"extras\":{".to_vec();
        numbers(&mut head, "\"shift\":[", self.settings.shift.to_array(), |out, value| out.float(value));
        head.text("}},\"scene\":0,\"scenes\":[{\"nodes\":[").integer(root).text("]}]");
        let (vertices, indices) = (self.data.vertex_bytes, self.data.index_bytes);
        if vertices > 0 {
            head.text(",\"buffers\":[{\"byteLength\":").integer(vertices + indices);
            head.text("}],\"bufferViews\":[{\"buffer\":0,\"byteStride\":12,\"target\":34962,\"byteLength\":")
                .integer(vertices);
            if indices > 0 {
                head.text("},{\"buffer\":0,\"target\":34963,\"byteOffset\":")
                    .integer(vertices)
                    .text(",\"byteLength\":")
                    .integer(indices);
            }
            head.text("}]");
        }
        head
    }
}

fn fits(bytes: u64) -> Result<u32> {
    u32::try_from(bytes).map_err(|_| {
        Error::new(ErrorKind::Limit, "a GLB cannot hold more than 4 GiB; use --split to write several files")
    })
}

impl Writer for Glb {
    fn add(&mut self, _: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        for element in elements.iter().filter(|element| !element.instances().is_empty()) {
            let (index, out) = self.nodes.open();
            identify(out, &self.settings.name(element), &element.identity);
            if let [only] = element.instances() {
                self.draw(only);
            } else {
                children(out, (index + 1..).take(element.instances().len()));
                out.push(b'}');
                for instance in element.instances() {
                    self.nodes.open();
                    self.draw(instance);
                }
            }
            let group = element.container().map(|container| self.group(container));
            self.adopt(group, index);
        }
        self.check_size()?;
        Ok(self.data.spill_if_large()?)
    }

    fn finish(&mut self, out: &mut dyn Stream, _: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let head = self.complete_tree();
        let arrays = [
            (",\"nodes\":[", &self.nodes),
            (",\"meshes\":[", &self.meshes),
            (",\"materials\":[", &self.materials),
            (",\"accessors\":[", &self.accessors),
        ];
        let mut json: Vec<&[u8]> = vec![&head];
        json.extend(
            arrays.iter().filter(|entry| entry.1.len > 0).flat_map(|(key, array)| [key.as_bytes(), &array.text, b"]"]),
        );
        let length = json.iter().map(|piece| piece.len()).sum::<usize>() + 1;
        json.push(&b"}   "[..1 + length.next_multiple_of(4) - length]);
        let (json_bytes, data_bytes) = (length.next_multiple_of(4) as u64, self.data.bytes());
        let total = fits(20 + json_bytes + if data_bytes > 0 { 8 + data_bytes } else { 0 })?;
        let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
        out.write_all(
            [*b"glTF", 2_u32.to_le_bytes(), total.to_le_bytes(), (json_bytes as u32).to_le_bytes(), *b"JSON"]
                .as_flattened(),
        )?;
        json.into_iter().try_for_each(|piece| out.write_all(piece))?;
        if data_bytes > 0 {
            out.write_all([(data_bytes as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
            self.data.write(&mut out)?;
        }
        out.flush()?;
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_than_four_gibibytes_is_refused_with_a_way_out() {
        assert_eq!(fits((4 << 30) - 1).unwrap(), u32::MAX);
        assert!(fits(4 << 30).unwrap_err().to_string().contains("--split"));
    }
}
