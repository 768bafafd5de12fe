//! The K nearest neighbours of every point: exact where a k-d tree finds them quickly, and
//! otherwise approximate.

#[cfg(feature = "wide")]
mod cells;
pub(crate) mod copies;
mod exact;
pub(crate) mod graph;
mod scalar;
pub(crate) mod smooth;
pub(crate) mod table;
mod walk;

use crate::api::config::Config;
use crate::api::error::Result;
use crate::runtime::hooks::Runner;
use crate::runtime::parallel::batch_size;
use crate::runtime::scratch::Arena;
use crate::tree::Shape;

/// From here on a distance is dear, and the scratch bound has room to store those of the edges.
const LEAST_DIM_FOR_LENGTHS: usize = 24;

/// The tree to search and how many neighbours to find: fewer than its points.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub shape: Shape,
    pub coordinates: &'a [f32],
    pub boxes: &'a [f32],
    pub k: usize,
}

/// What a search writes, `k` to a point.
pub(crate) struct Found<'a> {
    /// Nearest first.
    pub neighbors: &'a mut [u32],
    /// The distance to each neighbour, unless it is empty.
    pub lengths: &'a mut [f32],
    /// One to a point: its mean distance to its neighbours.
    pub spacing: &'a mut [f32],
}

/// Whether the graph is to have a table of its edges' lengths.
pub(crate) fn stores_lengths(shape: Shape, config: &Config) -> bool {
    cfg!(feature = "wide") && config.is_adaptive() && shape.dim >= LEAST_DIM_FOR_LENGTHS
}

/// How many points the exact search may compare each point with, before the approximate one is
/// several times faster. `None` if the search is exact whatever the values are.
#[cfg(feature = "wide")]
fn exact_scan_limit(shape: Shape, k: usize, config: &Config) -> Option<usize> {
    /// Below this a k-d tree prunes well on any data.
    const LEAST_DIM: usize = 8;
    /// A dot product of more bytes could overflow.
    const MOST_DIM: usize = 1 << 16;
    /// The approximate search takes about as long as comparing these many points, and these many
    /// further values, for each point.
    const POINTS: usize = 1024;
    const VALUES: usize = 1 << 16;

    let is_allowed = !config.exact_neighbors && !config.is_paper();
    let is_suited = (LEAST_DIM..=MOST_DIM).contains(&shape.dim) && (1..=cells::MAX_K).contains(&k);
    (is_allowed && is_suited)
        .then(|| POINTS + VALUES / shape.dim)
        .filter(|&limit| shape.points > limit)
}

/// Of the search, and of any smoothing after it.
pub(crate) fn scratch_size(shape: Shape, k: usize, config: &Config) -> usize {
    let smoothed = usize::from(stores_lengths(shape, config)) * shape.points;
    let smoothing = Arena::measure(|arena| smooth::carve(arena, smoothed, k, shape.dim));
    search_size(shape, k, config).max(smoothing)
}

pub(crate) fn search_size(shape: Shape, k: usize, config: &Config) -> usize {
    let exact = Arena::measure(|arena| exact::carve(arena, shape, k, config.threads));
    #[cfg(feature = "wide")]
    if exact_scan_limit(shape, k, config).is_some() {
        let carve = |arena: &mut _| cells::Index::carve(arena, shape, k, config.threads);
        return exact.max(Arena::measure(carve));
    }
    exact
}

/// Runs the search that suits the points.
pub(crate) fn run(
    search: Search<'_>,
    config: &Config,
    found: Found<'_>,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let Search { shape, k, .. } = search;
    #[cfg(feature = "wide")]
    if let Some(limit) = exact_scan_limit(shape, k, config) {
        if exact::scans_more_than(search, limit, exact::carve(&mut arena.phase(), shape, k, 1)) {
            let index = cells::Index::carve(arena, shape, k, config.threads);
            return index.find(search, found, runner);
        }
    }
    let workspaces = exact::carve(arena, shape, k, config.threads);
    exact::find(search, workspaces, found, runner)
}
