//! How a cut reads the stored scores. A model keeps the rules of its format version.

use super::maths::ln;
use super::tune;
use crate::lanes::{greater, lesser};

/// The default cut stops at the first merge whose odds are not above this. `splits` are those that
/// stopping would leave: where there are many clusters, one more is less of a surprise.
pub(crate) fn default_threshold(splits: usize) -> f32 {
    super::maths::exp(
        tune(28, 0.0) * ln(splits.min(tune(29, 20.0) as usize) as f32) - tune(14, 0.0),
    )
}

/// Told the count, merges are undone from the highest merit down. `share` is the smaller side over
/// an average cluster.
pub(crate) fn split_merit(score: f32, share: f32) -> f32 {
    let (separation, share) = (-ln(score), ln(share));
    let merit = lesser(separation + tune(15, 0.5) * share, tune(16, 4.0))
        + tune(17, 2.0) * lesser(share + ln(tune(18, 4.0)), 0.0);
    // However small, a real split comes before one that chance explains.
    if separation > tune(19, 1.0) {
        greater(merit, tune(20, -1.0) + 0.01 * merit)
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
