//! Cuts a model's tree into clusters. A cut needs no scratch: it works in the model's own bytes.

mod choice;
mod forest;
mod numbering;
mod parting;
mod range;
pub(crate) mod rules;
#[cfg(test)]
mod tests;
mod version_1;
mod version_2;

pub(crate) use choice::Choice;

use crate::api::config::{Config, Method};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::model::format::Section;
use crate::model::{Model, Summary};
use forest::Forest;
use parting::Cutting;

/// Chooses the joins that stay. It is a pointer, so that firmware holds only the rules that its calls name.
type Rules = fn(&Choice<'_>, &Config, choice::Keep<'_>);

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    /// Cuts the hierarchy again by the `clusters`, `level`, `min_clusters`, `max_clusters`,
    /// `threshold`, `min_cluster_size`, `max_cluster_size` and `noise` of `config`. The labels are
    /// those of a fresh run that has the same sub-clusters. The fit's distances still hold, and
    /// `config` may only repeat them. On an error the current cut stays.
    pub fn cut(&mut self, config: &Config) -> Result<Summary> {
        let rules = match (self.header.method, self.header.version) {
            (Method::Adaptive, 1) => version_1::choose,
            (Method::Adaptive, 2) => version_2::choose,
            _ => rules::choose,
        };
        self.relabel(rules, config)?;
        self.seal();
        Ok(self.summary())
    }

    /// A cut that leaves the stored header behind.
    pub(crate) fn relabel(&mut self, rules: Rules, config: &Config) -> Result<()> {
        self.check_cut(config)?;
        match (
            config.clusters,
            config.level,
            config.min_clusters | config.max_clusters,
        ) {
            (0, 0, 1..) => self.cut_to_range(rules, config),
            _ => self.drive_cut(rules, config),
        }
    }

    #[inline(never)]
    fn drive_cut(&mut self, rules: Rules, config: &Config) -> Result<()> {
        self.drive_cut_inline(rules, config)
    }

    /// The steps of every cut. Where the settings are constant, it loses those that they rule out.
    #[inline(always)]
    pub(crate) fn drive_cut_inline(&mut self, rules: Rules, config: &Config) -> Result<()> {
        let level = self.stored_level(config.level).unwrap_or_default();
        let splits = self.header.limits.splits();
        // Some joins must then stay undone, whatever the rules make of them.
        let is_limited = config.has_limits()
            || splits
            || (cfg!(feature = "graph") && !self.header.has_coordinates());
        let least = config.min_cluster_size;
        let drops_lone_groups = config.noise && least > 0 && self.header.version > 1;
        let marked_noise = core::mem::replace(&mut self.header.marks_noise, config.noise);

        let mut cutting = self.cutting();
        cutting.forest.start();
        if is_limited || config.noise {
            cutting.part_unlinked(config);
        }
        if drops_lone_groups {
            cutting.drop_lone_groups(least);
            if splits {
                cutting.part_dropped();
            }
        }
        let mut forced_groups = 1;
        if is_limited && config.clusters > 0 {
            forced_groups = self.count_forced_groups(config);
        }
        let mut cutting = self.cutting();
        if forced_groups > config.clusters.max(1) {
            cutting.clear_marks();
            cutting.forest.abandon();
            self.header.marks_noise = marked_noise;
            return Err(ErrorKind::TooFewClusters.into());
        }
        cutting.keep_chosen(rules, config, forced_groups - 1, level.kept as usize);
        if is_limited && config.clusters == 0 && (config.max_cluster_size > 0 || drops_lone_groups)
        {
            cutting.part_unkept();
            cutting.keep_what_fits(config);
            if drops_lone_groups {
                cutting.drop_sets_below(least);
            }
            cutting.forest.forget_sizes();
        }
        if is_limited || config.noise {
            cutting.clear_marks();
        }
        if config.noise && config.clusters > 0 {
            self.spare_clusters_of_noise();
        }
        self.number_by_first_appearance();
        Ok(())
    }

    /// Parts the joins between the groups that the limits force apart, and returns their number.
    fn count_forced_groups(&mut self, config: &Config) -> usize {
        let mut cutting = self.cutting();
        cutting.keep_what_fits(config);
        cutting.part_unkept();
        cutting.forest.forget_sizes();
        let mut groups = cutting.forest.count_sets();
        if config.noise {
            groups -= self.discount_groups_of_noise(config.clusters);
        }
        groups
    }

    fn check_cut(&self, config: &Config) -> Result<()> {
        self.require_hierarchy()?;
        config.validate_cut()?;
        let (count, levels) = (config.least_count(), self.stored_levels().count());
        ensure(count <= self.header.shape.points, ErrorKind::TooFewPoints)?;
        ensure(config.level < levels.max(1), ErrorKind::BadLevel)?;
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
        let shortage = if limits.is_one_radius() {
            ErrorKind::TooManyClusters
        } else {
            ErrorKind::TooFewSubclusters
        };
        ensure(count <= self.header.subclusters, shortage)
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

    fn forest(&mut self) -> Forest<'_> {
        Forest(&mut self.bytes.as_mut()[self.layout.range(Section::Subclusters)])
    }

    fn cutting(&mut self) -> Cutting<'_> {
        let joins = self.layout.range(Section::Joins);
        let (front, back) = self.bytes.as_mut().split_at_mut(joins.start);
        Cutting {
            header: &self.header,
            forest: Forest(&mut front[self.layout.range(Section::Subclusters)]),
            joins: &mut back[..joins.len()],
        }
    }
}
