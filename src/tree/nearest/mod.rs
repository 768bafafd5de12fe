//! Finds the one nearest point in a tree held as a model's bytes.

#[cfg(all(feature = "wide", not(target_os = "none")))]
mod screen;

use super::{Node, Shape, Stack, MAX_LEAF_SIZE};
use crate::lanes::{greater, known, with_dim, SPECIALIZE, WIDTH};
use crate::support::little_endian::{f32_at, WORD};

/// A query's coordinates are held this many at a time, so that prediction needs no scratch.
const WINDOW: usize = if cfg!(target_os = "none") { 32 } else { 512 };

pub(crate) struct Window {
    values: [f32; WINDOW],
    /// The axis of `values[0]`, if they are the current query's.
    first: Option<usize>,
    /// Kept from search to search, since clearing it takes as long as a short one.
    pending: Stack<(Node, f32)>,
}

impl Window {
    pub fn new() -> Self {
        Self {
            values: [0.0; WINDOW],
            first: None,
            pending: Stack::new(),
        }
    }

    /// Makes way for another query.
    pub fn forget(&mut self) {
        self.first = None;
    }

    /// The squared distance to the box whose lows and highs start at these values of `stored`.
    fn squared_gap(
        &mut self,
        dim: usize,
        query: &(impl Query + ?Sized),
        stored: &[u8],
        [low, high]: [usize; 2],
    ) -> f32 {
        let mut sum = 0.0;
        self.sweep(dim, query, |first, values| {
            let (low, high) = (low + first, high + first);
            sum += squared_gap(values, &stored[low * WORD..], &stored[high * WORD..]);
        });
        sum
    }

    /// Calls `visit` with each run of coordinates and the axis that it starts at.
    fn sweep(
        &mut self,
        dim: usize,
        query: &(impl Query + ?Sized),
        mut visit: impl FnMut(usize, &[f32]),
    ) {
        for run in 0..dim.div_ceil(WINDOW) {
            let first = run * WINDOW;
            let values = &mut self.values[..WINDOW.min(dim - first)];
            if self.first.replace(first) != Some(first) {
                query.place(first, values);
            }
            visit(first, values);
        }
    }
}

pub(crate) trait Query {
    /// Writes the coordinates from axis `first` on.
    fn place(&self, first: usize, coordinates: &mut [f32]);

    /// False only if the node holds no point that `accepts` does.
    fn may_accept_in(&self, _node: Node) -> bool {
        true
    }

    fn accepts(&self, _point: usize) -> bool {
        true
    }
}

pub(crate) struct Outcome {
    /// The best point that the search saw, and its squared distance.
    pub nearest: Option<(usize, f32)>,
    /// Whether no other can be nearer.
    pub is_certain: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Tree<'a> {
    pub shape: Shape,
    pub coordinates: &'a [u8],
    pub boxes: &'a [u8],
}

