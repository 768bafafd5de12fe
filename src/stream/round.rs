//! One round of merges between neighbours.
//!
//! Light pairs merge first, so the points come to weigh about the same and lie as a sample would, with
//! the gaps between clusters empty. That alone would lose a rare group, so the points in the emptiest
//! places are sheltered, and no group that stands apart is merged down to fewer than three.

use super::ladder::Ladder;
use super::workspace::{Neighborhood, K};
use crate::lanes::{greater, known, lesser};
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::support::maths::exp;
use crate::support::rank::value_of_rank;

/// A pair's cost is its squared distance times the product of its weights to this power.
const WEIGHT_POWER: u32 = 4;
/// A point merges only while this many of its neighbours are still apart.
const LEAST_OTHERS: usize = 3;
/// At most one point in this many of those that are to stay is sheltered.
const SHELTERED_ONE_IN: usize = 16;
/// A sheltered point has this many times the empty space around it that most points have, as a log.
/// Otherwise the tails of ordinary clusters would be kept, and fill the gaps between them.
const EMPTINESS: f32 = 4.0 * core::f32::consts::LN_2;

pub(super) struct Buffers<'a> {
    ladder: Ladder<'a>,
    /// The point that absorbed each, or itself.
    parents: &'a mut [u32],
    /// The squared distance to the last neighbour.
    reaches: &'a mut [f32],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            ladder: Ladder::carve(arena, points),
            parents: arena.take(points),
            reaches: arena.take(points),
        }
    }
}

pub(super) struct Round<'a, const DIM: usize> {
    near: Neighborhood<'a>,
    buffers: Buffers<'a>,
    /// The points that are to go.
    excess: usize,
    /// A point that reaches farther is sheltered.
    usual_reach: f32,
}

/// About the binary logarithm, in 65,536ths and plus a constant. Products of weights would overflow.
fn rough_log(value: f32) -> u32 {
    value.to_bits() >> 7
}

impl<'a, const DIM: usize> Round<'a, DIM> {
    /// There are more points than the `aim`.
    pub fn new(near: Neighborhood<'a>, buffers: Buffers<'a>, aim: usize) -> Self {
        let (count, dim) = (near.places.len(), near.dim);
        let mut round = Self {
            near,
            buffers,
            excess: count - aim,
            usual_reach: 0.0,
        };
        for point in 0..count {
            let last = round.near.neighbors[point][K - 1] as usize;
            round.buffers.reaches[point] = round.near.squared_distance::<DIM>(point, last);
            round.buffers.parents[point] = point as u32;
        }
        let reach_of_rank = |rank| value_of_rank(round.buffers.reaches, rank);
        round.usual_reach = greater(
            reach_of_rank(count - 1 - aim / SHELTERED_ONE_IN),
            reach_of_rank(count / 4 * 3) * exp(2.0 * EMPTINESS / dim.max(2) as f32),
        );
        round
    }

    /// Merges at least one pair and at most the excess. `merge` hears the places of the point that
    /// stays and of the one that goes.
    pub fn run(mut self, mut merge: impl FnMut(usize, usize)) {
        for point in 0..self.near.places.len() {
            let cost = self.best_of(point, self.near.neighbors[point]).1;
            self.buffers
                .ladder
                .offer(point, if self.is_sheltered(point) { NONE } else { cost });
        }
        self.buffers.ladder.start();
        // A point that has run out of neighbours counts as half a merge, which the next round will
        // make. Otherwise heavy points would merge in its stead.
        let mut halves = 2 * self.excess as isize;
        while let Some(point) = self.buffers.ladder.pop().filter(|_| halves > 0) {
            if self.buffers.parents[point] as usize != point {
                continue;
            }
            let Some((other, cost)) = self.partner(point) else {
                halves -= 1;
                continue;
            };
            if !self.buffers.ladder.is_due(cost) {
                self.buffers.ladder.push(point, cost);
                continue;
            }
            // The heavier stays, since its neighbours are nearer to the mean's.
            let (mut kept, mut gone) = (other, point);
            if self.near.weights[other] < self.near.weights[point] && !self.is_sheltered(other) {
                (kept, gone) = (point, other);
                self.buffers.ladder.push(point, cost);
            }
            self.absorb(kept, gone);
            merge(
                self.near.places[kept] as usize,
                self.near.places[gone] as usize,
            );
            halves -= 2;
        }
    }

    fn is_sheltered(&self, point: usize) -> bool {
        self.buffers.reaches[point] > self.usual_reach
    }

    /// The best of the points that a point's neighbours now belong to, if enough of them differ.
    fn partner(&self, point: usize) -> Option<(usize, u32)> {
        let parent = |point: u32| self.buffers.parents[point as usize];
        let (mut roots, mut others) = (self.near.neighbors[point], 0);
        for rank in 0..K {
            // Two steps are nearly always enough, and need no branch.
            let mut root = parent(parent(roots[rank]));
            while parent(root) != root {
                root = parent(root);
            }
            roots[rank] = root;
            let is_new = |is_new, &earlier: &u32| is_new & (earlier != root);
            others += usize::from(roots[..rank].iter().fold(root as usize != point, is_new));
        }
        (others >= LEAST_OTHERS).then(|| self.best_of(point, roots))
    }

    /// The other point with which a merge would lose least by Ward's measure, and the log of its cost.
    fn best_of(&self, point: usize, candidates: [u32; K]) -> (usize, u32) {
        let (weights, own) = (&*self.near.weights, self.near.weights[point]);
        let mut best = (u32::MAX, 0, 0.0);
        for other in candidates.map(|other| other as usize) {
            let squared = self.near.squared_distance::<DIM>(point, other);
            let loss = (squared * (weights[other] / (own + weights[other]))).to_bits();
            let loss = if other == point { u32::MAX } else { loss };
            best = if loss < best.0 {
                (loss, other, squared)
            } else {
                best
            };
        }
        let (_, other, squared) = best;
        (
            other,
            WEIGHT_POWER * (rough_log(own) + rough_log(weights[other])) + rough_log(squared),
        )
    }

    fn absorb(&mut self, kept: usize, gone: usize) {
        let Neighborhood {
            coordinates,
            weights,
            dim,
            ..
        } = &mut self.near;
        let (dim, total) = (
            known::<DIM>(*dim),
            lesser(weights[kept] + weights[gone], f32::MAX),
        );
        let share = weights[gone] / total;
        for axis in 0..dim {
            let from = coordinates[kept * dim + axis];
            coordinates[kept * dim + axis] = from + (coordinates[gone * dim + axis] - from) * share;
        }
        (weights[kept], weights[gone]) = (total, 0.0);
        self.buffers.parents[gone] = kept as u32;
    }
}

#[cfg(test)]
#[path = "round_tests.rs"]
mod tests;
