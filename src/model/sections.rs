//! A model while it is being fitted: typed slices in the machine's byte order, which become its bytes.

use super::format::{Header, Section};
use super::Model;
use crate::api::error::Result;
use crate::api::points::Points;
use crate::ecs::Join;
use crate::hierarchy::cut::Cutter;
use crate::hierarchy::Subcluster;
use crate::input::space::check_row;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::{as_bytes, as_bytes_mut, split_off, Arena, Plain};
use crate::support::little_endian::{make_little_endian, set_u32};
use crate::tree::nearest::{Tree, Window};
use crate::tree::Shape;

pub(crate) struct Sections<'a> {
    pub space: &'a mut [u8],
    pub coordinates: &'a mut [f32],
    pub boxes: &'a mut [f32],
    pub spacing: &'a mut [f32],
    pub subcluster_of: &'a mut [u32],
    pub subclusters: &'a mut [Subcluster],
    pub joins: &'a mut [Join],
    pub point_of_row: &'a mut [u32],
}

fn shorten<T>(values: &mut &mut [T], len: usize) {
    *values = split_off(values, len);
}

impl<'a> Sections<'a> {
    /// `capacity` describes the largest model that the run can give.
    pub fn carve(arena: &mut Arena<'a>, capacity: &Header) -> Self {
        fn section<'a, T: Plain>(arena: &mut Arena<'a>, bytes: usize) -> &'a mut [T] {
            arena.take(bytes.div_ceil(size_of::<T>()))
        }
        let [header, space, coordinates, boxes, spacing, subcluster_of, subclusters, joins, point_of_row] =
            capacity.section_sizes();
        // Whatever model was here stops being one.
        section::<u8>(arena, header).fill(0);
        Self {
            space: section(arena, space),
            coordinates: section(arena, coordinates),
            boxes: section(arena, boxes),
            spacing: section(arena, spacing),
            subcluster_of: section(arena, subcluster_of),
            subclusters: section(arena, subclusters),
            joins: section(arena, joins),
            point_of_row: section(arena, point_of_row),
        }
    }

    /// Drops the room that repeated rows did not need.
    pub fn shorten_to_points(&mut self, shape: Shape) {
        shorten(&mut self.coordinates, shape.points * shape.dim);
        shorten(&mut self.boxes, shape.box_values());
        shorten(&mut self.spacing, shape.points);
        shorten(&mut self.subcluster_of, shape.points);
    }

    pub fn shorten_to_subclusters(&mut self, subclusters: usize) {
        shorten(&mut self.subclusters, subclusters);
        shorten(&mut self.joins, subclusters.saturating_sub(1));
    }

    /// Puts every section in the stored byte order.
    pub fn finish(self) {
        let words = [
            as_bytes_mut(self.coordinates),
            as_bytes_mut(self.boxes),
            as_bytes_mut(self.spacing),
            as_bytes_mut(self.subcluster_of),
            as_bytes_mut(self.subclusters),
            as_bytes_mut(self.joins),
            as_bytes_mut(self.point_of_row),
        ];
        words.into_iter().for_each(make_little_endian);
    }
}

/// Lends `values` as a model stores them. On most machines that takes no work.
fn with_stored<T: Plain, R>(values: &mut [T], read: impl FnOnce(&[u8]) -> R) -> R {
    make_little_endian(as_bytes_mut(values));
    let result = read(as_bytes(values));
    make_little_endian(as_bytes_mut(values));
    result
}

/// Lends the tree as prediction searches it.
pub(crate) fn with_tree<R>(
    shape: Shape,
    coordinates: &mut [f32],
    boxes: &mut [f32],
    search: impl FnOnce(Tree<'_>) -> R,
) -> R {
    with_stored(coordinates, |coordinates| {
        with_stored(boxes, |boxes| {
            search(Tree {
                shape,
                coordinates,
                boxes,
            })
        })
    })
}

/// Lends the joins as a cut reads them.
pub(crate) fn with_cutter<R>(
    header: &Header,
    joins: &mut [Join],
    cut: impl FnOnce(Cutter<'_>) -> R,
) -> R {
    with_stored(joins, |joins| cut(header.cutter(joins)))
}

/// Moves finished sections, carved for `capacity`, down to where `header` has them.
pub(crate) fn close_gaps<'a>(
    capacity: &Header,
    header: &Header,
    scratch: &'a mut [u8],
) -> &'a mut [u8] {
    let (mut start, mut end) = (0, 0);
    for (room, size) in capacity
        .section_sizes()
        .into_iter()
        .zip(header.section_sizes())
    {
        if start != end {
            scratch.copy_within(start..start + size, end);
        }
        start += Arena::measure(|arena| arena.take::<u8>(room));
        end += size;
    }
    &mut scratch[..end]
}

/// Gives each valid row of weight 0 its nearest point.
#[inline(never)]
pub(crate) fn adopt_weightless_rows(
    points: &Points<'_>,
    header: &Header,
    bytes: &mut [u8],
    runner: &mut Runner<'_>,
) -> Result<()> {
    runner.begin(Step::ADOPT_ROWS)?;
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