impl Tree<'_> {
    /// Writes a stored point's coordinates from axis `first` on.
    pub fn place(&self, point: usize, first: usize, coordinates: &mut [f32]) {
        for (index, value) in (point * self.shape.dim + first..).zip(coordinates) {
            *value = f32_at(self.coordinates, index);
        }
    }

    /// The same bits as the search gives. `window` holds this query or none.
    pub fn squared_distance(&self, query: &impl Query, point: usize, window: &mut Window) -> f32 {
        let dim = self.shape.dim;
        window.squared_gap(dim, query, self.coordinates, [point * dim, point * dim])
    }

    /// The nearest accepted point and its squared distance, if that is below `limit`.
    pub fn nearest(
        &self,
        query: &impl Query,
        limit: f32,
        window: &mut Window,
    ) -> Option<(usize, f32)> {
        self.nearest_within(query, limit, usize::MAX, window)
            .nearest
    }

    /// Hands `take` the index and the nearest point of each query that exists, in any order.
    pub fn nearest_of_each<Q: Query>(
        &self,
        count: usize,
        query_at: impl Fn(usize) -> Option<Q>,
        mut take: impl FnMut(usize, Option<(usize, f32)>),
    ) {
        #[cfg(all(feature = "wide", not(target_os = "none")))]
        if screen::suits(self.shape, count) {
            return screen::nearest_of_each(*self, count, &query_at, &mut take);
        }
        let mut window = Window::new();
        for index in 0..count {
            let query = query_at(index);
            take(
                index,
                query.and_then(|query| self.nearest(&query, f32::INFINITY, &mut window)),
            );
        }
    }

    /// Like `nearest`, but it gives up after `leaves` leaves.
    pub fn nearest_within(
        &self,
        query: &impl Query,
        limit: f32,
        leaves: usize,
        window: &mut Window,
    ) -> Outcome {
        // Where flash matters, all kinds of query share one search.
        if !SPECIALIZE {
            return self.nearest_in::<0>(query as &dyn Query, limit, leaves, window);
        }
        with_dim!(self.shape.dim, DIM => self.nearest_in::<DIM>(query, limit, leaves, window))
    }

    fn nearest_in<const DIM: usize>(
        &self,
        query: &(impl Query + ?Sized),
        mut limit: f32,
        mut leaves: usize,
        window: &mut Window,
    ) -> Outcome {
        let dim = known::<DIM>(self.shape.dim);
        window.forget();
        let (mut best, mut is_certain) = (None, true);
        window.pending.clear();
        if self.shape.points > 0 {
            window.pending.push((self.shape.root(), 0.0));
        }
        while let Some((node, gap)) = window.pending.pop() {
            if gap >= limit || !query.may_accept_in(node) {
                continue;
            }
            if !node.is_leaf() {
                let children = self.gaps_to_children(dim, node, query, window);
                let nearer = usize::from(children[1].1 < children[0].1);
                window.pending.push(children[1 - nearer]);
                window.pending.push(children[nearer]);
                continue;
            }
            if cfg!(feature = "wide") && leaves == 0 {
                is_certain = false;
                break;
            }
            leaves = leaves.wrapping_sub(1);
            let points = self.shape.points_of(node);
            let mut distances = [0.0; MAX_LEAF_SIZE];
            window.sweep(dim, query, |first, values| {
                for point in points.clone().filter(|&point| query.accepts(point)) {
                    let stored = &self.coordinates[(point * dim + first) * WORD..];
                    distances[point - points.start] += squared_gap(values, stored, stored);
                }
            });
            for (point, &distance) in points.zip(&distances) {
                if distance < limit && query.accepts(point) {
                    (best, limit) = (Some(point), distance);
                }
            }
        }
        Outcome {
            nearest: best.map(|point| (point, limit)),
            is_certain,
        }
    }

    fn gaps_to_children(
        &self,
        dim: usize,
        node: Node,
        query: &(impl Query + ?Sized),
        window: &mut Window,
    ) -> [(Node, f32); 2] {
        let [left, right] = node.children();
        let mut children = [(left, 0.0), (right, 0.0)];
        window.sweep(dim, query, |first, values| {
            for (child, gap) in &mut children {
                let bounds = &self.boxes[(2 * child.index() * dim + first) * WORD..];
                *gap += squared_gap(values, bounds, &bounds[dim * WORD..]);
            }
        });
        children
    }
}

/// The squared distance to a box. A point is a box too: with the same order of sums for both,
/// rounding cannot make a box seem farther than a point in it.
fn squared_gap(query: &[f32], low: &[u8], high: &[u8]) -> f32 {
    let square = |value: f32, low: &[u8], high: &[u8], axis: usize| {
        let gap = greater(
            greater(f32_at(low, axis) - value, value - f32_at(high, axis)),
            0.0,
        );
        gap * gap
    };
    let blocks = query.chunks_exact(WIDTH);
    let rest = query.len() - blocks.remainder().len()..query.len();
    let mut total = 0.0;
    if query.len() >= WIDTH {
        let mut sums = [0.0; WIDTH];
        let bounds = low
            .chunks_exact(WIDTH * WORD)
            .zip(high.chunks_exact(WIDTH * WORD));
        for (values, (low, high)) in blocks.zip(bounds) {
            for lane in 0..WIDTH {
                sums[lane] += square(values[lane], low, high, lane);
            }
        }
        total = sums.iter().sum();
    }
    rest.fold(total, |total, axis| {
        total + square(query[axis], low, high, axis)
    })
}
