//! Binary glTF 2.0. A shape is stored once and used by plain nodes, so no extension is needed.
//!
//! The root node turns the model upright and scales it; below it lie the spatial structure and the elements,
//! whose f64 translations keep a far-away model exact.

mod container;
mod data;
mod meshes;
mod schema;
mod transform;
mod tree;

use glam::DAffine3;

use super::json::EncodedArray;
use super::options::{Remedy, Up};
use super::settings::Settings;
use super::spill::Spill;
use super::writer::{Stream, Writer};
use crate::{Element, Error, ErrorKind, Instance, Result};
use container::JsonChunk;
use meshes::Meshes;
use schema::{Asset, AssetExtras, Children, Head, Node, NodeExtras};
use transform::Transform;
use tree::Tree;

pub(super) struct Glb {
    settings: Settings,
    meshes: Meshes,
    tree: Tree,
}

impl Glb {
    pub fn new(settings: Settings, spill: Spill) -> Glb {
        Glb { settings, meshes: Meshes::new(spill), tree: Tree::default() }
    }

    /// A node that draws an instance.
    fn drawing(&mut self, instance: &Instance) -> Node<'static> {
        let place = instance.transform();
        let shifted = DAffine3 { translation: place.translation + self.settings.shift, ..place };
        Node { mesh: Some(self.meshes.mesh(instance)), transform: Transform::placing(shifted), ..Node::default() }
    }

    /// An element's node draws its one instance itself, or has a child for each.
    fn add_element(&mut self, element: &Element) {
        let name = self.settings.name(element);
        let (name, extras) = (Some(&*name), Some(NodeExtras(&element.identity)));
        let index = self.tree.nodes.next_index();
        if let [only] = element.instances() {
            let node = Node { name, extras, ..self.drawing(only) };
            self.tree.nodes.push(&node);
        } else {
            let children = Some(Children::Consecutive(index + 1..index + 1 + element.instances().len() as u32));
            self.tree.nodes.push(&Node { name, extras, children, ..Node::default() });
            for instance in element.instances() {
                let node = self.drawing(instance);
                self.tree.nodes.push(&node);
            }
        }
        self.tree.attach(index, element.container());
    }

    fn arrays(&self) -> [(&'static str, &EncodedArray); 4] {
        let Meshes { meshes, materials, accessors, .. } = &self.meshes;
        [("nodes", &self.tree.nodes), ("meshes", meshes), ("materials", materials), ("accessors", accessors)]
    }

    fn check_size(&self, bytes: u64) -> Result<()> {
        if u32::try_from(bytes).is_ok() {
            return Ok(());
        }
        let advice = self.settings.advice(Remedy::Split);
        Err(Error::new(ErrorKind::Limit, format!("a GLB cannot hold more than 4 GiB; {advice}")))
    }
}

impl Writer for Glb {
    fn add(&mut self, _: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        for element in elements.iter().filter(|element| !element.instances().is_empty()) {
            self.add_element(element);
        }
        let json_bytes: usize = self.arrays().iter().map(|(_, array)| array.text().len()).sum();
        self.check_size(json_bytes as u64 + self.meshes.data.bytes())?;
        Ok(self.meshes.data.spill_if_large()?)
    }

    fn finish(&mut self, out: &mut dyn Stream, _: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let root = self.tree.complete(Transform::root(self.settings.axes(Up::Y)));
        let asset = Asset { extras: AssetExtras { shift: self.settings.shift.to_array(), scale: self.settings.scale } };
        let data = &self.meshes.data;
        let head = Head { asset, root, buffer: data.buffer(), buffer_views: &data.views() };
        let json = JsonChunk::new(&head, &self.arrays());
        self.check_size(container::size(&json, data))?;
        container::write(out, &json, data)?;
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bounds, Export};

    #[test]
    fn more_than_four_gibibytes_is_refused_with_a_way_out() {
        let settings = Export::default().settle(1e-3, || Ok(Bounds::default())).unwrap();
        let glb = Glb::new(settings, Spill::default());
        assert!(glb.check_size((4 << 30) - 1).is_ok());
        assert!(glb.check_size(4 << 30).unwrap_err().to_string().contains("split the output"));
    }
}
