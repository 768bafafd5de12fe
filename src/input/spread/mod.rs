//! Spreads points out again where rounding or clipping has pressed them together.
//!
//! Points that share a value in one column lie in a sheet, where they are closer to each other than
//! to anything else, so the sheet would become a cluster. Each is moved instead to a place that it
//! could have come from, chosen by a hash of its coordinates. The graph is built on the moved
//! points, and the model keeps the true ones.

mod clipping;
mod rounding;

use super::distinct::hash;
use super::space::to_coordinate;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::sort::sort_numbers;
use crate::tree::Shape;

/// With repeated values in more columns than this, no one column decides who is a neighbour. The
/// limit also keeps the work linear in the columns.
const MOST_SUSPECTS: usize = 32;
/// The sample is one point in `USUAL_STRIDE`, but about this many at least and at most.
const SAMPLE_SIZES: [usize; 2] = [256, 4096];
const USUAL_STRIDE: usize = 15;

plain_struct! {
    /// How the values of one column move.
    pub(crate) struct Spread {
        axis: u32,
        /// The width of the cell that each value was rounded from, or 0.
        step: f32,
        /// The column's least and greatest value.
        faces: [f32; 2],
        /// How far beyond each face its points would reach at the density inside, or 0.
        depths: [f32; 2],
    }
}

/// Room for the spreads. Spreading matters only where the points far outnumber the columns.
pub(crate) fn carve<'a>(arena: &mut Arena<'a>, rows: usize, dim: usize) -> &'a mut [Spread] {
    arena.take(dim.min(rows / 16).min(MOST_SUSPECTS))
}

/// Room for a sample of one column, and for each sampled point's distance to the next.
pub(crate) fn carve_sample<'a>(arena: &mut Arena<'a>, points: usize) -> [&'a mut [f32]; 2] {
    [arena.take(points), arena.take(points)]
}

/// One column of the distinct points, which are in tree order.
struct Column<'a> {
    coordinates: &'a [f32],
    shape: Shape,
    axis: usize,
    /// Every point at a multiple of this is in the sample.
    stride: usize,
}

impl Column<'_> {
    fn value(&self, point: usize) -> f32 {
        self.coordinates[point * self.shape.dim + self.axis]
    }

    /// It leaves out the last point, so that each has a next one.
    fn sample(&self) -> impl ExactSizeIterator<Item = usize> {
        let stride = self.stride;
        (0..(self.shape.points - 1).div_ceil(stride)).map(move |turn| turn * stride)
    }

    fn distance(&self, a: usize, b: usize) -> f32 {
        let at = |point: usize| &self.coordinates[point * self.shape.dim..][..self.shape.dim];
        let offsets = at(a).iter().zip(at(b)).map(|(a, b)| (a - b) * (a - b));
        crate::lanes::sqrt(offsets.sum())
    }
}

/// Finds the columns that need a spread, and returns their number. The tree's order puts near points
/// next to each other, and does not depend on the order of the rows.
pub(crate) fn find(
    shape: Shape,
    coordinates: &[f32],
    boxes: &[f32],
    [sorted, to_next]: [&mut [f32]; 2],
    spreads: &mut [Spread],
) -> usize {
    if spreads.is_empty() || shape.points < 2 || shape.dim == 1 {
        return 0;
    }
    let [longest, shortest] = SAMPLE_SIZES.map(|size| shape.points / size);
    // An odd stride does not keep to one place in the tree's leaves.
    let stride = USUAL_STRIDE.min(longest).max(shortest) | 1;
    let mut column = Column {
        coordinates,
        shape,
        axis: 0,
        stride,
    };
    let size = column.sample().len();
    let to_next = &mut to_next[..size];
    for (turn, distance) in to_next.iter_mut().enumerate() {
        *distance = column.distance(turn * stride, turn * stride + 1);
    }
    // Whether at least one point in `every` has the next within `length`.
    let are_within = |length: f32, every: usize| {
        let close = to_next.iter().filter(|&&distance| distance < length);
        every * close.count() >= size
    };

    let bounds = &boxes[2 * shape.root().index() * shape.dim..];
    let range_of = |axis: usize| bounds[shape.dim + axis] - bounds[axis];
    let (mut count, mut suspects) = (0, 0);
    for axis in 0..shape.dim {
        column.axis = axis;
        let faces = [bounds[axis], bounds[shape.dim + axis]];
        // In wide data neighbours are farther apart than any move in one column could take them.
        if count == spreads.len() || !are_within(range_of(axis) / 2.0, 8) {
            continue;
        }
        let is_tied = |&point: &usize| column.value(point) == column.value(point + 1);
        let ties = column.sample().filter(is_tied).count();
        let on_faces = faces.map(|face| clipping::Face::count(&column, face));
        if 16 * ties < size && on_faces.iter().all(Option::is_none) {
            continue;
        }
        suspects += 1;
        if suspects > MOST_SUSPECTS {
            return 0;
        }
        // Counting the points of a level takes a larger sample.
        let column = Column {
            stride: shortest | 1,
            ..column
        };
        let sorted = &mut sorted[..column.sample().len()];
        (sorted.iter_mut().zip(column.sample()))
            .for_each(|(value, point)| *value = column.value(point));
        sort_numbers(sorted);
        // A step matters if it is as long as the way to a neighbour. On a lattice it is, but there no
        // points are much closer than a step, and the weights carry the density.
        let matters = |&step: &f32| are_within(1.25 * step, 8) && are_within(0.65 * step, 128);
        let step = rounding::step(sorted).filter(matters).unwrap_or(0.0);
        let depths = on_faces.map(|face| {
            let depth = face.and_then(|face| face.depth(&column, sorted, step));
            sorted.reverse();
            depth.unwrap_or(0.0)
        });
        spreads[count] = Spread {
            axis: axis as u32,
            step,
            faces,
            depths,
        };
        count += usize::from(step + depths[0] + depths[1] > 0.0);
    }
    count
}

