//! How a stream lies in its words.
//!
//! ```text
//! | state | rows | weights | stamps | scatters | ids | latest model | workspace |
//! ```
//!
//! Only the workspace is free between calls.
#![allow(unsafe_code)]

use core::ops::Range;
use core::slice;

use super::state::State;
use super::summary::Summary;
use super::thinning::Thinning;
use super::workspace::Workspace;
use crate::api::config::{Config, Method, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::pipeline::plan::Plan;
use crate::runtime::scratch::{as_bytes, as_bytes_mut, split_off, Arena, Plain};
use crate::tracks::track_scratch_size;

/// Among up to 64 heavy points, a fit asks whether each is a pile and a cluster of its own.
const LEAST_CAPACITY: usize = 128;
const MOST_CAPACITY: usize = 1 << 24;
const WORD: usize = size_of::<u64>();
pub(super) const STATE_WORDS: usize = size_of::<State>() / WORD;

/// The state of a new stream, but for its half-life.
pub(super) fn plan(capacity: usize, dim: usize, config: &Config) -> Result<State> {
    check_settings(config)?;
    let is_in_range = (LEAST_CAPACITY..=MOST_CAPACITY).contains(&capacity);
    ensure(is_in_range, ErrorKind::BadCapacity)?;
    let mut largest = Plan::new(capacity, dim, config, None)?.capacity;
    (largest.subclusters, largest.has_hierarchy) = (capacity, false);
    // Any fit may have one, which makes the model larger.
    largest.mean_distance = 1.0;
    let mut state = State::new(capacity, dim, config);
    let copy = Arena::measure(|arena| {
        (
            _ = Summary::carve(arena, &mut { state }),
            arena.take::<f32>(capacity),
        )
    });
    let work_bytes = Arena::measure(|arena| Thinning::carve(arena, state.room()))
        .saturating_add(Workspace::size(state.room(), largest.axes(), false).max(copy))
        .max(track_scratch_size(capacity, capacity)?)
        .saturating_add(WORD);
    let model_words = largest.layout().size().div_ceil(WORD);
    let words = (state.room().saturating_mul(dim.saturating_add(2)))
        .saturating_add(STATE_WORDS + state.room() / 2 + capacity + model_words)
        .saturating_add(work_bytes.div_ceil(WORD));
    ensure(words < isize::MAX as usize / WORD, ErrorKind::SizeOverflow)?;
    (state.model_words, state.words) = (model_words as u64, words as u64);
    Ok(state)
}

/// Refuses what a summary cannot honour. It does so from the first row on, so that a stream does not
/// start to fail when it is full.
pub(super) fn check_settings(config: &Config) -> Result<()> {
    ensure(cfg!(feature = "stream"), ErrorKind::NotBuilt)?;
    let whitens = matches!(config.metric, Metric::Standardized | Metric::Mahalanobis);
    ensure(!whitens, ErrorKind::StreamMetric)?;
    ensure(config.method == Method::Adaptive, ErrorKind::StreamMethod)?;
    let has_distance = config.join_distance != 0.0 || config.split_distance != 0.0;
    ensure(!has_distance, ErrorKind::StreamDistance)?;
    ensure(config.max_cluster_size == 0, ErrorKind::StreamMaxSize)
}

/// Where the rows, weights, stamps, scatters, ids, model and workspace lie.
fn ranges(state: &State) -> [Range<usize>; 7] {
    let (room, mut end) = (state.room(), STATE_WORDS);
    let [rows, weights, stamps, scatters, ids, model] = [
        room * state.dim(),
        room,
        room,
        room / 2,
        state.capacity(),
        state.model_words as usize,
    ]
    .map(|words| {
        end += words;
        end - words..end
    });
    [
        rows,
        weights,
        stamps,
        scatters,
        ids,
        model,
        end..state.words as usize,
    ]
}

/// What a stream holds, cut to the lengths that are in use.
pub(super) struct Held<'a> {
    pub state: &'a State,
    pub rows: &'a [f64],
    pub weights: &'a [f64],
    pub stamps: &'a [u64],
    pub scatters: &'a [f32],
    pub ids: &'a [i64],
    pub model: &'a [u8],
}

impl<'a> Held<'a> {
    pub fn of(words: &'a [u64]) -> Self {
        let state = state_of(words);
        let [rows, weights, stamps, scatters, ids, model, _] =
            ranges(state).map(|range| &words[range]);
        Self {
            state,
            rows: &cast(rows)[..state.points() * state.dim()],
            weights: &cast(weights)[..state.points()],
            stamps: &stamps[..state.points()],
            scatters: &cast(scatters)[..state.points()],
            ids: &cast(ids)[..state.clusters as usize],
            model: &as_bytes(model)[..state.model_bytes as usize],
        }
    }
}

/// The same to write to, with all their room.
pub(super) struct Parts<'a> {
    pub summary: Summary<'a>,
    pub ids: &'a mut [i64],
    pub model: &'a mut [u8],
    pub work: &'a mut [u8],
}

impl<'a> Parts<'a> {
    pub fn of(mut words: &'a mut [u64]) -> Self {
        let ranges = ranges(state_of(words));
        let state = &mut cast_mut(split_off(&mut words, STATE_WORDS))[0];
        let [rows, weights, stamps, scatters, ids, model, work] =
            ranges.map(|range| split_off(&mut words, range.len()));
        Self {
            summary: Summary {
                state,
                rows: cast_mut(rows),
                weights: cast_mut(weights),
                stamps,
                scatters: cast_mut(scatters),
            },
            ids: cast_mut(ids),
            model: as_bytes_mut(model),
            work: as_bytes_mut(work),
        }
    }
}

pub(super) fn state_of(words: &[u64]) -> &State {
    &cast(&words[..STATE_WORDS])[0]
}

fn cast<T: Plain>(words: &[u64]) -> &[T] {
    const { assert!(align_of::<T>() <= align_of::<u64>()) };
    // SAFETY: the words are aligned for `T` and hold this many, and any bits are a valid `T`.
    unsafe { slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words) / size_of::<T>()) }
}

pub(super) fn cast_mut<T: Plain>(words: &mut [u64]) -> &mut [T] {
    let len = cast::<T>(words).len();
    // SAFETY: as in `cast`, and a `T` has no padding that would leave a word without a value.
    unsafe { slice::from_raw_parts_mut(words.as_mut_ptr().cast(), len) }
}
