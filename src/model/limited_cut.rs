//! A cut that must leave some joins undone whatever the method makes of them: for `split_distance`,
//! for `max_cluster_size`, or because the caller's graph falls apart.

use super::Model;
use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::hierarchy::Standing;

impl<B: AsRef<[u8]>> Model<B> {
    /// The `join_distance` that it was fitted with, or 0. It holds for every cut.
    pub fn join_distance(&self) -> f32 {
        self.header.limits.join_distance
    }

    /// The `split_distance` that it was fitted with, or 0. It holds for every cut.
    pub fn split_distance(&self) -> f32 {
        self.header.limits.split_distance
    }

    /// Whether a cut by `config` is of this kind. False at compile time without both features.
    pub(super) fn is_limited(&self, config: &Config) -> Result<bool> {
        let limits = self.header.limits;
        let is_built = (cfg!(feature = "limits") || !limits.is_set())
            && (cfg!(feature = "graph") || self.header.has_coordinates());
        ensure(is_built, ErrorKind::NotBuilt)?;
        if config.has_limits() {
            let agrees = |asked: f32, fitted: f32| asked == 0.0 || asked == fitted;
            let is_possible = agrees(config.join_distance, limits.join_distance)
                && agrees(config.split_distance, limits.split_distance)
                && self.subclusters_fit(config.max_cluster_size);
            ensure(is_possible, ErrorKind::NeedsNewFit)?;
        }
        Ok(config.has_limits()
            || limits.splits()
            || (cfg!(feature = "graph") && !self.header.has_coordinates()))
    }

    /// Why a cut cannot give more clusters than there are sub-clusters.
    pub(super) fn shortage(&self) -> ErrorKind {
        if self.header.limits.is_one_radius() {
            ErrorKind::TooManyClusters
        } else {
            ErrorKind::TooFewSubclusters
        }
    }

    /// Whether each sub-cluster above `most` is one that no fit could part.
    fn subclusters_fit(&self, most: usize) -> bool {
        let limits = self.header.limits;
        let fits = |index: usize| {
            let subcluster = self.subcluster(index);
            let fitted = limits.max_cluster_size;
            let has_resisted = fitted > 0 && subcluster.size > fitted as f32;
            subcluster.size <= most as f32 || subcluster.points == 1 || has_resisted
        };
        most == 0 || limits.is_one_radius() || (0..self.header.subclusters).all(fits)
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    /// Leaves the clusters in the forest.
    #[inline(never)]
    pub(super) fn cut_within_limits(&mut self, config: &Config) -> Result<()> {
        let least = self.least_lone_group(config);
        let mut cutting = self.cutting();
        cutting.part_unlinked(config);
        if let Some(least) = least {
            cutting.drop_lone_groups(least);
            if cutting.header.limits.splits() {
                cutting.part_dropped();
            }
        }
        let outcome = if config.clusters > 0 {
            self.cut_to_count_within_limits(config)
        } else {
            cutting.keep_chosen(config, 0);
            if config.max_cluster_size > 0 || least.is_some() {
                cutting.part_unkept();
                cutting.keep_what_fits(config);
                least.inspect(|&least| cutting.drop_sets_below(least));
                cutting.forest.forget_sizes();
            }
            Ok(())
        };
        self.cutting().clear_marks();
        outcome
    }

    /// Finds the groups that the limits force apart, and lets the method make the other splits.
    fn cut_to_count_within_limits(&mut self, config: &Config) -> Result<()> {
        let mut cutting = self.cutting();
        cutting.keep_what_fits(config);
        cutting.part_unkept();
        cutting.forest.forget_sizes();
        let mut groups = cutting.forest.count_sets();
        if config.noise {
            groups -= self.discount_groups_of_noise(config.clusters);
        }
        ensure(groups <= config.clusters, ErrorKind::TooFewClusters)?;
        self.cutting().keep_chosen(config, groups - 1);
        Ok(())
    }

    /// A group that stands apart and is all noise is no cluster, unless the count needs it. Sets
    /// such groups aside, and returns their number.
    fn discount_groups_of_noise(&mut self, clusters: usize) -> usize {
        self.flag_sets_with_a_kept_point();
        let mut cutting = self.cutting();
        let forest = &mut cutting.forest;
        let others = (0..forest.len()).filter(|&index| forest.is_flagged(index));
        if others.count() < clusters {
            return 0;
        }
        let mut of_noise = 0;
        for index in 0..forest.len() {
            if !forest.is_flagged(index) {
                forest.set_standing(index, Standing::Discounted);
                of_noise += usize::from(forest.is_root(index));
            }
        }
        cutting.part_where(|forest, [anchor, _]| {
            forest.standing(anchor as usize) == Standing::Discounted
        });
        of_noise
    }
}
