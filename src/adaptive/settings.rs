//! The configuration, resolved for a number of distinct points.

use crate::api::config::{Config, HANDFUL};
use crate::lanes::{greater, sqrt};
use crate::neighbors::graph::Graph;
use crate::support::maths::ln;
use crate::tree::Shape;

/// The most neighbours that the method uses, however many are asked for.
pub(super) const MAX_K: usize = 32;
/// With this many, a chance gap disconnects a line of random points less than once in a million.
const LARGE_K: usize = 14;

/// Beyond three dimensions, large groups of one cloud are wedges that meet mostly at its thin rim, which
/// reads as a valley. This is about the largest size that the score is fitted on in each dimension.
fn largest_group(dimension: f32) -> usize {
    (12.0 + 50.0 / greater(dimension - 3.0, 0.0)) as usize
}

/// No size here falls as the points grow.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub points: usize,
    pub k: usize,
    /// The fewest rows in a group that stands apart.
    pub least_group: usize,
    /// Stage 1 leaves no group lighter than this, if it has an edge to follow.
    pub least_mass: f32,
    /// An edge within this many times the fine spacing is never a gap.
    pub least_stretch: f32,
    /// Stage 1 grows each group to this many points, unless it stands apart.
    pub grown_size: usize,
    /// Stage 1 stops at this many groups, which a cut to `clusters` needs.
    pub least_subclusters: usize,
    /// Stage 1 goes on to this many groups, even if they stand apart.
    pub most_subclusters: usize,
    /// The sub-clusters that scratch has room for.
    pub room: usize,
    /// Stage 2 has memory for this many sub-clusters and pairs of them together.
    pub slots: usize,
    pub randomness: f32,
}

impl Settings {
    pub fn new(shape: Shape, rows: usize, config: &Config) -> Self {
        let points = shape.points;
        // K grows as ln N, which keeps one cluster connected, but leaves room for two.
        let by_size = ((1.2 * ln(points as f32) + 4.8) as usize).min((points / 2).max(3) - 1);
        let k = match config.neighbors {
            0 => by_size.min(LARGE_K),
            given => given.min(MAX_K),
        };
        let k = k.max(1).min(points.saturating_sub(1));

        let least_group = config.least_group();
        let (count, wanted) = (config.least_count(), config.clusters.saturating_mul(2));
        let root = sqrt(points as f32);
        let (grown_size, most_subclusters) = match config.subclusters {
            // 2 to 4 sqrt(N) groups result, with room for every least group to stand apart. Up to
            // some thousands of points they stay small, or a group would span clusters of ten.
            0 => (
                greater(3.0 + 0.1 * root, 0.22 * root - 5.0) as usize,
                (rows / least_group + 16).max(64),
            ),
            given => (points / given / 2, given),
        };
        let most_subclusters = most_subclusters.max(wanted).max(count).min(points);
        // Each component of the graph has more than K points, and is at least one sub-cluster.
        let least_component = config.neighbors.wrapping_sub(1).min(3) + 2;
        let room = most_subclusters
            .max(points / least_component + 4)
            .min(points);

        // Sub-clusters in a plane touch a few others, and in many dimensions nearly all.
        let affordable = match shape.dim {
            1 | 2 => points / 3 + (points / 8).min(70) + 80,
            dim => points.saturating_mul(dim.clamp(40, 160)) / 40 + 80,
        };
        let asked_for = wanted.max(config.subclusters).min(points);
        Self {
            points,
            k,
            least_group,
            // A count can be so high that clusters must be smaller than that.
            least_mass: least_group.min(points / count.saturating_mul(2).max(1)) as f32,
            least_stretch: 0.0,
            grown_size: grown_size
                .max(HANDFUL + 1)
                .min(points / wanted.saturating_mul(2).max(1)),
            least_subclusters: count.max(config.subclusters).min(points),
            most_subclusters,
            room,
            slots: affordable.max(4 * asked_for),
            randomness: config.randomness,
        }
    }

    /// Makes room for a caller that divides the sub-clusters, between the stages, into this many.
    pub fn with_room_for(self, subclusters: usize) -> Self {
        let more = subclusters.saturating_sub(self.room);
        Self {
            room: self.room + more,
            slots: self.slots + 2 * more,
            ..self
        }
    }

    /// In many dimensions a group of a given size reaches farther, and would span several clusters.
    /// Once smoothing has taken the noise out, smaller groups can be judged.
    pub(super) fn grown_size_in(&self, graph: &Graph<'_>, dimension: f32) -> usize {
        let size = self.grown_size.min(largest_group(dimension));
        if !(cfg!(feature = "wide") && graph.is_smoothed) {
            return size;
        }
        // Nearly all sub-clusters touch there, so their number is kept down.
        let least = HANDFUL.max(self.points / 4000);
        (self.grown_size / 5).max(least).min(size)
    }

    /// Beyond this many pairs of sub-clusters, only those with the nearest edges are kept.
    pub(super) fn max_pairs(&self, subclusters: usize) -> usize {
        self.slots.saturating_sub(subclusters).max(subclusters / 3)
    }
}
