//! Fits the summary, and carries the ids over from the fit before.

use super::layout::{check_settings, Parts};
use super::{sample, sizes, spacing, summary::Summary, thinning::Thinning};
use crate::api::config::{is_amount, Config};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::model::{Contents, Model};
use crate::runtime::{hooks::Hooks, scratch::Arena};
use crate::tracks::Tracks;

/// A `min_cluster_size` above this changes only the cut.
const LEAST_GROUP: usize = 3;

pub(super) fn run<'a>(
    Parts {
        mut summary,
        ids,
        model: latest,
        work,
    }: Parts<'_>,
    config: &Config,
    max_move: f32,
    hooks: Hooks<'_>,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>> {
    let state = *summary.state;
    check_settings(config)?;
    ensure(
        config.metric == state.metric(),
        ErrorKind::StreamMetricChanged,
    )?;
    ensure(is_amount(max_move), ErrorKind::BadMaxMove)?;
    // Scratch for fewer points would do for now, and fail when the stream has grown.
    let size = crate::scratch_size(state.capacity(), state.dim(), config)?;
    ensure(scratch.len() >= size, ErrorKind::ScratchTooSmall)?;

    // All is done on a copy, which becomes the stream once nothing can fail.
    let (arena, copy) = (&mut Arena::new(work), &mut { state });
    let thinning = Thinning::plan(&summary, state.capacity(), state.capacity(), arena)?;
    let mut thinned = Summary::carve(arena, copy);
    thinning.copy(&summary, &mut thinned);
    let is_sampled = (thinned.has_means() || state.half_life > 0) && !config.links();
    let model = if is_sampled {
        let sample = sample::draw(&mut thinned, arena, (config, scratch))?;
        // Until the sizes are true, the fit must not drop levels for them.
        let mut first = *config;
        (first.level, first.min_cluster_size) = (0, config.min_cluster_size.min(LEAST_GROUP));
        if config.neighbors == 0 {
            first.neighbors = sample.neighbors;
        }
        let points = thinned.moved().with_weights(sample.weights);
        let mut model = crate::fit_with(points, &first, hooks, scratch)?;
        sizes::restore(&mut model, &thinned);
        if thinned.has_means() {
            spacing::restore(&mut model, &thinned, sample.weights);
        }
        model.count_levels(config)?;
        model.cut(config)?;
        model
    } else {
        let mut points = thinned.points();
        points.scatters = &thinned.scatters[..thinned.len()];
        let weights = thinned.current_weights(&mut arena.phase());
        crate::fit_with(points.with_weights(weights), config, hooks, scratch)?
    };
    let mut tracks = Tracks::resume(ids, state.clusters as usize, state.next_id)?;
    tracks.check_room(model.summary().clusters)?;

    summary.state.points = 0;
    (0..thinned.len()).for_each(|point| summary.push_from(&thinned, point));
    // The moved rows vote, since a cluster of one place has no width that would forgive the move.
    let values = thinned.len() * state.dim();
    let fitted = &thinned.rows[values * usize::from(is_sampled)..][..values];
    summary.rows[values..][..values].copy_from_slice(fitted);
    match &latest[..state.model_bytes as usize] {
        [] => tracks.start(&model)?,
        bytes => tracks.follow(
            &Model::reopen(bytes)?,
            &model,
            summary.moved(),
            max_move,
            work,
        )?,
    }
    summary.state.clusters = tracks.ids().len() as u32;
    summary.state.next_id = tracks.next_id();
    summary.state.model_bytes = model.export(Contents::Prediction, latest)? as u64;
    Ok(model)
}
