//! Runs the stages in order, from rows to a model with its first cut.
//!
//! Stages with large locals are `#[inline(never)]`, so that on a small stack those of one are gone
//! before the next starts.

pub(crate) mod bound;
mod copies;
mod fit;
mod graph;
mod link;
mod merge;
mod outliers;
pub(crate) mod plan;
mod rows;
mod settings;
mod source;
mod stages;
mod teach;

pub(crate) use stages::Wanted;

use crate::api::config::Config;
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::neighbor_graph::NeighborGraph;
use crate::api::points::{validate_weights, Points};
use crate::cut::rules;
use crate::input::Sources;
use crate::model::{sections, Model};
use crate::runtime::hooks::{Hooks, Runner};
use crate::runtime::progress::Step;
use crate::runtime::scratch::{aligned, Arena};
use plan::Plan;
use source::Source;
use stages::Outcome;

/// The values that one parallel task checks.
const TASK_VALUES: usize = 1 << 16;

/// The model's stored header is left for the caller to seal. `HAS_SETTINGS` is that of `stages::run`.
pub(crate) fn run<'a, const HAS_SETTINGS: bool>(
    points: &Points<'_>,
    config: &Config,
    hooks: Hooks<'_>,
    wanted: Wanted,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>> {
    points.validate_shape()?;
    let known = teach::checked(points, points.len())?;
    let plan = &Plan::new(points.len(), points.dim, config, known)?;
    let runner = &mut Runner::new(hooks, config.threads, config.is_paper())?;
    let mut model = grow::<_, HAS_SETTINGS>(points, config, plan, wanted, scratch, runner)?;
    if !HAS_SETTINGS {
        model.relabel_by_default();
        return Ok(model);
    }
    if wanted == Wanted::Model {
        model.adopt_weightless_rows(points, runner)?;
    }
    cut(model, config, wanted, runner)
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
    graph.refuse_similarities()?;
    let known = teach::checked(graph, graph.len())?;
    let plan = &Plan::for_graph(graph.len(), graph.k(), config, known)?;
    let runner = &mut Runner::new(hooks, config.threads, config.is_paper())?;
    let model = grow::<_, true>(graph, config, plan, Wanted::Model, scratch, runner)?;
    cut(model, config, Wanted::Model, runner)
}

/// The model without a cut. Bad input is found before a byte of `scratch` changes.
fn grow<'a, S: Source, const HAS_SETTINGS: bool>(
    source: &S,
    config: &Config,
    plan: &Plan,
    wanted: Wanted,
    scratch: &'a mut [u8],
    runner: &mut Runner<'_>,
) -> Result<Model<&'a mut [u8]>> {
    let scratch = scratch.get_mut(..plan.scratch_size);
    let scratch = aligned(scratch.ok_or(ErrorKind::ScratchTooSmall)?);
    let (rows, weights) = (plan.capacity.rows, source.weights());
    runner.begin(Step::CHECK_ROWS)?;
    weights.map_or(Ok(()), validate_weights)?;
    // Threads only find out whether there is a bad row, and one then looks for the first.
    let is_valid = |row| source.check_row(config, row).is_ok();
    let run = TASK_VALUES.div_ceil(plan.capacity.columns.max(1));
    let may_fail =
        !(config.skip_invalid_rows || runner.threads() > 1 && runner.all(rows, run, is_valid)?);
    for row in (0..rows).take_while(|_| may_fail) {
        runner.tick(row, rows, 12)?;
        (source.check_row(config, row)).map_err(|kind| Error::at_row(kind, row))?;
    }
    let is_skipped = |row| config.skip_invalid_rows && !is_valid(row);
    teach::refuse_skipped(source.known(), is_skipped)?;
    let is_used = &|row| weights.is_none_or(|weights| weights[row] > 0.0) && !is_skipped(row);
    let mut arena = Arena::new(scratch);
    // A row that is told of takes part even without weight, or its promises would rest on another's point.
    let own_places = |of_row| match source.known() {
        Some(known) => Sources::own(of_row, is_used).with_rows(known.rows()),
        None => Sources::own(of_row, is_used),
    };
    let mut start = (own_places(arena.take_last(rows)), true);
    let asked = (config, plan, wanted);
    let (header, addresses) = loop {
        match stages::run::<HAS_SETTINGS>(source, asked, start, &mut arena, runner)? {
            Outcome::Done(header, addresses) => break (header, addresses),
            Outcome::Gather(sources) => start = (sources, false),
            Outcome::KeepApart(of_row) => start = (own_places(of_row), false),
        }
    };
    let bytes = sections::close_gaps(&addresses, &header, scratch);
    Ok(Model::with_header(header, bytes))
}

fn cut<'a>(
    mut model: Model<&'a mut [u8]>,
    config: &Config,
    wanted: Wanted,
    runner: &mut Runner<'_>,
) -> Result<Model<&'a mut [u8]>> {
    // Counting the levels can change which has which number.
    if wanted == Wanted::Model || config.level > 0 {
        model.count_levels(config)?;
    }
    model.relabel(rules::choose, config)?;
    runner.begin(Step::DONE).map(|()| model)
}
