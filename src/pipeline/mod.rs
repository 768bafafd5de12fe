//! Runs the stages in order, from rows to a model with its first cut.
//!
//! The steps here and the stages are `#[inline(never)]`, so that on a small stack the locals of one
//! are gone before the next starts.

pub(crate) mod bound;
pub(crate) mod plan;
mod stages;

use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Points;
use crate::model::format::Header;
use crate::model::{sections, Model};
use crate::runtime::hooks::{Hooks, Runner};
use crate::runtime::progress::Step;
use crate::runtime::scratch::{aligned, Arena};
use plan::Plan;
use stages::Fit;

/// The model's stored header is left for the caller to seal.
pub(crate) fn run<'a>(
    points: &Points<'_>,
    config: &Config,
    hooks: Hooks<'_>,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>> {
    points.validate_shape()?;
    let plan = Plan::new(points.len(), points.dim, config)?;
    ensure(
        cfg!(feature = "pool") || hooks.pool.is_none(),
        ErrorKind::NotBuilt,
    )?;
    ensure(
        scratch.len() >= plan.scratch_size,
        ErrorKind::ScratchTooSmall,
    )?;
    let scratch = aligned(scratch);
    let runner = &mut Runner::new(hooks, config.threads, config.is_paper());

    let header = run_stages(points, config, &plan, Arena::new(scratch), runner)?;
    let bytes = sections::close_gaps(&plan.capacity, &header, scratch);
    sections::adopt_weightless_rows(points, &header, bytes, runner)?;
    let mut model = Model::with_header(header, bytes);
    model.relabel(config)?;
    runner.begin(Step::DONE)?;
    Ok(model)
}

#[inline(never)]
fn run_stages(
    points: &Points<'_>,
    config: &Config,
    plan: &Plan,
    arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<Header> {
    let mut fit = Fit::from_rows(points, config, plan, arena, runner)?;
    fit.find_neighbors(runner)?;
    let joins = fit.merge(runner)?;
    fit.bridge_components(joins, runner)?;
    fit.link_hierarchy();
    fit.score_outliers(runner)?;
    Ok(fit.finish())
}
