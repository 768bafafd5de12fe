//! The ways to choose the joins that a cut undoes: by level, by score and to meet a count. They read
//! the stored joins alone, so a model cut again gives what a fresh run would.

use crate::api::config::Config;
use crate::ecs::{Join, Mark};
use crate::model::format::Header;
use crate::support::little_endian::records;

/// It is called with the anchors of each join that stays.
pub(crate) type Keep<'a> = &'a mut dyn FnMut([u32; 2]);

/// The joins that a method's rules choose among.
pub(crate) struct Choice<'a> {
    pub header: &'a Header,
    pub joins: &'a [u8],
    /// The splits towards a count that the parted joins have made.
    pub given_splits: usize,
    /// The joins below the level that is asked for.
    pub kept: usize,
}

/// Whether both sides have `min_cluster_size`.
pub(super) fn meets_minimum(join: &Join, config: &Config) -> bool {
    let least = config.min_cluster_size as f32;
    join.sizes[0] >= least && join.sizes[1] >= least
}

impl Choice<'_> {
    /// Leaves out those that the cut under way has parted already.
    pub(super) fn open_joins(&self) -> impl Iterator<Item = Join> + '_ {
        records::<Join>(self.joins).filter(|join| !join.tie.has(Mark::Parted))
    }

    /// Without a `min_cluster_size`, a side needs half a neighbourhood, or most of its edges lead out.
    pub(super) fn is_sizeable(&self, join: &Join, config: &Config) -> bool {
        match config.min_cluster_size {
            0 => 2 * u64::from(join.tie.lesser_points()) >= self.header.neighbors as u64,
            _ => meets_minimum(join, config),
        }
    }

    pub(super) fn by_level(&self, config: &Config, keep: Keep<'_>) {
        for (index, join) in records::<Join>(self.joins).enumerate() {
            if (index < self.kept || !meets_minimum(&join, config)) && !join.tie.has(Mark::Parted) {
                keep(join.anchors);
            }
        }
    }

    /// Scores are not monotone, so merging stops for good at the first that is not above `bar`.
    /// Of the joins from there on, it keeps those that may not be undone.
    pub(super) fn by_score(&self, bar: f32, may_undo: &dyn Fn(&Join) -> bool, keep: Keep<'_>) {
        let mut is_low = false;
        for join in self.open_joins() {
            is_low |= join.score <= bar;
            if !(is_low && may_undo(&join)) {
                keep(join.anchors);
            }
        }
    }

    /// Undoes joins from the highest merit down, until there are `config.clusters`. The merit is
    /// given the smaller side's share of an average cluster.
    pub(super) fn by_count(
        &self,
        config: &Config,
        merit: &dyn Fn(&Join, f32) -> f32,
        keep: Keep<'_>,
    ) {
        // Joins below the minimum size are undone only if the count needs them, and of equal ones
        // the later goes first.
        let urgency = |(index, join): &(usize, Join)| {
            let points = self.header.shape.points as f32;
            let share = join.tie.lesser_points() as f32 * config.clusters as f32 / points;
            (u64::from(meets_minimum(join, config)) << 63)
                | (u64::from(ordered_bits(merit(join, share))) << 31)
                | *index as u64
        };
        let joins = || self.open_joins().enumerate();
        let bar = highest_bar(config.clusters - 1 - self.given_splits, |bar| {
            joins().filter(|entry| urgency(entry) >= bar).count()
        });
        for (_, join) in joins().filter(|entry| urgency(entry) < bar) {
            keep(join.anchors);
        }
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
    match value.is_sign_negative() {
        true => !bits,
        false => bits | (1 << 31),
    }
}
