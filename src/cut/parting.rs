//! The steps of a cut that need the joins and the sub-clusters, but no point.

use super::choice::Choice;
use super::forest::Forest;
use super::Rules;
use crate::api::config::{Config, Method};
use crate::ecs::{Join, Link, Mark};
use crate::hierarchy::Standing;
use crate::model::format::Header;
use crate::support::little_endian::{record_at, set_record};

/// The adaptive method's score below which two groups do not touch, whatever edges they have.
const VOID_SCORE: f32 = 0.01;
/// A part below this share of `max_cluster_size` is a crumb, if it belongs with its neighbour.
const CRUMB_SHARE: f32 = 0.125;
/// How often a cut starts again to find room for the groups that `max_cluster_size` stranded.
const MOST_REPAIRS: usize = 64;

pub(super) struct Cutting<'a> {
    pub header: &'a Header,
    pub forest: Forest<'a>,
    pub joins: &'a mut [u8],
}

impl Cutting<'_> {
    fn len(&self) -> usize {
        self.joins.len() / size_of::<Join>()
    }

    fn join(&self, index: usize) -> Join {
        record_at(self.joins, index)
    }

    /// Shows each join to `edit`, which may change its marks.
    fn edit(&mut self, edit: &mut dyn FnMut(&mut Forest<'_>, &mut Join)) {
        for index in 0..self.len() {
            let mut join = self.join(index);
            edit(&mut self.forest, &mut join);
            set_record(self.joins, index, join);
        }
    }

    pub fn part_where(&mut self, is_parted: impl Fn(&mut Forest<'_>, &Join) -> bool) {
        self.edit(&mut |forest, join| {
            if is_parted(forest, join) {
                join.tie.mark(Mark::Parted);
            }
        });
    }

    /// Whether the two sides of a join do not touch.
    fn crosses_a_void(&self, join: &Join) -> bool {
        // A group of up to K points has edges however far they must reach, so they prove nothing.
        let must_reach = join.tie.lesser_points() as usize <= self.header.neighbors;
        let bar = if must_reach { 1.0 } else { VOID_SCORE };
        join.score == 0.0 || (self.header.method == Method::Adaptive && join.score < bar)
    }

    /// Keeps the joins that the rules choose, of those that are not parted.
    #[inline(always)]
    pub fn keep_chosen(&mut self, rules: Rules, config: &Config, given_splits: usize, kept: usize) {
        self.forest.part();
        let choice = Choice {
            header: self.header,
            joins: self.joins,
            given_splits,
            kept,
        };
        rules(&choice, config, &mut |anchors| {
            self.forest.join(anchors);
        });
    }

    /// Drops the groups below `least` that touch nothing.
    pub fn drop_lone_groups(&mut self, least: usize) {
        self.forest.part_with_sizes();
        for index in 0..self.len() {
            let join = self.join(index);
            if !join.tie.has(Mark::Parted) && !self.crosses_a_void(&join) {
                self.forest.join_up_to(join.anchors, f32::INFINITY);
            }
        }
        self.drop_sets_below(least);
    }

    /// The forest has sizes.
    pub fn drop_sets_below(&mut self, least: usize) {
        for index in 0..self.forest.len() {
            if self.forest.size(index) < least as f32 {
                self.forest.set_standing(index, Standing::Dropped);
            }
        }
    }

    /// Parts the joins whose link does not serve this cut.
    pub fn part_unlinked(&mut self, config: &Config) {
        let splits = self.header.limits.splits();
        self.part_where(|_, join| match join.tie.link() {
            Link::Ordinary => false,
            Link::ThroughNoise => config.noise && (config.clusters == 0 || splits),
            Link::Unknown => config.clusters == 0,
            Link::Barred => true,
        });
    }

    /// Parts the joins of dropped groups, which must not be the steps that hold a cluster together.
    pub fn part_dropped(&mut self) {
        self.part_where(|forest, join| {
            (join.anchors.iter())
                .any(|&anchor| forest.standing(anchor as usize) >= Standing::Dropped)
        });
    }

    /// Parts the joins that the forest does not have.
    pub fn part_unkept(&mut self) {
        self.part_where(|forest, join| !forest.are_joined(join.anchors));
    }

    /// Keeps the joins that are not parted, strongest first, as far as `max_cluster_size` allows.
    /// It leaves sizes in the forest.
    ///
    /// A small group merges late, and may find its neighbour full. Its join then moves to the front
    /// and the merging starts again, so that a link between larger parts gives way instead.
    pub fn keep_what_fits(&mut self, config: &Config) {
        let most = match config.max_cluster_size {
            most @ 1.. if cfg!(feature = "limits") => most as f32,
            _ => f32::INFINITY,
        };
        let least = match config.min_cluster_size {
            0 => (self.header.neighbors / 2).max(2) as f32,
            least => least as f32,
        };
        for _ in 0..=MOST_REPAIRS {
            self.forest.part_with_sizes();
            for is_urgent in [true, false] {
                for index in 0..self.len() {
                    let Join { anchors, tie, .. } = self.join(index);
                    if !tie.has(Mark::Parted) && tie.has(Mark::Urgent) == is_urgent {
                        self.forest.join_up_to(anchors, most);
                    }
                }
            }
            if !self.hasten_stranded(least, most) {
                break;
            }
        }
    }

    /// Marks as urgent the refused joins that strand a crumb or a group below `least`, and says
    /// whether any was new.
    fn hasten_stranded(&mut self, least: f32, most: f32) -> bool {
        let (is_adaptive, mut has_changed) = (self.header.method == Method::Adaptive, false);
        self.edit(&mut |forest, join| {
            let (anchors, tie) = (join.anchors, &mut join.tie);
            let belongs = is_adaptive && join.score > 1.0;
            let least = least.max(if belongs { CRUMB_SHARE * most } else { 0.0 });
            let is_settled = tie.has(Mark::Parted) || tie.has(Mark::Urgent);
            let is_refused = !is_settled && !forest.are_joined(anchors);
            if is_refused && anchors.iter().any(|&it| forest.size(it as usize) < least) {
                tie.mark(Mark::Urgent);
                has_changed = true;
            }
        });
        has_changed
    }

    pub fn clear_marks(&mut self) {
        self.edit(&mut |_, join| join.tie.clear_marks());
    }
}
