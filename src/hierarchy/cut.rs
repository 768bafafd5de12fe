//! Decides which joins a cut undoes. It reads the stored joins alone, so a model cut again gives
//! what a fresh run would.

use crate::adaptive::cut_rules::{self, version_1};
use crate::api::config::{Config, Method, PAPER_THRESHOLD};
use crate::ecs::Join;
use crate::hierarchy::marks::{marks_of, COUNT_BITS, PARTED};
use crate::support::little_endian::record_at;

/// A model's joins.
#[derive(Clone, Copy)]
pub(crate) struct Joins<'a>(pub &'a [u8]);

impl<'a> Joins<'a> {
    pub fn len(self) -> usize {
        self.0.len() / size_of::<Join>()
    }

    pub fn get(self, index: usize) -> Join {
        let mut join: Join = record_at(self.0, index);
        join.lesser_points &= COUNT_BITS;
        join
    }

    /// Leaves out those that the cut under way has parted already.
    pub fn iter(self) -> impl Iterator<Item = (usize, Join)> + 'a {
        (0..self.len())
            .filter(move |&index| marks_of(self.0, index) & PARTED == 0)
            .map(move |index| (index, self.get(index)))
    }
}

/// How the scores of version 1 are read. A fit never names this, so firmware that cuts no stored model
/// does not hold it.
#[derive(Debug)]
pub(crate) struct Version1 {
    bar: fn(&Cutter<'_>, IsSizeable<'_>) -> f32,
    split_merit: fn(f32, f32, bool) -> f32,
}

pub(crate) static VERSION_1: Version1 = Version1 {
    bar: |cutter, is_sizeable| cutter.version_1_bar(is_sizeable),
    split_merit: version_1::split_merit,
};

type IsSizeable<'a> = &'a dyn Fn(&Join) -> bool;

/// A hierarchy, with what a cut needs to know of its fit.
#[derive(Clone, Copy)]
pub(crate) struct Cutter<'a> {
    pub joins: Joins<'a>,
    /// For a model of that version.
    pub version_1: Option<&'static Version1>,
    pub method: Method,
    pub points: usize,
    /// K.
    pub neighbors: usize,
    /// The splits towards a count that the parted joins have made.
    pub given_splits: usize,
}

impl Cutter<'_> {
    /// Calls `keep` with each join that stays. `config.clusters` is at most the number of sub-clusters.
    pub fn cut(&self, config: &Config, keep: &mut dyn FnMut(&Join)) {
        let meets_minimum = |join: &Join| {
            join.sizes
                .iter()
                .all(|&size| size >= config.min_cluster_size as f32)
        };
        let is_sizeable = |join: &Join| match config.min_cluster_size {
            0 => self.method == Method::Paper || !self.is_fragment(join),
            _ => meets_minimum(join),
        };
        if config.clusters > 0 {
            self.cut_to_count(config.clusters, &meets_minimum, &is_sizeable, keep);
        } else {
            self.cut_by_score(config.threshold, &is_sizeable, keep);
        }
    }

    /// The method's default cut, but with no fragment left on its own.
    pub fn cut_to_bodies(&self, keep: &mut dyn FnMut(&Join)) {
        self.cut_by_score(None, &|join| !self.is_fragment(join), keep);
    }

    /// Whether a side has less than half a neighbourhood, so that most of its edges lead out of it.
    fn is_fragment(&self, join: &Join) -> bool {
        (self.version_1.is_some() || self.method == Method::Paper)
            && 2 * u64::from(join.lesser_points) < self.neighbors as u64
    }

    fn cut_by_score(
        &self,
        threshold: Option<f32>,
        is_sizeable: IsSizeable<'_>,
        keep: &mut dyn FnMut(&Join),
    ) {
        let threshold = threshold.or((self.method == Method::Paper).then_some(PAPER_THRESHOLD));
        let version_1 = self.version_1.filter(|_| threshold.is_none());
        let bar = match version_1 {
            Some(rules) => (rules.bar)(self, is_sizeable),
            None => threshold.unwrap_or(cut_rules::DEFAULT_THRESHOLD),
        };
        let mut is_low = false;
        for (_, join) in self.joins.iter() {
            // Scores are not monotone. Merging stops for good at the first that is too low, except
            // that the default cut of version 1 judges each by itself.
            is_low = join.score <= bar || (is_low && version_1.is_none());
            if !(is_low && is_sizeable(&join)) {
                keep(&join);
            }
        }
    }

    /// The bar of the highest rank at which that many splits fall below it. Gaps in the graph count as
    /// splits, but for the first: two thin arcs are no sign of more.
    fn version_1_bar(&self, is_sizeable: IsSizeable<'_>) -> f32 {
        let below = |bar: f32| {
            self.joins
                .iter()
                .filter(|(_, join)| join.score <= bar && is_sizeable(join))
                .count()
        };
        let gaps = below(0.0);
        let mut splits = self.joins.len();
        while splits > gaps {
            let bar = version_1::split_bar(splits - gaps.min(1));
            match below(bar) {
                found if found >= splits => return bar,
                found => splits = found,
            }
        }
        0.0
    }

    fn cut_to_count(
        &self,
        clusters: usize,
        meets_minimum: &dyn Fn(&Join) -> bool,
        is_sizeable: IsSizeable<'_>,
        keep: &mut dyn FnMut(&Join),
    ) {
        // Joins below the minimum size are undone only if the count needs them, and of equal ones
        // the later goes first.
        let urgency = |(index, join): &(usize, Join)| {
            let share = join.lesser_points as f32 * clusters as f32 / self.points as f32;
            let merit = match (self.method, self.version_1) {
                (Method::Paper, _) => 0.0,
                (_, Some(rules)) => (rules.split_merit)(join.score, share, is_sizeable(join)),
                (_, None) => cut_rules::split_merit(join.score, share),
            };
            (u64::from(meets_minimum(join)) << 63)
                | (u64::from(ordered_bits(merit)) << 31)
                | *index as u64
        };
        let bar = highest_bar(clusters - 1 - self.given_splits, |bar| {
            self.joins
                .iter()
                .filter(|entry| urgency(entry) >= bar)
                .count()
        });
        self.joins
            .iter()
            .filter(|entry| urgency(entry) < bar)
            .for_each(|(_, join)| keep(&join));
    }
}

/// The highest bar that `wanted` distinct keys reach, found bit by bit so as to need no memory.
fn highest_bar(wanted: usize, count_reaching: impl Fn(u64) -> usize) -> u64 {
    let mut bar = 0;
    for bit in (0..u64::BITS).rev() {
        let reaching = count_reaching(bar | (1 << bit));
        if reaching >= wanted {
            bar |= 1 << bit;
            if reaching == wanted {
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
