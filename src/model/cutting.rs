//! The steps of a cut that need the joins and the sub-clusters, but no point.

use super::forest::Forest;
use super::format::Header;
use crate::api::config::{Config, Method};
use crate::hierarchy::cut::Joins;
use crate::hierarchy::marks::{
    marks_of, set_marks, BARRED, LINK_BITS, PARTED, THROUGH_NOISE, UNKNOWN, URGENT,
};
use crate::hierarchy::Standing;

/// The adaptive method's odds below which two groups do not touch, whatever edges they have.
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
        Joins(self.joins).len()
    }

    fn anchors(&self, index: usize) -> [u32; 2] {
        Joins(self.joins).get(index).anchors
    }

    fn has(&self, index: usize, mark: u32) -> bool {
        marks_of(self.joins, index) & mark != 0
    }

    /// Whether the two sides of a join do not touch.
    fn crosses_a_void(&self, index: usize) -> bool {
        let join = Joins(self.joins).get(index);
        // A group of up to K points has edges however far they must reach, so they prove nothing.
        let must_reach = join.lesser_points as usize <= self.header.neighbors;
        let bar = if must_reach { 1.0 } else { VOID_SCORE };
        join.score == 0.0 || (self.header.method == Method::Adaptive && join.score < bar)
    }

    /// Whether the odds are that the two sides of a join are one cluster.
    fn is_likely(&self, index: usize) -> bool {
        self.header.method == Method::Adaptive && Joins(self.joins).get(index).score > 1.0
    }

    /// Keeps the joins that the method's own rules choose, of those that are not parted.
    /// `given` is the number of clusters, beyond one, that the parted ones already make.
    pub fn keep_chosen(&mut self, config: &Config, given: usize) {
        self.forest.part();
        let mut cutter = self.header.cutter(self.joins);
        cutter.given_splits = given;
        cutter.cut(config, &mut |join| {
            self.forest.join(join.anchors);
        });
    }

    /// Drops the groups below `least` that touch nothing.
    pub fn drop_lone_groups(&mut self, least: usize) {
        self.forest.part_with_sizes();
        for index in 0..self.len() {
            if !self.has(index, PARTED) && !self.crosses_a_void(index) {
                self.forest.join_up_to(self.anchors(index), f32::INFINITY);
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
        for index in 0..self.len() {
            let is_parted = match marks_of(self.joins, index) & LINK_BITS {
                BARRED => true,
                UNKNOWN => config.clusters == 0,
                THROUGH_NOISE => {
                    config.noise && (config.clusters == 0 || self.header.limits.splits())
                }
                _ => false,
            };
            set_marks(self.joins, index, PARTED, is_parted);
        }
    }

    /// Parts the joins of dropped groups, which must not be the steps that hold a cluster together.
    pub fn part_dropped(&mut self) {
        self.part_where(|forest, anchors| {
            anchors
                .iter()
                .any(|&anchor| forest.standing(anchor as usize) >= Standing::Dropped)
        });
    }

    /// Parts the joins that the forest does not have.
    pub fn part_unkept(&mut self) {
        self.part_where(|forest, anchors| !forest.are_joined(anchors));
    }

    pub fn part_where(&mut self, is_parted: impl Fn(&mut Forest<'_>, [u32; 2]) -> bool) {
        for index in 0..self.len() {
            let anchors = self.anchors(index);
            if is_parted(&mut self.forest, anchors) {
                set_marks(self.joins, index, PARTED, true);
            }
        }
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
            for turn in [URGENT, 0] {
                for index in 0..self.len() {
                    if marks_of(self.joins, index) & (PARTED | URGENT) == turn {
                        self.forest.join_up_to(self.anchors(index), most);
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
        let mut has_changed = false;
        for index in 0..self.len() {
            let anchors = self.anchors(index);
            let crumb = if self.is_likely(index) {
                CRUMB_SHARE * most
            } else {
                0.0
            };
            if !self.has(index, PARTED | URGENT)
                && !self.forest.are_joined(anchors)
                && (anchors.iter())
                    .any(|&anchor| self.forest.size(anchor as usize) < least.max(crumb))
            {
                set_marks(self.joins, index, URGENT, true);
                has_changed = true;
            }
        }
        has_changed
    }

    pub fn clear_marks(&mut self) {
        (0..self.len()).for_each(|index| set_marks(self.joins, index, PARTED | URGENT, false));
    }
}
