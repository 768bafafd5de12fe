//! DHC-ECS as published. `docs/paper-method.md` gives the reading of the points it leaves open.

mod geodesic;
mod greedy;
mod linkage;
mod matrix;
mod refine;

use crate::api::config::{Config, GreedyDistance};
use crate::api::error::Result;
use crate::ecs::Join;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::groups::Groups;

/// The distance matrix then takes 8 GiB.
pub(crate) const MAX_POINTS: usize = 1 << 16;
const DEFAULT_NEIGHBORS: usize = 10;

/// The configuration, resolved for a number of distinct points.
pub(crate) struct Settings {
    pub points: usize,
    /// K of stage 2.
    pub k: usize,
    /// The edges a point has in the geodesic graph: one fewer, as K counts the point itself there.
    geodesic_k: Option<usize>,
    /// T_n. A disconnected graph can leave more.
    subclusters: usize,
    /// The most that a caller may hand to stage 2.
    room: usize,
    randomness: f32,
}

impl Settings {
    pub fn new(points: usize, config: &Config) -> Self {
        let or = |given: usize, default: usize| if given == 0 { default } else { given };
        let (k, others) = (
            or(config.neighbors, DEFAULT_NEIGHBORS),
            points.saturating_sub(1),
        );
        let is_geodesic = config.greedy_distance == GreedyDistance::Geodesic;
        Self {
            points,
            k: k.min(others),
            geodesic_k: is_geodesic.then_some((k - 1).min(others)),
            subclusters: or(config.subclusters, points.isqrt())
                .max(config.clusters)
                .min(points),
            room: 0,
            randomness: config.randomness,
        }
    }

    pub fn with_room_for(self, subclusters: usize) -> Self {
        Self {
            room: subclusters,
            ..self
        }
    }

    /// A component of the geodesic graph has at least a point and its neighbours.
    pub fn max_subclusters(&self) -> usize {
        self.subclusters
            .max(self.room)
            .max(self.geodesic_k.map_or(0, |k| self.points / (k + 1)))
    }
}

pub(crate) fn scratch_size(settings: &Settings) -> usize {
    Arena::measure(|arena| greedy::Buffers::carve(arena, settings)).max(Arena::measure(|arena| {
        arena.take::<Join>(settings.max_subclusters());
        refine::Buffers::carve(arena, settings, settings.max_subclusters())
    }))
}

/// Stage 1: writes each point's sub-cluster, and returns their number.
pub(crate) fn find_subclusters(
    graph: Graph<'_>,
    settings: &Settings,
    subcluster_of: &mut [u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let buffers = greedy::Buffers::carve(&mut arena.phase(), settings);
    greedy::run(&graph, settings, buffers, subcluster_of, runner)
}

/// Stage 2: merges sub-clusters until none touch, and returns the joins. `unit` is the length of a
/// coordinate unit in the caller's terms, on which the result depends.
pub(crate) fn merge_subclusters<'a>(
    graph: Graph<'_>,
    unit: f64,
    settings: &Settings,
    subcluster_of: &[u32],
    groups: Groups<'_>,
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<&'a [Join]> {
    runner.begin(Step::PAPER_MERGE)?;
    let joins = arena.take(groups.members().saturating_sub(1));
    let buffers = refine::Buffers::carve(&mut arena.phase(), settings, groups.members());
    let count = refine::run(graph, unit, subcluster_of, groups, buffers, joins, runner)?;
    Ok(&joins[..count])
}
