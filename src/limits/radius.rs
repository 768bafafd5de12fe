//! Unites all points within a radius of each other, by walking the tree against itself.
//!
//! The two halves of a node are finished before the pairs between them are looked at. Two nodes
//! that each lie in one set need a single link, and none if the set is the same. So a radius that
//! holds thousands of points costs less than one that holds ten.

use core::ops::Range;

use crate::api::error::Result;
use crate::lanes::{self, greater, known, with_dim, Kernel, Lanes, Row, WIDTH};
use crate::neighbors::graph::squared_distance;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{as_bytes_mut, Arena};
use crate::support::bits::Bits;
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::tree::{Node, Shape, Stack, MAX_DEPTH, MAX_LEAF_SIZE};

/// Progress is reported after about this many coordinates have been compared.
const REPORT_VALUES: usize = 1 << 24;

/// Some of a leaf's points, one to a bit.
type Mask = u32;

/// The points to search, and the radius. A pair is within it if the `f32` sum of its squared
/// differences, taken in the order of the axes, is at most the `f32` square of the radius.
#[derive(Clone, Copy)]
pub(crate) struct Reach<'a> {
    pub shape: Shape,
    pub coordinates: &'a [f32],
    pub boxes: &'a [f32],
    pub radius: f32,
}

impl Reach<'_> {
    pub fn squared_distance(&self, ends: [usize; 2]) -> f32 {
        let [a, b] =
            ends.map(|point| &self.coordinates[point * self.shape.dim..][..self.shape.dim]);
        squared_distance(a, b)
    }

    /// Whether a point has a target within reach. All targets lie in `span`.
    pub fn finds_any(
        &self,
        point: usize,
        span: &Range<usize>,
        is_target: &dyn Fn(usize) -> bool,
    ) -> bool {
        let (dim, limit) = (self.shape.dim, self.radius * self.radius);
        let place = &self.coordinates[point * dim..][..dim];
        let mut pending = Stack::<_>::new();
        pending.push(self.shape.root());
        while let Some(node) = pending.pop() {
            let mut points = self.shape.points_of(node);
            let corners = self.boxes[2 * node.index() * dim..][..2 * dim].split_at(dim);
            let is_in_span = points.start < span.end && span.start < points.end;
            if !is_in_span || squared_gap((place, place), corners) > limit {
                continue;
            }
            if !node.is_leaf() {
                node.children()
                    .into_iter()
                    .for_each(|child| pending.push(child));
            } else if points
                .any(|other| is_target(other) && self.squared_distance([point, other]) <= limit)
            {
                return true;
            }
        }
        false
    }
}

pub(crate) struct Buffers<'a> {
    /// For a finished node whose points are all in one set, one of them. Otherwise `NONE`.
    sole: &'a mut [u32],
    /// For each point, those of its leaf that are known to be in its set.
    mates: &'a mut [Mask],
    /// A leaf's coordinates, axis by axis.
    columns: &'a mut [Row],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, shape: Shape) -> Self {
        Self {
            sole: arena.take(shape.nodes()),
            mates: arena.take(shape.points),
            columns: arena.take_table(shape.leaf_size.min(shape.points).div_ceil(WIDTH), shape.dim),
        }
    }
}

/// Calls `on_link` with each pair of points within reach that made two of the `sets` one.
#[inline(never)]
pub(crate) fn unite(
    reach: Reach<'_>,
    sets: &mut DisjointSets<'_>,
    buffers: Buffers<'_>,
    on_link: &mut dyn FnMut([usize; 2]),
    runner: &mut Runner<'_>,
) -> Result<()> {
    let shape = reach.shape;
    let mut outcome = Ok(());
    if shape.points == 0 {
        return outcome;
    }
    with_dim!(shape.dim, DIM => {
        let mut walk = Walk::<DIM> {
            reach,
            sets,
            buffers,
            on_link,
            hits: [0; MAX_LEAF_SIZE],
            compared: 0,
        };
        shape.for_each_bottom_up(&mut |node| {
            if outcome.is_ok() {
                outcome = walk.finish(node, runner);
            }
        });
    });
    outcome
}

