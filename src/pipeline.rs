//! Runs the stages in order, from rows to a model with its first cut.
//!
//! The steps here and the stages are `#[inline(never)]`, so that on a small stack the locals of one
//! are gone before the next starts.

use crate::config::Config;
use crate::ecs::Merged;
use crate::error::{ensure, ErrorKind, Result};
use crate::graph::Graph;
use crate::hierarchy::{self, bridges};
use crate::hooks::{Hooks, Runner, Stage};
use crate::model::format::{Header, Section};
use crate::model::Model;
use crate::neighbors::{self, Search};
use crate::plan::{carve_neighbors, Lasting, Plan, Settings};
use crate::points::Points;
use crate::prepare::{self, Prepared};
use crate::scratch::{aligned, as_bytes, as_bytes_mut, Arena};
use crate::space::check_row;
use crate::tree::nearest::{Tree, Window};
use crate::words::{make_little_endian, set_u32};
use crate::{adaptive, outliers, paper};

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

    let header = fill_sections(points, config, &plan, &mut Arena::new(scratch), runner)?;
    let bytes = close_gaps(&plan, &header, scratch);
    adopt_weightless_rows(points, &header, bytes, runner)?;
    let mut model = Model::with_header(header, bytes);
    model.relabel(config)?;
    runner.begin(Stage::Cut, 1.0, 1.0)?;
    Ok(model)
}

#[inline(never)]
fn fill_sections(
    points: &Points<'_>,
    config: &Config,
    plan: &Plan,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<Header> {
    let mut lasting = plan.carve(arena);
    let prepared = prepare::run(points, config, &mut lasting, arena, runner)?;
    let shape = prepared.shape;
    ensure(config.clusters <= shape.points, ErrorKind::TooFewPoints)?;
    let mut lasting = Lasting {
        coordinates: &mut lasting.coordinates[..shape.points * shape.dim],
        boxes: &mut lasting.boxes[..shape.box_values()],
        spacing: &mut lasting.spacing[..shape.points],
        subcluster_of: &mut lasting.subcluster_of[..shape.points],
        weights: &mut lasting.weights[..shape.points],
        ..lasting
    };
    let settings = Settings::new(shape, config);
    let merged = merge(
        &prepared,
        &settings,
        config.threads,
        &mut lasting,
        &mut arena.phase(),
        runner,
    )?;

    runner.begin(Stage::Cut, 0.0, 0.6)?;
    let Lasting {
        coordinates,
        boxes,
        spacing,
        subcluster_of,
        weights,
        point_of_row,
        ..
    } = lasting;
    let subclusters = &mut lasting.subclusters[..merged.subclusters];
    let joins = &mut lasting.joins[..merged.subclusters.saturating_sub(1)];
    make_little_endian(as_bytes_mut(coordinates));
    make_little_endian(as_bytes_mut(boxes));
    let tree = Tree {
        shape,
        coordinates: as_bytes(coordinates),
        boxes: as_bytes(boxes),
    };
    let buffers = bridges::Buffers::carve(&mut arena.phase(), shape, subclusters.len());
    bridges::build(tree, subcluster_of, joins, merged.joins, buffers, runner)?;
    hierarchy::weigh(subclusters, subcluster_of, weights, prepared.weight_unit);
    hierarchy::link(
        joins,
        subclusters,
        hierarchy::Buffers::carve(&mut arena.phase(), subclusters.len()),
    );
    let header = Header {
        shape,
        neighbors: settings.k(),
        subclusters: merged.subclusters,
        ..plan.capacity
    };
    make_little_endian(as_bytes_mut(joins));
    let buffers = hierarchy::Buffers::carve(&mut arena.phase(), subclusters.len());
    outliers::set_references(
        subclusters,
        subcluster_of,
        spacing,
        header.cutter(as_bytes(joins)),
        buffers,
    );

    let native = [
        as_bytes_mut(spacing),
        as_bytes_mut(subcluster_of),
        as_bytes_mut(subclusters),
        as_bytes_mut(point_of_row),
    ];
    native.into_iter().for_each(make_little_endian);
    Ok(header)
}

/// Builds the graph and runs both merging stages on it.
#[inline(never)]
fn merge(
    prepared: &Prepared,
    settings: &Settings,
    threads: usize,
    lasting: &mut Lasting<'_>,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<Merged> {
    let Lasting {
        coordinates,
        boxes,
        spacing,
        subcluster_of,
        weights,
        joins,
        ..
    } = lasting;
    let shape = prepared.shape;
    let (k, neighbors) = (settings.k(), carve_neighbors(arena, shape, settings));

    runner.begin(Stage::Neighbors, 0.0, 1.0)?;
    let workspaces = neighbors::carve(&mut arena.phase(), shape, k, threads);
    neighbors::find(
        Search {
            shape,
            coordinates,
            boxes,
            k,
        },
        workspaces,
        neighbors,
        spacing,
        runner,
    )?;
    let graph = Graph {
        dim: shape.dim,
        k,
        coordinates,
        weights,
        neighbors,
        spacing,
    };
    match settings {
        Settings::Paper(settings) if cfg!(feature = "paper") => paper::run(
            graph,
            prepared.length_unit,
            settings,
            subcluster_of,
            joins,
            arena,
            runner,
        ),
        Settings::Paper(_) => Err(ErrorKind::NotBuilt.into()),
        Settings::Adaptive(settings) => {
            adaptive::run(graph, settings, subcluster_of, joins, arena, runner)
        }
    }
}

fn close_gaps<'a>(plan: &Plan, header: &Header, scratch: &'a mut [u8]) -> &'a mut [u8] {
    let mut end = 0;
    for (start, size) in plan
        .section_starts()
        .into_iter()
        .zip(header.section_sizes())
    {
        if start != end {
            scratch.copy_within(start..start + size, end);
        }
        end += size;
    }
    &mut scratch[..end]
}

/// Gives each valid row of weight 0 its nearest point.
#[inline(never)]
fn adopt_weightless_rows(
    points: &Points<'_>,
    header: &Header,
    bytes: &mut [u8],
    runner: &mut Runner<'_>,
) -> Result<()> {
    runner.begin(Stage::Cut, 0.6, 0.9)?;
    let Some(weights) = points.weights else {
        return Ok(());
    };
    let (front, point_of_row) =
        bytes.split_at_mut(header.layout().range(Section::PointOfRow).start);
    let model = Model::with_header(*header, &*front);
    let mut window = Window::new();
    let is_adopted =
        |&row: &usize| weights[row] == 0.0 && check_row(points, header.metric, row).is_ok();
    for row in (0..weights.len()).filter(is_adopted) {
        runner.report(row, weights.len())?;
        if let Some((point, _)) = model.nearest(points, row, &mut window) {
            set_u32(point_of_row, row, point as u32);
        }
    }
    Ok(())
}
