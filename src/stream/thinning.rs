//! Thins the summary in rounds. Each finds the neighbours afresh, and merges along their edges.

use super::round::{Buffers, Round};
use super::summary::{Summary, MEAN};
use super::workspace::Workspace;
use crate::api::error::Result;
use crate::lanes::with_dim;
use crate::runtime::scratch::Arena;

/// Before a fit.
pub(super) fn to_capacity(summary: &mut Summary<'_>, work: &mut [u8]) -> Result<()> {
    let capacity = summary.state.capacity();
    thin(summary, [capacity, capacity], work)
}

/// For a summary that is full. It stays above the capacity, so that a fit can still even out what rows
/// in sorted order leave. One round mostly frees enough, and a second would cost as much for less.
pub(super) fn make_room(summary: &mut Summary<'_>, work: &mut [u8]) -> Result<()> {
    let least = summary.state.capacity() * 5 / 4;
    thin(summary, [least, (least + summary.state.room()) / 2], work)
}

/// Each round aims at `least` points, until there are `most` or fewer.
fn thin(summary: &mut Summary<'_>, [least, most]: [usize; 2], work: &mut [u8]) -> Result<()> {
    summary.close_gaps();
    while summary.len() > most {
        let arena = &mut Arena::new(work);
        let mut workspace = Workspace::carve(arena, summary.len(), summary.state.axes());
        workspace.place(summary, arena)?;
        if summary.len() > most {
            let near = workspace.search(summary, arena)?;
            let buffers = Buffers::carve(arena, summary.len());
            let merge = |kept, gone| {
                summary.absorb(kept, gone);
                summary.kinds[kept] = MEAN;
            };
            with_dim!(near.dim, DIM => Round::<DIM>::new(near, buffers, least).run(merge));
            summary.close_gaps();
        }
    }
    Ok(())
}
