//! Vectors sorted into cells, each stored in bytes as its offset from its cell's centre.
//!
//! Every vector has a unit of its own, so neither an outlier nor a distant cluster costs the others
//! any precision.

use core::ops::Range;

use crate::api::error::Result;
use crate::lanes::wide::codes::Terms;
use crate::lanes::wide::{
    self, squared_distance, BlockStep, Quad, WideKernel, WideLanes, BLOCK, STEP,
};
use crate::lanes::{lesser, prefetch, CACHE_LINE};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{split_off, Arena};
use crate::support::disjoint_sets::NONE;
use crate::support::sort::sort_by;

/// A cell is cut into pieces at this many times the mean size, which bounds the time of a visit.
const LARGEST_CELL: usize = 4;
/// The values that one parallel task reads.
const TASK_VALUES: usize = 1 << 17;

/// The most cells that `seeds` centres give, when the largest have been cut up.
pub(super) fn most_cells(seeds: usize) -> usize {
    seeds + seeds / LARGEST_CELL + 1
}

/// Each cell fills whole blocks, so this bounds the blocks.
pub(super) fn most_blocks(vectors: usize, seeds: usize) -> usize {
    vectors / BLOCK + most_cells(seeds)
}

pub(super) struct Layer<'a> {
    pub dim: usize,
    pub cells: usize,
    /// Each cell's first block, and then the number of blocks.
    starts: &'a mut [u32],
    /// The vector in each place, or `NONE` in the spare places of a cell's last block.
    pub members: &'a mut [u32],
    centres: &'a mut [f32],
    pub terms: &'a mut [Terms],
    /// Block by block.
    pub codes: &'a mut [BlockStep],
}

impl<'a> Layer<'a> {
    pub fn carve(arena: &mut Arena<'a>, vectors: usize, seeds: usize, dim: usize) -> Self {
        let (cells, blocks) = (most_cells(seeds), most_blocks(vectors, seeds));
        Self {
            dim,
            cells: 0,
            starts: arena.take(cells + 1),
            members: arena.take_table(blocks, BLOCK),
            centres: arena.take_aligned(cells.saturating_mul(dim), CACHE_LINE),
            terms: arena.take_aligned(blocks, CACHE_LINE),
            codes: arena.take_aligned(blocks.saturating_mul(dim.div_ceil(STEP)), CACHE_LINE),
        }
    }

    #[inline(always)]
    pub fn steps(&self) -> usize {
        self.dim.div_ceil(STEP)
    }

    #[inline(always)]
    pub fn blocks_of(&self, cell: usize) -> Range<usize> {
        self.starts[cell] as usize..self.starts[cell + 1] as usize
    }

    pub fn members_of(&self, cell: usize) -> impl Iterator<Item = u32> + Clone + '_ {
        let blocks = self.blocks_of(cell);
        let places = &self.members[blocks.start * BLOCK..blocks.end * BLOCK];
        places.iter().copied().take_while(|&member| member != NONE)
    }

    /// The places of all cells.
    fn places(&self) -> usize {
        self.starts[self.cells] as usize * BLOCK
    }

    pub fn centres(&self) -> &[f32] {
        &self.centres[..self.cells * self.dim]
    }

    /// Takes evenly spaced vectors as the centres of cells that have no members yet.
    pub fn seed(&mut self, vectors: &[f32], seeds: usize) {
        let (dim, count) = (self.dim, vectors.len() / self.dim);
        self.cells = seeds.min(count);
        let centres = self.centres.chunks_exact_mut(dim).take(self.cells);
        for (cell, centre) in (0..).zip(centres) {
            let vector = (2 * cell + 1) * count as u64 / (2 * self.cells as u64);
            centre.copy_from_slice(&vectors[vector as usize * dim..][..dim]);
        }
    }

    /// Makes a cell of the vectors that share a key, in the order of the keys, and leaves out those
    /// whose key is `NONE`. At most `seeds` keys are in use, all below the length of `tally`.
    pub fn group(&mut self, keys: &[u32], seeds: usize, tally: &mut [u32]) {
        let keyed = || (0..).zip(keys).filter(|(_, &key)| key != NONE);
        tally.fill(0);
        keyed().for_each(|(_, &key)| tally[key as usize] += 1);
        let total = tally.iter().sum::<u32>() as usize;
        let most_blocks = (LARGEST_CELL * total.div_ceil(seeds)).div_ceil(BLOCK);
        let mut next_block = 0;
        self.cells = 0;
        for count in tally.iter_mut().filter(|count| **count > 0) {
            let blocks = (*count as usize).div_ceil(BLOCK);
            let pieces = blocks.div_ceil(most_blocks);
            for piece in 0..pieces {
                let skipped = piece as u64 * blocks as u64 / pieces as u64;
                self.starts[self.cells] = next_block as u32 + skipped as u32;
                self.cells += 1;
            }
            *count = (next_block * BLOCK) as u32;
            next_block += blocks;
        }
        self.starts[self.cells] = next_block as u32;
        self.members[..next_block * BLOCK].fill(NONE);
        for (vector, &key) in keyed() {
            let place = &mut tally[key as usize];
            self.members[*place as usize] = vector;
            *place += 1;
        }
    }

    /// Moves each centre to the mean of its members, and encodes them if `encodes`.
    pub fn settle(
        &mut self,
        vectors: &[f32],
        encodes: bool,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (dim, steps, cells) = (self.dim, self.steps(), self.cells);
        let task_cells = (TASK_VALUES / dim / (self.places() / cells)).max(1);
        let (starts, members) = (&*self.starts, &*self.members);
        let (mut terms, mut codes) = (&mut *self.terms, &mut *self.codes);
        let centres = self.centres[..cells * dim].chunks_mut(task_cells * dim);
        let tasks = (0..).step_by(task_cells).zip(centres);
        let tasks = tasks.map(|(first, centres)| {
            let starts = &starts[first..=first + centres.len() / dim];
            let blocks = (starts[starts.len() - 1] - starts[0]) as usize;
            Settling {
                dim,
                vectors,
                starts,
                members,
                encodes,
                centres,
                terms: split_off(&mut terms, blocks),
                codes: split_off(&mut codes, blocks * steps),
            }
        });
        runner.for_each(tasks, wide::run_fastest)
    }
}

