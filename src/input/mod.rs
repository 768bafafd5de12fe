//! Turns the caller's rows into distinct weighted points in tree order.

mod constant;
pub(crate) mod distinct;
mod sources;
pub(crate) mod space;
mod spread;
pub(crate) mod weights;

pub(crate) use sources::{NearCopies, Sources};

use crate::api::config::{Config, Metric};
use crate::api::error::Result;
use crate::api::plain::as_words;
use crate::api::points::Points;
use crate::input::space::{frame, whiten, Axes, Embedded, Space};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::tree::build::{build, refit_boxes};
use crate::tree::Shape;
use spread::Spread;

/// The values that one parallel task converts.
const TASK_VALUES: usize = 1 << 15;

pub(crate) struct Prepared {
    /// Without the constant axes, until `put_back`.
    pub shape: Shape,
    /// The length of a coordinate unit in the metric's own unit.
    pub length_unit: f64,
    /// The rows, or the caller's weight, that a weight of 1 stands for.
    pub weight_unit: f64,
    /// Whether points were moved or axes left out, so that `put_back` has work to do.
    pub is_altered: bool,
    /// That of the `Sources`.
    pub copy_radius: Option<f32>,
}

/// Where the points go. Each slice has room for the case that all rows are distinct.
pub(crate) struct Output<'a> {
    pub space: &'a mut [u8],
    pub coordinates: &'a mut [f32],
    pub boxes: &'a mut [f32],
    pub weights: &'a mut [f32],
}

impl Output<'_> {
    /// The coordinates and the boxes that `shape` uses.
    pub fn tree(&self, shape: Shape) -> [&[f32]; 2] {
        let coordinates = &self.coordinates[..shape.points * shape.dim];
        [coordinates, &self.boxes[..shape.box_values()]]
    }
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
        .max(Arena::measure(|arena| whiten::Buffers::carve(arena, axes)));
    Arena::measure(|arena| {
        (
            spread::carve(arena, rows, axes.dim),
            arena.take::<u32>(rows),
        )
    })
    .saturating_add(largest_phase)
}

/// Fills `output`, and returns each row's point, or `NONE` for one that is left out. Points may be moved
/// until `put_back` is called.
pub(crate) fn run<'r>(
    points: &Points<'_>,
    config: &Config,
    Sources {
        of_row,
        copy_radius,
    }: Sources<'r>,
    output: &mut Output<'_>,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<(Prepared, &'r mut [u32])> {
    let (axes, rows) = (Axes::new(config.metric, points.dim), of_row.len());
    let arena = &mut arena.phase();
    let sources: &mut [u32] = arena.take(rows);
    runner.update(sources, |row, _| of_row[row])?;
    let point_of_row = of_row;
    runner.begin(Step::CHOOSE_FRAME)?;
    let is_used = |row: usize| sources[row] != NONE;
    let sketches = frame::carve(&mut arena.phase(), rows, axes.dim);
    let mut length_unit = frame::choose(points, is_used, axes, sketches, output.space, runner)?;

    let spreads = spread::carve(arena, rows, axes.dim);
    let mut rows = Rows {
        points,
        axes,
        sources,
        point_of_row,
        drops_axes: is_adaptive(config) && !axes.whitens(),
    };
    let (mut shape, mut weight_unit) = rows.index(&[], output, arena, runner)?;
    // Whitening and spreading must ignore the order of rows, so each starts from an earlier index.
    if axes.whitens() {
        let coordinates = &output.coordinates[..shape.points * shape.dim];
        let weights = &output.weights[..shape.points];
        let buffers = whiten::Buffers::carve(&mut arena.phase(), axes);
        length_unit = whiten::refine(coordinates, weights, axes, buffers, output.space, runner)?;
        rows.drops_axes = is_adaptive(config);
        (shape, weight_unit) = rows.index(&[], output, arena, runner)?;
    }
    let mut count = 0;
    // On a sphere no coordinate is a column.
    if is_adaptive(config) && !matches!(config.metric, Metric::Cosine | Metric::Haversine) {
        count = spread::find(
            shape,
            output.tree(shape),
            arena.phase().take(2 * shape.points),
            spreads,
        );
    }
    // Two points that met could not both be put back.
    if count > 0
        && rows
            .index(&spreads[..count], output, arena, runner)?
            .0
            .points
            != shape.points
    {
        count = 0;
        rows.index(&[], output, arena, runner)?;
    }
    let prepared = Prepared {
        shape,
        length_unit,
        weight_unit,
        is_altered: count > 0 || shape.dim < axes.dim,
        copy_radius,
    };
    Ok((prepared, point_of_row))
}

