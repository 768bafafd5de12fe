//! How a tree of average linkage is cut. A join's score is one over its mean distance.

use super::choice::{Choice, Keep};
use super::draft::Draft;
use crate::api::{config::Config, error::Result};
use crate::lanes::lesser;
use crate::model::{format::Header, members};
use crate::support::maths::ln;

/// A merge at exactly the distance is kept, though both are rounded.
pub(crate) fn bar_of(mean_distance: f32) -> f32 {
    lesser((1.0 - 8.0 * f32::EPSILON) / mean_distance, 0.5 * f32::MAX)
}

/// Such a tree is cut by its scores, at the distance that is given or else its own.
pub(super) fn with_distance(header: &Header, config: &Config) -> Result<Config> {
    let mut config = *config;
    if cfg!(feature = "mean-distance") && header.is_linked() {
        if !config.links() {
            config.mean_distance = header.mean_distance;
            config.validate_cut()?;
        }
        config.threshold = Some(bar_of(config.mean_distance));
    }
    Ok(config)
}

/// Merges beyond the distance are undone first, and single rows use up no cluster.
pub(super) fn by_count(choice: &Choice<'_>, config: &Config, keep: Keep<'_>) {
    let bar = bar_of(config.mean_distance);
    let merit = |nearness: f32, share: f32| {
        1e3 * f32::from(nearness <= 1.0) - 3.0 * ln(nearness) + lesser(ln(share), 0.0)
    };
    choice.by_count(config, &|join, share| merit(join.score / bar, share), keep);
}

/// In a cut with noise, a smaller group that touches nothing is noise.
pub(super) fn least_kept(config: &Config) -> usize {
    match config.min_cluster_size {
        0 if config.links() => config.least_group(),
        least => least,
    }
}

impl Draft<'_> {
    /// Notes the distance of the committed cut, and lists each cluster's members for prediction.
    pub(super) fn commit_distance(&mut self, config: &Config) {
        if config.links() {
            self.header.mean_distance = config.mean_distance;
            let listings = core::mem::take(&mut self.listings);
            members::list(&self.points(), listings);
        }
    }
}
