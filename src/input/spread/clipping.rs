//! Finds how far beyond a column's least or greatest value the points that were clipped to it lay.

use crate::lanes::lesser;

/// Fewer points than this are too few to become a cluster, or to measure a density with.
pub(super) const LEAST_POINTS: usize = 8;
/// The density inside is measured on up to one point for this many on the face. So it is the density
/// near the face, and the depth is at most this many times that layer's thickness.
const LAYERS: usize = 4;

/// The depth at which the `points` on a face would be as dense as those just inside, if they were clipped.
/// `sample` is one point in `stride`, sorted from the face inwards, and `step` is the column's grid or 0.
pub(super) fn depth(
    face: f32,
    points: usize,
    (sample, stride): (&[f32], usize),
    step: f32,
) -> Option<f32> {
    let inside = &sample[sample.iter().position(|&value| value != face)?..];
    let inward = |index: usize| (inside[index] - face).abs();
    let last = (points / stride / LAYERS)
        .max(LEAST_POINTS)
        .min(inside.len() / 2);
    let layer = inside.iter().rposition(|&value| value == inside[last])? + 1;
    let layers = lesser(points as f32 / (layer * stride) as f32, LAYERS as f32);
    let depth = lesser(inward(last) * layers, inward(inside.len() - 1)) - step;
    // Values that were clipped run right up to the face. A line beside a cloud has a gap.
    let is_reached = LAYERS as f32 * (inward(0) - step) < inward(last);
    (points >= LEAST_POINTS && is_reached && depth > 0.0).then_some(depth)
}
