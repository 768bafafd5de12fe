//! The calls that own their memory.

use alloc::vec::Vec;

use crate::api::error::{ErrorKind, Result};
use crate::pipeline::plan::Plan;
use crate::runtime::scratch::allocate;
use crate::{Config, Contents, Hooks, Model, NeighborGraph, Points, Summary};

/// The result of [`cluster_owned`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clustering {
    /// One for each row.
    pub labels: Vec<i32>,
    /// The number of clusters, among other things.
    pub summary: Summary,
}

pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut values = Vec::new();
    values
        .try_reserve_exact(len)
        .map_err(|_| ErrorKind::OutOfMemory)?;
    values.resize(len, value);
    Ok(values)
}

fn scratch_for(points: &Points<'_>, config: &Config) -> Result<Vec<u8>> {
    points.validate_shape()?;
    let plan = Plan::new(points.len(), points.dim(), config, points.known)?;
    allocate(plan.scratch_size)
}

/// Like [`cluster`](crate::cluster), with scratch and labels of its own.
///
/// ```
/// let values: Vec<f32> = (0..100).map(|i| (i / 50 * 1000 + i) as f32).collect();
/// let found = dhc::cluster_owned(dhc::Points::new(&values, 1), &dhc::Config::new())?;
/// assert_eq!((found.summary.clusters, found.labels[0], found.labels[99]), (2, 0, 1));
/// # Ok::<(), dhc::Error>(())
/// ```
pub fn cluster_owned(points: Points<'_>, config: &Config) -> Result<Clustering> {
    let mut scratch = scratch_for(&points, config)?;
    let mut labels = filled(points.len(), 0)?;
    let summary = crate::cluster(points, config, &mut scratch, &mut labels)?;
    Ok(Clustering { labels, summary })
}

/// Like [`fit_with`](crate::fit_with), but the model owns its bytes and the scratch is freed.
pub fn fit_owned(points: Points<'_>, config: &Config, hooks: Hooks<'_>) -> Result<Model<Vec<u8>>> {
    let mut scratch = scratch_for(&points, config)?;
    Model::reopen(
        crate::fit_with(points, config, hooks, &mut scratch)?.export_owned(Contents::Everything)?,
    )
}

/// Like [`fit_graph`](crate::fit_graph), but the model owns its bytes and the scratch is freed.
pub fn fit_graph_owned(
    graph: NeighborGraph<'_>,
    config: &Config,
    hooks: Hooks<'_>,
) -> Result<Model<Vec<u8>>> {
    graph.validate_shape()?;
    let size = Plan::for_graph(graph.len(), graph.k(), config, graph.known)?.scratch_size;
    let mut scratch = allocate(size)?;
    let model = crate::fit_graph(graph, config, hooks, &mut scratch)?;
    Model::reopen(model.export_owned(Contents::Everything)?)
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Like [`Model::suggest_mean_distance`].
    pub fn suggest_mean_distance_owned(
        &self,
        graph: Option<&NeighborGraph<'_>>,
    ) -> Result<crate::Suggestion> {
        self.suggest_mean_distance(graph, &mut allocate(self.suggestion_scratch_size(graph)?)?)
    }

    /// Like [`Model::questions`]: up to `count` of them.
    pub fn questions_owned(&self, count: usize) -> Result<Vec<[usize; 2]>> {
        let leaves = self.summary().subclusters;
        let mut scratch = allocate(crate::question_scratch_size(leaves)?)?;
        let mut pairs = filled(count.min(leaves), [0; 2])?;
        let count = self.questions(&mut pairs, &mut scratch)?;
        pairs.truncate(count);
        Ok(pairs)
    }

    /// Like [`Model::export`], into a new vector.
    pub fn export_owned(&self, contents: Contents) -> Result<Vec<u8>> {
        let mut bytes = filled(self.export_size(contents)?, 0)?;
        self.export(contents, &mut bytes)?;
        Ok(bytes)
    }
}
