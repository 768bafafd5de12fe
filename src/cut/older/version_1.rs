//! How the adaptive method's scores of format version 1 are read. These rules never change.

use libm::{expf, logf};

use crate::api::config::Config;
use crate::cut::choice::{Choice, Keep};
use crate::ecs::Join;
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

pub(super) fn choose(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    let is_sizeable = |join: &Join| choice.is_sizeable(join, config);
    if config.clusters > 0 {
        let merit = |join: &Join, share| split_merit(join.score, share, is_sizeable(join));
        return choice.by_count(config, &merit, keep);
    }
    if let Some(threshold) = config.threshold {
        return choice.by_score(threshold, &is_sizeable, keep);
    }
    // The default cut judges each join by itself.
    let is_undone = |join: &Join, bar: f32| join.score <= bar && is_sizeable(join);
    let below = |bar| {
        choice
            .open_joins()
            .filter(|join| is_undone(join, bar))
            .count()
    };
    let bar = default_bar(choice.header.subclusters.saturating_sub(1), below);
    for join in choice.open_joins().filter(|join| !is_undone(join, bar)) {
        keep(join.anchors);
    }
}

/// The bar of the highest rank at which that many splits fall below it. Gaps in the graph count as
/// splits, but for the first: two thin arcs are no sign of more.
fn default_bar(mut splits: usize, below: impl Fn(f32) -> usize) -> f32 {
    let gaps = below(0.0);
    while splits > gaps {
        let bar = split_bar(splits - gaps.min(1));
        match below(bar) {
            found if found >= splits => return bar,
            found => splits = found,
        }
    }
    0.0
}

/// The score below which the `rank`-th most separated merge, counted from 1, is a real split.
fn split_bar(rank: usize) -> f32 {
    expf(RELAX * logf(rank.min(MOST_SPLITS) as f32) - THRESHOLD)
}

/// Told the count, merges are undone from the highest merit down. `share` is the smaller side over
/// an average cluster, and `is_sizeable` whether it is large enough to be one.
fn split_merit(score: f32, share: f32, is_sizeable: bool) -> f32 {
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
