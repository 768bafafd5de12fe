//! The weighted points that stand for the rows so far, in the caller's own columns.

use super::mean;
use super::state::State;
use crate::api::points::Points;
use crate::runtime::scratch::Arena;

/// Keeps sums of weights finite, also as the `f32` sizes of a model.
pub(super) const MOST_WEIGHT: f64 = f32::MAX as f64;

pub(super) struct Summary<'a> {
    pub state: &'a mut State,
    pub rows: &'a mut [f64],
    /// As they were at each point's stamp. 0 marks a point that `close_gaps` is to remove.
    pub weights: &'a mut [f64],
    /// The clock when a row last joined the point.
    pub stamps: &'a mut [u64],
    /// The root mean square of its rows' distances from it. It is 0 for a row with its copies.
    pub scatters: &'a mut [f32],
}

impl<'a> Summary<'a> {
    /// An empty one with room for the capacity and one more, and for `moved`.
    pub fn carve<'b: 'a>(arena: &mut Arena<'b>, state: &'a mut State) -> Self {
        let room = state.capacity() + 1;
        state.points = 0;
        Self {
            rows: arena.take_table(state.room(), state.dim()),
            weights: arena.take(room),
            stamps: arena.take(room),
            scatters: arena.take(room),
            state,
        }
    }

    pub fn has_expired(&self, point: usize) -> bool {
        self.state.has_expired(self.stamps[point])
    }

    pub fn len(&self) -> usize {
        self.state.points()
    }

    pub fn is_full(&self) -> bool {
        self.len() == self.state.room()
    }

    pub fn has_means(&self) -> bool {
        self.scatters[..self.len()]
            .iter()
            .any(|&scatter| scatter > 0.0)
    }

    pub fn points(&self) -> Points<'_> {
        let dim = self.state.dim();
        Points::from_f64(&self.rows[..self.len() * dim], dim)
    }

    /// The rows of the sample, which follow the points' own.
    pub fn moved(&self) -> Points<'_> {
        let values = self.len() * self.state.dim();
        Points::from_f64(&self.rows[values..2 * values], self.state.dim())
    }

    /// Adds a point, and returns its row for the caller to fill in. There is room.
    pub fn push(&mut self, weight: f64, stamp: u64, scatter: f32) -> &mut [f64] {
        let (point, dim) = (self.len(), self.state.dim());
        (
            self.weights[point],
            self.stamps[point],
            self.scatters[point],
        ) = (weight, stamp, scatter);
        self.state.points += 1;
        &mut self.rows[point * dim..][..dim]
    }

    pub fn push_from(&mut self, other: &Summary<'_>, point: usize) {
        let row = self.push(
            other.weights[point],
            other.stamps[point],
            other.scatters[point],
        );
        row.copy_from_slice(&other.rows[point * row.len()..][..row.len()]);
    }

    /// What a point weighs now. It is positive and finite.
    pub fn weight(&self, point: usize) -> f32 {
        let age = self.state.age(self.stamps[point]);
        let weight = self.state.faded(self.weights[point], age) as f32;
        f32::from_bits(weight.to_bits().max(1))
    }

    /// The same for every point.
    pub fn current_weights<'w>(&self, arena: &mut Arena<'w>) -> &'w mut [f32] {
        let weights = arena.take(self.len());
        (0..)
            .zip(&mut *weights)
            .for_each(|(point, weight)| *weight = self.weight(point));
        weights
    }

    /// Moves a point to its weighted mean with another, which leaves a gap.
    pub fn absorb(&mut self, kept: usize, gone: usize) {
        let (state, dim) = (&*self.state, self.state.dim());
        let ages = [kept, gone].map(|point| state.age(self.stamps[point]));
        let age = ages[0].min(ages[1]);
        let own = state.faded(self.weights[kept], ages[0] - age);
        let other = state.faded(self.weights[gone], ages[1] - age);
        (self.weights[kept], self.weights[gone]) = ((own + other).min(MOST_WEIGHT), 0.0);
        self.stamps[kept] = state.rows.wrapping_sub(age);

        let (front, back) = self.rows.split_at_mut(kept.max(gone) * dim);
        let (early, late) = (&mut front[kept.min(gone) * dim..][..dim], &mut back[..dim]);
        let (row, target) = if kept < gone {
            (early, late)
        } else {
            (late, early)
        };
        let scatters = [self.scatters[kept], self.scatters[gone]];
        self.scatters[kept] =
            mean::unite(state.metric(), row, target, other / (own + other), scatters);
    }

    /// Removes the points that were absorbed or have expired. The others keep their order.
    pub fn close_gaps(&mut self) {
        let (dim, mut count) = (self.state.dim(), 0);
        for point in 0..self.len() {
            let (weight, stamp) = (self.weights[point], self.stamps[point]);
            if weight == 0.0 || self.has_expired(point) {
                continue;
            }
            if count < point {
                self.rows
                    .copy_within(point * dim..(point + 1) * dim, count * dim);
                (self.weights[count], self.stamps[count]) = (weight, stamp);
                self.scatters[count] = self.scatters[point];
            }
            count += 1;
        }
        self.state.points = count as u32;
    }
}
