//! Thins the summary in rounds. Each finds the neighbours afresh, and merges along their edges.
//!
//! The rounds only read the summary and say which points merge, so a fit that fails has changed nothing.

use super::round::{Buffers, Round};
use super::summary::Summary;
use super::workspace::Workspace;
use crate::api::error::Result;
use crate::lanes::with_dim;
use crate::runtime::scratch::Arena;

pub(super) struct Thinning<'a> {
    /// The points that merge form a ring.
    next: &'a mut [u32],
    /// 0 for a point that has expired, or goes into another.
    stays: &'a mut [u8],
}

/// For a summary that is full. It stays above the capacity, so that a fit can still even out what rows
/// in sorted order leave. One round mostly frees enough, and a second would cost as much for less.
pub(super) fn make_room(summary: &mut Summary<'_>, work: &mut [u8]) -> Result<()> {
    let least = summary.state.capacity() * 5 / 4;
    let most = (least + summary.state.room()) / 2;
    let thinning = Thinning::plan(summary, least, most, &mut Arena::new(work))?;
    for kept in thinning.kept() {
        (thinning.others(kept)).for_each(|gone| summary.absorb(kept, gone));
    }
    summary.close_gaps();
    Ok(())
}

impl<'a> Thinning<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            next: arena.take(points),
            stays: arena.take(points),
        }
    }

    /// Each round aims at `least` points, until there are `most` or fewer.
    pub fn plan(
        summary: &Summary<'_>,
        least: usize,
        most: usize,
        arena: &mut Arena<'a>,
    ) -> Result<Self> {
        let mut thinning = Self::carve(arena, summary.len());
        for point in 0..summary.len() {
            thinning.next[point] = point as u32;
            thinning.stays[point] = u8::from(!summary.has_expired(point));
        }
        if thinning.kept().count() <= most {
            return Ok(thinning);
        }
        let arena = &mut arena.phase();
        let mut workspace = Workspace::place(summary, arena)?;
        while workspace.len() > most {
            workspace.merge_copies(arena, &mut |kept, gone| thinning.merge(kept, gone))?;
            if workspace.len() > most {
                let near = workspace.search(false, arena)?;
                let buffers = Buffers::carve(&mut arena.phase(), near.places.len());
                let merge = |kept, gone| thinning.merge(kept, gone);
                with_dim!(near.dim, DIM => Round::<DIM>::new(near, buffers, least).run(merge));
                workspace.close_gaps();
            }
        }
        Ok(thinning)
    }

    /// Writes the thinned summary to an empty one, which has room for one more point than stay.
    pub fn copy(&self, summary: &Summary<'_>, thinned: &mut Summary<'_>) {
        for (place, kept) in self.kept().enumerate() {
            thinned.push_from(summary, kept);
            for gone in self.others(kept) {
                thinned.push_from(summary, gone);
                thinned.absorb(place, place + 1);
                thinned.state.points -= 1;
            }
        }
    }

    fn merge(&mut self, kept: usize, gone: usize) {
        self.next.swap(kept, gone);
        self.stays[gone] = 0;
    }

    fn kept(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.stays.len()).filter(|&point| self.stays[point] == 1)
    }

    fn others(&self, kept: usize) -> impl Iterator<Item = usize> + '_ {
        let after = move |&point: &usize| Some(self.next[point] as usize).filter(|&it| it != kept);
        core::iter::successors(after(&kept), after)
    }
}