/// Other methods take the points as they are, and so does clustering by one radius.
fn is_adaptive(config: &Config) -> bool {
    config.is_adaptive() && !config.is_one_radius()
}

/// Gives the points that were spread their true coordinates, so that each fitted row is predicted by
/// its own point.
pub(crate) fn put_back(
    points: &Points<'_>,
    shape: Shape,
    axes: Axes,
    point_of_row: &[u32],
    output: &mut Output<'_>,
) {
    let (dim, parameters) = (shape.dim, &*output.space);
    for (row, &point) in point_of_row.iter().enumerate() {
        if point != NONE {
            let place = &mut output.coordinates[point as usize * dim..][..dim];
            Space { axes, parameters }.place(&Embedded::new(points, axes.metric, row), 0, place);
        }
    }
    let coordinates = &mut output.coordinates[..shape.points * dim];
    refit_boxes(shape, coordinates, &mut output.boxes[..shape.box_values()]);
}

struct Rows<'a> {
    points: &'a Points<'a>,
    axes: Axes,
    sources: &'a [u32],
    point_of_row: &'a mut [u32],
    drops_axes: bool,
}

impl Rows<'_> {
    /// Each row is placed where its source row lies.
    fn index(
        &mut self,
        spreads: &[Spread],
        output: &mut Output<'_>,
        arena: &mut Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<(Shape, f64)> {
        let (points, sources, axes, dim) = (self.points, self.sources, self.axes, self.axes.dim);
        let Output {
            space,
            coordinates,
            boxes,
            weights,
        } = output;
        runner.begin(Step::COLLAPSE_ROWS)?;
        let space = Space {
            axes,
            parameters: space,
        };
        runner.for_each_row(
            coordinates,
            dim,
            TASK_VALUES.div_ceil(dim),
            #[inline(always)]
            |point, place| match sources[point] {
                NONE => place.fill(0.0),
                row => space.place(&Embedded::new(points, axes.metric, row as usize), 0, place),
            },
        )?;
        let dim = match boxes.get_mut(..dim).filter(|_| self.drops_axes) {
            Some(spare) => constant::drop_axes(coordinates, sources, as_words(spare)),
            None => dim,
        };
        let coordinates = &mut coordinates[..sources.len() * dim];
        for row in (0..sources.len()).take_while(|_| !spreads.is_empty()) {
            spread::apply(spreads, &mut coordinates[row * dim..][..dim]);
        }
        let table = distinct::carve_table(&mut arena.phase(), sources.len());
        let count = distinct::collapse(coordinates, dim, self.point_of_row, table, runner)?;

        runner.begin(Step::BUILD_TREE)?;
        let Ordering {
            totals,
            tags,
            new_index,
        } = Ordering::carve(&mut arena.phase(), count);
        let shape = Shape::new(count, dim);
        runner.update(tags, |point, _| point as u32)?;
        let boxes = &mut boxes[..shape.box_values()];
        build(shape, &mut coordinates[..count * dim], tags, boxes, runner)?;
        for (point, &tag) in tags.iter().enumerate() {
            new_index[tag as usize] = point as u32;
        }
        runner.begin(Step::WEIGH_POINTS)?;
        let (weights, place_of) = (&mut weights[..count], |old: usize| new_index[old] as usize);
        let unit = weights::weigh(points.weights, self.point_of_row, place_of, totals, weights);
        let renumber = |_, point: u32| new_index.get(point as usize).copied().unwrap_or(NONE);
        runner.update(self.point_of_row, renumber)?;
        Ok((shape, unit))
    }
}
