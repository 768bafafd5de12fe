//! Puts distinct points in tree order and computes the boxes.
//!
//! Each split is at an exact rank and ties go by the other coordinates, so the order depends on the
//! set of points alone. Later stages can then break their ties by index.

use core::ops::Range;

use super::rows::Rows;
use super::{Node, Shape, Stack};
use crate::api::error::Result;
use crate::lanes::{with_dim, SPECIALIZE, WIDTH};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::split_off;

/// A subtree of up to this many values fits the cache, and is built as one task.
const TASK_VALUES: usize = 1 << 15;
/// Below this a further level of tasks would leave some of them without a leaf.
const LEAST_SPLIT_LEAVES: usize = 4;

/// Reorders `coordinates`, and `tags` with them.
pub(crate) fn build(
    shape: Shape,
    coordinates: &mut [f32],
    tags: &mut [u32],
    boxes: &mut [f32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    if shape.points == 0 {
        return Ok(());
    }
    if !SPECIALIZE {
        let root = shape.root();
        Subtree {
            shape,
            root,
            coordinates,
            tags,
            boxes,
        }
        .build::<0>(true);
        return Ok(());
    }
    let leaves = shape.root().leaves();
    let task_leaves = (TASK_VALUES / shape.dim / shape.leaf_size).max(LEAST_SPLIT_LEAVES);
    let last_depth = leaves.div_ceil(task_leaves).next_power_of_two().ilog2();
    for depth in 0..=last_depth {
        runner.report(depth as usize, 2 * last_depth as usize)?;
        let (mut coordinates, mut tags, mut boxes) = (&mut *coordinates, &mut *tags, &mut *boxes);
        let subtrees = (0..1u32 << depth).map(|path| {
            let turns = (0..depth).rev().map(|level| (path >> level) as usize & 1);
            let root = turns.fold(shape.root(), |node, turn| node.children()[turn]);
            let points = shape.points_of(root).len();
            Subtree {
                shape,
                root,
                coordinates: split_off(&mut coordinates, points * shape.dim),
                tags: split_off(&mut tags, points),
                boxes: split_off(&mut boxes, 4 * root.leaves() * shape.dim),
            }
        });
        runner.for_each(subtrees, |subtree| {
            with_dim!(shape.dim, DIM => subtree.build::<DIM>(depth == last_depth));
        })?;
    }
    Ok(())
}

/// Makes each box fit its points again, after they have moved. The tree has points.
pub(crate) fn refit_boxes(shape: Shape, coordinates: &mut [f32], boxes: &mut [f32]) {
    with_dim!(shape.dim, DIM => {
        let rows = Rows::<DIM>::new(coordinates, &mut [], shape.dim);
        shape.for_each_bottom_up(&mut |node| {
            rows.bound(shape.points_of(node), &mut boxes[2 * node.index() * shape.dim..]);
        });
    });
}

/// The slices start at the root's first point and box.
struct Subtree<'a> {
    shape: Shape,
    root: Node,
    coordinates: &'a mut [f32],
    tags: &'a mut [u32],
    boxes: &'a mut [f32],
}

impl Subtree<'_> {
    /// Splits the root, and its descendants too if `whole`.
    fn build<const DIM: usize>(self, whole: bool) {
        let Self {
            shape,
            root,
            coordinates,
            tags,
            boxes,
        } = self;
        let shape = Shape {
            points: tags.len(),
            ..shape
        };
        let mut rows = Rows::<DIM>::new(coordinates, tags, shape.dim);
        let mut pending = Stack::<_>::new();
        pending.push(Node {
            first: 0,
            end: root.leaves() as u32,
        });
        while let Some(node) = pending.pop() {
            let bounds = &mut boxes[2 * node.index() * shape.dim..][..2 * shape.dim];
            let points = shape.points_of(node);
            if node.is_leaf() {
                order_leaf(&mut rows, points, bounds);
                continue;
            }
            let [left, right] = node.children();
            let axis = rows.bound(points.clone(), bounds);
            rows.select(points, shape.points_of(left).end, axis);
            if whole {
                pending.push(right);
                pending.push(left);
            }
        }
    }
}

/// Goes on splitting, without boxes, into the compact groups that are queried together.
fn order_leaf<const DIM: usize>(rows: &mut Rows<'_, DIM>, leaf: Range<usize>, bounds: &mut [f32]) {
    let mut size = leaf.len().next_power_of_two().max(WIDTH);
    while size >= WIDTH {
        let mut start = leaf.start;
        while start < leaf.end {
            let part = start..leaf.end.min(start + size);
            if size == WIDTH {
                rows.sort_group(part);
            } else if part.len() > size / 2 {
                let axis = rows.bound(part.clone(), bounds);
                rows.select(part, start + size / 2, axis);
            }
            start += size;
        }
        size /= 2;
    }
    rows.bound(leaf, bounds);
}

#[cfg(test)]
mod tests {
    #[test]
    fn refitted_boxes_are_those_that_a_build_gives() {
        for mut sample in crate::testing::varied_samples() {
            let mut boxes = std::vec![f32::NAN; sample.boxes.len()];
            super::refit_boxes(sample.shape, &mut sample.coordinates, &mut boxes);
            assert_eq!(boxes, sample.boxes);
        }
    }
}
