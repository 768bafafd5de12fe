//! Compares a few queries with all members of one cell, and keeps the nearest in each query's list.
//!
//! Bytes give an estimate of each squared distance. Where that is too coarse, because query and
//! member are much nearer to each other than to the centre, the distance comes from the floats.

use super::layer::Layer;
use crate::lanes::wide::codes::{Offset, Run};
use crate::lanes::wide::{squared_distance, Codes, Keys, Quad, WideLanes, BLOCK, QUERIES};

/// An estimate is seldom off by more than this share of the two squared offsets from the centre.
/// That is 2.5 deviations where one axis makes up the whole offset, and far more where many do.
const ERROR_SHARE: f32 = 1.0 / 64.0;
/// An estimate below this share of the two squared offsets is replaced by the true distance.
const TRUSTED_SHARE: f32 = 8.0 * ERROR_SHARE;
/// The blocks that are compared in one go.
const TILE: usize = 4;

/// A place in a list that nothing has taken.
pub(super) const VACANT: u64 = key(f32::INFINITY, u32::MAX);

/// Keys sort by distance, and then by index.
#[inline(always)]
pub(super) const fn key(squared_distance: f32, index: u32) -> u64 {
    (squared_distance.to_bits() as u64) << 32 | index as u64
}

#[inline(always)]
pub(super) const fn squared_distance_of(key: u64) -> f32 {
    f32::from_bits((key >> 32) as u32)
}

/// A layer, and the vectors that its members stand for.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub layer: &'a Layer<'a>,
    pub vectors: &'a [f32],
}

/// A sorted list of keys for each query. Their indices are places in a layer.
pub(super) struct Lists<'a> {
    pub keys: &'a mut [Keys],
    /// The parts of one list.
    pub parts: usize,
    /// How many keys of a list matter.
    pub wanted: usize,
}

/// Room for the codes of `QUERIES` queries.
pub(super) type QueryCodes = [Run];

pub(super) struct Scan<'a> {
    pub target: Target<'a>,
    pub cell: usize,
    /// How many of the queries count. The others repeat one, to fill the kernel.
    pub count: usize,
    pub queries: [&'a [f32]; QUERIES],
    /// Each query's list.
    pub lists: [usize; QUERIES],
}

impl Scan<'_> {
    #[inline(always)]
    pub fn run<W: WideLanes>(&self, codes: &mut QueryCodes, lists: &mut Lists<'_>) {
        let layer = self.target.layer;
        let (dim, runs) = (layer.dim, layer.dim.div_ceil(BLOCK));
        let centre = &layer.centres()[self.cell * dim..][..dim];
        let mut offsets = [Offset::default(); QUERIES];
        for (offset, query) in offsets.iter_mut().zip(self.queries).take(self.count) {
            *offset = Offset::measure::<W>(query, centre);
        }
        for query in 0..self.count {
            let codes = &mut codes[query * runs..][..runs];
            offsets[query].encode::<W>(self.queries[query], centre, W::QUERY_OFFSET, codes);
        }
        let codes = core::array::from_fn(|query| {
            &codes[query.min(self.count - 1) * runs..].as_flattened()[..layer.steps()]
        });
        let mut blocks = layer.blocks_of(self.cell);
        while blocks.len() >= TILE {
            self.compare::<W, TILE>(blocks.start, codes, &offsets, lists);
            blocks.start += TILE;
        }
        match blocks.len() {
            1 => self.compare::<W, 1>(blocks.start, codes, &offsets, lists),
            2 => self.compare::<W, 2>(blocks.start, codes, &offsets, lists),
            3 => self.compare::<W, 3>(blocks.start, codes, &offsets, lists),
            _ => {}
        }
    }

    #[inline(always)]
    fn compare<W: WideLanes, const BLOCKS: usize>(
        &self,
        first: usize,
        codes: [&[Quad]; QUERIES],
        offsets: &[Offset; QUERIES],
        lists: &mut Lists<'_>,
    ) {
        let Target { layer, vectors } = self.target;
        let (dim, steps) = (layer.dim, layer.steps());
        let terms = &layer.terms[first..][..BLOCKS];
        let blocks = core::array::from_fn::<_, BLOCKS, _>(|block| Codes {
            steps: &layer.codes[(first + block) * steps..][..steps],
            corrections: &terms[block].corrections,
        });
        let dots = W::dots(codes, blocks);

        // The least that each distance can be, and a bit for each that a list might take.
        let mut floors = [[[0.0; BLOCK]; BLOCKS]; QUERIES];
        let mut hits = [0_u64; QUERIES];
        for query in 0..QUERIES {
            let list = &lists.keys[self.lists[query] * lists.parts..];
            let limit = W::splat(squared_distance_of(list.as_flattened()[lists.wanted - 1]));
            let own = W::splat(offsets[query].squared_length * (1.0 - ERROR_SHARE));
            let twice_unit = W::splat(2.0 * offsets[query].unit);
            for (block, terms) in terms.iter().enumerate() {
                let other = W::load(&terms.squared_lengths).mul(W::splat(1.0 - ERROR_SHARE));
                let product = dots[query][block].mul(W::load(&terms.units));
                let floor = own.add(other).sub(product.mul(twice_unit));
                floors[query][block] = floor.to_row();
                hits[query] |= u64::from(W::bits(floor.less(limit))) << (block * BLOCK);
            }
        }

        for query in 0..self.count {
            let mut hits = hits[query];
            if hits == 0 {
                continue;
            }
            let list = &mut lists.keys[self.lists[query] * lists.parts..][..lists.parts];
            while hits != 0 {
                let hit = hits.trailing_zeros() as usize % (BLOCKS * BLOCK);
                hits &= hits - 1;
                let (block, lane, place) = (hit / BLOCK, hit % BLOCK, first * BLOCK + hit);
                let floor = floors[query][block][lane];
                let both = offsets[query].squared_length + terms[block].squared_lengths[lane];
                let mut distance = floor + ERROR_SHARE * both;
                if distance <= TRUSTED_SHARE * both {
                    if floor >= squared_distance_of(list.as_flattened()[lists.wanted - 1]) {
                        continue;
                    }
                    let member = &vectors[layer.members[place] as usize * dim..][..dim];
                    distance = squared_distance::<W>(self.queries[query], member);
                }
                match lists.wanted {
                    1 => list[0][0] = list[0][0].min(key(distance, place as u32)),
                    _ => W::insert(list, key(distance, place as u32)),
                }
            }
        }
    }
}
