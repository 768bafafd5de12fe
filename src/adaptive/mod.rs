//! The adaptive method: the paper's two stages without its matrix, its units or its threshold.
//! It reads the graph alone, never a coordinate. `docs/adaptive-method.md` explains it on one page.

mod borders;
pub(crate) mod cut_rules;
mod density;
mod evidence;
mod greedy;
mod linkage_point;
mod maths;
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
use crate::ecs::Join;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use density::{Density, Local};

#[allow(dead_code)]
pub(crate) fn tune(index: usize, default: f32) -> f32 {
    #[cfg(feature = "fit-score")]
    {
        static T: std::sync::OnceLock<[Option<f32>; 32]> = std::sync::OnceLock::new();
        let set = trial::SET[index].load(core::sync::atomic::Ordering::Relaxed);
        if set != 0 {
            return f32::from_bits(!set);
        }
        return T.get_or_init(|| {
            core::array::from_fn(|i| {
                std::env::var(std::format!("T{i}"))
                    .ok()
                    .map(|v| v.parse().unwrap())
            })
        })[index]
            .unwrap_or(default);
    }
    #[allow(unreachable_code)]
    {
        let _ = index;
        default
    }
}

fn carve_locals<'a>(arena: &mut Arena<'a>, settings: &Settings) -> &'a mut [Local] {
    arena.take(settings.points)
}

pub(crate) fn scratch_size(settings: &Settings) -> usize {
    let greedy = Arena::measure(|arena| greedy::Buffers::carve(arena, settings));
    Arena::measure(|arena| carve_locals(arena, settings))
        .saturating_add(greedy.max(refine::scratch_size(settings)))
}

/// What both stages read. It stays in `arena`.
#[inline(never)]
pub(crate) fn estimate_density<'a, 'b: 'a>(
    graph: Graph<'a>,
    settings: &Settings,
    arena: &mut Arena<'b>,
    runner: &mut Runner<'_>,
) -> Result<Density<'a>> {
    runner.begin(Step::ESTIMATE_DENSITY)?;
    Density::estimate(graph, carve_locals(arena, settings), runner)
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

/// Stage 2: merges sub-clusters until none touch, and returns the number of joins written.
pub(crate) fn merge_subclusters(
    density: &Density<'_>,
    settings: &Settings,
    subclusters: usize,
    subcluster_of: &mut [u32],
    joins: &mut [Join],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    if subclusters < 2 {
        return Ok(0);
    }
    let buffers = refine::Buffers::carve(&mut arena.phase(), settings, subclusters);
    let count = refine::run(
        density,
        settings,
        subcluster_of,
        buffers,
        &mut joins[..subclusters - 1],
        runner,
    )?;
    if settings.may_reassign {
        let buffers = reassign::Buffers::carve(&mut arena.phase(), subclusters);
        reassign::run(density, &joins[..count], buffers, subcluster_of, runner)?;
    }
    Ok(count)
}
