//! Clustering that needs no parameters and no heap.
//!
//! Give it rows of numbers, and it labels the groups in them, whatever their number, shape or size.
//! Unlike DBSCAN it needs no radius, and unlike k-means no count.
//!
//! 1. It links each point to its nearest neighbours.
//! 2. Along those links it gathers the points into small groups, the *sub-clusters*.
//! 3. It merges touching groups, the most alike first, into a tree. A small fitted network scores each
//!    merge from the gap, the neck and the dip in density between the two sides.
//! 4. It cuts the tree where the answer depends least on the exact score. Other good cuts are listed as
//!    [levels](Model::levels).
//!
//! This is a form of DHC-ECS, a density-aware hierarchical method. [`Method::Paper`] is that method as
//! published, without the network.
//!
//! With a heap, call `cluster_owned`. Without one, [`cluster`] works inside a buffer of yours, the
//! *scratch*:
//!
//! ```
//! // Two rows of twenty points, far apart.
//! let values: [[f32; 2]; 40] = core::array::from_fn(|i| [(i % 20) as f32, (i / 20 * 100) as f32]);
//! let points = dhc::Points::new(values.as_flattened(), 2);
//! let config = dhc::Config::new();
//!
//! let mut scratch = [0; dhc::scratch_bound(40, 2)];
//! assert!(dhc::scratch_size(40, 2, &config)? <= scratch.len());
//! let mut labels = [0; 40];
//! let summary = dhc::cluster(points, &config, &mut scratch, &mut labels)?;
//! assert_eq!((summary.clusters, labels[0], labels[39]), (2, 0, 1));
//! # Ok::<(), dhc::Error>(())
//! ```
//!
//! The same input gives the same labels on every platform and with any number of threads.
//!
//! | To | Use |
//! |---|---|
//! | Mark noise, or give a count, a size or a distance that you know | [`Config`] |
//! | Label new rows, cut again, or save the result | [`fit`], which keeps a [`Model`] |
//! | Say which rows do or do not belong together | [`Known`] |
//! | Cluster a small frame in half of the flash and time | [`cluster_small`] |
//! | Take rows for ever in fixed memory | [`Stream`] |
//! | Cluster from neighbours that you already have | [`fit_graph`] |
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `std` | yes | Threads, and `alloc` and `pool` |
//! | `pool` | yes | Parallel work on a [`Pool`] that the host lends |
//! | `alloc` | yes | The calls named `*_owned`, which allocate for themselves |
//! | `paper` | yes | [`Method::Paper`] |
//! | `all-metrics` | yes | `whitening` (standardized and Mahalanobis), `cosine` and `haversine` |
//! | `wide` | yes | The approximate neighbour search, for data of many dimensions |
//! | `limits` | yes | `join_distance`, `split_distance` and `max_cluster_size` in [`Config`] |
//! | `graph` | yes | [`fit_graph`], which clusters the caller's own neighbour graph |
//! | `stream` | yes | [`Stream`], which takes rows for ever in fixed memory |
//! | `known` | yes | [`Known`] labels and pairs, and [`Model::questions`] |
//! | `mean-distance` | yes | [`Config::mean_distance`] and [`Model::suggest_mean_distance`] |
//! | `heapless` | | `Clusterer`, which has a fixed capacity and can live in a `static` |
//! | `capi` | | The C symbols of `dhc.h` |
//! | `panic-handler` | | A panic handler for freestanding C builds |
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod adaptive;
mod api;
mod caller_graph;
mod cut;
mod ecs;
#[cfg(feature = "capi")]
pub mod ffi;
mod hierarchy;
mod input;
mod known;
mod lanes;
mod levels;
mod limits;
mod linkage;
pub mod metrics;
mod model;
mod neighbors;
mod noise;
mod owned;
mod paper;
mod pipeline;
mod query;
mod runtime;
mod small;
mod stream;
mod support;
#[cfg(test)]
mod testing;
mod tracks;
mod tree;

