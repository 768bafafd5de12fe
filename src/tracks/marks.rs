//! Finds an id's own rows again by their hashes, for sets in which rows stay from one fit to the next.

use super::matching::Stayer;
use super::memory::{Trace, MARKS};
use crate::api::points::Points;
use crate::model::Model;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;
use crate::support::sort::sort_by;

plain_struct! {
    /// A row of the new model.
    struct Row {
        mark: u32,
        cluster: u32,
    }
}

plain_struct! {
    /// A point of the new model, and the previous cluster that it was in.
    struct Witness {
        mark: u32,
        old: u32,
        /// The points that it stands for. With 0 it was in none.
        votes: u32,
    }
}

pub(super) struct Marks<'a> {
    rows: &'a mut [Row],
    witnesses: &'a mut [Witness],
    /// By previous cluster: the votes of all its witnesses, and of those that have been passed.
    votes: &'a mut [u32],
    passed: &'a mut [u32],
}

fn mark_of(points: &Points<'_>, row: usize) -> u32 {
    let mixed = (0..points.dim).fold(0, |hash: u64, column| {
        // Adding zero turns -0 into 0.
        let bits = (points.value(row, column) + 0.0).to_bits();
        let hash = (hash ^ bits ^ (bits >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash ^ (hash >> 29)).wrapping_add(1)
    });
    (mixed >> 32) as u32
}

impl<'a> Marks<'a> {
    pub fn carve(arena: &mut Arena<'a>, rows: usize, clusters: usize) -> Self {
        Self {
            rows: arena.take(rows),
            witnesses: arena.take(rows),
            votes: arena.take(clusters),
            passed: arena.take(clusters),
        }
    }

    pub fn list_rows(&mut self, model: &Model<&[u8]>, points: &Points<'_>) {
        let (room, mut count) = (core::mem::take(&mut self.rows), 0);
        for (row, member) in room.iter_mut().zip(model.members(Some(points))) {
            (row.mark, row.cluster) = (mark_of(points, member.row), member.cluster as u32);
            count += 1;
        }
        self.rows = &mut room[..count];
        sort_by(self.rows, |a, b| (a.mark, a.cluster) < (b.mark, b.cluster));
        self.witnesses.fill(Witness::default());
        self.votes.fill(0);
        self.passed.fill(0);
    }

    pub fn note(&mut self, points: &Points<'_>, stayer: Stayer) {
        self.witnesses[stayer.point] = Witness {
            mark: mark_of(points, stayer.row),
            old: stayer.old as u32,
            votes: stayer.votes,
        };
        self.votes[stayer.old] += stayer.votes;
    }

    /// The new cluster with the most of its rows, if half of them are still there. `favourite` wins a tie.
    /// Unless that one has most of them, the id was never one thing, and now stands for that part alone.
    pub fn locate(&self, trace: &mut Trace, favourite: u32) -> u32 {
        let (mut clusters, count) = ([NONE; MARKS], MARKS.min(trace.mark_count as usize));
        for (cluster, &mark) in clusters.iter_mut().zip(&trace.marks[..count]) {
            let row = self
                .rows
                .get(self.rows.partition_point(|it| it.mark < mark));
            *cluster = (row.filter(|it| it.mark == mark)).map_or(NONE, |it| it.cluster);
        }
        let found = || clusters.into_iter().filter(|&it| it != NONE);
        let rows_in = |cluster: u32| found().filter(|&it| it == cluster).count();
        let best = found().max_by_key(|&it| (rows_in(it), it == favourite));
        let Some(best) = best.filter(|_| 2 * found().count() >= count) else {
            return NONE;
        };
        if 2 * rows_in(best) <= found().count() {
            trace.mark_count = 0;
            for index in (0..count).filter(|&index| clusters[index] == best) {
                trace.marks[trace.mark_count as usize] = trace.marks[index];
                trace.mark_count += 1;
            }
        }
        best
    }

    /// Marks each trace that `trace_of` gives for a previous cluster, if half of its points have stayed.
    /// The marks are at even steps in tree order, so a part of the cluster has its share of them.
    pub fn renew(&mut self, traces: &mut [Trace], trace_of: impl Fn(usize) -> Option<usize>) {
        for witness in self.witnesses.iter().filter(|it| it.votes > 0) {
            let old = witness.old as usize;
            let Some(trace) = trace_of(old).map(|index| &mut traces[index]) else {
                continue;
            };
            self.passed[old] += witness.votes;
            let [all, passed] = [self.votes[old], self.passed[old]].map(u64::from);
            let is_due = (2 * u64::from(trace.mark_count) + 1) * all <= 2 * MARKS as u64 * passed;
            if is_due && 2 * all >= trace.points.into() {
                trace.marks[trace.mark_count as usize] = witness.mark;
                trace.mark_count += 1;
            }
        }
    }
}