struct Walk<'a, 'b, const DIM: usize> {
    reach: Reach<'a>,
    sets: &'a mut DisjointSets<'b>,
    buffers: Buffers<'a>,
    on_link: &'a mut dyn FnMut([usize; 2]),
    /// For each point of one leaf, the points of another that are within reach.
    hits: [Mask; MAX_LEAF_SIZE],
    /// Coordinates, since the last report.
    compared: usize,
}

fn all_of(points: &Range<usize>) -> Mask {
    Mask::MAX >> (Mask::BITS as usize - points.len())
}

fn first_of(mask: Mask) -> usize {
    mask.trailing_zeros() as usize
}

impl<const DIM: usize> Walk<'_, '_, DIM> {
    /// Links all pairs in a node whose children are finished.
    fn finish(&mut self, node: Node, runner: &mut Runner<'_>) -> Result<()> {
        if node.is_leaf() {
            self.link_within(node);
            return Ok(());
        }
        let halves = node.children();
        let mut pending = Stack::<_, { 2 * MAX_DEPTH }>::new();
        if self.is_in_reach(self.squared_gap(halves)) {
            pending.push(halves);
        }
        while let Some(pair @ [a, b]) = pending.pop() {
            if self.are_one_set(pair) {
                continue;
            }
            if a.is_leaf() && b.is_leaf() {
                self.link_between(a, b);
                if self.compared >= REPORT_VALUES {
                    self.compared = 0;
                    runner.report(halves[1].first as usize, self.reach.shape.root().leaves())?;
                }
                continue;
            }
            // Opening a node of several sets leads to nodes of one, which are cheap to rule out.
            let urge = |node: Node| (!node.is_leaf(), self.sole(node) == NONE, node.leaves());
            let [opened, other] = if urge(a) >= urge(b) { [a, b] } else { [b, a] };
            if other.is_leaf() && !self.may_link(other, opened) {
                continue;
            }
            let children = opened.children();
            let gaps = children.map(|child| self.squared_gap([child, other]));
            let nearer = usize::from(gaps[1] < gaps[0]);
            for side in [1 - nearer, nearer] {
                if self.is_in_reach(gaps[side]) {
                    pending.push([children[side], other]);
                }
            }
        }
        self.buffers.sole[node.index()] = if self.are_one_set(halves) {
            self.sole(halves[0])
        } else {
            NONE
        };
        Ok(())
    }

    fn sole(&self, node: Node) -> u32 {
        self.buffers.sole[node.index()]
    }

    fn are_one_set(&mut self, [a, b]: [Node; 2]) -> bool {
        let (a, b) = (self.sole(a), self.sole(b));
        a != NONE && b != NONE && self.sets.root(a) == self.sets.root(b)
    }

    fn is_in_reach(&self, squared_gap: f32) -> bool {
        squared_gap <= self.reach.radius * self.reach.radius
    }

    fn corners(&self, node: Node) -> (&[f32], &[f32]) {
        let dim = known::<DIM>(self.reach.shape.dim);
        self.reach.boxes[2 * node.index() * dim..][..2 * dim].split_at(dim)
    }

    fn squared_gap(&self, [a, b]: [Node; 2]) -> f32 {
        squared_gap(self.corners(a), self.corners(b))
    }

    /// A leaf of strays has a large box, which would meet every leaf of a dense node beside it.
    fn may_link(&mut self, leaf: Node, node: Node) -> bool {
        if self.sole(node) == NONE || self.sole(leaf) != NONE {
            return true;
        }
        let (dim, root) = (
            known::<DIM>(self.reach.shape.dim),
            self.sets.root(self.sole(node)),
        );
        self.reach.shape.points_of(leaf).any(|point| {
            let place = &self.reach.coordinates[point * dim..][..dim];
            self.is_in_reach(squared_gap((place, place), self.corners(node)))
                && self.sets.root(point as u32) != root
        })
    }

