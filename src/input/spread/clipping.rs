//! Finds how far beyond a column's least or greatest value the points that were clipped to it lay.

use super::Column;
use crate::lanes::lesser;

/// Fewer points than this are too few to become a cluster, or to measure a density with.
const LEAST_POINTS: usize = 8;
/// The density inside is measured on up to one point for this many on the face. So it is the density
/// near the face, and the depth is at most this many times that layer's thickness.
const LAYERS: usize = 4;
/// The points of a face whose surroundings are looked at.
const PROBES: usize = 16;

/// The points at a column's least or greatest value.
pub(super) struct Face {
    value: f32,
    points: usize,
    /// The distance to the nearest other value.
    gap: f32,
}

impl Face {
    /// It reads every point, since a face that the sample misses can still be a cluster.
    pub fn count(column: &Column<'_>, value: f32) -> Option<Self> {
        let (mut points, mut gap) = (0, f32::INFINITY);
        for point in 0..column.shape.points {
            match (column.value(point) - value).abs() {
                0.0 => points += 1,
                inward => gap = lesser(gap, inward),
            }
        }
        (points >= LEAST_POINTS).then_some(Self { value, points, gap })
    }

    /// The depth at which its points would be as dense as those just inside, if it was clipped.
    /// `sample` is sorted from the face inwards, and `step` is the column's grid or 0.
    pub fn depth(&self, column: &Column<'_>, sample: &[f32], step: f32) -> Option<f32> {
        let inside = &sample[sample.iter().position(|&value| value != self.value)?..];
        let wanted = (self.points / column.stride / LAYERS).max(LEAST_POINTS);
        let last = inside[wanted.min(inside.len() / 2)];
        let thickness = (last - self.value).abs();
        let layer = inside.iter().rposition(|&value| value == last)? + 1;
        let layers = self.points as f32 / (layer * column.stride) as f32;
        let extent = (inside[inside.len() - 1] - self.value).abs();
        let depth = lesser(thickness * lesser(layers, LAYERS as f32), extent) - step;
        // Values that were clipped run right up to the face. A line beside a cloud has a gap.
        let is_reached = 4.0 * (self.gap - step) < thickness;
        (is_reached && depth > 0.0 && self.is_skin_of_a_cloud(column, depth)).then_some(depth)
    }

    /// Whether most of its points are close to each other against `depth`, so that spreading them
    /// matters, and have the cloud right behind them, unlike the side of a drawn square.
    fn is_skin_of_a_cloud(&self, column: &Column<'_>, depth: f32) -> bool {
        let nearest_inside = |from: usize| {
            let mut nearest = (from, f32::INFINITY);
            for point in column.sample() {
                if point != from && column.value(point) != self.value {
                    let distance = column.distance(from, point);
                    if distance < nearest.1 {
                        nearest = (point, distance);
                    }
                }
            }
            nearest
        };
        let (mut seen, mut probes, mut close, mut backed) = (0, 0, 0, 0);
        for point in 1..column.shape.points {
            if column.value(point) != self.value {
                continue;
            }
            seen += 1;
            if seen * PROBES > probes * self.points {
                let (behind, distance) = nearest_inside(point);
                probes += 1;
                close += usize::from(column.distance(point - 1, point) < 2.0 * depth);
                backed += usize::from(distance < 3.0 * nearest_inside(behind).1);
            }
        }
        2 * close.min(backed) >= probes
    }
}
