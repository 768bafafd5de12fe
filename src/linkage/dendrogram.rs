//! Puts the points in an order in which the sides of every merge lie next to each other.

use core::ops::Range;

use super::Merge;
use crate::neighbors::graph::Graph;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::{DisjointSets, NONE};

/// Where no edge crosses, this many points of the larger side are tried as its anchor.
const TRIALS: usize = 64;

pub(crate) struct Dendrogram<'a> {
    /// The point at each position, and the position of each point.
    pub order: &'a mut [u32],
    pub position: &'a mut [u32],
    /// For each merge: the first point of its first side, and the sizes of both.
    spans: &'a mut [[u32; 3]],
    /// By group: its last point and its size. Its first is its lowest.
    ends: &'a mut [[u32; 2]],
}

impl<'a> Dendrogram<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            order: arena.take(points),
            position: arena.take(points),
            spans: arena.take(points),
            ends: arena.take(points),
        }
    }

    pub fn arrange(&mut self, merges: &[Merge]) {
        let (mut sets, next) = (DisjointSets::singletons(self.order), &mut *self.position);
        next.fill(NONE);
        (0..)
            .zip(&mut *self.ends)
            .for_each(|(point, ends)| *ends = [point, 1]);
        for (merge, span) in merges.iter().zip(&mut *self.spans) {
            let [a, b] = merge.ends.map(|end| sets.root(end));
            let [left, right] = [a.min(b), a.max(b)].map(|group| self.ends[group as usize]);
            next[left[0] as usize] = a.max(b);
            self.ends[a.min(b) as usize] = [right[0], left[1] + right[1]];
            self.ends[a.max(b) as usize][1] = 0;
            *span = [a.min(b), left[1], right[1]];
            sets.join(a, b);
        }
        let mut count = 0;
        for mut point in (0..next.len() as u32).filter(|&it| self.ends[it as usize][1] > 0) {
            while point != NONE {
                self.order[count as usize] = point;
                point = core::mem::replace(&mut next[point as usize], count);
                count += 1;
            }
        }
    }

    /// The positions of a merge's smaller side, and of its larger one.
    pub fn sides(&self, merge: usize) -> [Range<usize>; 2] {
        let [first, left, right] = self.spans[merge].map(|it| it as usize);
        let middle = self.position[first] as usize + left;
        let (before, after) = (middle - left..middle, middle..middle + right);
        if left <= right {
            [before, after]
        } else {
            [after, before]
        }
    }

    /// The ends of the shortest edge from the smaller side to the larger, so that a cut which keeps this
    /// merge alone puts that side with the cluster beside it.
    pub fn anchors(&self, merge: usize, graph: &Graph<'_>) -> [u32; 2] {
        let [small, large] = self.sides(merge);
        let mut best = (
            f32::INFINITY,
            [small.start, large.start].map(|it| self.order[it]),
        );
        let mut offer = |length: f32, ends| {
            best = if length < best.0 {
                (length, ends)
            } else {
                best
            }
        };
        let mut has_edge = false;
        for &point in &self.order[small.clone()] {
            let crosses =
                |&(_, other): &(usize, usize)| large.contains(&(self.position[other] as usize));
            if let Some((rank, other)) =
                graph.neighbors_of(point as usize).enumerate().find(crosses)
            {
                offer(graph.length(point as usize, rank), [point, other as u32]);
                has_edge = true;
            }
        }
        if !has_edge && graph.dim > 0 {
            let point = self.order[small.start];
            for &other in self.order[large.clone()]
                .iter()
                .step_by(large.len().div_ceil(TRIALS))
            {
                offer(
                    graph.distance(point as usize, other as usize),
                    [point, other],
                );
            }
        }
        best.1
    }
}
