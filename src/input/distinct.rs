//! Collapses identical rows into weighted points.

use crate::api::error::Result;
use crate::lanes::{known, with_dim, SPECIALIZE};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;

/// Rows whose table slots are fetched together, so that their cache misses overlap.
const BATCH: usize = if SPECIALIZE { 16 } else { 1 };

pub(crate) fn carve_table<'a>(arena: &mut Arena<'a>, rows: usize) -> &'a mut [u32] {
    arena.take(2 * rows + 1)
}

/// Moves the first of each set of equal rows of `coordinates` to the front, and returns their
/// number. `point_of` has one entry a row: `NONE` stays, and the others become the row's point.
pub(crate) fn collapse(
    coordinates: &mut [f32],
    dim: usize,
    point_of: &mut [u32],
    table: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    with_dim!(dim, DIM => collapse_in::<DIM>(coordinates, dim, point_of, table, runner))
}

fn collapse_in<const DIM: usize>(
    coordinates: &mut [f32],
    dim: usize,
    point_of: &mut [u32],
    table: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let dim = known::<DIM>(dim);
    let rows = point_of.len();
    // A slot holds a point in its low bits and spare hash bits above, which settle most
    // comparisons without a look at the point. The top bit is clear, unlike in `NONE`.
    let point_mask = (rows as u32).next_power_of_two() - 1;
    table.fill(NONE);
    let mut count = 0;
    for batch in 0..rows.div_ceil(BATCH) {
        let first = batch * BATCH;
        runner.tick(first, rows, 16)?;
        let len = if BATCH == 1 {
            1
        } else {
            BATCH.min(rows - first)
        };
        let mut starts = [(0, 0); BATCH];
        let mut touched = 0;
        for (offset, start) in starts[..len].iter_mut().enumerate() {
            let hash = hash(&coordinates[(first + offset) * dim..][..dim]);
            let slot = (((hash >> 32) * table.len() as u64) >> 32) as usize;
            *start = (slot, (hash as u32 >> 1) & !point_mask);
            touched ^= table[slot];
        }
        core::hint::black_box(touched);
        for (offset, &(mut slot, tag)) in starts[..len].iter().enumerate() {
            let row = first + offset;
            while point_of[row] != NONE {
                if table[slot] == NONE {
                    coordinates.copy_within(row * dim..(row + 1) * dim, count * dim);
                    table[slot] = tag | count as u32;
                    point_of[row] = count as u32;
                    count += 1;
                    break;
                }
                let point = table[slot] & point_mask;
                let at = |index: usize| &coordinates[index * dim..][..dim];
                if table[slot] & !point_mask == tag && at(point as usize) == at(row) {
                    point_of[row] = point;
                    break;
                }
                slot = if slot + 1 == table.len() { 0 } else { slot + 1 };
            }
        }
    }
    Ok(count)
}

pub(super) fn hash(point: &[f32]) -> u64 {
    let mix = |state: u64| {
        let product = state.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        product ^ (product >> 32)
    };
    // Two values a turn, as each turn waits for the one before.
    let bits = |value: &f32| u64::from(value.to_bits());
    let pairs = point.chunks_exact(2);
    let start = pairs.remainder().first().map_or(0, |odd| mix(bits(odd)));
    mix(pairs.fold(start, |state, pair| {
        mix(state ^ bits(&pair[0]) ^ (bits(&pair[1]) << 32))
    }))
}
