//! The nearest points of many queries at once, where the tree would compare most points with each.
//!
//! A batch of queries is held in bytes, and each stored point is compared with all of them. That
//! gives a floor under each distance. Only a point whose floor is below the best distance so far is
//! measured, by the tree's own sums, so the answers are the tree's to the bit.

use super::{Query, Tree, Window};
use crate::lanes::wide::codes::{Offset, Run, Terms};
use crate::lanes::wide::{self, BlockStep, Codes, Quad, WideKernel, WideLanes, WideRow};
use crate::lanes::wide::{BLOCK, QUERIES, STEP};
use crate::lanes::{greater, lesser, CACHE_LINE};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::little_endian::{f32_at, WORD};
use crate::tree::{Node, Shape};

/// Prediction has no scratch, so the batch is on the stack: a small one up to some dimension.
const SMALL_STACK: usize = 40 << 10;
const MOST_DIM_ON_SMALL_STACK: usize = 768;
const LARGE_STACK: usize = 96 << 10;
/// With more, a single block of queries would not fit.
const MOST_DIM: usize = 3072;
const LEAST_DIM: usize = 16;
const LEAST_POINTS: usize = 512;
/// Fewer queries do not repay the encoding of every point.
const LEAST_QUERIES: usize = 4;
const MOST_BLOCKS: usize = 16;
/// The blocks that are compared in one go.
const TILE: usize = 4;
/// The tree is the faster way if it scans less than one leaf in this many.
const TREE_SHARE: usize = 16;
/// The leaves of a short try, which still finds most fitted rows.
const SHORT_TRY: usize = 2;

type Nearest = Option<(usize, f32)>;

pub(super) fn suits(shape: Shape, queries: usize) -> bool {
    (LEAST_DIM..=MOST_DIM).contains(&shape.dim)
        && shape.points >= LEAST_POINTS
        && queries >= LEAST_QUERIES
}

pub(super) fn nearest_of_each<Q: Query>(
    tree: Tree<'_>,
    count: usize,
    query_at: &dyn Fn(usize) -> Option<Q>,
    take: &mut dyn FnMut(usize, Nearest),
) {
    let work = &mut |bytes: &mut [u8]| answer(Batch::carve(bytes, tree), count, query_at, take);
    if tree.shape.dim <= MOST_DIM_ON_SMALL_STACK {
        on_stack::<SMALL_STACK>(work);
    } else {
        on_stack::<LARGE_STACK>(work);
    }
}

// Not inlined, so that only the size in use takes stack.
#[inline(never)]
fn on_stack<const BYTES: usize>(work: &mut dyn FnMut(&mut [u8])) {
    work(&mut [0; BYTES]);
}

/// Each query tries the tree first. Which way it then takes changes only the time.
#[inline(never)]
fn answer<Q: Query>(
    mut batch: Batch<'_>,
    count: usize,
    query_at: &dyn Fn(usize) -> Option<Q>,
    take: &mut dyn FnMut(usize, Nearest),
) {
    let tree = batch.tree;
    let mut window = Window::new();
    let full_try = tree.shape.root().leaves() / TREE_SHARE + SHORT_TRY;
    // Each full try that fails in a row doubles the short tries before the next.
    let (mut short_tries, mut pause) = (0, 0_usize);
    for index in 0..count {
        let Some(query) = query_at(index) else {
            take(index, None);
            continue;
        };
        let leaves = if short_tries > 0 { SHORT_TRY } else { full_try };
        let outcome = tree.nearest_within(&query, f32::INFINITY, leaves, &mut window);
        if short_tries > 0 {
            short_tries -= 1;
        } else if outcome.is_certain {
            pause /= 2;
        } else {
            (short_tries, pause) = (pause, (2 * pause + 1).min(MOST_BLOCKS * BLOCK));
        }
        match outcome.nearest {
            Some(best) if !outcome.is_certain => batch.push(index, best),
            _ if !outcome.is_certain => {
                take(index, tree.nearest(&query, f32::INFINITY, &mut window))
            }
            nearest => take(index, nearest),
        }
        if batch.len == batch.blocks.len() * BLOCK {
            batch.flush(query_at, take, &mut window);
        }
    }
    batch.flush(query_at, take, &mut window);
}

