//! A tree of boxes (a bounding volume hierarchy), to find those that meet a given box, or each other.

use super::bounds::Bounds;

/// A node with no more boxes than this is a leaf.
const LEAF_SIZE: usize = 4;

pub(crate) struct BoxTree {
    /// Each box with its index among those given, in the order of the leaves.
    boxes: Vec<(Bounds, u32)>,
    /// The box around each node. Node `n` has the halves of its boxes in the nodes `2n + 1` and `2n + 2`.
    nodes: Vec<Bounds>,
}

/// A node, and the range of the boxes below it.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    node: usize,
    start: usize,
    end: usize,
}

impl Branch {
    pub fn box_count(self) -> usize {
        self.end - self.start
    }

    fn halves(self) -> [Branch; 2] {
        let middle = self.start + self.box_count() / 2;
        [
            Branch { node: 2 * self.node + 1, end: middle, ..self },
            Branch { node: 2 * self.node + 2, start: middle, ..self },
        ]
    }
}

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> BoxTree {
        let mut boxes: Vec<(Bounds, u32)> = boxes.zip(0..).collect();
        let mut nodes = vec![Bounds::default(); 2 * boxes.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        build(&mut boxes, &mut nodes, 0);
        BoxTree { boxes, nodes }
    }

    /// The box around all.
    pub fn bounds(&self) -> Bounds {
        self.nodes[0]
    }

    fn root(&self) -> Branch {
        Branch { node: 0, start: 0, end: self.boxes.len() }
    }

    /// Branches of at most this many boxes, which hold all between them.
    pub fn branches(&self, most: usize) -> Vec<Branch> {
        let mut branches = vec![self.root()];
        while branches.iter().any(|branch| branch.box_count() > most.max(2 * LEAF_SIZE)) {
            branches = branches.into_iter().flat_map(Branch::halves).collect();
        }
        branches
    }

    /// Gives the indices of two boxes that overlap, the lower first. Over all the branches, each pair comes once.
    pub fn pairs(&self, branch: Branch, mut found: impl FnMut([u32; 2])) {
        self.pairs_between(branch, self.root(), &mut found);
    }

    /// Descends both sides at once, which takes far fewer tests than a search for each box.
    fn pairs_between(&self, own: Branch, other: Branch, found: &mut impl FnMut([u32; 2])) {
        let may_meet = |a: Branch, b: Branch| b.end > a.start && self.nodes[a.node].overlaps(&self.nodes[b.node]);
        if own.box_count() > other.box_count().max(LEAF_SIZE) {
            for half in own.halves().into_iter().filter(|&half| may_meet(half, other)) {
                self.pairs_between(half, other, found);
            }
        } else if other.box_count() > LEAF_SIZE {
            for half in other.halves().into_iter().filter(|&half| may_meet(own, half)) {
                self.pairs_between(own, half, found);
            }
        } else {
            for position in own.start..own.end {
                let (bounds, a) = &self.boxes[position];
                let later = &self.boxes[other.start.max(position + 1).min(other.end)..other.end];
                later.iter().filter(|entry| entry.0.overlaps(bounds)).for_each(|&(_, b)| found([b.min(*a), b.max(*a)]));
            }
        }
    }

    /// Gives the index of each box that overlaps `query`.
    pub fn overlapping(&self, query: &Bounds, mut found: impl FnMut(usize)) {
        self.search(|bounds| bounds.overlaps(query), &mut found);
    }

    /// Gives the index of each box that `meets` accepts. It must also accept any box around one that it accepts.
    pub fn search(&self, meets: impl Fn(&Bounds) -> bool, mut found: impl FnMut(usize)) {
        self.visit(self.root(), &meets, &mut found);
    }

    fn visit(&self, branch: Branch, meets: &impl Fn(&Bounds) -> bool, found: &mut impl FnMut(usize)) {
        if !meets(&self.nodes[branch.node]) {
            return;
        }
        if branch.box_count() <= LEAF_SIZE {
            let boxes = &self.boxes[branch.start..branch.end];
            boxes.iter().filter(|entry| meets(&entry.0)).for_each(|entry| found(entry.1 as usize));
        } else {
            branch.halves().into_iter().for_each(|half| self.visit(half, meets, found));
        }
    }
}

/// Halves the boxes along the axis on which their centres spread most.
fn build(boxes: &mut [(Bounds, u32)], nodes: &mut [Bounds], node: usize) {
    if boxes.len() <= LEAF_SIZE {
        nodes[node] = boxes.iter().fold(Bounds::default(), |all, entry| all.union(entry.0));
        return;
    }
    let centre = |entry: &(Bounds, u32)| entry.0.min + entry.0.max;
    let axis = boxes.iter().map(centre).collect::<Bounds>().size().max_position();
    let half = boxes.len() / 2;
    boxes.select_nth_unstable_by(half, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
    let (low, high) = boxes.split_at_mut(half);
    build(low, nodes, 2 * node + 1);
    build(high, nodes, 2 * node + 2);
    nodes[node] = nodes[2 * node + 1].union(nodes[2 * node + 2]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::rounding::unit_noise;

    #[test]
    fn each_overlapping_pair_comes_once() {
        for count in [0, 1, 5, 17, 300] {
            let boxes: Vec<Bounds> =
                (0..count).map(|k| [unit_noise(k)].into_iter().collect::<Bounds>().grown(0.2)).collect();
            let (tree, mut found) = (BoxTree::new(boxes.iter().copied()), Vec::new());
            tree.branches(10).into_iter().for_each(|branch| tree.pairs(branch, |pair| found.push(pair)));
            found.sort_unstable();
            let all = (0..count as u32).flat_map(|a| (a + 1..count as u32).map(move |b| [a, b]));
            assert_eq!(found, all.filter(|&[a, b]| boxes[a as usize].overlaps(&boxes[b as usize])).collect::<Vec<_>>());
        }
    }
}
