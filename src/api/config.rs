//! The settings of a run.

use crate::api::error::{ensure, ErrorKind, Result};

/// Which clustering method runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
#[non_exhaustive]
pub enum Method {
    /// The default: needs no parameters, ignores the unit of measure, and takes linear memory.
    Adaptive = 0,
    /// DHC-ECS as published. It needs a threshold that suits the data and 2*n*n bytes, and takes
    /// at most 65,536 points.
    Paper = 1,
}

/// How the distance between two points is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
#[non_exhaustive]
pub enum Metric {
    /// The straight-line distance.
    Euclidean = 0,
    /// Euclidean after each column is divided by its standard deviation. Constant columns count
    /// for nothing.
    Standardized = 1,
    /// Euclidean after the columns are decorrelated and standardized. Columns that earlier ones
    /// determine count for nothing. It takes at most 512 columns.
    Mahalanobis = 2,
    /// By direction alone. A row of zeros has none, and is an invalid row.
    Cosine = 3,
    /// Over the globe. Rows are latitude then longitude, in degrees.
    Haversine = 4,
}

/// The distance that the paper method's greedy stage averages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
#[non_exhaustive]
pub enum GreedyDistance {
    /// The shortest path through the neighbour graph: the paper's choice.
    Geodesic = 0,
    /// The metric's own distance.
    Direct = 1,
}

impl Method {
    pub(crate) fn from_number(number: u32) -> Option<Self> {
        [Self::Adaptive, Self::Paper].get(number as usize).copied()
    }
}

impl Metric {
    pub(crate) fn from_number(number: u32) -> Option<Self> {
        use Metric::*;
        let all = [Euclidean, Standardized, Mahalanobis, Cosine, Haversine];
        all.get(number as usize).copied()
    }

    pub(crate) fn is_built(self) -> bool {
        match self {
            Self::Euclidean => true,
            Self::Standardized | Self::Mahalanobis => cfg!(feature = "whitening"),
            Self::Cosine => cfg!(feature = "cosine"),
            Self::Haversine => cfg!(feature = "haversine"),
        }
    }
}

/// The paper's typical T_s.
pub(crate) const PAPER_THRESHOLD: f32 = 0.38;
/// The fewest rows that make a cluster, unless `min_cluster_size` is lower.
pub(crate) const HANDFUL: usize = 3;
const MAX_THREADS: usize = 1024;

/// The settings of a run. For the counts, 0 means "choose for me".
///
/// Start from [`Config::new`] or [`Config::paper`] and set fields; new ones may appear.
///
/// ```
/// let mut config = dhc::Config::new();
/// config.min_cluster_size = 10;
/// config.noise = true;
/// assert!(dhc::scratch_size(1000, 2, &config).is_ok());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// Which method runs.
    pub method: Method,
    /// How distance is measured.
    pub metric: Metric,
    /// The distance that the paper method's greedy stage averages.
    pub greedy_distance: GreedyDistance,
    /// K, the neighbours of each point in the graph. It is lowered to fit small inputs, and the
    /// adaptive method uses at most 32.
    pub neighbors: usize,
    /// T_n, the number of sub-clusters at which greedy merging stops.
    pub subclusters: usize,
    /// Return exactly this many clusters. It overrides `threshold` and `level`.
    pub clusters: usize,
    /// The fewest rows (or the least weight) in a cluster.
    pub min_cluster_size: usize,
    /// T_s: merging stops when no pair scores above it. `None` is 0.38 for the paper method, and
    /// the automatic cut for the adaptive one.
    pub threshold: Option<f32>,
    /// r, how strongly uneven edge weights mute the LS and DS terms. The paper uses 3.
    pub randomness: f32,
    /// Label outliers -1.
    pub noise: bool,
    /// Label invalid rows -1 instead of failing: NaN, infinity, a zero vector under the cosine
    /// metric, or an impossible latitude.
    pub skip_invalid_rows: bool,
    /// How many threads work at once; 0 is one for each core. Without the `std` feature or a
    /// [`Pool`](crate::Pool) the calling thread does all the work. Labels do not depend on it.
    pub threads: usize,
    /// Points this close or closer share a cluster, and so do chains of them. It is in the metric's
    /// unit: kilometres for haversine, and one minus the cosine for cosine. 0 is not set.
    pub join_distance: f32,
    /// Every cluster is connected by steps no longer than this. 0 is not set. Equal to
    /// `join_distance`, it gives plain Euclidean clustering by that radius.
    pub split_distance: f32,
    /// The most rows (or weight) in a cluster. Larger ones are parted at their weakest links, but
    /// never between identical rows or within `join_distance`. 0 is not set.
    pub max_cluster_size: usize,
    /// Find the exact neighbours even among many points of many dimensions, where the adaptive
    /// method would search approximately. The paper method's search is always exact.
    pub exact_neighbors: bool,
    /// Return the best level with at least this many clusters, or else exactly this many. 0 is not set.
    pub min_clusters: usize,
    /// Return the best level with at most this many clusters, or else exactly this many. 0 is not set.
    pub max_clusters: usize,
    /// Which of [`Model::levels`](crate::Model::levels) to cut at. Unless it is 0, the default, it
    /// overrides `threshold`, `min_clusters` and `max_clusters`.
    pub level: usize,
    /// Two groups are one cluster while the mean distance between their rows is at most this, as in
    /// average linkage. That is the root mean square for Euclidean distances, and the mean of one minus
    /// the cosine for cosine. Single rows and pairs are clusters, or noise with `noise`. 0 is not set.
    pub mean_distance: f32,
}

