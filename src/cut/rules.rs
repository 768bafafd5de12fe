//! How a fit's scores are read, for each method.

use super::choice::{meets_minimum, Choice, Keep};
use crate::api::config::{Config, Method, PAPER_THRESHOLD};
use crate::lanes::{greater, lesser};
use crate::support::maths::ln;

/// Splits with a separation above this are all certain, so that the last merged is the first undone.
const CERTAIN: f32 = 6.0;
/// A split with a separation above this is real, however small its side.
const REAL: f32 = 1.0;
/// What a side loses for each factor of e below an average cluster, so that outliers use up no cluster.
const PER_SHARE: f32 = 2.0;

pub(crate) fn choose(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    let is_paper = choice.header.method == Method::Paper;
    let may_undo = |join: &_| meets_minimum(join, config);
    match (config.clusters, config.threshold) {
        (0, bar) if is_paper => choice.by_score(bar.unwrap_or(PAPER_THRESHOLD), &may_undo, keep),
        (0, Some(bar)) if config.level == 0 => choice.by_score(bar, &may_undo, keep),
        (0, _) => choice.by_level(config, keep),
        (_, Some(bar)) if config.links() => {
            choice.by_count(
                config,
                &|join, share| linked_merit(join.score / bar, share),
                keep,
            );
        }
        _ if is_paper => choice.by_count(config, &|_, _| 0.0, keep),
        _ => choice.by_count(config, &|join, share| split_merit(join.score, share), keep),
    }
}

/// The method's default cut, but with no fragment left on its own.
pub(crate) fn choose_bodies(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    if cfg!(feature = "paper") && choice.header.method == Method::Paper {
        choice.by_score(
            PAPER_THRESHOLD,
            &|join| choice.is_sizeable(join, config),
            keep,
        );
    } else if cfg!(feature = "mean-distance") && choice.header.is_linked() {
        choice.by_score(bar_of(choice.header.mean_distance), &|_| true, keep);
    } else {
        choice.by_level(config, keep);
    }
}

/// Told the count, merges are undone from the highest merit down. The merit is a split's
/// separation, and `share` is its smaller side over an average cluster.
fn split_merit(score: f32, share: f32) -> f32 {
    let separation = -ln(score);
    // Groups that no edge connects go by their distance, unless one is very small.
    let share = if score == 0.0 { 4.0 * share } else { share };
    let merit = lesser(separation, CERTAIN) + PER_SHARE * lesser(ln(share), 0.0);
    // A real split comes before one that chance explains.
    if separation > REAL {
        greater(merit, 0.01 * merit - REAL)
    } else {
        merit
    }
}

/// A merge at exactly the distance is kept, though both are rounded.
pub(crate) fn bar_of(mean_distance: f32) -> f32 {
    lesser((1.0 - 8.0 * f32::EPSILON) / mean_distance, 0.5 * f32::MAX)
}

/// The same for average linkage. Merges beyond the distance go first, and single rows use up no cluster.
fn linked_merit(nearness: f32, share: f32) -> f32 {
    let is_beyond = f32::from(nearness <= 1.0);
    1e3 * is_beyond - 3.0 * ln(nearness) + lesser(ln(share), 0.0)
}
