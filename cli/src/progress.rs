//! A progress bar on a terminal, for runs that turn out to be long.

use std::time::{Duration, Instant};

use dhc::Stage;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A run shorter than this would only make the bar flicker.
const PATIENCE: Duration = Duration::from_millis(300);
const STEPS: u64 = 1000;

/// Draws nothing unless standard error is a terminal, and leaves nothing behind when dropped.
pub struct Progress {
    started: Instant,
    bar: Option<ProgressBar>,
    quiet: bool,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        Self {
            started: Instant::now(),
            bar: None,
            quiet,
        }
    }

    pub fn show(&mut self, activity: &'static str, fraction: f32) {
        if self.quiet || self.started.elapsed() < PATIENCE {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{msg:20} {wide_bar} {percent:>3}%");
            ProgressBar::new(STEPS)
                .with_style(style.expect("the template is valid"))
                .with_finish(ProgressFinish::AndClear)
        });
        bar.set_position((fraction * STEPS as f32) as u64);
        bar.set_message(activity);
    }
}

pub fn activity(stage: Stage) -> &'static str {
    match stage {
        Stage::Prepare => "indexing",
        Stage::Neighbors => "finding neighbours",
        Stage::Greedy => "forming sub-clusters",
        Stage::Merge => "merging",
        _ => "finishing",
    }
}
