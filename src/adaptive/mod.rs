//! The adaptive method: the paper's two stages without its matrix, its units or its threshold.
//! It reads the graph alone, never a coordinate. `docs/adaptive-method.md` explains it on one page.

mod borders;
mod density;
mod evidence;
mod greedy;
mod linkage_point;
mod members;
mod network;
mod refine;
mod settings;
#[cfg(test)]
mod tests;
#[cfg(feature = "fit-score")]
pub mod trial;
mod weights;

pub(crate) use density::{Density, Local};
pub(crate) use greedy::find_subclusters;
pub(crate) use refine::merge_subclusters;
pub(crate) use settings::Settings;

use crate::runtime::scratch::Arena;

/// Of the two stages, with the joins but without the locals.
pub(crate) fn scratch_size(settings: &Settings) -> usize {
    Arena::measure(|arena| greedy::Buffers::carve(arena, settings))
        .max(refine::scratch_size(settings))
}
