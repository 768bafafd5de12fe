//! The exact search without vector instructions, for bare metal.
//!
//! It visits the tree in the order of `walk`, a group of points at a time, so it breaks ties in the
//! same way. But each point scans only the leaves that can improve its own list.

use super::graph::row;
use super::walk::TILE;
use super::{Found, Search};
use crate::api::error::Result;
use crate::lanes::{greater, sqrt, Row, WIDTH};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{as_bytes_mut, plain_struct, Arena};
use crate::tree::{Node, Stack};

plain_struct! {
    struct Candidate {
        /// The bits of a squared distance, which order as it does and are quicker to compare.
        square: u32,
        point: u32,
    }
}

pub(super) fn find(
    search: &Search<'_>,
    workspace: &mut [Row],
    found: Found<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let Search { shape, k, .. } = *search;
    let lists = Arena::new(as_bytes_mut(workspace)).take(WIDTH * k);
    let mut group = Group {
        search,
        first: 0,
        lists,
    };
    let mut pending = Stack::new();
    for point in 0..shape.points {
        if point % WIDTH == 0 {
            runner.report(point, shape.points)?;
            group.first = point;
            group.walk(&mut pending);
        }
        let mut total = 0.0;
        for rank in 0..k {
            let candidate = group.lists[point % WIDTH * k + rank];
            let length = sqrt(f32::from_bits(candidate.square));
            found.neighbors[point * k + rank] = candidate.point;
            if cfg!(feature = "wide") && !found.lengths.is_empty() {
                found.lengths[point * k + rank] = length;
            }
            total += length;
        }
        found.spacing[point] = total * (1.0 / k as f32);
    }
    Ok(())
}

/// The `WIDTH` points from `first` on.
struct Group<'a> {
    search: &'a Search<'a>,
    first: usize,
    /// `k` to a point, nearest first.
    lists: &'a mut [Candidate],
}

impl Group<'_> {
    fn walk(&mut self, pending: &mut Stack<Node>) {
        let (shape, k) = (self.search.shape, self.search.k);
        for candidate in &mut *self.lists {
            candidate.square = f32::INFINITY.to_bits();
        }
        let own_tile = self.first / TILE;
        (0..WIDTH).for_each(|lane| self.scan(lane, own_tile));
        pending.push(shape.root());
        while let Some(node) = pending.pop() {
            let points = shape.points_of(node);
            let is_own = points.start <= self.first && self.first < points.end;
            let mut is_wanted = is_own;
            for lane in 0..WIDTH {
                if is_wanted && !node.is_leaf() {
                    break;
                }
                if self.gap(lane, node) < self.lists[lane * k + k - 1].square {
                    is_wanted = true;
                    let mut tile = points.start / TILE;
                    while node.is_leaf() && tile * TILE < points.end {
                        if tile != own_tile {
                            self.scan(lane, tile);
                        }
                        tile += 1;
                    }
                }
            }
            if is_wanted && !node.is_leaf() {
                let children = node.children();
                let goes_right = if is_own {
                    self.first >= shape.points_of(children[1]).start
                } else {
                    self.votes_for_right(children) > WIDTH / 2
                };
                pending.push(children[usize::from(!goes_right)]);
                pending.push(children[usize::from(goes_right)]);
            }
        }
    }

    fn votes_for_right(&self, [left, right]: [Node; 2]) -> usize {
        let is_nearer = |&lane: &usize| self.gap(lane, right) < self.gap(lane, left);
        (0..WIDTH).filter(is_nearer).count()
    }

    /// Spare lanes repeat the last point.
    fn point_of(&self, lane: usize) -> usize {
        (self.first + lane).min(self.search.shape.points - 1)
    }

    /// The bits of the squared distance to the node's box.
    fn gap(&self, lane: usize, node: Node) -> u32 {
        let Search {
            shape,
            coordinates,
            boxes,
            ..
        } = *self.search;
        let query = row(coordinates, self.point_of(lane), shape.dim);
        let (low, high) = row(boxes, node.index(), 2 * shape.dim).split_at(shape.dim);
        let mut sum = 0.0f32;
        for axis in 0..shape.dim {
            let gap = greater(low[axis] - query[axis], query[axis] - high[axis]);
            if gap > 0.0 {
                sum += gap * gap;
            }
        }
        sum.to_bits()
    }

    fn scan(&mut self, lane: usize, tile: usize) {
        let Search {
            shape,
            coordinates,
            k,
            ..
        } = *self.search;
        let own = self.point_of(lane);
        let (dim, list) = (shape.dim, &mut self.lists[lane * k..][..k]);
        let query = row(coordinates, own, dim);
        let Some(&Candidate {
            square: mut worst, ..
        }) = list.last()
        else {
            return;
        };
        // Most frames have two or three columns, and the first two stay in registers.
        let (x, y) = (query[0], query[1 % dim]);
        let mut rest = &coordinates[tile * TILE * dim..];
        for point in tile * TILE..(tile + 1) * TILE {
            let Some((other, later)) = rest.split_at_checked(dim) else {
                return;
            };
            rest = later;
            let mut sum = (x - other[0]) * (x - other[0]);
            if sum.to_bits() >= worst {
                continue;
            }
            if dim > 1 {
                sum += (y - other[1]) * (y - other[1]);
                for axis in 2..dim {
                    sum += (query[axis] - other[axis]) * (query[axis] - other[axis]);
                }
            }
            if sum.to_bits() < worst && point != own {
                insert(list, sum.to_bits(), point as u32);
                worst = list[k - 1].square;
            }
        }
    }
}

/// The last of the list drops out.
fn insert(mut list: &mut [Candidate], square: u32, point: u32) {
    while let [.., before, last] = list {
        if square >= before.square {
            break;
        }
        *last = *before;
        let [front @ .., _] = list else { return };
        list = front;
    }
    if let [.., last] = list {
        *last = Candidate { square, point };
    }
}
