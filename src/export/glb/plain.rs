//! The plain GLB. A shape is stored once and used by plain nodes, so no extension is needed.
//!
//! The root node turns the model upright and scales it; below it lie the spatial structure and the elements,
//! whose f64 translations keep a far-away model exact.

use std::sync::OnceLock;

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

const ELEMENTS_PER_TASK: usize = 64;

pub struct Glb {
    settings: Settings,
    meshes: Meshes,
    tree: Tree,
}

/// Elements that have their meshes, and wait for their nodes.
#[derive(Default)]
struct Batch<'a> {
    /// Each with the index of its node.
    elements: Vec<(u32, &'a Element)>,
    /// One for each of their instances.
    meshes: Vec<u32>,
}

/// The instances that get nodes of their own. A lone one needs none, but for a grid axis, which has a tag.
fn children(element: &Element) -> &[Instance] {
    match element.instances() {
        [only] if only.shape().tag().is_none() => &[],
        all => all,
    }
}

impl<'a> Batch<'a> {
    /// Stores the meshes of some elements, and gives each element its place in the tree.
    fn new(elements: &[&'a Element], next_node: &mut u32, meshes: &mut Meshes, tree: &mut Tree) -> Batch<'a> {
        let mut batch = Batch::default();
        for &element in elements {
            tree.attach(*next_node, element);
            batch.elements.push((*next_node, element));
            batch.meshes.extend(element.instances().iter().map(|instance| meshes.mesh(instance)));
            *next_node += 1 + children(element).len() as u32;
        }
        batch
    }

    fn nodes(&self, settings: &Settings) -> EncodedArray {
        let (mut nodes, mut meshes) = (EncodedArray::default(), self.meshes.iter().copied());
        let mut drawing = |instance: &Instance| {
            let place = instance.transform();
            let shifted = DAffine3 { translation: place.translation + settings.shift, ..place };
            Node { mesh: meshes.next(), transform: Transform::placing(shifted), ..Node::default() }
        };
        for &(index, element) in &self.elements {
            let (name, children) = (settings.name(element), children(element));
            let own = match children.len() as u32 {
                0 => drawing(&element.instances()[0]),
                count => {
                    Node { children: Some(Children::Consecutive(index + 1..index + 1 + count)), ..Node::default() }
                }
            };
            nodes.push(&Node { name: Some(&name), extras: Some(NodeExtras::Product(&element.identity)), ..own });
            for instance in children {
                let tag = instance.shape().tag();
                nodes.push(&Node { name: tag, extras: tag.map(NodeExtras::Axis), ..drawing(instance) });
            }
        }
        nodes
    }
}

impl Glb {
    pub fn new(settings: Settings, spill: Spill) -> Glb {
        Glb { settings, meshes: Meshes::new(spill), tree: Tree::default() }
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
        let drawn: Vec<&Element> = elements.iter().filter(|element| !element.instances().is_empty()).collect();
        let (mut next_node, Glb { settings, meshes, tree }) = (self.tree.nodes.next_index(), &mut *self);
        let parts: Vec<OnceLock<EncodedArray>> = drawn.chunks(ELEMENTS_PER_TASK).map(|_| OnceLock::new()).collect();
        // Meshes are numbered in order, on this thread. Any other can then write the nodes that use them.
        rayon::in_place_scope(|scope| {
            for (elements, part) in drawn.chunks(ELEMENTS_PER_TASK).zip(&parts) {
                let (batch, settings) = (Batch::new(elements, &mut next_node, meshes, tree), &*settings);
                scope.spawn(move |_| _ = part.set(batch.nodes(settings)));
            }
        });
        parts.iter().filter_map(OnceLock::get).for_each(|part| tree.nodes.append(part));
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