/// Moves a point. Equal points move alike.
pub(crate) fn apply(spreads: &[Spread], point: &mut [f32]) {
    // All the rows that were clipped in every column are one point. Moved, it would be alone in the
    // space that they came from, so it stays where it touches its cloud.
    let is_clipped = |spread: &Spread| spread.faces.contains(&point[spread.axis as usize]);
    if spreads.is_empty() || (spreads.len() == point.len() && spreads.iter().all(is_clipped)) {
        return;
    }
    let mut random = hash(point);
    for spread in spreads {
        // One turn of a linear congruential generator, whose top bits give a share from 0 to 1.
        random = random.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        let share = (random >> 40) as u32 as f32 / (1 << 24) as f32;
        let value = &mut point[spread.axis as usize];
        let mut offset = spread.step * (0.5 - share);
        if let Some(face) = spread.faces.iter().position(|face| face == value) {
            // The density falls evenly to nothing at twice the depth, much as a cloud's tail does.
            offset += 2.0 * spread.depths[face] * (1.0 - crate::lanes::sqrt(share));
            offset = if face == 0 { -offset } else { offset };
        }
        *value = to_coordinate(f64::from(*value + offset));
    }
}

#[cfg(test)]
mod tests {
    use std::{iter::repeat_n, vec, vec::Vec};

    use rand::Rng;

    use super::Spread;
    use crate::testing::{seeded, Sample};

    fn spreads_of(sample: &Sample) -> Vec<Spread> {
        let Sample {
            shape,
            coordinates,
            boxes,
            ..
        } = sample;
        let (mut sorted, mut to_next) = (vec![0.0; shape.points], vec![0.0; shape.points]);
        let mut spreads = vec![Spread::default(); shape.dim];
        let count = super::find(
            *shape,
            coordinates,
            boxes,
            [&mut sorted, &mut to_next],
            &mut spreads,
        );
        spreads[..count].to_vec()
    }

    /// Uniform values from 0 to 1, each changed by `change` with its column.
    fn changed(points: usize, dim: usize, change: impl Fn(usize, f32) -> f32) -> Sample {
        let mut random = seeded(3);
        let values = (0..points * dim).map(|index| change(index % dim, random.random()));
        Sample::new(values.collect(), dim, 2)
    }

    #[test]
    fn finds_the_step_and_the_depth_that_the_values_lost() {
        let sample = changed(8000, 3, |column, value| match column {
            0 => value,
            1 => (value * 10.0).round() / 10.0,
            _ => value.min(0.7),
        });
        let [rounded, clipped] = spreads_of(&sample)[..] else {
            panic!("{:?}", spreads_of(&sample));
        };
        assert!(
            rounded.axis == 1 && (rounded.step - 0.1).abs() < 1e-6,
            "{rounded:?}"
        );
        assert!(
            rounded.depths.iter().all(|&depth| depth < 0.03),
            "{rounded:?}"
        );
        assert_eq!(
            (clipped.axis, clipped.step, clipped.depths[0]),
            (2, 0.0, 0.0)
        );
        assert!((clipped.depths[1] - 0.3).abs() < 0.1, "{clipped:?}");
    }

    #[test]
    fn leaves_alone_what_spreading_would_not_mend() {
        let first = |change: fn(f32) -> f32| {
            move |column, value| if column == 0 { change(value) } else { value }
        };
        let narrow = changed(2000, 2, first(|value| (value * 10.0).round() / 10.0));
        assert_eq!(spreads_of(&narrow).len(), 1);
        let copies = narrow
            .coordinates
            .chunks(2)
            .flat_map(|point| repeat_n(point[0], 40).chain([point[1]]));
        let mut random = seeded(4);
        let outline = (0..2000).flat_map(|point| {
            let (along, side) = (random.random::<f32>(), (point / 2 % 2) as f32);
            [[along, side], [side, along]][point % 2]
        });
        for (name, sample) in [
            ("continuous", changed(2000, 2, |_, value| value)),
            ("lattice", Sample::lattice(40, 2)),
            ("pixels", Sample::lattice_with_holes(3, 14, 2)),
            (
                "fine grid",
                changed(1000, 2, first(|value| (value * 1000.0).round() / 1000.0)),
            ),
            (
                "three levels",
                changed(2000, 2, first(|value| (value * 3.0).floor())),
            ),
            ("wide", changed(600, 40, |_, value| value.max(0.5))),
            ("forty copies", Sample::new(copies.collect(), 41, 2)),
            ("outline", Sample::new(outline.collect(), 2, 2)),
        ] {
            assert_eq!(spreads_of(&sample).len(), 0, "{name}");
        }
    }
}