plain_struct! {
    /// Sixteen queries that wait for the screen.
    struct Block {
        terms: Terms,
        /// Each offset's length, plus the most that rounding to bytes moves it.
        reaches: WideRow,
        /// The squared distance to the best point so far.
        limits: WideRow,
        points: [u32; BLOCK],
        /// A bit for each point of the current leaf that is to be measured.
        hits: [u32; BLOCK],
        indices: [u64; BLOCK],
    }
}

struct Batch<'a> {
    tree: Tree<'a>,
    len: usize,
    has_centre: bool,
    centre: &'a mut [f32],
    /// The query or point that is being encoded.
    values: &'a mut [f32],
    /// The codes of a few stored points.
    point_codes: &'a mut [Run],
    blocks: &'a mut [Block],
    codes: &'a mut [BlockStep],
}

impl<'a> Batch<'a> {
    fn carve(bytes: &'a mut [u8], tree: Tree<'a>) -> Self {
        let dim = tree.shape.dim;
        let shared = (2 * WORD + QUERIES) * dim.next_multiple_of(BLOCK) + 6 * CACHE_LINE;
        let each = size_of::<Block>() + dim.div_ceil(STEP) * size_of::<BlockStep>();
        let blocks = ((bytes.len() - shared) / each).min(MOST_BLOCKS);
        let mut arena = Arena::new(bytes);
        Self {
            tree,
            len: 0,
            has_centre: false,
            centre: arena.take_aligned(dim, CACHE_LINE),
            values: arena.take_aligned(dim, CACHE_LINE),
            point_codes: arena.take_table(QUERIES, dim.div_ceil(BLOCK)),
            blocks: arena.take_aligned(blocks, CACHE_LINE),
            codes: arena.take_aligned(blocks * dim.div_ceil(STEP), CACHE_LINE),
        }
    }

    fn push(&mut self, index: usize, (point, limit): (usize, f32)) {
        let (block, lane) = (&mut self.blocks[self.len / BLOCK], self.len % BLOCK);
        if lane == 0 {
            *block = Block {
                terms: Terms::EMPTY,
                ..Block::default()
            };
        }
        block.indices[lane] = index as u64;
        (block.points[lane], block.limits[lane]) = (point as u32, limit);
        self.len += 1;
    }

    fn flush<Q: Query>(
        &mut self,
        query_at: &dyn Fn(usize) -> Option<Q>,
        take: &mut dyn FnMut(usize, Nearest),
        window: &mut Window,
    ) {
        if self.len == 0 {
            return;
        }
        if !core::mem::replace(&mut self.has_centre, true) {
            self.choose_centre();
        }
        wide::run_fastest(Screen {
            batch: self,
            query_at,
            window,
        });
        for query in 0..core::mem::take(&mut self.len) {
            let (block, lane) = (&self.blocks[query / BLOCK], query % BLOCK);
            let nearest = (block.points[lane] as usize, block.limits[lane]);
            take(block.indices[lane] as usize, Some(nearest));
        }
    }

    /// The median of three means of a few points, which one outlier does not move.
    fn choose_centre(&mut self) {
        const EACH: usize = 8;
        let Shape { points, dim, .. } = self.tree.shape;
        for (axis, centre) in self.centre.iter_mut().enumerate() {
            let [a, b, c] = [0, 1, 2].map(|third| {
                let sample = (0..EACH).map(|turn| (3 * turn + third) * (points / (3 * EACH)));
                let values = sample.map(|point| f32_at(self.tree.coordinates, point * dim + axis));
                values.sum::<f32>() / EACH as f32
            });
            *centre = greater(lesser(a, b), lesser(greater(a, b), c));
        }
    }
}

struct Screen<'a, 'b, Q> {
    batch: &'b mut Batch<'a>,
    query_at: &'b dyn Fn(usize) -> Option<Q>,
    window: &'b mut Window,
}

impl<Q: Query> WideKernel for Screen<'_, '_, Q> {
    #[inline(always)]
    fn run<W: WideLanes>(mut self) {
        self.encode_queries::<W>();
        let shape = self.batch.tree.shape;
        for first in (0..shape.points).step_by(shape.leaf_size) {
            let count = shape.leaf_size.min(shape.points - first);
            for skipped in (0..count).step_by(QUERIES) {
                self.batch
                    .mark_hits::<W>(first, skipped, QUERIES.min(count - skipped));
            }
            self.measure_hits(first);
        }
    }
}

