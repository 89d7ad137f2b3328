//! Finds the items that run through themselves.

use std::collections::HashMap;

use ifcmesh::glam::DVec3;
use ifcmesh::{Element, Item};
use rayon::prelude::*;
use serde_json::{Value, json};

/// Elements that wait to be searched together, on all threads.
const ELEMENTS_AT_ONCE: usize = 512;
/// Places are given to a tenth of a millimetre, the least depth that the search finds.
const STEPS_PER_METRE: f64 = 1e4;

/// Something that a check found, as it is printed. It is kept in place of the element's meshes.
pub struct Finding {
    /// For people.
    pub line: String,
    /// For programs.
    pub json: Value,
}

impl Finding {
    fn intersection(element: &Element, item: &Item, point: DVec3) -> Finding {
        let rounded = (point * STEPS_PER_METRE).round() / STEPS_PER_METRE;
        // Rounding can give -0, which would be printed with its sign.
        let [x, y, z] = rounded.to_array().map(|value| if value == 0.0 { 0.0 } else { value });
        let (id, class) = (element.id(), element.class());
        Finding {
            line: format!("#{id} {class} runs through itself: item #{}, near {x},{y},{z} m", item.id()),
            json: json!({
                "id": id,
                "guid": element.guid(),
                "type": class,
                "name": element.name(),
                "item": item.id(),
                "point": [x, y, z],
            }),
        }
    }
}

/// An item of a shape, whichever instance shows it: the shape's id, and the item's triangles.
type Key = (usize, std::ops::Range<usize>);

fn key(item: &Item) -> Key {
    (item.instance().shape().id(), item.triangles())
}

/// Searches each shape once, however many elements share it.
#[derive(Default)]
pub struct Search {
    waiting: Vec<Element>,
    /// Where each item that was searched runs through itself, in its shape's own frame.
    searched: HashMap<Key, Option<DVec3>>,
    found: Vec<Finding>,
}

impl Search {
    pub fn add(&mut self, element: Element) {
        self.waiting.push(element);
        if self.waiting.len() == ELEMENTS_AT_ONCE {
            self.search_waiting();
        }
    }

    /// What was found, in the order of the elements.
    pub fn finish(mut self) -> Vec<Finding> {
        self.search_waiting();
        self.found
    }

    fn search_waiting(&mut self) {
        let elements = std::mem::take(&mut self.waiting);
        let mut new = Vec::new();
        for item in elements.iter().flat_map(Element::items) {
            self.searched.entry(key(&item)).or_insert_with(|| {
                new.push(item);
                None
            });
        }
        self.searched.par_extend(new.par_iter().map(|item| {
            let to_shape = |point| item.instance().transform().inverse().transform_point3(point);
            (key(item), item.self_intersection().map(to_shape))
        }));
        for element in &elements {
            for item in element.items() {
                if let Some(point) = self.searched[&key(&item)] {
                    let place = item.instance().transform().transform_point3(point);
                    self.found.push(Finding::intersection(element, &item, place));
                }
            }
        }
    }
}
