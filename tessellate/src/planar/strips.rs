//! Boxes in the plane, filed in horizontal strips: finds overlapping pairs, and what a level ray may meet.

use glam::DVec2;

use crate::mesh::order::by_value;

/// Up to this many boxes, trying all beats filing them.
const FEW_BOXES: usize = 32;

pub(crate) struct Strips {
    /// Lowest and highest corner.
    boxes: Vec<[DVec2; 2]>,
    bottom: f64,
    per_metre: f64,
    /// Where each strip starts in `members`, and where the last one ends.
    starts: Vec<u32>,
    /// By the boxes' left sides, where there are several strips.
    members: Vec<u32>,
}

impl Strips {
    pub fn new(boxes: Vec<[DVec2; 2]>) -> Strips {
        let count = boxes.len();
        if count <= FEW_BOXES {
            let members = (0..count as u32).collect();
            return Strips { boxes, bottom: 0.0, per_metre: 0.0, starts: vec![0, count as u32], members };
        }
        let (bottom, top) =
            boxes.iter().fold((f64::MAX, f64::MIN), |(low, high), b| (low.min(b[0].y), high.max(b[1].y)));
        let mean_height = boxes.iter().map(|b| b[1].y - b[0].y).sum::<f64>() / count as f64;
        // Strips as high as the mean box hold each box about twice.
        let strip_count = (((top - bottom) / mean_height) as usize).clamp(1, count / 4);
        let per_metre = strip_count as f64 / (top - bottom);
        let mut strips = Strips { boxes, bottom, per_metre, starts: vec![0; strip_count + 1], members: Vec::new() };
        for index in 0..count {
            strips.spanned(index).for_each(|strip| strips.starts[strip + 1] += 1);
        }
        (0..strip_count).for_each(|strip| strips.starts[strip + 1] += strips.starts[strip]);
        strips.members = vec![0; strips.starts[strip_count] as usize];
        let mut next = strips.starts.clone();
        for (_, index) in by_value(count, |index| strips.boxes[index][0].x) {
            for strip in strips.spanned(index as usize) {
                strips.members[next[strip] as usize] = index;
                next[strip] += 1;
            }
        }
        strips
    }

    #[inline]
    fn strip(&self, y: f64) -> usize {
        (((y - self.bottom) * self.per_metre) as u32 as usize).min(self.starts.len() - 2)
    }

    fn spanned(&self, index: usize) -> std::ops::Range<usize> {
        self.strip(self.boxes[index][0].y)..self.strip(self.boxes[index][1].y) + 1
    }

    /// The boxes that may reach the height `y`.
    #[inline]
    pub fn at_height(&self, y: f64) -> &[u32] {
        let strip = self.strip(y);
        &self.members[self.starts[strip] as usize..self.starts[strip + 1] as usize]
    }

    /// Gives each overlapping pair once, the lower index first. Gives up with `None` after `most` pairs, or after
    /// looking at sixteen times as many.
    #[inline]
    pub fn pairs(&self, most: usize, mut each: impl FnMut(usize, usize)) -> Option<()> {
        const LOOKS_PER_PAIR: usize = 16;
        let mut effort = 0;
        let sorted = self.boxes.len() > FEW_BOXES;
        for (strip, range) in self.starts.windows(2).enumerate() {
            let members = &self.members[range[0] as usize..range[1] as usize];
            for (rank, &first) in members.iter().enumerate() {
                let a = self.boxes[first as usize];
                if effort > most * LOOKS_PER_PAIR {
                    return None;
                }
                for &second in &members[rank + 1..] {
                    let b = self.boxes[second as usize];
                    if sorted && b[0].x > a[1].x {
                        break;
                    }
                    effort += 1;
                    if a[0].cmple(b[1]).all() & b[0].cmple(a[1]).all()
                        && (!sorted || self.strip(a[0].y.max(b[0].y)) == strip)
                    {
                        effort += LOOKS_PER_PAIR;
                        each(first.min(second) as usize, first.max(second) as usize);
                    }
                }
            }
        }
        Some(())
    }
}