impl<Q: Query> Screen<'_, '_, Q> {
    #[inline(always)]
    fn encode_queries<W: WideLanes>(&mut self) {
        let batch = &mut *self.batch;
        let (dim, steps) = (batch.centre.len(), batch.centre.len().div_ceil(STEP));
        for index in 0..batch.len {
            let (block, lane) = (&mut batch.blocks[index / BLOCK], index % BLOCK);
            if let Some(query) = (self.query_at)(block.indices[lane] as usize) {
                query.place(0, batch.values);
            }
            let codes = &mut batch.codes[index / BLOCK * steps..][..steps];
            block
                .terms
                .encode::<W>(lane, batch.values, batch.centre, codes);
            block.reaches[lane] = libm::sqrtf(block.terms.squared_lengths[lane])
                + block.terms.units[lane] * rounding_in_units(dim);
        }
    }

    /// Measures the marked points of the leaf that starts at `first`.
    #[inline(always)]
    fn measure_hits(&mut self, first: usize) {
        let Batch { tree, len, .. } = *self.batch;
        for block in &mut self.batch.blocks[..len.div_ceil(BLOCK)] {
            if block.hits.iter().fold(0, |any, hits| any | hits) == 0 {
                continue;
            }
            for lane in 0..BLOCK {
                let mut hits = core::mem::take(&mut block.hits[lane]);
                let query = (hits != 0).then(|| (self.query_at)(block.indices[lane] as usize));
                let Some(Some(query)) = query else {
                    continue;
                };
                self.window.forget();
                while hits != 0 {
                    let point = first + hits.trailing_zeros() as usize;
                    hits &= hits - 1;
                    let distance = tree.squared_distance(&query, point, self.window);
                    let (best, limit) = (block.points[lane] as usize, block.limits[lane]);
                    if distance < limit
                        || distance == limit && tree.visits_before(point, best, &query, self.window)
                    {
                        (block.points[lane], block.limits[lane]) = (point as u32, distance);
                    }
                }
            }
        }
    }
}

/// The farthest that rounding each axis to a whole unit moves a point.
#[inline(always)]
fn rounding_in_units(dim: usize) -> f32 {
    0.501 * libm::sqrtf(dim as f32)
}

impl Batch<'_> {
    /// Compares all queries with `count` points, which come `skipped` after a leaf's `first`.
    #[inline(always)]
    fn mark_hits<W: WideLanes>(&mut self, first: usize, skipped: usize, count: usize) {
        let dim = self.centre.len();
        let (runs, steps) = (dim.div_ceil(BLOCK), dim.div_ceil(STEP));
        let mut offsets = [Offset::default(); QUERIES];
        for (turn, offset) in offsets[..count].iter_mut().enumerate() {
            let stored = &self.tree.coordinates[(first + skipped + turn) * dim * WORD..];
            for (value, word) in self.values.iter_mut().zip(stored.chunks_exact(WORD)) {
                *value = f32_at(word, 0);
            }
            *offset = Offset::measure::<W>(self.values, self.centre);
            let codes = &mut self.point_codes[turn * runs..][..runs];
            offset.encode::<W>(self.values, self.centre, W::QUERY_OFFSET, codes);
        }
        let points = Points {
            codes: core::array::from_fn(|turn| {
                &self.point_codes[turn * runs..].as_flattened()[..steps]
            }),
            offsets: &offsets[..count],
            first_bit: skipped,
            rounding: rounding_in_units(dim),
        };
        let (mut next, end) = (0, self.len.div_ceil(BLOCK));
        while next + TILE <= end {
            points.compare::<W, TILE>(&mut self.blocks[next..], &self.codes[next * steps..]);
            next += TILE;
        }
        for next in next..end {
            points.compare::<W, 1>(&mut self.blocks[next..], &self.codes[next * steps..]);
        }
    }
}

/// A few stored points in bytes.
struct Points<'a> {
    codes: [&'a [Quad]; QUERIES],
    offsets: &'a [Offset],
    first_bit: usize,
    rounding: f32,
}

