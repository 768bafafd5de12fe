//! What a point's weight says: repeated rows are density, and a pile of them is never noise.

use super::{Total, MANY_POINTS};
use crate::hierarchy::Subcluster;
use crate::lanes::lesser;
use crate::neighbors::graph::Graph;
use crate::support::maths::{exp, ln};

/// A pile is five typical points in one place, less a margin for rounding.
const PILE: f32 = 4.5;
/// Up to this typical weight, repeats are rare enough to be ignored by the points around them.
const FEW_REPEATS: f32 = 1.05;
/// One heavy point must not outweigh all the others in a count.
const MOST_MASS: f32 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Repeats {
    /// The weights' geometric mean.
    typical: f32,
    least_pile: f32,
}

impl Repeats {
    pub fn new(weights: &[f32], subclusters: &[Subcluster]) -> Self {
        let (mut logs, mut all_weight) = (Total::default(), 0.0);
        for &weight in weights {
            logs.add(ln(weight));
            all_weight += weight;
        }
        let typical = exp(logs.mean());
        let mut unit = typical;
        // Among many points only the ratios of weights matter, so that repeating every row changes
        // nothing. Among few, five rows are a pile even if every point has as many.
        if weights.len() < MANY_POINTS {
            let rows: f32 = subclusters.iter().map(|subcluster| subcluster.size).sum();
            unit = lesser(all_weight / rows, typical);
        }
        Self {
            typical,
            least_pile: PILE * unit,
        }
    }

    /// How many typical points this one counts for, up to `MOST_MASS`, and the log of the full number.
    #[inline]
    pub fn mass(self, graph: &Graph<'_>, point: usize) -> (f32, f32) {
        if graph.weights[point] == 1.0 && self.typical <= FEW_REPEATS {
            return (1.0, 0.0);
        }
        let mass = smoothed_weight(graph, point) / self.typical;
        (lesser(mass, MOST_MASS), ln(mass))
    }

    #[inline]
    pub fn is_pile(self, weight: f32) -> bool {
        weight >= self.least_pile
    }
}

/// Halfway from a point's weight to its neighbours', so that weights which vary at random do not
/// blur an even background. A pile next door adds only so much.
fn smoothed_weight(graph: &Graph<'_>, point: usize) -> f32 {
    let (own, mut around) = (graph.weights[point], Total::default());
    for other in graph.neighbors_of(point) {
        around.add(graph.weights[other]);
    }
    0.5 * (own + lesser(around.mean(), 2.0 * own))
}
