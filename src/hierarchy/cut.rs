//! Decides which joins a cut undoes. It reads the stored joins alone, so a model cut again gives
//! what a fresh run would.

use crate::adaptive;
use crate::config::{Config, Method, PAPER_THRESHOLD};
use crate::ecs::Join;
use crate::words::record_at;

/// A model's joins.
#[derive(Clone, Copy)]
pub(crate) struct Joins<'a>(pub &'a [u8]);

impl<'a> Joins<'a> {
    pub fn len(self) -> usize {
        self.0.len() / size_of::<Join>()
    }

    pub fn get(self, index: usize) -> Join {
        record_at(self.0, index)
    }

    pub fn iter(self) -> impl Iterator<Item = (usize, Join)> + 'a {
        (0..self.len()).map(move |index| (index, self.get(index)))
    }
}

/// Calls `keep` with each join that stays. `config.clusters` is at most the number of sub-clusters.
pub(crate) fn for_each_kept(
    joins: Joins<'_>,
    method: Method,
    config: &Config,
    mut keep: impl FnMut(&Join),
) {
    let is_paper = method == Method::Paper;
    let smaller = |join: &Join| join.sizes[0].min(join.sizes[1]);
    let is_split = |join: &Join| {
        config.min_cluster_size == 0 || smaller(join) >= config.min_cluster_size as f32
    };

    if config.clusters > 0 {
        let total = joins
            .iter()
            .last()
            .map_or(0.0, |(_, root)| root.sizes[0] + root.sizes[1]);
        let share = total / config.clusters as f32;
        // Joins that split off too little are undone only if the count needs them, and of equal
        // ones the later goes first.
        let urgency = |index: usize, join: &Join| {
            let merit = if is_paper {
                0.0
            } else {
                adaptive::split_merit(join, share)
            };
            (u64::from(is_split(join)) << 63)
                | (u64::from(ordered_bits(merit)) << 31)
                | index as u64
        };
        let bar = highest_bar(config.clusters - 1, |bar| {
            joins
                .iter()
                .filter(|(index, join)| urgency(*index, join) >= bar)
                .count()
        });
        let kept = joins
            .iter()
            .filter(|(index, join)| urgency(*index, join) < bar);
        kept.for_each(|(_, join)| keep(&join));
    } else if let Some(threshold) = config.threshold.or(is_paper.then_some(PAPER_THRESHOLD)) {
        // Scores are not monotone, and merging stops for good at the first that is too low.
        let mut has_stopped = false;
        for (_, join) in joins.iter() {
            has_stopped |= join.score <= threshold;
            if !(has_stopped && is_split(&join)) {
                keep(&join);
            }
        }
    } else {
        let kept = joins
            .iter()
            .filter(|(_, join)| !(is_split(join) && adaptive::is_significant(join)));
        kept.for_each(|(_, join)| keep(&join));
    }
}

/// The highest bar that `wanted` distinct keys reach, found bit by bit so as to need no memory.
fn highest_bar(wanted: usize, count_reaching: impl Fn(u64) -> usize) -> u64 {
    let mut bar = 0;
    for bit in (0..u64::BITS).rev() {
        let reaching = count_reaching(bar | (1 << bit));
        if reaching >= wanted {
            bar |= 1 << bit;
            if reaching == wanted && wanted > 0 {
                break;
            }
        }
    }
    bar
}

/// Bits that order as the number does.
fn ordered_bits(value: f32) -> u32 {
    let bits = value.to_bits();
    if value.is_sign_negative() {
        !bits
    } else {
        bits | (1 << 31)
    }
}
