//! Works out a cut from the finished tree. Any number can be tried, and the model's current cut stays
//! until one is committed.

use super::choice::Choice;
use super::forest::Forest;
use super::{linked::least_kept, Rules};
use crate::api::config::{Config, Method};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::ecs::{Join, Link, Mark};
use crate::levels::StoredLevel;
use crate::model::format::{Header, Section};
use crate::model::{points::PointTable, taught::Lesson, Model};
use crate::runtime::scratch::split_off;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{record_at, records, set_record};

/// The adaptive method's score below which two groups do not touch, whatever edges they have.
const VOID_SCORE: f32 = 0.01;
/// A part below this share of `max_cluster_size` is a crumb, if it belongs with its neighbour.
const CRUMB_SHARE: f32 = 0.125;
/// How often a cut starts again to find room for the groups that `max_cluster_size` stranded.
const MOST_REPAIRS: usize = 64;

/// It erases its notes when it is dropped.
pub(super) struct Draft<'a> {
    pub header: &'a mut Header,
    pub forest: Forest<'a>,
    pub point_of_row: &'a [u8],
    spacing: &'a [u8],
    subcluster_of: &'a [u8],
    lessons: &'a [u8],
    pub listings: &'a mut [u8],
    levels: &'a [u8],
    pub joins: &'a mut [u8],
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        self.erase();
    }
}

impl<'a> Draft<'a> {
    pub fn new(model: &'a mut Model<impl AsMut<[u8]>>) -> Self {
        let layout = &model.layout;
        let mut rest = &mut model.bytes.as_mut()[layout.range(Section::Spacing).start..];
        let mut next = |section| split_off(&mut rest, layout.range(section).len());
        Self {
            header: &mut model.header,
            spacing: next(Section::Spacing),
            subcluster_of: next(Section::SubclusterOfPoint),
            forest: Forest(next(Section::Subclusters)),
            lessons: (next(Section::Witnesses), next(Section::Lessons)).1,
            listings: next(Section::Listings),
            levels: next(Section::Levels),
            joins: next(Section::Joins),
            point_of_row: next(Section::PointOfRow),
        }
    }