    fn link(&mut self, a: usize, b: usize) {
        if self.sets.join(a as u32, b as u32) {
            (self.on_link)([a, b]);
        }
    }

    fn compare(&mut self, from: &Range<usize>, to: &Range<usize>) {
        let dim = known::<DIM>(self.reach.shape.dim);
        let rows = |points: &Range<usize>| points.start * dim..points.end * dim;
        self.compared += from.len() * to.len() * dim;
        lanes::run_fastest(Compare::<DIM> {
            dim,
            from: &self.reach.coordinates[rows(from)],
            to: &self.reach.coordinates[rows(to)],
            squared_radius: self.reach.radius * self.reach.radius,
            columns: self.buffers.columns,
            hits: &mut self.hits,
        });
    }

    fn link_within(&mut self, leaf: Node) {
        let points = self.reach.shape.points_of(leaf);
        let (first, all) = (points.start, all_of(&points));
        let root = self.sets.root(first as u32);
        if (points.clone()).all(|point| self.sets.root(point as u32) == root) {
            self.buffers.mates[points].fill(all);
            self.buffers.sole[leaf.index()] = root;
            return;
        }
        self.compare(&points, &points);
        let mut left = all;
        while left != 0 {
            let mut group: Mask = 1 << first_of(left);
            let mut frontier = group;
            while frontier != 0 && group != left {
                let from = first_of(frontier);
                let reached = self.hits[from] & left & !group;
                Bits(reached).for_each(|to| self.link(first + from, first + to));
                group |= reached;
                frontier = (frontier & (frontier - 1)) | reached;
            }
            Bits(group).for_each(|place| self.buffers.mates[first + place] = group);
            left &= !group;
        }
        let is_one_set = self.buffers.mates[first] == all;
        self.buffers.sole[leaf.index()] = if is_one_set { first as u32 } else { NONE };
    }

    fn link_between(&mut self, a: Node, b: Node) {
        let [from, to] = [a, b].map(|leaf| self.reach.shape.points_of(leaf));
        self.compare(&from, &to);
        // One link serves all the mates at either end.
        let (mut left, targets) = (0, all_of(&to));
        for place in 0..from.len() {
            left |= Mask::from(self.hits[place] & targets != 0) << place;
        }
        if left == 0 {
            return;
        }
        while left != 0 {
            let group = self.buffers.mates[from.start + first_of(left)] & left;
            let mut unlinked = targets;
            for place in Bits(group) {
                while self.hits[place] & unlinked != 0 {
                    let target = to.start + first_of(self.hits[place] & unlinked);
                    self.link(from.start + place, target);
                    unlinked &= !self.buffers.mates[target];
                }
            }
            left &= !group;
        }
        self.refresh(a);
        self.refresh(b);
    }

    /// Sees whether links through other leaves have made a leaf one set.
    fn refresh(&mut self, leaf: Node) {
        if self.sole(leaf) != NONE {
            return;
        }
        let points = self.reach.shape.points_of(leaf);
        let root = self.sets.root(points.start as u32);
        let mut left = all_of(&points) & !self.buffers.mates[points.start];
        while left != 0 {
            let point = points.start + first_of(left);
            if self.sets.root(point as u32) != root {
                return;
            }
            left &= !self.buffers.mates[point];
        }
        self.buffers.sole[leaf.index()] = root;
        self.buffers.mates[points.clone()].fill(all_of(&points));
    }
}

/// Between two boxes, each given by its low and its high corner. The sum runs in the same order as
/// for two points, so rounding cannot make boxes seem farther apart than points in them.
fn squared_gap(a: (&[f32], &[f32]), b: (&[f32], &[f32])) -> f32 {
    let sides = a.0.iter().zip(a.1).zip(b.0.iter().zip(b.1));
    sides.fold(0.0, |sum, ((a_low, a_high), (b_low, b_high))| {
        let gap = greater(greater(a_low - b_high, b_low - a_high), 0.0);
        sum + gap * gap
    })
}

