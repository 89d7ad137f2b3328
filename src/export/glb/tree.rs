//! The nodes of a GLB: the root, the spatial structure, and the elements in it.

use ifcmesh_ifc::Identity;
use rustc_hash::FxHashMap;

use super::schema::{Children, Node, NodeExtras};
use super::transform::Transform;
use crate::Container;
use crate::export::json::EncodedArray;

/// A part of the spatial structure. Its node is added last, when its children are known.
struct Group {
    identity: Identity,
    parent: Option<usize>,
    children: Vec<u32>,
}

#[derive(Default)]
pub struct Tree {
    pub nodes: EncodedArray,
    groups: Vec<Group>,
    group_indices: FxHashMap<u64, usize>,
    top_nodes: Vec<u32>,
}

impl Tree {
    /// Makes a node the child of its container, or else of the root.
    pub fn attach(&mut self, node: u32, container: Option<&Container>) {
        let group = container.map(|container| self.group(container));
        self.children_of(group).push(node);
    }

    fn children_of(&mut self, group: Option<usize>) -> &mut Vec<u32> {
        match group {
            Some(group) => &mut self.groups[group].children,
            None => &mut self.top_nodes,
        }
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

    /// Adds the nodes of the spatial structure, and the root with this transform. Returns the root.
    pub fn complete(&mut self, transform: Transform) -> u32 {
        // A parent is listed before its children, so from the back each group is complete when its turn comes.
        while let Some(Group { identity, parent, children }) = self.groups.pop() {
            let node = self.nodes.push(&Node {
                name: Some(identity.name.as_deref().unwrap_or(&identity.class)),
                extras: Some(NodeExtras(&identity)),
                children: Some(Children::Listed(&children)),
                ..Node::default()
            });
            self.children_of(parent).push(node);
        }
        let children = (!self.top_nodes.is_empty()).then_some(Children::Listed(&self.top_nodes));
        self.nodes.push(&Node { name: Some("model"), transform, children, ..Node::default() })
    }
}
