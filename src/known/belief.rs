//! A belief over the nested cuts of a tree, each of which keeps one more join than the one before.

use crate::lanes::{greater, lesser};
use crate::levels::StoredLevel;
use crate::support::maths::{exp, ln};

/// An answer makes a cut that agrees with it this many times as likely as one that does not.
const ODDS: f32 = 3.0;
/// The default cut has this share to start with, so that one answer does not move a whole set.
const HEAD_START: f32 = 0.3;
/// The share that a listed level has for a quality of 1.
const OF_LEVELS: f32 = 0.5;
/// The cut moves only as far as it must, to have less than all but this share on either side.
const DOUBT: f32 = 0.25;

/// `belief` comes with the weight of the answers that each cut agrees with, less that of the cut before.
/// It leaves with the chance of each. What the levels do not claim falls off with the count of clusters.
pub(crate) fn weigh(
    belief: &mut [f32],
    default: usize,
    levels: impl Iterator<Item = StoredLevel> + Clone,
) {
    let (mut agreement, mut most, mut tail) = (0.0, f32::MIN, 0.0);
    for (clusters, value) in (1..=belief.len()).rev().zip(&mut *belief) {
        agreement += *value;
        (*value, most, tail) = (
            agreement,
            greater(most, agreement),
            tail + 1.0 / clusters as f32,
        );
    }
    let listed = |kept: Option<usize>| {
        let chosen = levels
            .clone()
            .filter(|level| kept.is_none_or(|it| it == level.kept as usize));
        OF_LEVELS * lesser(chosen.map(|level| level.quality).sum(), 1.0)
    };
    let (unclaimed, cuts) = ((1.0 - HEAD_START - listed(None)) / tail, belief.len());
    for (kept, value) in belief.iter_mut().enumerate() {
        let prior = unclaimed / (cuts - kept) as f32 + listed(Some(kept));
        *value =
            (prior + HEAD_START * f32::from(kept == default)) * exp(ln(ODDS) * (*value - most));
    }
    let total: f32 = belief.iter().sum();
    belief.iter_mut().for_each(|value| *value /= total);
}

/// The joins that the chosen cut keeps.
pub(super) fn choose(belief: &[f32], default: usize) -> usize {
    let total: f32 = belief.iter().sum();
    let quantile = |share: f32| {
        let mut sum = 0.0;
        belief.iter().position(|chance| {
            sum += chance;
            sum > share * total
        })
    };
    match (quantile(DOUBT), quantile(1.0 - DOUBT)) {
        (Some(finest), Some(coarsest)) => default.max(finest).min(coarsest),
        _ => default,
    }
}

/// Turns the chance of each cut into the chance that the join after it is kept.
pub(crate) fn to_joins(belief: &mut [f32]) {
    let mut kept = 0.0;
    for value in belief.iter_mut().rev() {
        kept += core::mem::replace(value, lesser(kept, 1.0));
    }
}
