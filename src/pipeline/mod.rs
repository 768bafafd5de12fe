//! Runs the stages in order, from rows to a model with its first cut.
//!
//! Stages with large locals are `#[inline(never)]`, so that on a small stack those of one are gone
//! before the next starts.

pub(crate) mod bound;
mod copies;
mod fit;
mod graph;
mod outliers;
pub(crate) mod plan;
mod rows;
mod stages;

use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::neighbor_graph::NeighborGraph;
use crate::api::points::Points;
use crate::cut::rules;
use crate::model::sections;
use crate::model::Model;
use crate::runtime::hooks::{Hooks, Runner};
use crate::runtime::progress::Step;
use crate::runtime::scratch::{aligned, Arena};
use copies::Copies;
use fit::Fit;
use plan::Plan;
use rows::Rows;

/// What follows the hierarchy. The steps are pointers, so that the linker drops those that no call of
/// a firmware names.
pub(crate) struct Ending {
    with_graph: rows::Finish,
    with_model: WithModel,
}

type WithModel = fn(&mut Model<&mut [u8]>, &Points<'_>, &Config, &mut Runner<'_>) -> Result<()>;

impl Ending {
    pub const MODEL: Self = Self {
        with_graph: |fit, points, runner| {
            fit.undo_smoothing(runner)?;
            fit.score_outliers(runner)?;
            fit.put_points_back(points);
            Ok(())
        },
        with_model: |model, points, config, runner| {
            model.adopt_weightless_rows(points, runner)?;
            cut(model, config, runner)
        },
    };

    /// For the labels of rows without weights, which need no outlier scores unless they mark noise.
    pub const LABELS: Self = Self {
        with_graph: |fit, _, runner| match fit.config.noise {
            true => fit
                .undo_smoothing(runner)
                .and_then(|()| fit.score_outliers(runner)),
            false => Ok(()),
        },
        with_model: |model, _, config, runner| {
            // Nobody sees the list of levels, but counting them can change which has which number.
            if config.level > 0 {
                model.count_levels(rules::choose, config)?;
            }
            model.relabel(rules::choose, config)?;
            runner.begin(Step::DONE)
        },
    };

    /// The same, for the default settings.
    #[cfg(feature = "capi")]
    pub const DEFAULT_LABELS: Self = Self {
        with_graph: |_, _, _| Ok(()),
        with_model: |model, _, _, _| {
            model.drive_cut_inline(rules::choose_bodies, &const { Config::new() })
        },
    };
}

/// The model's stored header is left for the caller to seal.
#[inline(never)]
pub(crate) fn run<'a>(
    points: &Points<'_>,
    config: &Config,
    hooks: Hooks<'_>,
    ending: &Ending,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>> {
    points.validate_shape()?;
    let plan = Plan::new(points.len(), points.dim, config)?;
    let runner = &mut start(&plan, config, hooks, scratch)?;
    let scratch = aligned(&mut scratch[..plan.scratch_size]);
    let finish = ending.with_graph;
    let rows = Rows {
        points,
        config,
        finish,
    };
    let mut copies = Copies::Unknown;
    let (header, addresses) = loop {
        let arena = Arena::new(&mut *scratch);
        let mut fit = Fit::from_rows(points, config, (&plan, copies.radius()), arena, runner)?;
        match fit.run_stages(&rows, copies, runner)? {
            Some(known) => copies = known,
            None => break (fit.header, fit.sections.finish()),
        }
    };
    let bytes = sections::close_gaps(&addresses, &header, scratch);
    let mut model = Model::with_header(header, bytes);
    (ending.with_model)(&mut model, points, config, runner)?;
    Ok(model)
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
    let mut copies = Copies::Unknown;
    let (header, addresses) = loop {
        let arena = Arena::new(&mut *scratch);
        let mut fit = Fit::from_graph(graph, config, (&plan, copies.radius()), arena, runner)?;
        match fit.run_stages(graph, copies, runner)? {
            Some(known) => copies = known,
            None => break (fit.header, fit.sections.finish()),
        }
    };
    let bytes = sections::close_gaps(&addresses, &header, scratch);
    let mut model = Model::with_header(header, bytes);
    cut(&mut model, config, runner)?;
    Ok(model)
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
fn cut(model: &mut Model<&mut [u8]>, config: &Config, runner: &mut Runner<'_>) -> Result<()> {
    model.count_levels(rules::choose, config)?;
    model.relabel(rules::choose, config)?;
    runner.begin(Step::DONE)
}
