//! A k-d tree without pointers.
//!
//! The points are stored in tree order, `leaf_size` to a leaf, and only the last leaf can be short.
//! A node is a range of leaves, which splits in the middle. So the shape follows from the number of
//! points, and all that is stored is each node's bounding box: `dim` lows, then `dim` highs.

pub(crate) mod build;
pub(crate) mod nearest;
mod rows;

use core::ops::Range;

/// Above the depth of any tree, which bounds the stacks that walk it.
pub(crate) const MAX_DEPTH: usize = 32;
pub(crate) const MAX_LEAF_SIZE: usize = 32;
const MOST_NARROW_DIM: usize = 7;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub points: usize,
    pub dim: usize,
    pub leaf_size: usize,
}

impl Shape {
    pub fn new(points: usize, dim: usize) -> Self {
        // Boxes prune less as the dimension grows, so longer scans between box tests pay.
        let leaf_size = if dim <= MOST_NARROW_DIM {
            MAX_LEAF_SIZE / 2
        } else {
            MAX_LEAF_SIZE
        };
        Self {
            points,
            dim,
            leaf_size,
        }
    }

    /// The widest tree with short leaves that dropping axes can leave. It may have more box values.
    pub fn narrowed(&self) -> Self {
        Self::new(self.points, self.dim.min(MOST_NARROW_DIM))
    }

    pub fn root(&self) -> Node {
        Node {
            first: 0,
            end: self.points.div_ceil(self.leaf_size) as u32,
        }
    }

    /// The number of boxes.
    pub fn nodes(&self) -> usize {
        (2 * self.root().leaves()).saturating_sub(1)
    }

    /// The number of floats in all boxes. Saturates on overflow.
    pub fn box_values(&self) -> usize {
        (2 * self.nodes()).saturating_mul(self.dim)
    }

    pub fn points_of(&self, node: Node) -> Range<usize> {
        node.first as usize * self.leaf_size..self.points.min(node.end as usize * self.leaf_size)
    }

    /// Visits every node after its children. The tree has points.
    pub fn for_each_bottom_up(&self, visit: &mut dyn FnMut(Node)) {
        // Each entry is an ancestor, and whether the walk has gone on to its right child.
        let mut path = Stack::<_>::new();
        let mut node = self.root();
        loop {
            while !node.is_leaf() {
                path.push((node, false));
                node = node.children()[0];
            }
            visit(node);
            node = loop {
                match path.pop() {
                    None => return,
                    Some((ancestor, true)) => visit(ancestor),
                    Some((ancestor, false)) => {
                        path.push((ancestor, true));
                        break ancestor.children()[1];
                    }
                }
            };
        }
    }
}

/// The leaves `first..end`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub first: u32,
    pub end: u32,
}

impl Node {
    pub fn leaves(self) -> usize {
        (self.end - self.first) as usize
    }

    pub fn is_leaf(self) -> bool {
        self.leaves() == 1
    }

    fn middle(self) -> u32 {
        (self.first + self.end).div_ceil(2)
    }

    pub fn children(self) -> [Self; 2] {
        let middle = self.middle();
        [
            Self {
                end: middle,
                ..self
            },
            Self {
                first: middle,
                ..self
            },
        ]
    }

    /// The place in an in-order walk, so a subtree's boxes are contiguous.
    pub fn index(self) -> usize {
        (if self.is_leaf() {
            2 * self.first
        } else {
            2 * self.middle() - 1
        }) as usize
    }
}

/// What a depth-first walk has yet to visit.
#[repr(C)]
pub(crate) struct Stack<T, const SIZE: usize = MAX_DEPTH> {
    items: [T; SIZE],
    len: usize,
}

impl<T: Copy + Default, const SIZE: usize> Stack<T, SIZE> {
    pub fn new() -> Self {
        Self {
            items: [T::default(); SIZE],
            len: 0,
        }
    }

    pub fn push(&mut self, item: T) {
        self.items[self.len % SIZE] = item;
        self.len += 1;
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        Some(self.items[self.len % SIZE])
    }
}
