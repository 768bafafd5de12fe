//! Turns the caller's rows into distinct weighted points in tree order.

pub(crate) mod distinct;
pub(crate) mod space;
mod spread;
pub(crate) mod weights;

use crate::api::config::{Config, Metric};
use crate::api::error::{Error, Result};
use crate::api::points::Points;
use crate::input::space::{check_row, frame, whiten, Axes, Embedded, Space};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::tree::build::{build, refit_boxes};
use crate::tree::Shape;
use spread::Spread;

/// The values that one parallel task converts.
const TASK_VALUES: usize = 1 << 15;

pub(crate) struct Prepared {
    pub shape: Shape,
    /// The length of a coordinate unit in the metric's own unit.
    pub length_unit: f64,
    /// The rows, or the caller's weight, that a weight of 1 stands for.
    pub weight_unit: f64,
    /// Whether points were moved, so that `put_back` has work to do.
    pub is_spread: bool,
    /// Points within this length were taken as copies.
    pub copy_radius: f32,
}

/// Where the points go. Each slice has room for the case that all rows are distinct.
pub(crate) struct Output<'a> {
    pub space: &'a mut [u8],
    pub coordinates: &'a mut [f32],
    pub boxes: &'a mut [f32],
    pub weights: &'a mut [f32],
    pub point_of_row: &'a mut [u32],
}

struct Ordering<'a> {
    /// Before the tree is built, each point's total weight.
    totals: &'a mut [f64],
    /// The old index of each point in tree order.
    tags: &'a mut [u32],
    new_index: &'a mut [u32],
}

impl<'a> Ordering<'a> {
    fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            totals: arena.take(points),
            tags: arena.take(points),
            new_index: arena.take(points),
        }
    }
}

pub(crate) fn scratch_size(rows: usize, axes: Axes) -> usize {
    let largest_phase = Arena::measure(|arena| frame::carve(arena, rows, axes.dim))
        .max(Arena::measure(|arena| distinct::carve_table(arena, rows)))
        .max(Arena::measure(|arena| Ordering::carve(arena, rows)))
        .max(Arena::measure(|arena| whiten::Buffers::carve(arena, axes)))
        .max(Arena::measure(|arena| spread::carve_sample(arena, rows)));
    Arena::measure(|arena| {
        (
            spread::carve(arena, rows, axes.dim),
            arena.take::<u32>(rows),
        )
    })
    .saturating_add(largest_phase)
}

/// Fills `output`. A row that is skipped or has no weight gets the point `NONE`. Points may be moved
/// until `put_back` is called. With a `copy_radius`, it starts from what `stand_in_for_copies` left.
#[inline(never)]
pub(crate) fn run(
    points: &Points<'_>,
    config: &Config,
    copy_radius: Option<f32>,
    output: &mut Output<'_>,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<Prepared> {
    let axes = Axes::new(config.metric, points.dim);
    runner.begin(Step::CHECK_ROWS)?;
    points.validate_weights()?;
    let rows = output.point_of_row.len();
    let arena = &mut arena.phase();
    let sources: &mut [u32] = arena.take(rows);
    for (row, point) in output.point_of_row.iter_mut().enumerate() {
        runner.tick(row, rows, 14)?;
        *point = match check_row(points, config.metric, row) {
            _ if copy_radius.is_some() => *point,
            Ok(()) if points.weight(row) > 0.0 => row as u32,
            Err(kind) if !config.skip_invalid_rows => return Err(Error::at_row(kind, row)),
            _ => NONE,
        };
        sources[row] = *point;
    }
    let rows_and_sources = (points, &*sources);
    runner.begin(Step::CHOOSE_FRAME)?;
    let is_used = |row: usize| output.point_of_row[row] != NONE;
    let sketches = frame::carve(&mut arena.phase(), rows, axes.dim);
    let mut length_unit = frame::choose(points, is_used, axes, sketches, output.space, runner)?;

    let spreads = spread::carve(arena, rows, axes.dim);
    let (mut shape, mut weight_unit) = index(rows_and_sources, config, &[], output, arena, runner)?;
    // Whitening and spreading must ignore the order of rows, so each starts from an earlier index.
    if axes.whitens() {
        let coordinates = &output.coordinates[..shape.points * shape.dim];
        let weights = &output.weights[..shape.points];
        let buffers = whiten::Buffers::carve(&mut arena.phase(), axes);
        length_unit = whiten::refine(coordinates, weights, axes, buffers, output.space, runner)?;
        (shape, weight_unit) = index(rows_and_sources, config, &[], output, arena, runner)?;
    }
    let mut count = 0;
    if may_spread(config) {
        let sample = spread::carve_sample(&mut arena.phase(), shape.points);
        count = spread::find(shape, output.coordinates, output.boxes, sample, spreads);
    }
    if count > 0 {
        let (moved, _) = index(
            rows_and_sources,
            config,
            &spreads[..count],
            output,
            arena,
            runner,
        )?;
        // Two points that met could not both be put back.
        if moved.points != shape.points {
            count = 0;
            index(rows_and_sources, config, &[], output, arena, runner)?;
        }
    }
    Ok(Prepared {
        shape,
        length_unit,
        weight_unit,
        is_spread: count > 0,
        copy_radius: copy_radius.unwrap_or(0.0),
    })
}

