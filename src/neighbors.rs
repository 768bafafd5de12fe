//! Exact K nearest neighbours of every point.
//!
//! Eight points that are adjacent in tree order walk the tree together, one to a vector lane. Each
//! candidate is broadcast against all eight, and their sorted lists take it without a branch. Of
//! equally distant candidates the first visited stays; the walk depends on the tree alone.

use core::ops::Range;

use crate::error::Result;
use crate::hooks::Runner;
use crate::lanes::{self, known, with_dim, Kernel, Lanes, Row, WIDTH};
use crate::parallel::batch_size;
use crate::scratch::Arena;
use crate::tree::{Node, Shape, Stack};

/// Bounds the points of one task, and so the time until a cancellation is seen.
const MAX_TASK_POINTS: usize = 2048;
/// In a high dimension a query can scan every value. A task scans at most about this many a lane.
const TASK_SCAN_VALUES: usize = 1 << 29;
/// Scratch for a further parallel task is set aside for every this many points.
const POINTS_PER_WORKSPACE: usize = 256;
const CACHE_LINE: usize = 64;

/// The tree to search and how many neighbours to find: fewer than its points.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub shape: Shape,
    pub coordinates: &'a [f32],
    pub boxes: &'a [f32],
    pub k: usize,
}

fn workspace_rows(dim: usize, k: usize) -> usize {
    // Whole cache lines, so that threads share none.
    (dim + 2 * k).next_multiple_of(CACHE_LINE / size_of::<Row>())
}

pub(crate) fn carve<'a>(
    arena: &mut Arena<'a>,
    shape: Shape,
    k: usize,
    threads: usize,
) -> &'a mut [Row] {
    let workspaces = batch_size(threads).min(shape.points.div_ceil(POINTS_PER_WORKSPACE));
    let rows = if k == 0 {
        0
    } else {
        workspaces.saturating_mul(workspace_rows(shape.dim, k))
    };
    arena.take_aligned(rows, CACHE_LINE)
}

/// Writes each point's neighbours, nearest first, and its mean distance to them.
#[inline(never)]
pub(crate) fn find(
    search: Search<'_>,
    workspaces: &mut [Row],
    neighbors: &mut [u32],
    spacing: &mut [f32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let Search { shape, k, .. } = search;
    if k == 0 {
        spacing.fill(0.0);
        return Ok(());
    }
    let rows = workspace_rows(shape.dim, k);
    let batch = workspaces.len() / rows;
    let by_scan = if shape.dim <= 3 {
        usize::MAX
    } else {
        TASK_SCAN_VALUES / shape.dim / shape.points
    };
    let task_points = by_scan
        .min(shape.points / batch)
        .clamp(1, MAX_TASK_POINTS)
        .next_multiple_of(WIDTH);
    let outputs = neighbors
        .chunks_mut(task_points * k)
        .zip(spacing.chunks_mut(task_points));
    let mut outputs = (0..).step_by(task_points).zip(outputs);
    for done in (0..shape.points).step_by(task_points * batch) {
        runner.report(done, shape.points)?;
        let tasks = workspaces.chunks_exact_mut(rows).zip(&mut outputs);
        runner.for_each(tasks, |(workspace, (first, (neighbors, spacing)))| {
            lanes::run_fastest(Task {
                search,
                first,
                workspace,
                neighbors,
                spacing,
            });
        })?;
    }
    Ok(())
}

/// Finds the neighbours of the points from `first` on.
struct Task<'a> {
    search: Search<'a>,
    first: usize,
    workspace: &'a mut [Row],
    neighbors: &'a mut [u32],
    spacing: &'a mut [f32],
}

impl Kernel for Task<'_> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn run<L: Lanes>(self) {
        with_dim!(self.search.shape.dim, DIM => self.run_in::<L, DIM>());
    }
}

impl Task<'_> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn run_in<L: Lanes, const DIM: usize>(self) {
        let Self {
            search,
            first,
            workspace,
            neighbors,
            spacing,
        } = self;
        let (queries, lists) = workspace.split_at_mut(known::<DIM>(search.shape.dim));
        let (distances, indices) = lists.split_at_mut(search.k);
        let outputs = neighbors
            .chunks_mut(WIDTH * search.k)
            .zip(spacing.chunks_mut(WIDTH));
        for (start, (neighbors, spacing)) in (first..).step_by(WIDTH).zip(outputs) {
            let own = start..start + spacing.len();
            transpose(search.coordinates, own.clone(), queries);
            distances.fill([f32::INFINITY; WIDTH]);
            let worst = L::splat(f32::INFINITY);
            let mut group = Group::<L, DIM> {
                search,
                own,
                queries,
                distances,
                indices,
                worst,
                filled: 0,
            };
            group.walk();
            group.write(neighbors, spacing);
        }
    }
}

