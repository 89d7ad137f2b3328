//! The plain GLB. A shape is stored once and used by plain nodes, so no extension is needed.
//!
//! The root node turns the model upright and scales it; below it lie the spatial structure and the elements,
//! whose f64 translations keep a far-away model exact.

use glam::DAffine3;

use super::container::{self, JsonChunk};
use super::meshes::Meshes;
use super::schema::{Asset, Children, Head, Node, NodeExtras};
use super::transform::Transform;
use super::tree::Tree;
use crate::export::json::EncodedArray;
use crate::export::options::Up;
use crate::export::settings::Settings;
use crate::export::spill::Spill;
use crate::export::writer::{Stream, Writer};
use crate::{Element, Instance, Result};

pub struct Glb {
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

    /// An element's node draws its one instance itself, or has a child for each. A grid axis is always a child, for its tag.
    fn add_element(&mut self, element: &Element) {
        let name = self.settings.name(element);
        let (name, extras) = (Some(&*name), Some(NodeExtras::Product(&element.identity)));
        let index = self.tree.nodes.next_index();
        if let [only] = element.instances()
            && only.shape().tag().is_none()
        {
            let node = Node { name, extras, ..self.drawing(only) };
            self.tree.nodes.push(&node);
        } else {
            let children = Some(Children::Consecutive(index + 1..index + 1 + element.instances().len() as u32));
            self.tree.nodes.push(&Node { name, extras, children, ..Node::default() });
            for instance in element.instances() {
                let tag = instance.shape().tag();
                let node = Node { name: tag, extras: tag.map(NodeExtras::Axis), ..self.drawing(instance) };
                self.tree.nodes.push(&node);
            }
        }
        self.tree.attach(index, element);
    }

    fn arrays(&self) -> [(&'static str, &EncodedArray); 4] {
        let Meshes { meshes, materials, accessors, .. } = &self.meshes;
        [("nodes", &self.tree.nodes), ("meshes", meshes), ("materials", &materials.list), ("accessors", accessors)]
    }
}

impl Writer for Glb {
    fn add(&mut self, _: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        // Only now, so that the last elements' data is written just once.
        self.meshes.data.spill_if_large()?;
        for element in elements.iter().filter(|element| !element.instances().is_empty()) {
            self.add_element(element);
        }
        let json_bytes: usize = self.arrays().iter().map(|(_, array)| array.text().len()).sum();
        container::check_size(json_bytes as u64 + self.meshes.data.bytes(), &self.settings)
    }

    fn finish(&mut self, out: &mut dyn Stream, _: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let root = self.tree.complete(Transform::root(self.settings.axes(Up::Y)));
        let asset = Asset::of(&self.settings);
        let data = &self.meshes.data;
        let head = Head { asset, root, buffer: data.buffer(), buffer_views: &data.views() };
        let json = JsonChunk::new(&head, &self.arrays());
        container::write(out, &json, data.bytes(), |out| data.write(out), &self.settings)?;
        Ok(None)
    }
}