impl Config {
    /// The adaptive method with its defaults, on one thread.
    pub const fn new() -> Self {
        Self {
            method: Method::Adaptive,
            metric: Metric::Euclidean,
            greedy_distance: GreedyDistance::Geodesic,
            neighbors: 0,
            subclusters: 0,
            clusters: 0,
            min_cluster_size: 0,
            threshold: None,
            randomness: 3.0,
            noise: false,
            skip_invalid_rows: false,
            threads: 1,
            join_distance: 0.0,
            split_distance: 0.0,
            max_cluster_size: 0,
            exact_neighbors: false,
            min_clusters: 0,
            max_clusters: 0,
            level: 0,
            mean_distance: 0.0,
        }
    }

    /// The paper method with its typical settings: K = 10, T_n = √N, T_s = 0.38, r = 3.
    pub const fn paper() -> Self {
        Self {
            method: Method::Paper,
            ..Self::new()
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        ensure(self.neighbors != 1, ErrorKind::BadNeighbors)?;
        ensure(is_amount(self.randomness), ErrorKind::BadRandomness)?;
        ensure(self.threads <= MAX_THREADS, ErrorKind::BadThreads)?;
        self.validate_cut()?;
        let method_is_built = self.method != Method::Paper || cfg!(feature = "paper");
        ensure(
            method_is_built && self.metric.is_built(),
            ErrorKind::NotBuilt,
        )
    }

    pub(crate) fn validate_cut(&self) -> Result<()> {
        ensure(
            self.threshold.is_none_or(is_amount),
            ErrorKind::BadThreshold,
        )?;
        let count = self.least_count();
        ensure(self.clamp_count(count) == count, ErrorKind::BadRange)?;
        if self.mean_distance != 0.0 {
            ensure(cfg!(feature = "mean-distance"), ErrorKind::NotBuilt)?;
            ensure(is_amount(self.mean_distance), ErrorKind::BadMeanDistance)?;
            let is_alone = self.method == Method::Adaptive
                && (self.threshold, self.subclusters) == (None, 0)
                && (self.join_distance, self.split_distance) == (0.0, 0.0);
            ensure(is_alone, ErrorKind::MeanDistanceSetting)?;
        }
        let (join, split) = (self.join_distance, self.split_distance);
        if join == 0.0 && split == 0.0 && self.max_cluster_size == 0 {
            return Ok(());
        }
        ensure(cfg!(feature = "limits"), ErrorKind::NotBuilt)?;
        ensure(is_amount(join) && is_amount(split), ErrorKind::BadDistance)?;
        ensure(split == 0.0 || join <= split, ErrorKind::JoinAboveSplit)?;
        ensure(
            self.max_cluster_size == 0 || self.max_cluster_size >= self.min_cluster_size,
            ErrorKind::MaxBelowMin,
        )
    }

    /// The fewest clusters that the cut may have, or 0.
    pub(crate) fn least_count(&self) -> usize {
        match self.clusters {
            0 => self.min_clusters,
            clusters => clusters,
        }
    }

    /// The fewest rows in a group that stands apart.
    pub(crate) fn least_group(&self) -> usize {
        match self.min_cluster_size {
            0 => HANDFUL,
            given => given.min(HANDFUL),
        }
    }

    /// The fewest distinct points that the settings need.
    pub(crate) fn least_points(&self) -> usize {
        self.least_count().max(self.subclusters)
    }

    /// Whether near copies may count as one point. These limits are promises about rows that differ,
    /// however little.
    pub(crate) fn may_gather_copies(&self) -> bool {
        self.is_adaptive() && self.join_distance == 0.0 && self.max_cluster_size == 0
    }

    /// A graph's lengths are all that the distances have to go by.
    pub(crate) fn may_smooth_graph(&self) -> bool {
        cfg!(feature = "wide") && self.is_adaptive() && !self.has_distances()
    }

    /// The nearest count from `min_clusters` to `max_clusters`.
    pub(crate) fn clamp_count(&self, clusters: usize) -> usize {
        match self.max_clusters {
            0 => clusters.max(self.min_clusters),
            most => clusters.max(self.min_clusters).min(most),
        }
    }

    /// Whether the distances are equal, and so leave nothing for a method to decide.
    pub(crate) fn is_one_radius(&self) -> bool {
        self.has_distances() && self.join_distance == self.split_distance
    }

    /// False at compile time in a build without the feature `limits`.
    pub(crate) fn has_distances(&self) -> bool {
        cfg!(feature = "limits") && (self.join_distance > 0.0 || self.split_distance > 0.0)
    }

    pub(crate) fn has_limits(&self) -> bool {
        self.has_distances() || (cfg!(feature = "limits") && self.max_cluster_size > 0)
    }

    /// Whether the default method runs, which alone may move or gather points.
    pub(crate) fn is_adaptive(&self) -> bool {
        !self.is_paper() && !self.links()
    }

    /// Whether average linkage runs. False at compile time in a build without the feature `mean-distance`.
    pub(crate) fn links(&self) -> bool {
        cfg!(feature = "mean-distance") && self.mean_distance > 0.0
    }

    /// False at compile time in a build without the paper method, so that its code drops out.
    pub(crate) fn is_paper(&self) -> bool {
        cfg!(feature = "paper") && self.method == Method::Paper
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}

pub(crate) fn is_amount(value: f32) -> bool {
    value.is_finite() && value >= 0.0
}