    pub fn points(&self) -> PointTable<'_> {
        PointTable::new(self.header, self.spacing, self.subcluster_of, self.forest.0)
    }

    /// Leaves the clusters of `config` as the sets of the forest. It ignores the range of counts.
    pub fn work_out(&mut self, rules: Rules, config: &Config) -> Result<()> {
        let drops = self.part_what_must_part(config);
        if config.clusters > 0 {
            let groups = self.part_forced_groups(config);
            ensure(groups <= config.clusters, ErrorKind::TooFewClusters)?;
            self.keep_chosen(rules, config, groups.saturating_sub(1));
            return Ok(());
        }
        self.keep_chosen(rules, config, 0);
        let is_limited =
            config.has_limits() || self.header.limits.splits() || !self.header.has_coordinates();
        if is_limited && (config.max_cluster_size > 0 || drops) {
            self.part_unkept();
            self.keep_what_fits(config);
            if drops {
                self.drop_sets_below(least_kept(config));
            }
        }
        Ok(())
    }

    /// The least count, from that of `config` up, that the limits do not force too many groups for.
    pub fn feasible_count(&mut self, config: &Config) -> usize {
        self.part_what_must_part(config);
        self.part_forced_groups(config).max(config.clusters)
    }

    /// The sets with a point that is not noise. With noise, their sizes become 1 and the others' 0.
    pub fn count_clusters(&mut self, config: &Config) -> usize {
        if !config.noise {
            return self.forest.sizes().count();
        }
        (0..self.forest.len()).for_each(|index| self.forest.set_size(index, 0.0));
        let mut previous = usize::MAX;
        for point in 0..self.header.shape.points {
            let index = self.points().subcluster(point);
            let is_new = index != previous && !self.forest.is_dropped(index);
            if is_new && !self.points().is_outlier(point) {
                self.forest.set_size(index, 1.0);
                previous = index;
            }
        }
        self.forest.sizes().filter(|&size| size > 0.0).count()
    }

    /// Keeps the joins that the rules choose, of those that are not parted.
    pub fn keep_chosen(&mut self, rules: Rules, config: &Config, given_splits: usize) {
        self.forest.part();
        let level = records::<StoredLevel>(self.levels).nth(config.level);
        let choice = Choice {
            header: self.header,
            joins: self.joins,
            given_splits,
            kept: level.unwrap_or_default().kept as usize,
        };
        rules(&choice, config, &mut |anchors| {
            self.forest.join_up_to(anchors, f32::INFINITY);
        });
    }

    fn erase(&mut self) {
        self.forest.erase();
        self.edit(&mut |_, join| join.tie.clear_marks());
    }

    /// Shows each join to `edit`, which may change its marks.
    fn edit(&mut self, edit: &mut dyn FnMut(&mut Forest<'_>, &mut Join)) {
        for index in 0..self.joins.len() / size_of::<Join>() {
            let mut join = record_at(self.joins, index);
            edit(&mut self.forest, &mut join);
            set_record(self.joins, index, join);
        }
    }

    fn part_where(&mut self, is_parted: impl Fn(&mut Forest<'_>, &Join) -> bool) {
        self.edit(&mut |forest, join| {
            if is_parted(forest, join) {
                join.tie.mark(Mark::Parted);
            }
        });
    }

    /// Starts afresh, with the joins that no rules may keep. Returns whether small groups are dropped.
    fn part_what_must_part(&mut self, config: &Config) -> bool {
        self.erase();
        let splits = self.header.limits.splits();
        self.part_where(|_, join| match join.tie.link() {
            Link::Ordinary => false,
            Link::ThroughNoise => config.noise && (config.clusters == 0 || splits),
            Link::Unknown => config.clusters == 0,
            Link::Barred => true,
        });
        let drops = config.noise && least_kept(config) > 0 && self.header.version > 1;
        if drops {
            self.drop_lone_groups(config);
        }
        if drops && splits {
            // They must not be the steps that hold a cluster together.
            self.part_where(|forest, join| {
                (join.anchors.iter()).any(|&anchor| forest.is_dropped(anchor as usize))
            });
        }
        drops
    }

    /// Parts the groups that the limits force apart, and returns their number. Those that are all noise
    /// are dropped and not counted, if the others can meet the count.
    fn part_forced_groups(&mut self, config: &Config) -> usize {
        self.keep_what_fits(config);
        self.part_unkept();
        let (groups, clusters) = (self.forest.sizes().count(), self.count_clusters(config));
        let all = 0..self.forest.len();
        if clusters == groups
            || all.clone().filter(|&it| self.forest.size(it) > 0.0).count() < config.clusters
        {
            return groups;
        }
        self.part_where(|forest, join| forest.size(join.anchors[0] as usize) == 0.0);
        for index in all {
            if self.forest.size(index) == 0.0 {
                self.forest.set_dropped(index);
            }
        }
        clusters
    }

    /// Whether the two sides of a join do not touch.
    fn crosses_a_void(&self, join: &Join, config: &Config) -> bool {
        if let Some(bar) = config.threshold.filter(|_| config.links()) {
            return join.score <= bar;
        }
        // A group of up to K points has edges however far they must reach, so they prove nothing.
        let must_reach = join.tie.lesser_points() as usize <= self.header.neighbors;
        let bar = if must_reach { 1.0 } else { VOID_SCORE };
        join.score == 0.0 || (self.header.method == Method::Adaptive && join.score < bar)
    }

    /// Drops the small groups that touch nothing.
    fn drop_lone_groups(&mut self, config: &Config) {
        self.forest.part();
        for join in records::<Join>(self.joins) {
            if !join.tie.has(Mark::Parted) && !self.crosses_a_void(&join, config) {
                self.forest.join_up_to(join.anchors, f32::INFINITY);
            }
        }
        self.drop_sets_below(least_kept(config));
    }

    /// But none with a promised row.
    fn drop_sets_below(&mut self, least: usize) {
        for (index, lesson) in records::<Lesson>(self.lessons).enumerate() {
            if cfg!(feature = "known") && lesson.promise != NONE {
                self.forest.set_size(index, f32::INFINITY);
            }
        }
        for index in 0..self.forest.len() {
            if self.forest.size(index) < least as f32 {
                self.forest.set_dropped(index);
            }
        }
    }

    /// Parts the joins that the forest does not have.
    fn part_unkept(&mut self) {
        self.part_where(|forest, join| !forest.are_joined(join.anchors));
    }

    /// Keeps the joins that are not parted, strongest first, as far as `max_cluster_size` allows.
    ///
    /// A small group merges late, and may find its neighbour full. Its join then moves to the front
    /// and the merging starts again, so that a link between larger parts gives way instead.
    fn keep_what_fits(&mut self, config: &Config) {
        let most = match config.max_cluster_size {
            most @ 1.. if cfg!(feature = "limits") => most as f32,
            _ => f32::INFINITY,
        };
        let least = match config.min_cluster_size {
            0 => (self.header.neighbors / 2).max(2) as f32,
            least => least as f32,
        };
        for _ in 0..=MOST_REPAIRS {
            self.forest.part();
            for is_urgent in [true, false] {
                for Join { anchors, tie, .. } in records(self.joins) {
                    if !tie.has(Mark::Parted) && tie.has(Mark::Urgent) == is_urgent {
                        self.forest.join_up_to(anchors, most);
                    }
                }
            }
            if !self.hasten_stranded(least, most, config) {
                break;
            }
        }
    }

    /// Marks as urgent the refused joins that strand a crumb or a group below `least`, and says
    /// whether any was new.
    fn hasten_stranded(&mut self, least: f32, most: f32, config: &Config) -> bool {
        let is_adaptive = self.header.method == Method::Adaptive && !config.links();
        let mut has_changed = false;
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
}
