//! How well a point belongs to its cluster: outlier scores, strengths, and when a new point is far.
//!
//! From format version 3 on, all three go by a point's excess: how far out it lies, from 0 for a
//! typical member to 1 where strays begin. So they mean the same in any dimension.

use core::f32::consts::LN_2;

use super::points::PointTable;
use super::NOISE;
use crate::lanes::{greater, lesser, sqrt};
use crate::support::maths::{exp, ln};

/// A member's spacing is a mean over several neighbours, but a new point is measured by the nearest
/// alone. That makes its excess about this much too low.
const NEAREST_ONLY: f32 = 0.5;
/// In versions 1 and 2, a new point is far if its nearest fitted point is this many times farther
/// from it than from its own neighbours.
const OLD_FAR_RATIO: f32 = 3.0;

impl PointTable<'_> {
    fn is_old(&self) -> bool {
        self.version < 3
    }

    /// Of a point at `gap` from this one. Within this one's own spacing it is the same as its own.
    fn excess(&self, point: usize, gap: f32) -> f32 {
        let of = |spacing: f32| ln(spacing / self.reference_spacing(point)) / ln(self.noise_limit);
        match gap > self.spacing(point) {
            true => of(gap) + NEAREST_ONLY,
            false => of(self.spacing(point)),
        }
    }

    /// Of a point at `gap` from this one: 4 to the power of its excess.
    pub fn outlier_score(&self, point: usize, gap: f32) -> f32 {
        match self.is_old() {
            true => greater(gap, self.spacing(point)) / self.reference_spacing(point),
            false => exp(2.0 * LN_2 * self.excess(point, gap)),
        }
    }

    /// Of a point at `gap` from this one. It is no more than this one's own.
    pub fn strength(&self, point: usize, gap: f32) -> f32 {
        let strength = 1.0 / self.outlier_score(point, gap);
        match self.label(point) {
            NOISE => 0.0,
            _ => lesser(greater(strength, f32::MIN_POSITIVE), 1.0),
        }
    }

    /// Whether a new point is a stray, if this one is its nearest.
    pub fn is_far(&self, point: usize, squared_gap: f32) -> bool {
        let widest = self.noise_limit * self.reference_spacing(point);
        // A stray's own spacing would claim all the empty space around it.
        let reach = lesser(widest, self.spacing(point));
        match self.is_old() {
            true => squared_gap > (OLD_FAR_RATIO * reach) * (OLD_FAR_RATIO * reach),
            false => squared_gap > reach * reach && self.excess(point, sqrt(squared_gap)) > 1.0,
        }
    }
}