/// Measures all pairs of two leaves. The bits of `hits` past the end of `to` mean nothing.
struct Compare<'a, const DIM: usize> {
    dim: usize,
    from: &'a [f32],
    to: &'a [f32],
    squared_radius: f32,
    columns: &'a mut [Row],
    hits: &'a mut [Mask; MAX_LEAF_SIZE],
}

impl<const DIM: usize> Kernel for Compare<'_, DIM> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let dim = known::<DIM>(self.dim);
        let columns: &mut [L::Row] = Arena::new(as_bytes_mut(self.columns)).take(dim);
        let limit = L::splat(self.squared_radius);
        self.hits.fill(Mask::MAX);
        for (shift, group) in (0..).step_by(L::COUNT).zip(self.to.chunks(L::COUNT * dim)) {
            if group.len() < L::COUNT * dim {
                columns.fill(L::splat(0.0).to_row());
            }
            for (lane, point) in group.chunks_exact(dim).enumerate() {
                for (column, &value) in columns[..dim].iter_mut().zip(point) {
                    column.as_mut()[lane] = value;
                }
            }
            for (point, hits) in self.from.chunks_exact(dim).zip(&mut *self.hits) {
                let mut sum = L::splat(0.0);
                for (column, &value) in columns[..dim].iter().zip(point) {
                    let difference = L::load(column).sub(L::splat(value));
                    sum = sum.add(difference.mul(difference));
                }
                *hits ^= L::bits(limit.less(sum)) << shift;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::runtime::scratch::scratch_for;
    use crate::testing::{varied_samples, Sample};

    /// Each point's set, after `start` and then `link` have joined some.
    fn partition(points: usize, start: usize, link: impl FnOnce(&mut DisjointSets)) -> Vec<u32> {
        let mut parent = vec![0; points];
        let mut sets = DisjointSets::singletons(&mut parent);
        for point in 1..start.min(points) {
            sets.join(point as u32, (point - point % 50) as u32);
        }
        link(&mut sets);
        sets.number();
        parent
    }

    fn assert_agrees(sample: &Sample, radius: f32, start: usize) {
        let (graph, shape) = (sample.graph(), sample.shape);
        let is_near = |a, b| squared_distance(graph.point(a), graph.point(b)) <= radius * radius;
        let expected = partition(shape.points, start, |sets| {
            for (a, b) in (0..shape.points).flat_map(|b| (0..b).map(move |a| (a, b))) {
                if is_near(a, b) {
                    sets.join(a as u32, b as u32);
                }
            }
        });
        let reach = Reach {
            shape,
            coordinates: &sample.coordinates,
            boxes: &sample.boxes,
            radius,
        };
        let mut scratch = scratch_for(|arena| Buffers::carve(arena, shape));
        let mut links = Vec::new();
        let found = partition(shape.points, start, |sets| {
            let buffers = Buffers::carve(&mut Arena::new(&mut scratch), shape);
            let on_link = &mut |link| links.push(link);
            unite(reach, sets, buffers, on_link, &mut Runner::serial()).unwrap();
        });
        assert!(found == expected, "{shape:?}, radius {radius}");
        let by_links = partition(shape.points, start, |sets| {
            for [a, b] in links {
                assert!(is_near(a, b) && sets.join(a as u32, b as u32));
            }
        });
        assert!(by_links == expected, "{shape:?}, radius {radius}");
    }

    #[test]
    fn agrees_with_all_pairs() {
        for sample in varied_samples() {
            let spacing = sample.spacing.iter().sum::<f32>() / sample.spacing.len() as f32;
            for factor in [0.1, 0.4, 0.6, 0.8, 1.0, 3.0, 100.0] {
                assert_agrees(&sample, factor * spacing, 0);
                assert_agrees(&sample, factor * spacing, 200);
            }
        }
    }

    #[test]
    fn a_tie_is_within_reach() {
        for (dim, side) in [(1, 900), (2, 40), (3, 11), (9, 2)] {
            let sample = Sample::lattice_with_holes(dim, side, 2);
            for radius in [1.0 - f32::EPSILON, 1.0, 2.0] {
                assert_agrees(&sample, radius, 0);
            }
        }
    }
}
