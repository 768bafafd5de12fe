//! How the adaptive method's scores of format version 2 are read. These rules never change.

use crate::api::config::Config;
use crate::cut::choice::{meets_minimum, Choice, Keep};
use crate::lanes::{greater, lesser};
use crate::support::maths::ln;

pub(super) fn choose(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    if config.clusters > 0 {
        return choice.by_count(config, &|join, share| split_merit(join.score, share), keep);
    }
    let bar = config.threshold.unwrap_or(1.0);
    choice.by_score(bar, &|join| meets_minimum(join, config), keep);
}

/// `share` is the smaller side over an average cluster.
fn split_merit(score: f32, share: f32) -> f32 {
    let separation = -ln(score);
    let merit = lesser(separation + ln(share), 6.0) + lesser(ln(share / 0.25), 0.0);
    if separation > 1.0 {
        greater(merit, 0.01 * merit - 1.0)
    } else {
        merit
    }
}
