//! How a fit's scores are read, for each method.

use super::choice::{meets_minimum, Choice, Keep};
use super::linked;
use crate::api::config::{Config, Method, PAPER_THRESHOLD};
use crate::lanes::lesser;
use crate::levels::CERTAIN;
use crate::support::maths::{exp, ln};

/// Told the count, the most that a split loses for a small side. So outliers use up no cluster that a
/// doubtful split could have, but a small group that stands apart goes before a cloud is halved.
const SMALLNESS: f32 = 8.0;

pub(crate) fn choose(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    let is_paper = choice.header.method == Method::Paper;
    let may_undo = |join: &_| meets_minimum(join, config);
    match (config.clusters, config.threshold) {
        (0, bar) if is_paper => choice.by_score(bar.unwrap_or(PAPER_THRESHOLD), &may_undo, keep),
        (0, Some(bar)) if config.level == 0 => choice.by_score(bar, &may_undo, keep),
        (0, _) => choice.by_level(config, keep),
        _ if config.links() => linked::by_count(choice, config, keep),
        _ if is_paper => choice.by_count(config, &|_, _| 0.0, keep),
        _ => choice.by_count(config, &|join, share| split_merit(join.score, share), keep),
    }
}

/// The method's default cut, but with no fragment left on its own.
pub(crate) fn choose_bodies(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    if cfg!(feature = "paper") && choice.header.method == Method::Paper {
        let may_undo = |join: &_| choice.is_sizeable(join, config);
        choice.by_score(PAPER_THRESHOLD, &may_undo, keep);
    } else if cfg!(feature = "mean-distance") && choice.header.is_linked() {
        choice.by_score(linked::bar_of(choice.header.mean_distance), &|_| true, keep);
    } else {
        choice.by_level(config, keep);
    }
}

/// Told the count, merges are undone from the highest merit down. The merit is a split's
/// separation, and `share` is its smaller side over an average cluster.
fn split_merit(score: f32, share: f32) -> f32 {
    let separation = lesser(-ln(score), CERTAIN);
    // Certain splits go by their gaps, unless a side is very small.
    let enough = if separation == CERTAIN { 0.25 } else { 1.0 };
    separation + SMALLNESS * exp(lesser(ln(share / enough), 0.0) / 3.0)
}