#[cfg(all(doctest, feature = "alloc"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(feature = "fit-score")]
#[doc(hidden)]
pub use adaptive::trial;
pub use api::config::{Config, GreedyDistance, Method, Metric};
pub use api::error::{Error, ErrorKind};
pub use api::known::Known;
pub use api::neighbor_graph::NeighborGraph;
pub use api::points::Points;
pub use levels::MAX_LEVELS;
pub use model::{Contents, Level, Merge, Model, Summary, NOISE};
#[cfg(feature = "heapless")]
pub use owned::clusterer::Clusterer;
#[cfg(feature = "alloc")]
pub use owned::vectors::{cluster_owned, fit_graph_owned, fit_owned, Clustering};
pub use pipeline::bound::{scratch_bound, tight_scratch_bound};
pub use query::predict::FarPoints;
pub use query::questions::question_scratch_size;
pub use query::suggestion::Suggestion;
pub use query::summaries::ClusterTable;
pub use runtime::hooks::Hooks;
pub use runtime::parallel::Pool;
pub use runtime::progress::Stage;
pub use small::{cluster_small, small_scratch_bound, SmallConfig, SMALL_MAX_DIM, SMALL_MAX_ROWS};
pub use stream::{saved_stream_words, stream_words, stream_words_bound, Stream};
pub use tracks::{track_memory_scratch_size, track_memory_size, track_scratch_size};
pub use tracks::{TrackMemory, Tracks, DEFAULT_PATIENCE};

use pipeline::Wanted;

/// The bytes of scratch that a run on `rows` points of `dim` coordinates needs. It never depends on
/// the values, and never falls as the rows grow.
pub fn scratch_size(rows: usize, dim: usize, config: &Config) -> Result<usize, Error> {
    Ok(pipeline::plan::Plan::new(rows, dim, config, None)?.scratch_size)
}

/// Writes one label for each row: from 0 in order of first appearance, or [`NOISE`].
///
/// `scratch` may be dirty and have any alignment. On an error `labels` is untouched.
pub fn cluster(
    points: Points<'_>,
    config: &Config,
    scratch: &mut [u8],
    labels: &mut [i32],
) -> Result<Summary, Error> {
    cluster_with::<true>(&points, config, Hooks::new(), scratch, labels)
}

pub(crate) fn cluster_with<const HAS_SETTINGS: bool>(
    points: &Points<'_>,
    config: &Config,
    hooks: Hooks<'_>,
    scratch: &mut [u8],
    labels: &mut [i32],
) -> Result<Summary, Error> {
    points.validate_shape()?;
    api::error::ensure(labels.len() == points.len(), ErrorKind::BufferLength)?;
    let wanted = match (points.weights, points.known) {
        (None, None) => Wanted::Labels,
        _ => Wanted::Model,
    };
    let model = pipeline::run::<HAS_SETTINGS>(points, config, hooks, wanted, scratch)?;
    model.labels(labels)?;
    Ok(model.summary())
}

/// Fits a model, cut as `config` says. It lives at the front of `scratch` and does not borrow the
/// points.
pub fn fit<'a>(
    points: Points<'_>,
    config: &Config,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>, Error> {
    fit_with(points, config, Hooks::new(), scratch)
}

/// Like [`fit`], with a progress callback or the caller's thread pool.
pub fn fit_with<'a>(
    points: Points<'_>,
    config: &Config,
    hooks: Hooks<'_>,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>, Error> {
    let mut model = pipeline::run::<true>(&points, config, hooks, Wanted::Model, scratch)?;
    model.seal();
    Ok(model)
}

/// The bytes of scratch that [`fit_graph`] needs for `rows` rows of `k` entries. It never depends on
/// the values, and never falls as the rows grow.
pub fn graph_scratch_size(rows: usize, k: usize, config: &Config) -> Result<usize, Error> {
    Ok(pipeline::plan::Plan::for_graph(rows, k, config, None)?.scratch_size)
}

/// Like [`fit_with`], from the caller's own neighbour graph. The model has no coordinates, so it
/// gives labels and can be cut again, but cannot predict.
pub fn fit_graph<'a>(
    graph: NeighborGraph<'_>,
    config: &Config,
    hooks: Hooks<'_>,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>, Error> {
    let mut model = pipeline::run_on_graph(&graph, config, hooks, scratch)?;
    model.seal();
    Ok(model)
}

impl Known<'_> {
    /// Like [`scratch_size`], for points with these promises. Of them, only the number of cannot-links
    /// changes it.
    pub fn scratch_size(&self, rows: usize, dim: usize, config: &Config) -> Result<usize, Error> {
        Ok(pipeline::plan::Plan::new(rows, dim, config, Some(self))?.scratch_size)
    }

    /// Likewise for [`graph_scratch_size`].
    pub fn graph_scratch_size(
        &self,
        rows: usize,
        k: usize,
        config: &Config,
    ) -> Result<usize, Error> {
        Ok(pipeline::plan::Plan::for_graph(rows, k, config, Some(self))?.scratch_size)
    }
}
