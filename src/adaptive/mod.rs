//! The adaptive method: the paper's two stages without its matrix, its units or its threshold.
//! It reads the graph alone, never a coordinate. `docs/adaptive-method.md` explains it on one page.

mod borders;
mod density;
mod evidence;
mod greedy;
mod linkage_point;
mod members;
mod network;
mod reassign;
mod refine;
mod settings;
#[cfg(feature = "fit-score")]
pub mod trial;
mod weights;

pub(crate) use settings::Settings;

use crate::api::error::Result;
use crate::lanes::greater;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use density::{Density, Local};

pub(crate) fn carve_locals<'a>(arena: &mut Arena<'a>, points: usize) -> &'a mut [Local] {
    arena.take(points)
}

/// Of the two stages, with the joins but without the locals.
pub(crate) fn scratch_size(settings: &Settings) -> usize {
    Arena::measure(|arena| greedy::Buffers::carve(arena, settings))
        .max(refine::scratch_size(settings))
}

/// What both stages read. `room` holds `carve_locals`.
#[inline(never)]
pub(crate) fn estimate_density<'a>(
    graph: Graph<'a>,
    room: &'a mut [u8],
    runner: &mut Runner<'_>,
) -> Result<Density<'a>> {
    runner.begin(Step::ESTIMATE_DENSITY)?;
    Density::estimate(
        graph,
        carve_locals(&mut Arena::new(room), graph.len()),
        runner,
    )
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
    let buffers = greedy::Buffers::carve(&mut arena.phase(), settings);
    greedy::run(density, settings, buffers, subcluster_of, runner)
}

/// Stage 2: merges sub-clusters until none touch, and returns the number of joins. They are left at
/// the start of `arena`.
pub(crate) fn merge_subclusters(
    density: &Density<'_>,
    settings: &Settings,
    subclusters: usize,
    subcluster_of: &mut [u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    if subclusters < 2 {
        return Ok(0);
    }
    let count = refine::run(
        density,
        settings,
        subclusters,
        subcluster_of,
        &mut arena.phase(),
        runner,
    )?;
    let arena = &mut arena.phase();
    let joins = arena.take(count);
    if settings.may_reassign {
        let buffers = reassign::Buffers::carve(arena, subclusters);
        reassign::run(density, joins, buffers, subcluster_of, runner)?;
    }
    let allowance = allowance_for_curves(density.dimension);
    joins.iter_mut().for_each(|join| join.score *= allowance);
    Ok(count)
}

/// A factor on the odds of every merge. A set of lines or thin curves has a chance gap every few
/// points, and one cut there is wrong at a glance, so it takes about twice the evidence to split.
fn allowance_for_curves(dimension: f32) -> f32 {
    1.0 + 4.0 * greater(1.8 - greater(dimension, 1.5), 0.0)
}
