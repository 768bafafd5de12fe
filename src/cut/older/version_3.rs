//! How the adaptive method's scores of format version 3 are read. These rules never change.

use crate::api::config::Config;
use crate::cut::choice::{Choice, Keep};
use crate::lanes::{greater, lesser};
use crate::support::maths::ln;

pub(super) fn choose(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    match config.clusters {
        0 => crate::cut::rules::choose(choice, config, keep),
        _ => choice.by_count(config, &|join, share| split_merit(join.score, share), keep),
    }
}

/// `share` is the smaller side over an average cluster.
fn split_merit(score: f32, share: f32) -> f32 {
    let separation = -ln(score);
    let share = if score == 0.0 { 4.0 * share } else { share };
    let merit = lesser(separation, 6.0) + 2.0 * lesser(ln(share), 0.0);
    if separation > 1.0 {
        greater(merit, 0.01 * merit - 1.0)
    } else {
        merit
    }
}