impl Points<'_> {
    /// With offsets q and p that round to q' and p', q·p exceeds q'·p' by at most
    /// |q - q'| |p| + |q'| |p - p'|.
    #[inline(always)]
    fn compare<W: WideLanes, const BLOCKS: usize>(
        &self,
        blocks: &mut [Block],
        codes: &[BlockStep],
    ) {
        /// These cover what the floats' own rounding and underflow can add.
        const KEPT_SHARE: f32 = 0.999;
        const UNDERFLOW: f32 = 1e-28;
        let (blocks, steps) = (&mut blocks[..BLOCKS], self.codes[0].len());
        let dots = W::dots::<BLOCKS>(
            self.codes,
            core::array::from_fn(|block| Codes {
                steps: &codes[block * steps..][..steps],
                corrections: &blocks[block].terms.corrections,
            }),
        );
        for (turn, (offset, dots)) in self.offsets.iter().zip(dots).enumerate() {
            let own = W::splat(offset.squared_length - UNDERFLOW);
            let twice_unit = W::splat(2.0 * offset.unit);
            let per_unit = W::splat(2.0 * self.rounding * libm::sqrtf(offset.squared_length));
            let per_reach = W::splat(2.0 * self.rounding * offset.unit);
            for (block, dots) in blocks.iter_mut().zip(dots) {
                let squares = own.add(W::load(&block.terms.squared_lengths));
                let floor = (squares.mul(W::splat(KEPT_SHARE)))
                    .sub(
                        dots.mul(twice_unit)
                            .add(per_unit)
                            .mul(W::load(&block.terms.units)),
                    )
                    .sub(W::load(&block.reaches).mul(per_reach));
                let mut lanes = W::bits(floor.less(W::load(&block.limits)));
                while lanes != 0 {
                    block.hits[lanes.trailing_zeros() as usize % BLOCK] |=
                        1 << (self.first_bit + turn);
                    lanes &= lanes - 1;
                }
            }
        }
    }
}

impl Tree<'_> {
    /// Whether the search for `query` reaches point `a` before `b`, which decides a tie.
    #[inline(never)]
    fn visits_before(&self, a: usize, b: usize, query: &impl Query, window: &mut Window) -> bool {
        let mut node: Node = self.shape.root();
        while !node.is_leaf() {
            let boundary = self.shape.points_of(node.children()[1]).start;
            if (a < boundary) != (b < boundary) {
                let [left, right] = self.gaps_to_children(self.shape.dim, node, query, window);
                return (right.1 < left.1) == (b < a);
            }
            node = node.children()[usize::from(a >= boundary)];
        }
        a < b
    }
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::lanes::wide::tests::{awkward_points, LAYOUTS};
    use crate::testing::Sample;

    struct Placed<'a>(&'a [f32]);

    impl Query for Placed<'_> {
        fn place(&self, first: usize, coordinates: &mut [f32]) {
            coordinates.copy_from_slice(&self.0[first..][..coordinates.len()]);
        }
    }

    fn bytes_of(values: &[f32]) -> Vec<u8> {
        values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect()
    }

    #[test]
    fn gives_the_answers_of_the_tree() {
        let usual = LAYOUTS
            .iter()
            .flat_map(|&layout| [(layout, 37, 301), (layout, 530, 21)]);
        for (layout, dim, count) in
            usual.chain([MOST_DIM_ON_SMALL_STACK, MOST_DIM].map(|dim| (LAYOUTS[0], dim, 19)))
        {
            let mut points = awkward_points(layout, LEAST_POINTS + 7 + count, dim);
            let mut queries = points.split_off((LEAST_POINTS + 7) * dim);
            queries.extend_from_slice(&points[..5 * dim]);
            let sample = Sample::new(points, dim, 1);
            let (coordinates, boxes) = (bytes_of(&sample.coordinates), bytes_of(&sample.boxes));
            let tree = Tree {
                shape: sample.shape,
                coordinates: &coordinates,
                boxes: &boxes,
            };
            let query_at = |index: usize| (index != 3).then(|| Placed(&queries[index * dim..]));
            let mut found = vec![Some((0, -1.0)); count + 5];
            assert!(suits(tree.shape, found.len()));
            tree.nearest_of_each(found.len(), query_at, |index, best| found[index] = best);
            for (index, &found) in found.iter().enumerate() {
                let expected = query_at(index)
                    .and_then(|query| tree.nearest(&query, f32::INFINITY, &mut Window::new()));
                assert_eq!(found, expected, "{layout:?}, {dim} axes, query {index}");
            }
        }
    }
}
