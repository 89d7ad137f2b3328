//! The nodes of a GLB: the root, a node for each of several files, the spatial structure, and the elements in it.

use ifcmesh_ifc::Identity;
use rustc_hash::FxHashMap;

use super::schema::{Children, Node, NodeExtras};
use super::transform::Transform;
use crate::export::json::EncodedArray;
use crate::{Container, Element};

enum Subject {
    File(String),
    Container(Identity),
}

/// A file, or a part of the spatial structure. Its node is added last, when its children are known.
struct Group {
    subject: Subject,
    parent: Option<usize>,
    children: Vec<u32>,
}

#[derive(Default)]
pub struct Tree {
    pub nodes: EncodedArray,
    groups: Vec<Group>,
    /// By the index of the file, and the id of the container unless it is the file itself.
    group_indices: FxHashMap<(usize, Option<u64>), usize>,
    top_nodes: Vec<u32>,
}

impl Tree {
    /// Makes an element's node the child of its container, or else of its file or the root.
    pub fn attach(&mut self, node: u32, element: &Element) {
        let group = self.group(element, element.container());
        self.children_of(group).push(node);
    }

    fn children_of(&mut self, group: Option<usize>) -> &mut Vec<u32> {
        match group {
            Some(group) => &mut self.groups[group].children,
            None => &mut self.top_nodes,
        }
    }

    /// The group of one of an element's containers. With no container it is that of its file, if it has one.
    fn group(&mut self, element: &Element, container: Option<&Container>) -> Option<usize> {
        let key = (element.file_index(), container.map(Container::id));
        if let Some(&known) = self.group_indices.get(&key) {
            return Some(known);
        }
        let (subject, parent) = match container {
            Some(container) => {
                (Subject::Container(container.identity.clone()), self.group(element, container.parent()))
            }
            None => (Subject::File(element.file()?.into()), None),
        };
        self.groups.push(Group { subject, parent, children: Vec::new() });
        self.group_indices.insert(key, self.groups.len() - 1);
        Some(self.groups.len() - 1)
    }

    /// Adds the nodes of the spatial structure, and the root with this transform. Returns the root.
    pub fn complete(&mut self, transform: Transform) -> u32 {
        // A parent is listed before its children, so from the back each group is complete when its turn comes.
        while let Some(Group { subject, parent, children }) = self.groups.pop() {
            let (name, extras) = match &subject {
                Subject::File(name) => (name.as_str(), NodeExtras::File(name)),
                Subject::Container(own) => (own.name.as_deref().unwrap_or(&own.class), NodeExtras::Product(own)),
            };
            let node = self.nodes.push(&Node {
                name: Some(name),
                extras: Some(extras),
                children: Some(Children::Listed(&children)),
                ..Node::default()
            });
            match subject {
                Subject::File(_) => self.top_nodes.insert(0, node),
                Subject::Container(_) => self.children_of(parent).push(node),
            }
        }
        let children = (!self.top_nodes.is_empty()).then_some(Children::Listed(&self.top_nodes));
        self.nodes.push(&Node { name: Some("model"), transform, children, ..Node::default() })
    }
}
