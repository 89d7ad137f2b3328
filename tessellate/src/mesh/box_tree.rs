//! A tree of boxes (a bounding volume hierarchy), to find those that meet a given box.

use super::bounds::Bounds;

/// A node with no more boxes than this is a leaf.
const LEAF_SIZE: usize = 4;

pub(crate) struct BoxTree {
    /// Each box with its index among those given, in the order of the leaves.
    boxes: Vec<(Bounds, u32)>,
    /// The box around each node. Node `n` has the halves of its boxes in the nodes `2n + 1` and `2n + 2`.
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    bounds: Bounds,
    /// The highest index among its boxes.
    last: u32,
}

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> BoxTree {
        let mut boxes: Vec<(Bounds, u32)> = boxes.zip(0..).collect();
        let mut nodes = vec![Node::default(); 2 * boxes.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        build(&mut boxes, &mut nodes, 0);
        BoxTree { boxes, nodes }
    }

    /// The box around all.
    pub fn bounds(&self) -> Bounds {
        self.nodes[0].bounds
    }

    /// Gives the index of each box after the box `own` that overlaps `query`, so that each pair is met once.
    #[inline]
    pub fn overlapping_later(&self, own: u32, query: &Bounds, mut found: impl FnMut(u32)) {
        self.visit(0, &self.boxes, &|bounds, index| index > own && bounds.overlaps(query), &mut |index| {
            found(index as u32)
        });
    }

    /// Gives the index of each box that overlaps `query`.
    pub fn overlapping(&self, query: &Bounds, mut found: impl FnMut(usize)) {
        self.search(|bounds| bounds.overlaps(query), &mut found);
    }

    /// Gives the index of each box that `meets` accepts. It must also accept any box around one that it accepts.
    pub fn search(&self, meets: impl Fn(&Bounds) -> bool, mut found: impl FnMut(usize)) {
        self.visit(0, &self.boxes, &|bounds, _| meets(bounds), &mut found);
    }

    fn visit(
        &self,
        node: usize,
        boxes: &[(Bounds, u32)],
        meets: &impl Fn(&Bounds, u32) -> bool,
        found: &mut impl FnMut(usize),
    ) {
        if !meets(&self.nodes[node].bounds, self.nodes[node].last) {
            return;
        }
        if boxes.len() <= LEAF_SIZE {
            boxes.iter().filter(|entry| meets(&entry.0, entry.1)).for_each(|entry| found(entry.1 as usize));
        } else {
            let (low, high) = boxes.split_at(boxes.len() / 2);
            self.visit(2 * node + 1, low, meets, found);
            self.visit(2 * node + 2, high, meets, found);
        }
    }
}

/// Halves the boxes along the axis on which their centres spread most.
fn build(boxes: &mut [(Bounds, u32)], nodes: &mut [Node], node: usize) {
    if boxes.len() <= LEAF_SIZE {
        let bounds = boxes.iter().fold(Bounds::default(), |all, entry| all.union(entry.0));
        nodes[node] = Node { bounds, last: boxes.iter().map(|entry| entry.1).max().unwrap_or(0) };
        return;
    }
    let centre = |entry: &(Bounds, u32)| entry.0.min + entry.0.max;
    let axis = boxes.iter().map(centre).collect::<Bounds>().size().max_position();
    let half = boxes.len() / 2;
    boxes.select_nth_unstable_by(half, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
    let (low, high) = boxes.split_at_mut(half);
    build(low, nodes, 2 * node + 1);
    build(high, nodes, 2 * node + 2);
    let (low, high) = (nodes[2 * node + 1], nodes[2 * node + 2]);
    nodes[node] = Node { bounds: low.bounds.union(high.bounds), last: low.last.max(high.last) };
}
