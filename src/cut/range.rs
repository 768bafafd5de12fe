//! The cuts that take several tries: to a range of counts, and to count each level's clusters.

use super::Rules;
use crate::api::config::Config;
use crate::api::error::Result;
use crate::levels::{StoredLevel, MAX_LEVELS};
use crate::model::format::Section;
use crate::model::Model;
use crate::support::little_endian::set_record;

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    /// Takes the best level whose count is in the range, or else the count nearest to the default's.
    pub(super) fn cut_to_range(&mut self, rules: Rules, config: &Config) -> Result<()> {
        let mut trial = *config;
        // Only this can fail, so it goes first and the current cut stays.
        if (1..self.header.subclusters).contains(&config.max_clusters) {
            trial.clusters = config.max_clusters;
            self.drive_cut(rules, &trial)?;
        }
        let levels = self.stored_levels().count() * usize::from(config.threshold.is_none());
        let mut nearest = 0;
        for level in 0..levels.max(1) {
            (trial.clusters, trial.level) = (0, level);
            self.drive_cut(rules, &trial)?;
            let allowed = config.clamp_count(self.header.clusters);
            // One cluster is always among the levels, so it is no finding.
            if allowed == self.header.clusters && (level == 0 || allowed > 1) {
                return Ok(());
            } else if level == 0 {
                nearest = allowed;
            }
        }
        trial.clusters = nearest;
        self.drive_cut(rules, &trial)
    }

    /// Fills in the levels' counts, and drops a level that sizes or noise have made like a better one.
    pub(crate) fn count_levels(&mut self, rules: Rules, config: &Config) -> Result<()> {
        let (mut trial, mut levels, mut count) = (*config, [StoredLevel::default(); MAX_LEVELS], 0);
        (trial.clusters, trial.threshold) = (0, None);
        for index in 0..MAX_LEVELS {
            let Some(level) = self.stored_level(index) else {
                break;
            };
            trial.level = index;
            self.drive_cut(rules, &trial)?;
            let clusters = self.header.clusters as u32;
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
}
