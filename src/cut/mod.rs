//! Cuts a model's tree into clusters: a draft is worked out, and committed only if it succeeds.

mod choice;
mod commit;
mod draft;
mod forest;
pub(crate) mod linked;
mod older;
pub(crate) mod rules;
#[cfg(test)]
mod tests;

pub(crate) use choice::Choice;

use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::levels::{StoredLevel, MAX_LEVELS};
use crate::model::{format::Section, Model, Summary};
use crate::support::little_endian::set_record;
use draft::Draft;

/// Chooses the joins that stay. Each format version has its own.
type Rules = fn(&Choice<'_>, &Config, choice::Keep<'_>);

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    /// Cuts the hierarchy again by the `clusters`, `level`, `min_clusters`, `max_clusters`,
    /// `threshold`, `min_cluster_size`, `max_cluster_size`, `noise` and, if it was fitted with one,
    /// `mean_distance` of `config`. The labels are
    /// those of a fresh run that has the same sub-clusters. The fit's distances still hold, and
    /// `config` may only repeat them. On an error no byte of the model changes.
    pub fn cut(&mut self, config: &Config) -> Result<Summary> {
        let rules = older::rules_of(&self.header).unwrap_or(rules::choose);
        self.relabel(rules, config)?;
        self.seal();
        Ok(self.summary())
    }

    /// A cut that leaves the stored header behind.
    pub(crate) fn relabel(&mut self, rules: Rules, config: &Config) -> Result<()> {
        let outcome = self.draft_and_commit(rules, config);
        outcome.map_err(|error| self.blame_promises(error))
    }

    fn draft_and_commit(&mut self, rules: Rules, config: &Config) -> Result<()> {
        self.check_cut(config)?;
        let levels = self.stored_levels().count();
        let config = &linked::with_distance(&self.header, config)?;
        let mut draft = Draft::new(self);
        let range = config.min_clusters | config.max_clusters;
        let config = &match (config.clusters, config.level, range) {
            (0, 0, 1..) => settle_range(&mut draft, rules, config, levels)?,
            _ => *config,
        };
        draft.work_out(rules, config)?;
        draft.commit(config);
        Ok(())
    }

    /// The cut of the default settings, in which nothing forces a split or makes noise.
    pub(crate) fn relabel_by_default(&mut self) {
        let (mut draft, config) = (Draft::new(self), &Config::new());
        draft.keep_chosen(rules::choose_bodies, config, 0);
        draft.commit(config);
    }

    /// Fills in the levels' counts, and drops a level that sizes or noise have made like a better one.
    pub(crate) fn count_levels(&mut self, config: &Config) -> Result<()> {
        let (mut trial, mut levels, mut count) = (*config, [StoredLevel::default(); MAX_LEVELS], 0);
        (trial.clusters, trial.threshold) = (0, None);
        for index in 0..MAX_LEVELS {
            let Some(level) = self.stored_level(index) else {
                break;
            };
            trial.level = index;
            let mut draft = Draft::new(self);
            draft.work_out(rules::choose, &trial)?;
            let clusters = draft.count_clusters(&trial) as u32;
            if levels[..count].iter().all(|it| it.clusters != clusters) {
                (levels[count], count) = (StoredLevel { clusters, ..level }, count + 1);
            }
        }
        let stored = &mut self.bytes.as_mut()[self.layout.range(Section::Levels)];
        for (index, level) in levels.iter().copied().enumerate().filter(|_| count > 0) {
            set_record(stored, index, level);
        }
        Ok(())
    }

    fn check_cut(&self, config: &Config) -> Result<()> {
        self.require_hierarchy()?;
        config.validate_cut()?;
        // A count overrides a level, and a level the range.
        let (count, level) = match (config.clusters, config.level) {
            (0, level @ 1..) => (0, level),
            _ => (config.least_count(), 0),
        };
        ensure(count <= self.header.shape.points, ErrorKind::TooFewPoints)?;
        let is_listed = level == 0 || level < self.stored_levels().count();
        ensure(is_listed, ErrorKind::BadLevel)?;
        let limits = self.header.limits;
        let is_built = (cfg!(feature = "limits") || !limits.is_set())
            && (cfg!(feature = "known") || !self.header.is_taught)
            && (cfg!(feature = "mean-distance") || !self.header.is_linked())
            && (cfg!(feature = "graph") || self.header.has_coordinates());
        ensure(is_built, ErrorKind::NotBuilt)?;
        let has_its_tree = !config.links() || self.header.is_linked();
        ensure(has_its_tree, ErrorKind::NeedsNewFit)?;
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
}

/// Turns a range into the best level whose count is in it, or else the count nearest to the default's.
fn settle_range(
    draft: &mut Draft<'_>,
    rules: Rules,
    config: &Config,
    levels: usize,
) -> Result<Config> {
    let (mut trial, mut nearest) = (*config, 0);
    for level in 0..config.threshold.map_or(levels.max(1), |_| 1) {
        trial.level = level;
        draft.work_out(rules, &trial)?;
        let clusters = draft.count_clusters(&trial);
        let allowed = config.clamp_count(clusters);
        // One cluster is always among the levels, so it is no finding.
        if allowed == clusters && (level == 0 || allowed > 1) {
            return Ok(trial);
        } else if level == 0 {
            nearest = allowed;
        }
    }
    trial.clusters = nearest;
    trial.clusters = config.clamp_count(draft.feasible_count(&trial));
    Ok(trial)
}
