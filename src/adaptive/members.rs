//! The points of each group, side by side.

use core::ops::Range;

use crate::lanes::prefetch;
use crate::neighbors::graph::Graph;
use crate::runtime::scratch::Arena;
use crate::support::bits::{Bits, RUN};

pub(super) struct Members<'a> {
    pub points: &'a mut [u32],
    /// Where each group's points end. They start where those of the group before end.
    pub ends: &'a mut [u32],
}

impl<'a> Members<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, groups: usize) -> Self {
        Self {
            points: arena.take(points),
            ends: arena.take(groups),
        }
    }

    /// Where a group's points are in `points`.
    pub fn places_of(&self, group: usize) -> Range<usize> {
        let start = group.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[group] as usize
    }

    pub fn of(&self, group: usize) -> &[u32] {
        &self.points[self.places_of(group)]
    }

    /// The point in this place. It asks for the neighbours of a later one, which lie far off in memory.
    #[inline(always)]
    pub fn point_at(&self, place: usize, graph: &Graph<'_>) -> usize {
        /// In points.
        const LEAD: usize = 16;
        if let Some(&later) = self.points.get(place + LEAD) {
            // Beyond the last listed point an entry may hold anything.
            let first = (later as usize).wrapping_mul(graph.k);
            let edges = first..first.wrapping_add(graph.k);
            prefetch(graph.neighbors.words.get(edges).unwrap_or_default());
        }
        self.points[place] as usize
    }

    /// A counting sort of the points whose bits are set in the words that `chosen` gives.
    pub fn list(&mut self, group_of: &[u32], groups: usize, chosen: &dyn Fn(usize) -> u32) {
        let ends = &mut self.ends[..groups];
        ends.fill(0);
        for_each_chosen(group_of, chosen, |_, group| ends[group] += 1);
        let mut start = 0;
        for end in ends.iter_mut() {
            start += core::mem::replace(end, start);
        }
        for_each_chosen(group_of, chosen, |point, group| {
            self.points[ends[group] as usize] = point as u32;
            ends[group] += 1;
        });
    }
}

/// Visits each chosen point with its group.
fn for_each_chosen(
    group_of: &[u32],
    chosen: &dyn Fn(usize) -> u32,
    mut visit: impl FnMut(usize, usize),
) {
    for (run, group_of) in group_of.chunks(RUN).enumerate() {
        for offset in Bits(chosen(run) & (u32::MAX >> (RUN - group_of.len()))) {
            visit(run * RUN + offset, group_of[offset] as usize);
        }
    }
}
