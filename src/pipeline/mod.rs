//! Runs the stages in order, from rows to a model with its first cut.
//!
//! The steps here and the stages are `#[inline(never)]`, so that on a small stack the locals of one
//! are gone before the next starts.

pub(crate) mod bound;
mod from_graph;
mod limited;
pub(crate) mod plan;
mod stages;

use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::neighbor_graph::NeighborGraph;
use crate::api::points::Points;
use crate::model::format::Header;
use crate::model::sections::{self, Addresses};
use crate::model::Model;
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
    let runner = &mut start(&plan, config, hooks, scratch)?;
    let scratch = aligned(&mut scratch[..plan.scratch_size]);
    let (header, addresses) = run_stages(points, config, &plan, Arena::new(scratch), runner)?;
    let bytes = sections::close_gaps(&addresses, &header, scratch);
    sections::adopt_weightless_rows(points, &header, bytes, runner)?;
    cut(Model::with_header(header, bytes), config, runner)
}

/// Like `run`, from the caller's neighbour graph.
pub(crate) fn run_on_graph<'a>(
    graph: &NeighborGraph<'_>,
    config: &Config,
    hooks: Hooks<'_>,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>> {
    ensure(cfg!(feature = "graph"), ErrorKind::NotBuilt)?;
    graph.validate_shape()?;
    let plan = Plan::for_graph(graph.len(), graph.k(), config)?;
    let runner = &mut start(&plan, config, hooks, scratch)?;
    let scratch = aligned(&mut scratch[..plan.scratch_size]);
    let (header, addresses) =
        from_graph::run_stages(graph, config, &plan, Arena::new(scratch), runner)?;
    let bytes = sections::close_gaps(&addresses, &header, scratch);
    cut(Model::with_header(header, bytes), config, runner)
}

#[inline(always)]
fn start<'a>(plan: &Plan, config: &Config, hooks: Hooks<'a>, scratch: &[u8]) -> Result<Runner<'a>> {
    ensure(
        cfg!(feature = "pool") || hooks.pool.is_none(),
        ErrorKind::NotBuilt,
    )?;
    ensure(
        scratch.len() >= plan.scratch_size,
        ErrorKind::ScratchTooSmall,
    )?;
    Ok(Runner::new(hooks, config.threads, config.is_paper()))
}

#[inline(always)]
fn cut<'a>(
    mut model: Model<&'a mut [u8]>,
    config: &Config,
    runner: &mut Runner<'_>,
) -> Result<Model<&'a mut [u8]>> {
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
) -> Result<(Header, Addresses)> {
    let mut fit = Fit::from_rows(points, config, plan, arena, runner)?;
    let limits = fit.header.limits;
    if limits.joins() {
        fit.join_near_points(runner)?;
    }
    if limits.is_one_radius() {
        fit.take_joined_groups();
        return Ok(fit.finish());
    }
    fit.find_neighbors(runner)?;
    if limits.splits() {
        fit.measure_edges(runner)?;
    }
    fit.smooth_edges(runner)?;
    let merged = fit.merge(runner)?;
    fit.unsmooth_edges(runner)?;
    let linked = fit.bridge_components(merged, runner)?;
    fit.link_hierarchy(linked);
    fit.score_outliers(runner)?;
    fit.put_points_back(points);
    Ok(fit.finish())
}