/// A run of cells. The slices that it writes start at the first of them.
struct Settling<'a> {
    dim: usize,
    vectors: &'a [f32],
    starts: &'a [u32],
    members: &'a [u32],
    encodes: bool,
    centres: &'a mut [f32],
    terms: &'a mut [Terms],
    codes: &'a mut [BlockStep],
}

impl WideKernel for Settling<'_> {
    #[inline(always)]
    fn run<W: WideLanes>(self) {
        let dim = self.dim;
        let codes = self.codes.chunks_exact_mut(dim.div_ceil(STEP));
        let mut blocks = self.terms.iter_mut().zip(codes);
        for (ends, centre) in self.starts.windows(2).zip(self.centres.chunks_mut(dim)) {
            let members = &self.members[ends[0] as usize * BLOCK..ends[1] as usize * BLOCK];
            let members = &members[..members.partition_point(|&member| member != NONE)];
            average::<W>(self.vectors, members, centre);
            if !self.encodes {
                continue;
            }
            for (members, (terms, codes)) in members.chunks(BLOCK).zip(&mut blocks) {
                *terms = Terms::EMPTY;
                codes.fill([Quad::default(); BLOCK]);
                for (lane, &member) in members.iter().enumerate() {
                    let vector = &self.vectors[member as usize * dim..][..dim];
                    terms.encode::<W>(lane, vector, centre, codes);
                }
            }
        }
    }
}

/// The mean without the outliers, one of which could take a centre far from all other members. It
/// sums offsets from a typical member, which keeps the precision of a tight cell far from zero.
#[inline(always)]
fn average<W: WideLanes>(vectors: &[f32], members: &[u32], mean: &mut [f32]) {
    const SAMPLE: usize = 7;
    /// Of a squared distance from the typical member, to the median one.
    const OUTLIER_RATIO: f32 = 16.0;
    let dim = mean.len();
    let vector = |member: u32| &vectors[member as usize * dim..][..dim];
    let sample = |turn: usize| vector(members[(2 * turn + 1) * members.len() / (2 * SAMPLE)]);

    // Of three members, an end of the shortest side is no outlier unless two are.
    let [a, b, c] = [sample(1), sample(3), sample(5)];
    let from_a = lesser(squared_distance::<W>(a, b), squared_distance::<W>(a, c));
    let typical = if squared_distance::<W>(b, c) < from_a {
        b
    } else {
        a
    };
    let mut distances = [0.0; SAMPLE];
    for (turn, distance) in distances.iter_mut().enumerate() {
        *distance = squared_distance::<W>(sample(turn), typical);
    }
    sort_by(&mut distances, |a, b| a < b);
    // One of them is its own.
    let limit = OUTLIER_RATIO * distances[SAMPLE / 2 + 1];

    mean.fill(0.0);
    let mut count = 0;
    for (index, &member) in members.iter().enumerate() {
        if let Some(&later) = members.get(index + 4) {
            prefetch(vector(later));
        }
        if squared_distance::<W>(vector(member), typical) <= limit {
            for ((sum, value), base) in mean.iter_mut().zip(vector(member)).zip(typical) {
                *sum += value - base;
            }
            count += 1;
        }
    }
    let share = 1.0 / count as f32;
    for (sum, base) in mean.iter_mut().zip(typical) {
        *sum = base + *sum * share;
    }
}