/// Spare lanes repeat the last point.
#[cfg_attr(not(target_os = "none"), inline(always))]
fn transpose(coordinates: &[f32], points: Range<usize>, queries: &mut [Row]) {
    let dim = queries.len();
    for lane in 0..WIDTH {
        let point = (points.start + lane).min(points.end - 1);
        for (row, &value) in queries.iter_mut().zip(&coordinates[point * dim..][..dim]) {
            row[lane] = value;
        }
    }
}

/// The search of up to eight points.
struct Group<'a, L, const DIM: usize> {
    search: Search<'a>,
    own: Range<usize>,
    /// One row an axis.
    queries: &'a [Row],
    /// Squared, ascending in each lane.
    distances: &'a mut [Row],
    /// The bits of the point that each distance belongs to.
    indices: &'a mut [Row],
    /// The last of `distances`.
    worst: L,
    /// The places past this are still infinite in every lane.
    filled: usize,
}

impl<L: Lanes, const DIM: usize> Group<'_, L, DIM> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn dim(&self) -> usize {
        known::<DIM>(self.queries.len())
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn improves(&self, distance: L) -> bool {
        L::bits(distance.less(self.worst)) != 0
    }

    /// Starts with the group itself and works outwards, so that the lists tighten early.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn walk(&mut self) {
        for point in self.own.clone() {
            let mut itself = [0.0; WIDTH];
            itself[point % WIDTH] = f32::INFINITY;
            let [distance] = self.distances_to(point);
            self.insert(distance.max(L::load(&itself)), point);
        }
        let shape = self.search.shape;
        let own_leaf = (self.own.start / shape.leaf_size) as u32;
        let mut pending = Stack::new();
        let mut node = shape.root();
        while !node.is_leaf() {
            let children = node.children();
            let side = usize::from(own_leaf >= children[1].first);
            pending.push(children[1 - side]);
            node = children[side];
        }
        pending.push(node);
        while let Some(node) = pending.pop() {
            if self.improves(self.gap_to(node)) {
                self.descend(node, &mut pending);
            }
        }
    }

    /// Goes down to the nearer child for as long as it can improve a list.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn descend(&mut self, mut node: Node, pending: &mut Stack<Node>) {
        while !node.is_leaf() {
            let children = node.children();
            let (left, right) = (self.gap_to(children[0]), self.gap_to(children[1]));
            node = match (self.improves(left), self.improves(right)) {
                (false, false) => return,
                (true, false) => children[0],
                (false, true) => children[1],
                (true, true) => {
                    let votes = L::bits(right.less(left)).count_ones() as usize;
                    let nearer = usize::from(votes > WIDTH / 2);
                    pending.push(children[1 - nearer]);
                    children[nearer]
                }
            };
        }
        self.scan(self.search.shape.points_of(node));
    }

    /// Each query's squared distance to the node's box.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn gap_to(&self, node: Node) -> L {
        let dim = self.dim();
        let (low, high) = self.search.boxes[2 * node.index() * dim..][..2 * dim].split_at(dim);
        let mut sum = L::splat(0.0);
        for axis in 0..dim {
            let query = L::load(&self.queries[axis]);
            let gap = query.sub(query.max(L::splat(low[axis])).min(L::splat(high[axis])));
            sum = sum.add(gap.mul(gap));
        }
        sum
    }

    /// Each query's squared distance to the `N` points from `first` on.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn distances_to<const N: usize>(&self, first: usize) -> [L; N] {
        let dim = self.dim();
        let points: [&[f32]; N] = core::array::from_fn(|offset| {
            &self.search.coordinates[(first + offset) * dim..][..dim]
        });
        let mut sums = [L::splat(0.0); N];
        for (axis, query) in self.queries[..dim].iter().enumerate() {
            let query = L::load(query);
            for (sum, point) in sums.iter_mut().zip(points) {
                let offset = query.sub(L::splat(point[axis]));
                *sum = sum.add(offset.mul(offset));
            }
        }
        sums
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn scan(&mut self, points: Range<usize>) {
        for first in points.clone().step_by(WIDTH) {
            if first == self.own.start {
                continue;
            }
            let mut distances = [L::splat(f32::INFINITY); WIDTH];
            if lanes::SPECIALIZE && first + WIDTH <= points.end {
                distances = self.distances_to(first);
            } else {
                for (point, distance) in (first..points.end).zip(&mut distances) {
                    [*distance] = self.distances_to(point);
                }
            }
            let mut useful = 0u32;
            for (offset, &distance) in distances.iter().enumerate() {
                useful |= u32::from(self.improves(distance)) << offset;
            }
            while useful != 0 {
                let offset = useful.trailing_zeros() as usize % WIDTH;
                self.insert(distances[offset], first + offset);
                useful &= useful - 1;
            }
        }
    }

    /// In each lane, the entries above `distance` move one place on and the point fills the gap.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn insert(&mut self, distance: L, point: usize) {
        let point = L::splat(f32::from_bits(point as u32));
        let (mut carried, mut carried_index) = (distance, point);
        // Late candidates seldom reach the front of any list, and early ones never the back.
        let middle = self.distances.len() / 2;
        let start = if L::bits(distance.less(L::load(&self.distances[middle]))) == 0 {
            middle + 1
        } else {
            0
        };
        self.filled = self.distances.len().min(self.filled + 1);
        let places = start.min(self.filled)..self.filled;
        for (slot, index_slot) in self.distances[places.clone()]
            .iter_mut()
            .zip(&mut self.indices[places])
        {
            let (held, held_index) = (L::load(slot), L::load(index_slot));
            let moves = distance.less(held);
            *slot = held.min(carried).to_row();
            *index_slot = L::select(moves, carried_index, held_index).to_row();
            carried = distance.max(held);
            carried_index = L::select(moves, held_index, point);
        }
        self.worst = L::load(&self.distances[self.distances.len() - 1]);
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn write(&self, neighbors: &mut [u32], spacing: &mut [f32]) {
        let mut total = L::splat(0.0);
        for squared in self.distances.iter() {
            total = total.add(L::load(squared).sqrt());
        }
        let mean = total.mul(L::splat(1.0 / self.search.k as f32)).to_row();
        let lists = neighbors.chunks_exact_mut(self.search.k).zip(spacing);
        for (lane, (list, spacing)) in (0..WIDTH).zip(lists) {
            *spacing = mean[lane];
            for (neighbor, row) in list.iter_mut().zip(self.indices.iter()) {
                *neighbor = row[lane].to_bits();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::graph::squared_distance;
    use crate::testing::{varied_samples, Sample};

    #[test]
    fn agrees_with_all_pairs() {
        for sample in varied_samples() {
            let graph = sample.graph();
            for point in 0..graph.len() {
                let to = |other: usize| squared_distance(graph.point(point), graph.point(other));
                let mut expected: Vec<f32> =
                    (0..graph.len()).filter(|&o| o != point).map(to).collect();
                expected.sort_by(f32::total_cmp);
                let mut listed = graph.neighbors_of(point).to_vec();
                let found: Vec<f32> = listed.iter().map(|&other| to(other as usize)).collect();
                assert_eq!(found, expected[..graph.k]);
                let mean = found.iter().map(|d| d.sqrt()).sum::<f32>() / graph.k as f32;
                assert!((graph.spacing[point] - mean).abs() <= 1e-5 * mean);
                listed.push(point as u32);
                listed.sort();
                listed.dedup();
                assert_eq!(listed.len(), graph.k + 1);
            }
        }
    }

    #[test]
    fn the_portable_path_gives_the_same_bits() {
        for sample in varied_samples() {
            let Sample { shape, k, .. } = sample;
            let (mut neighbors, mut spacing) = (vec![0; shape.points * k], vec![0.0; shape.points]);
            let task = Task {
                search: sample.search(),
                first: 0,
                workspace: &mut vec![[0.0; WIDTH]; workspace_rows(shape.dim, k)],
                neighbors: &mut neighbors,
                spacing: &mut spacing,
            };
            task.run::<lanes::Portable>();
            assert_eq!((neighbors, spacing), (sample.neighbors, sample.spacing));
        }
    }
}
