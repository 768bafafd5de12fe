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
use crate::lanes::sqrt;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::sort::sort_numbers;
use crate::tree::Shape;

/// With repeated values in more columns than this, no one column decides who is a neighbour. The
/// limit also keeps the work linear in the columns.
const MOST_SUSPECTS: usize = 32;
/// The sample of a column has about this many values at most.
const SAMPLE_SIZE: usize = 4096;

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

/// Finds the columns that need a spread, and returns their number. The tree's order puts near points
/// next to each other, and does not depend on the order of the rows. `spare` has two entries a point.
pub(crate) fn find(
    shape: Shape,
    [coordinates, boxes]: [&[f32]; 2],
    spare: &mut [f32],
    spreads: &mut [Spread],
) -> usize {
    let (points, dim) = (shape.points, shape.dim);
    if spreads.is_empty() || points < 2 || dim == 1 {
        return 0;
    }
    // An odd stride does not keep to one place in the tree's leaves.
    let [probes, stride] =
        [(points / 15).clamp(256, SAMPLE_SIZE), SAMPLE_SIZE].map(|size| (points / size) | 1);
    let count_of = |stride: usize| (points - 1).div_ceil(stride);
    let (to_next, sample) = spare.split_at_mut(points);
    let to_next = &mut to_next[..count_of(probes)];
    let sample = &mut sample[..count_of(stride)];
    for (turn, square) in to_next.iter_mut().enumerate() {
        let pair = &coordinates[turn * probes * dim..];
        let offsets = (0..dim).map(|axis| pair[axis] - pair[dim + axis]);
        *square = offsets.map(|it| it * it).sum();
    }
    // Whether at least one point in `every` has the next within `length`.
    let are_within = |length: f32, every: usize| {
        every * to_next.iter().filter(|&&it| it < length * length).count() >= to_next.len()
    };

    let bounds = &boxes[2 * shape.root().index() * dim..];
    let (mut count, mut suspects) = (0, 0);
    for axis in 0..dim {
        let faces = [bounds[axis], bounds[dim + axis]];
        let value = |point: usize| coordinates[point * dim + axis];
        // In wide data neighbours are farther apart than any move in one column could take them.
        if count == spreads.len() || !are_within((faces[1] - faces[0]) / 2.0, 8) {
            continue;
        }
        let (mut ties, mut on_faces) = (0, [0; 2]);
        for turn in 0..to_next.len() {
            ties += usize::from(value(turn * probes) == value(turn * probes + 1));
        }
        // A face that the sample misses can still be a cluster.
        for value in (0..points).map(value) {
            on_faces[0] += usize::from(value == faces[0]);
            on_faces[1] += usize::from(value == faces[1]);
        }
        if 16 * ties < to_next.len() && on_faces[0].max(on_faces[1]) < clipping::LEAST_POINTS {
            continue;
        }
        suspects += 1;
        if suspects > MOST_SUSPECTS {
            return 0;
        }
        (sample.iter_mut().enumerate()).for_each(|(turn, it)| *it = value(turn * stride));
        sort_numbers(sample);
        // On a lattice no points are much closer than a step, and the weights carry the density.
        let step = rounding::step(sample).filter(|step| are_within(0.65 * step, 128));
        let (step, mut depths) = (step.unwrap_or(0.0), [0.0; 2]);
        for side in 0..2 {
            let depth = clipping::depth(faces[side], on_faces[side], (sample, stride), step);
            depths[side] = depth.unwrap_or(0.0);
            sample.reverse();
        }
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
            offset += 2.0 * spread.depths[face] * (1.0 - sqrt(share));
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
        let (shape, tree) = (sample.shape, [&sample.coordinates[..], &sample.boxes[..]]);
        let mut spreads = vec![Spread::default(); shape.dim];
        let count = super::find(shape, tree, &mut vec![0.0; 2 * shape.points], &mut spreads);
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
        ] {
            assert_eq!(spreads_of(&sample).len(), 0, "{name}");
        }
    }
}
