//! Collapses identical rows into weighted points.

use crate::api::error::Result;
use crate::lanes::{known, with_dim, SPECIALIZE};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::support::shared::{Slots, CAN_BE_SHARED};

/// Rows whose table slots are fetched together, so that their cache misses overlap.
const BATCH: usize = if SPECIALIZE { 64 } else { 1 };
/// The values that one parallel task reads.
const TASK_VALUES: usize = 1 << 16;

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
    runner.update(table, |_, _| NONE)?;
    let (slots, rows) = (Slots::new(table, runner.threads()), point_of.len());
    let run = if CAN_BE_SHARED {
        TASK_VALUES.div_ceil(dim)
    } else {
        rows + 1
    };
    runner.for_each_run(point_of, 1, run, |first, equal_of| {
        with_dim!(dim, DIM => find_equals::<DIM>(coordinates, dim, &slots, first, equal_of));
    })?;

    // Which row stands for its equals depends on the threads, so points are numbered by their first.
    let (number_of, mut count) = (&mut table[..rows], 0);
    runner.update(number_of, |_, _| NONE)?;
    for (row, point) in point_of.iter_mut().enumerate().filter(|it| *it.1 != NONE) {
        let number = &mut number_of[*point as usize];
        if *number == NONE {
            if count < row {
                with_dim!(dim, DIM => move_row::<DIM>(coordinates, dim, row, count));
            }
            (*number, count) = (count as u32, count + 1);
        }
        *point = *number;
    }
    Ok(count)
}

fn move_row<const DIM: usize>(coordinates: &mut [f32], dim: usize, from: usize, to: usize) {
    let dim = known::<DIM>(dim);
    coordinates.copy_within(from * dim..(from + 1) * dim, to * dim);
}

/// Gives each row from `first` on, unless it has `NONE`, the row that stands for all that equal it.
fn find_equals<const DIM: usize>(
    coordinates: &[f32],
    dim: usize,
    slots: &Slots<'_>,
    first: usize,
    equal_of: &mut [u32],
) {
    let dim = known::<DIM>(dim);
    let at = |row: usize| &coordinates[row * dim..][..dim];
    // A slot holds a row in its low bits and spare hash bits above, which settle most
    // comparisons without a look at the row. The top bit is clear, unlike in `NONE`.
    let row_mask = (slots.len() as u32 / 2).next_power_of_two() - 1;
    for (batch, equal_of) in equal_of.chunks_mut(BATCH).enumerate() {
        let first = first + batch * BATCH;
        let mut starts = [(0, 0); BATCH];
        for (offset, start) in starts[..equal_of.len()].iter_mut().enumerate() {
            let hash = hash_in_parts(at(first + offset));
            let slot = (((hash >> 32) * slots.len() as u64) >> 32) as usize;
            *start = (slot, (hash as u32 >> 1) & !row_mask);
            slots.prefetch(slot);
        }
        for (offset, equal) in equal_of.iter_mut().enumerate() {
            let (own, (mut slot, tag)) = (first + offset, starts[offset]);
            while *equal != NONE {
                let held = slots.claim(slot, tag | own as u32);
                let other = (held & row_mask) as usize;
                if other == own || (held & !row_mask == tag && at(other) == at(own)) {
                    *equal = other as u32;
                    break;
                }
                slot = if slot + 1 == slots.len() { 0 } else { slot + 1 };
            }
        }
    }
}

/// The processor works on the parts of a long row side by side.
#[inline(always)]
fn hash_in_parts(row: &[f32]) -> u64 {
    const PART: usize = 16;
    if !SPECIALIZE || row.len() <= PART {
        return hash(row);
    }
    (row.chunks(PART).map(hash)).fold(0, |all, part| mix(all ^ part))
}

fn mix(state: u64) -> u64 {
    let product = state.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ (product >> 32)
}

pub(super) fn hash(point: &[f32]) -> u64 {
    // Two values a turn, as each turn waits for the one before.
    let bits = |value: &f32| u64::from(value.to_bits());
    let pairs = point.chunks_exact(2);
    let start = pairs.remainder().first().map_or(0, |odd| mix(bits(odd)));
    mix(pairs.fold(start, |state, pair| {
        mix(state ^ bits(&pair[0]) ^ (bits(&pair[1]) << 32))
    }))
}
