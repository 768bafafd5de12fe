//! How a cut reads the stored scores. A model keeps the rules of its format version.

use super::maths::ln;
use crate::lanes::{greater, lesser};

/// The default cut stops at the first merge whose odds are not better than even.
pub(crate) const DEFAULT_THRESHOLD: f32 = 1.0;
/// Splits with log odds above this are all certain, so that the last merged is the first undone.
const CERTAIN: f32 = 6.0;
/// A split with log odds above this is real, however small its side.
const REAL: f32 = 1.0;
/// A side of less than this share of an average cluster loses merit, so that outliers use up no cluster.
const SMALL_SHARE: f32 = 0.25;

/// A factor on the odds of every merge. A set of lines or thin curves has a chance gap every few
/// points, and one cut there is wrong at a glance, so it takes about twice the evidence to split.
pub(super) fn allowance_for_curves(dimension: f32) -> f32 {
    1.0 + 4.0 * greater(1.8 - greater(dimension, 1.5), 0.0)
}

/// Told the count, merges are undone from the highest merit down. The merit is the log of a split's
/// odds times what it would gain: `share`, its smaller side over an average cluster.
pub(crate) fn split_merit(score: f32, share: f32) -> f32 {
    let separation = -ln(score);
    let merit = lesser(separation + ln(share), CERTAIN) + lesser(ln(share / SMALL_SHARE), 0.0);
    // A real split comes before one that chance explains.
    if separation > REAL {
        greater(merit, 0.01 * merit - REAL)
    } else {
        merit
    }
}

/// The rules of version 1, whose scores came from a formula. They never change.
pub(crate) mod version_1 {
    use libm::{expf, logf};

    use crate::lanes::{greater, lesser};

    /// The separation above which a first split is real.
    const THRESHOLD: f32 = 1.75;
    /// The j-th split needs this times ln j less, as in control of the false discovery rate...
    const RELAX: f32 = 0.85;
    /// ...up to this many, or the chance dips around a large ring would all pass together.
    const MOST_SPLITS: usize = 20;
    /// Told the count: what a side loses for each factor of e that it is short of a quarter share.
    const BALANCE: f32 = 2.0;
    /// Told the count: splits above this are all certain, so that the last merged is the first undone.
    const CERTAIN: f32 = 8.0;
    /// The score below which the `rank`-th most separated merge, counted from 1, is a real split.
    pub(crate) fn split_bar(rank: usize) -> f32 {
        expf(RELAX * logf(rank.min(MOST_SPLITS) as f32) - THRESHOLD)
    }

    /// Told the count, merges are undone from the highest merit down. `share` is the smaller side over
    /// an average cluster, and `is_sizeable` whether it is large enough to be one.
    pub(crate) fn split_merit(score: f32, share: f32, is_sizeable: bool) -> f32 {
        let (separation, share) = (-logf(score), logf(share));
        let merit =
            lesser(separation + 0.5 * share, CERTAIN) + BALANCE * lesser(share + logf(4.0), 0.0);
        // However small, a real split comes before one that chance explains.
        if is_sizeable && separation > THRESHOLD {
            greater(merit, THRESHOLD + 0.01 * merit)
        } else {
            merit
        }
    }
}
