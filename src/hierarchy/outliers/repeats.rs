//! What a point's weight says: repeated rows are density, and a pile of them is never noise.

use libm::{expf, logf};

use super::Total;
use crate::hierarchy::Subcluster;
use crate::lanes::lesser;

/// A pile is five typical points in one place, less a margin for rounding.
const PILE: f32 = 4.5;
/// From this many points on only the ratios of weights matter, so that repeating every row changes
/// nothing. Among fewer, five rows are a pile even if every point has as many.
const MANY_POINTS: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Repeats {
    /// Half the inverse of the weights' geometric mean.
    mass_per_weight: f32,
    least_pile: f32,
}

impl Repeats {
    pub fn new(weights: &[f32], subclusters: &[Subcluster]) -> Self {
        let (mut logs, mut all_weight) = (Total::default(), 0.0);
        for &weight in weights {
            logs.add(if weight == 1.0 { 0.0 } else { logf(weight) });
            all_weight += weight;
        }
        let typical = expf(logs.mean());
        let mut unit = typical;
        if weights.len() < MANY_POINTS {
            let rows: f32 = subclusters.iter().map(|subcluster| subcluster.size).sum();
            unit = lesser(all_weight / rows, typical);
        }
        Self {
            mass_per_weight: 0.5 / typical,
            least_pile: PILE * unit,
        }
    }

    /// How many typical points this weight counts for. It goes half of the way from 1 to the true
    /// ratio, so that weights which vary a little at random do not blur an even background.
    #[inline]
    pub fn mass(self, weight: f32) -> f32 {
        0.5 + weight * self.mass_per_weight
    }

    #[inline]
    pub fn log_mass(self, weight: f32) -> f32 {
        match self.mass(weight) {
            1.0 => 0.0,
            mass => logf(mass),
        }
    }

    #[inline]
    pub fn is_pile(self, weight: f32) -> bool {
        weight >= self.least_pile
    }
}
