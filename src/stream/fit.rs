//! Fits the summary, and carries the ids over from the fit before.

use super::layout::{check_settings, Parts};
use super::{sample, sizes, thinning};
use crate::api::config::{is_amount, Config};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::model::{Contents, Model};
use crate::runtime::hooks::Hooks;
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

    thinning::to_capacity(&mut summary, work)?;
    let (model, points) = if summary.has_means() || state.half_life > 0 {
        let sample = sample::draw(&mut summary, work)?;
        // Until the sizes are true, the fit must not drop levels for them.
        let mut first = *config;
        (first.level, first.min_cluster_size) = (0, config.min_cluster_size.min(LEAST_GROUP));
        if config.neighbors == 0 {
            first.neighbors = sample.neighbors;
        }
        let points = summary.moved().with_weights(sample.weights);
        let mut model = crate::fit_with(points, &first, hooks, scratch)?;
        sizes::restore(&mut model, &summary, config)?;
        (model, summary.moved())
    } else {
        let points = summary.points().with_weights(summary.current_weights(work));
        (
            crate::fit_with(points, config, hooks, scratch)?,
            summary.points(),
        )
    };

    let mut tracks = Tracks::resume(ids, state.clusters as usize, state.next_id)?;
    match &latest[..state.model_bytes as usize] {
        [] => tracks.start(&model)?,
        bytes => tracks.follow(&Model::reopen(bytes)?, &model, points, max_move, work)?,
    }
    summary.state.clusters = tracks.ids().len() as u32;
    summary.state.next_id = tracks.next_id();
    summary.state.model_bytes = model.export(Contents::Prediction, latest)? as u64;
    Ok(model)
}
