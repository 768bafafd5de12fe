//! Deals queries out to tasks, a batch at a time, and collects what they find.

use super::descent::{Capacity, Descent, Route, Workspace};
use crate::api::error::Result;
use crate::lanes::wide;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;

/// Finding a point's neighbours takes about this many times as long as finding its cell.
const FINAL_COST: usize = 8;

pub(super) struct Batches<'a> {
    capacity: Capacity,
    /// One for each task of a batch.
    workspaces: &'a mut [u8],
    workspace_size: usize,
    /// Progress, in queries that find a cell.
    done: usize,
    total: usize,
}

impl<'a> Batches<'a> {
    pub fn carve(arena: &mut Arena<'a>, capacity: Capacity, tasks: usize) -> Self {
        let workspace_size = Arena::measure(|arena| Workspace::carve(arena, capacity));
        Self {
            capacity,
            workspaces: arena.take_table(tasks, workspace_size),
            workspace_size,
            done: 0,
            total: 0,
        }
    }

    /// Says how many queries of each kind are to come, for the sake of progress.
    pub fn expect(&mut self, sorting: usize, last: usize) {
        self.total = sorting.saturating_add(last.saturating_mul(FINAL_COST));
    }

    /// Gives every `stride`th vector the place of its nearest member, and the others `NONE`.
    pub fn find_nearest(
        &mut self,
        route: Route<'_>,
        stride: usize,
        places: &mut [u32],
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        places.fill(NONE);
        let queries = (0..places.len() as u32)
            .step_by(stride)
            .map(|vector| (vector, NONE));
        self.search(route, queries, runner, |vector, keys| {
            places[vector] = keys[0] as u32
        })
    }

    /// Hands `take` each vector of `queries` and its list. A query comes with its home cell.
    pub fn search(
        &mut self,
        route: Route<'_>,
        queries: impl Iterator<Item = (u32, u32)> + Clone,
        runner: &mut Runner<'_>,
        mut take: impl FnMut(usize, &[u64]),
    ) -> Result<()> {
        let wanted = route.levels[route.levels.len() - 1].wanted;
        // Queries that would fit one task are still shared among the threads.
        let sharers = runner.threads().min(self.workspaces().count());
        let share = queries.clone().count().div_ceil(sharers);
        let full = share.min(self.capacity.queries);
        let mut queries = queries.peekable();
        while queries.peek().is_some() {
            let mut dealt = 0;
            let tasks = self.workspaces().map_while(|workspace| {
                let slots = workspace.queries.iter_mut().zip(workspace.homes.iter_mut());
                let mut count = 0;
                for ((query, home), next) in slots.take(full).zip(&mut queries) {
                    (*query, *home) = next;
                    count += 1;
                }
                dealt += count;
                (count > 0).then_some(Descent {
                    route,
                    count,
                    workspace,
                })
            });
            runner.for_each(tasks, wide::run_fastest)?;
            for (first, workspace) in (0..dealt).step_by(full).zip(self.workspaces()) {
                for turn in 0..full.min(dealt - first) {
                    take(
                        workspace.queries[turn] as usize,
                        workspace.found(turn, wanted),
                    );
                }
            }
            let cost = if route.is_final { FINAL_COST } else { 1 };
            self.done = self.done.saturating_add(dealt * cost);
            runner.report(self.done.min(self.total), self.total)?;
        }
        Ok(())
    }

    fn workspaces(&mut self) -> impl Iterator<Item = Workspace<'_>> {
        let capacity = self.capacity;
        let parts = self.workspaces.chunks_exact_mut(self.workspace_size);
        parts.map(move |bytes| Workspace::carve(&mut Arena::new(bytes), capacity))
    }
}
