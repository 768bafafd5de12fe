//! How a fit's scores are read, for each method.

use super::choice::{meets_minimum, Choice, Keep};
use crate::api::config::{Config, Method, PAPER_THRESHOLD};
use crate::lanes::{greater, lesser};
use crate::support::maths::ln;

/// The default cut stops at the first merge whose odds are not better than even.
const DEFAULT_THRESHOLD: f32 = 1.0;
/// Splits with log odds above this are all certain, so that the last merged is the first undone.
const CERTAIN: f32 = 6.0;
/// A split with log odds above this is real, however small its side.
const REAL: f32 = 1.0;
/// A side of less than this share of an average cluster loses merit, so that outliers use up no cluster.
const SMALL_SHARE: f32 = 0.25;

pub(crate) fn choose(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    let is_paper = choice.header.method == Method::Paper;
    if config.clusters == 0 {
        let bar = config.threshold.unwrap_or(default_threshold(choice));
        choice.by_score(bar, &|join| meets_minimum(join, config), keep);
    } else if is_paper {
        choice.by_count(config, &|_, _| 0.0, keep);
    } else {
        choice.by_count(config, &|join, share| split_merit(join.score, share), keep);
    }
}

/// The method's default cut, but with no fragment left on its own.
pub(crate) fn choose_bodies(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    let is_paper = choice.header.method == Method::Paper;
    let may_undo = |join: &_| !is_paper || choice.is_sizeable(join, config);
    choice.by_score(default_threshold(choice), &may_undo, keep);
}

fn default_threshold(choice: &Choice<'_>) -> f32 {
    match choice.header.method {
        Method::Adaptive => DEFAULT_THRESHOLD,
        Method::Paper => PAPER_THRESHOLD,
    }
}

/// Told the count, merges are undone from the highest merit down. The merit is the log of a split's
/// odds times what it would gain: `share`, its smaller side over an average cluster.
fn split_merit(score: f32, share: f32) -> f32 {
    let separation = -ln(score);
    let merit = lesser(separation + ln(share), CERTAIN) + lesser(ln(share / SMALL_SHARE), 0.0);
    // A real split comes before one that chance explains.
    if separation > REAL {
        greater(merit, 0.01 * merit - REAL)
    } else {
        merit
    }
}
