//! The adaptive method: the paper's two stages without its matrix, its units or its threshold.
//! `docs/adaptive-method.md` explains it on one page.

mod borders;
mod contacts;
mod density;
mod greedy;
mod groups;
mod linkage_point;
mod maths;
mod members;
mod refine;
pub(crate) mod score;

use crate::api::config::Config;
use crate::api::error::Result;
use crate::ecs::{Join, Merged};
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::tree::Shape;
use density::Density;

/// The most neighbours that the method uses, however many are asked for.
const MAX_K: usize = 32;
/// With this many, a chance gap disconnects a line of random points less than once in ten million.
const LARGE_K: usize = 16;
/// A small `min_cluster_size` lowers K no further: with fewer, chance gaps cut the graph.
const SMALL_CLUSTER_K: usize = 11;
/// Sub-clusters with fewer points than this are too small for the score to judge.
const LEAST_JUDGED: usize = 32;

/// The configuration, resolved for a number of distinct points.
pub(crate) struct Settings {
    shape: Shape,
    pub k: usize,
    /// Stage 1 merges along short edges until this many groups touch another.
    target: usize,
    /// Then it merges along all edges until this many do, which leaves room for each small group that
    /// only long edges tie to the rest. Whole components come on top.
    touching: usize,
    /// A cut to `clusters` needs this many.
    least_subclusters: usize,
    /// Bounds the components of the graph, which have more than K points each.
    components: usize,
    randomness: f32,
}

impl Settings {
    pub fn new(shape: Shape, config: &Config) -> Self {
        let (points, least_points) = (shape.points, config.min_cluster_size);
        let most_k = match (config.neighbors, least_points) {
            (0, 0) => LARGE_K,
            (0, least) => (least - 1).clamp(SMALL_CLUSTER_K, LARGE_K),
            (given, _) => given.min(MAX_K),
        };
        // K grows as ln N, which keeps one cluster connected, but leaves room for two.
        let by_size =
            ((2.3 * libm::logf(points as f32) - 0.5) as usize).min((points / 2).max(3) - 1);
        let k = if config.neighbors == 0 {
            most_k.min(by_size)
        } else {
            most_k
        };
        let target = match config.subclusters {
            0 => {
                let for_small_clusters = if least_points == 0 {
                    0
                } else {
                    points / least_points.max(LEAST_JUDGED)
                };
                (4 * points)
                    .isqrt()
                    .min(points / 6)
                    .max(4)
                    .max(for_small_clusters)
            }
            given => given,
        };
        let target = target.max(config.clusters.saturating_mul(2)).min(points);
        let is_chosen = config.subclusters == 0 && least_points > 0;
        let small_groups = if is_chosen {
            2 * points / least_points.max(4)
        } else {
            0
        };
        Self {
            shape,
            k: k.max(1).min(points.saturating_sub(1)),
            target,
            touching: target.max(small_groups),
            least_subclusters: config.clusters,
            // Small inputs have a lower K, but never by so much that they pass this.
            components: points / (most_k.min(LARGE_K - 2) + 1) + 4,
            randomness: config.randomness,
        }
    }

    /// Makes room for a caller that divides the sub-clusters, between the stages, into this many.
    #[allow(dead_code)]
    pub fn with_room_for(self, subclusters: usize) -> Self {
        Self {
            touching: self.touching.max(subclusters),
            ..self
        }
    }

    pub fn max_subclusters(&self) -> usize {
        (self.touching + self.components).min(self.shape.points)
    }

    /// Sub-clusters in a plane touch a few others, and in a high dimension nearly all. Beyond this
    /// many pairs each keeps only its nearest.
    fn max_pairs(&self) -> usize {
        let Shape { points, dim, .. } = self.shape;
        let affordable = if dim <= 2 { points / 4 } else { points + 64 };
        affordable
            .max(4 * self.touching)
            .min(self.touching.saturating_mul(self.touching) / 2)
    }
}

fn carve_heights<'a>(arena: &mut Arena<'a>, settings: &Settings) -> &'a mut [f32] {
    arena.take(settings.shape.points)
}

pub(crate) fn scratch_size(settings: &Settings) -> usize {
    let merging =
        Arena::measure(|arena| refine::Buffers::carve(arena, settings, settings.max_subclusters()));
    Arena::measure(|arena| carve_heights(arena, settings))
        .saturating_add(greedy::scratch_size(settings).max(merging))
}

pub(crate) fn run(
    graph: Graph<'_>,
    settings: &Settings,
    subcluster_of: &mut [u32],
    joins: &mut [Join],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<Merged> {
    let density = estimate_density(graph, settings, arena, runner)?;
    let subclusters = find_subclusters(&density, settings, subcluster_of, arena, runner)?;
    let joins = merge_subclusters(
        &density,
        settings,
        subclusters,
        subcluster_of,
        joins,
        arena,
        runner,
    )?;
    Ok(Merged { subclusters, joins })
}

/// What both stages read. It stays in `arena`.
pub(crate) fn estimate_density<'a, 'b: 'a>(
    graph: Graph<'a>,
    settings: &Settings,
    arena: &mut Arena<'b>,
    runner: &mut Runner<'_>,
) -> Result<Density<'a>> {
    runner.begin(Step::ESTIMATE_DENSITY)?;
    Density::estimate(graph, carve_heights(arena, settings), runner)
}

/// Stage 1: writes each point's sub-cluster, and returns their number.
pub(crate) fn find_subclusters(
    density: &Density<'_>,
    settings: &Settings,
    subcluster_of: &mut [u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    if density.graph.len() < 2 {
        subcluster_of.fill(0);
        return Ok(density.graph.len());
    }
    greedy::run(density, settings, subcluster_of, arena, runner)
}

/// Stage 2: merges sub-clusters until none touch, and returns the number of joins written.
pub(crate) fn merge_subclusters(
    density: &Density<'_>,
    settings: &Settings,
    subclusters: usize,
    subcluster_of: &[u32],
    joins: &mut [Join],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    if subclusters < 2 {
        return Ok(0);
    }
    let buffers = refine::Buffers::carve(&mut arena.phase(), settings, subclusters);
    refine::run(
        density,
        settings,
        subcluster_of,
        buffers,
        &mut joins[..subclusters - 1],
        runner,
    )
}