/// Turns each row's point into a row of the first point in its set, for `run` to place it there.
/// `row_of` has an entry a point.
pub(crate) fn stand_in_for_copies(
    sets: &mut DisjointSets<'_>,
    point_of_row: &mut [u32],
    row_of: &mut [u32],
) {
    for (row, &point) in point_of_row.iter().enumerate() {
        if point != NONE {
            row_of[point as usize] = row as u32;
        }
    }
    for point in point_of_row.iter_mut().filter(|point| **point != NONE) {
        *point = row_of[sets.root(*point) as usize];
    }
}

/// The paper method takes the points as they are, and so does clustering by one radius. On a sphere
/// no coordinate is a column.
fn may_spread(config: &Config) -> bool {
    !config.is_paper()
        && !config.is_one_radius()
        && !matches!(config.metric, Metric::Cosine | Metric::Haversine)
}

/// Gives the points that were spread their true coordinates, so that each fitted row is predicted by
/// its own point.
pub(crate) fn put_back(
    points: &Points<'_>,
    prepared: &Prepared,
    space: Space<'_>,
    point_of_row: &[u32],
    coordinates: &mut [f32],
    boxes: &mut [f32],
) {
    if !prepared.is_spread {
        return;
    }
    let dim = prepared.shape.dim;
    for (row, &point) in point_of_row.iter().enumerate() {
        if point != NONE {
            let row = Embedded::new(points, space.axes.metric, row);
            space.place(&row, 0, &mut coordinates[point as usize * dim..][..dim]);
        }
    }
    refit_boxes(prepared.shape, coordinates, boxes);
}

/// Each row is placed where its source row lies.
fn index(
    (points, sources): (&Points<'_>, &[u32]),
    config: &Config,
    spreads: &[Spread],
    output: &mut Output<'_>,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<(Shape, f64)> {
    let axes = Axes::new(config.metric, points.dim);
    let Output {
        space,
        coordinates,
        boxes,
        point_of_row,
        weights,
    } = output;
    runner.begin(Step::COLLAPSE_ROWS)?;
    place_rows(
        points,
        Space {
            axes,
            parameters: space,
        },
        spreads,
        sources,
        coordinates,
        runner,
    )?;
    let table = distinct::carve_table(&mut arena.phase(), point_of_row.len());
    let count = distinct::collapse(coordinates, axes.dim, point_of_row, table, runner)?;

    runner.begin(Step::BUILD_TREE)?;
    let Ordering {
        totals,
        tags,
        new_index,
    } = Ordering::carve(&mut arena.phase(), count);
    let shape = Shape::new(count, axes.dim);
    for (point, tag) in tags.iter_mut().enumerate() {
        *tag = point as u32;
    }
    build(
        shape,
        &mut coordinates[..count * axes.dim],
        tags,
        &mut boxes[..shape.box_values()],
        runner,
    )?;
    for (point, &tag) in tags.iter().enumerate() {
        new_index[tag as usize] = point as u32;
    }
    runner.begin(Step::WEIGH_POINTS)?;
    let unit = weights::weigh(
        points,
        point_of_row,
        new_index,
        totals,
        &mut weights[..count],
    );
    for point in point_of_row.iter_mut().filter(|point| **point != NONE) {
        *point = new_index[*point as usize];
    }
    Ok((shape, unit))
}

fn place_rows(
    points: &Points<'_>,
    space: Space<'_>,
    spreads: &[Spread],
    sources: &[u32],
    coordinates: &mut [f32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let dim = space.axes.dim;
    runner.for_each_run(
        coordinates,
        dim,
        TASK_VALUES.div_ceil(dim),
        |first, coordinates| {
            for (offset, coordinates) in coordinates.chunks_exact_mut(dim).enumerate() {
                let row = sources[first + offset];
                if row == NONE {
                    coordinates.fill(0.0);
                } else {
                    space.place(
                        &Embedded::new(points, space.axes.metric, row as usize),
                        0,
                        coordinates,
                    );
                    spread::apply(spreads, coordinates);
                }
            }
        },
    )
}
