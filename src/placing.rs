//! Moves meshed elements into another frame, and tells whether several models lie together there.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::pipeline::is_sheared;
use crate::{Bounds, Element};

/// Shapes that a frame has sheared count from here: above those of any run, and below those meshed alone.
pub(crate) const FIRST_SHEARED_SHAPE: usize = 1 << 29;
/// Metres between two models from which they are unlikely to share their coordinates.
const FAR_APART: f64 = 1000.0;

/// An instance never shears. Where a map's unequal scales would shear one, it gets a shape of its own, which takes
/// the id `next_shape`.
pub(crate) fn move_element(element: &mut Element, by: DAffine3, next_shape: &mut usize) {
    for instance in &mut element.instances {
        instance.transform = by * instance.transform;
        if is_sheared(instance.transform.matrix3) {
            instance.shape = Arc::new(instance.shape.deformed(*next_shape, instance.transform.matrix3));
            instance.transform = DAffine3::from_translation(instance.transform.translation);
            *next_shape += 1;
        }
    }
}

/// A box around an element, found without a pass over its points.
pub(crate) fn rough_bounds(element: &Element) -> Bounds {
    let boxes = element.instances().iter().map(|instance| instance.shape().bounds().transformed(instance.transform()));
    boxes.fold(Bounds::default(), Bounds::union)
}

/// Grows a cluster from the first model by the nearest that is left. Returns each step that is long: the model, its
/// nearest neighbour in the cluster, and the metres between their boxes.
pub(crate) fn far_apart(boxes: &[Bounds]) -> Vec<(usize, usize, f64)> {
    let gap = |a: Bounds, b: Bounds| (a.min() - b.max()).max(b.min() - a.max()).max(DVec3::ZERO).length();
    let mut drawn = (0..boxes.len()).filter(|&index| !boxes[index].is_empty());
    let Some(first) = drawn.next() else { return Vec::new() };
    let mut left: Vec<(usize, usize, f64)> = drawn.map(|it| (it, first, gap(boxes[it], boxes[first]))).collect();
    let mut long_steps = Vec::new();
    while let Some(nearest) = (0..left.len()).min_by(|&a, &b| left[a].2.total_cmp(&left[b].2)) {
        let step = left.remove(nearest);
        for other in &mut left {
            let distance = gap(boxes[other.0], boxes[step.0]);
            if distance < other.2 {
                *other = (other.0, step.0, distance);
            }
        }
        long_steps.extend((step.2 >= FAR_APART).then_some(step));
    }
    long_steps
}
