//! The search of a few points that are adjacent in tree order, one to a vector lane.
//!
//! Each candidate is broadcast against all lanes, and their sorted lists take it without a branch.
//! Of equally distant candidates the first visited stays. The order of visits is fixed for each
//! group of eight lanes, so a register that holds two groups gives the same lists.

use core::ops::Range;

use super::Search;
use crate::lanes::{self, known, Lanes, WIDTH};
use crate::tree::{Node, Stack, MAX_DEPTH};

/// Two groups. A leaf is made of whole tiles.
pub(super) const TILE: usize = 2 * WIDTH;

/// A node, and a bit for each lane that visits it.
type Visit = (Node, u32);
/// Where two groups disagree on the order, a level of the tree leaves two visits.
const MAX_PENDING: usize = lanes::MAX_GROUPS * MAX_DEPTH;
type Pending = Stack<Visit, MAX_PENDING>;

pub(super) struct Walk<'a, L: Lanes, const DIM: usize> {
    search: Search<'a>,
    own: Range<usize>,
    /// One row an axis.
    queries: &'a [L::Row],
    /// Squared, ascending in each lane.
    distances: &'a mut [L::Row],
    /// The bits of the point that each distance belongs to.
    indices: &'a mut [L::Row],
    /// The last of `distances`.
    worst: L,
}

impl<'a, L: Lanes, const DIM: usize> Walk<'a, L, DIM> {
    const ALL: u32 = (1 << L::COUNT) - 1;
    const HAS_TWO_GROUPS: bool = L::COUNT > WIDTH;

    /// `rows` has one for each axis and two for each neighbour.
    #[inline(always)]
    pub fn new(search: Search<'a>, own: Range<usize>, rows: &'a mut [L::Row]) -> Self {
        let dim = known::<DIM>(search.shape.dim);
        let (queries, lists) = rows.split_at_mut(dim);
        let (distances, indices) = lists.split_at_mut(search.k);
        for lane in 0..L::COUNT {
            // Spare lanes repeat the last point.
            let point = (own.start + lane).min(own.end - 1);
            for (row, &value) in queries
                .iter_mut()
                .zip(&search.coordinates[point * dim..][..dim])
            {
                row.as_mut()[lane] = value;
            }
        }
        let worst = L::splat(f32::INFINITY);
        distances.fill(worst.to_row());
        Self {
            search,
            own,
            queries,
            distances,
            indices,
            worst,
        }
    }

    #[inline(always)]
    fn dim(&self) -> usize {
        known::<DIM>(self.queries.len())
    }

    #[inline(always)]
    fn own_tile(&self) -> usize {
        self.own.start / TILE
    }

    /// Those of `lanes` whose lists would take this distance.
    #[inline(always)]
    fn improved(&self, distance: L, lanes: u32) -> u32 {
        L::bits(distance.less(self.worst)) & lanes
    }

    /// Starts with the points' own tile and works outwards, so that the lists tighten early.
    /// `goes_on` hears how many points each step scanned, and can leave the walk unfinished.
    #[inline(always)]
    pub fn run(&mut self, pending: &mut Pending, mut goes_on: impl FnMut(usize) -> bool) {
        let shape = self.search.shape;
        let tile_start = self.own_tile() * TILE;
        for point in tile_start..shape.points.min(tile_start + TILE) {
            let itself = if self.own.contains(&point) {
                1 << (point % L::COUNT)
            } else {
                0
            };
            let [distance] = self.distances_to(point);
            self.insert(distance.only(!itself), point);
        }
        let own_leaf = (self.own.start / shape.leaf_size) as u32;
        let mut node = shape.root();
        while !node.is_leaf() {
            let children = node.children();
            let side = usize::from(own_leaf >= children[1].first);
            pending.push((children[1 - side], Self::ALL));
            node = children[side];
        }
        pending.push((node, Self::ALL));
        while let Some((node, lanes)) = pending.pop() {
            let lanes = if Self::HAS_TWO_GROUPS {
                lanes
            } else {
                Self::ALL
            };
            if self.improved(self.gap_to(node), lanes) != 0
                && !goes_on(self.descend(node, lanes, pending))
            {
                return;
            }
        }
    }

    /// Goes down to the nearer child for as long as it can improve a list. Returns the number of
    /// points that it scanned.
    #[inline(always)]
    fn descend(&mut self, mut node: Node, mut lanes: u32, pending: &mut Pending) -> usize {
        while !node.is_leaf() {
            let children = node.children();
            let gaps = [self.gap_to(children[0]), self.gap_to(children[1])];
            let wanted = [self.improved(gaps[0], lanes), self.improved(gaps[1], lanes)];
            node = match wanted {
                [0, 0] => return 0,
                [_, 0] => children[0],
                [0, _] => children[1],
                _ => {
                    let [left_first, right_first] = Self::vote(gaps, wanted);
                    if Self::HAS_TWO_GROUPS && left_first != 0 && right_first != 0 {
                        // Both keep their order, and still share the visit in the middle.
                        pending.push((children[0], right_first));
                        pending.push((children[1], lanes));
                        lanes = left_first;
                        children[0]
                    } else {
                        let nearer = usize::from(right_first != 0);
                        pending.push((children[1 - nearer], lanes));
                        children[nearer]
                    }
                }
            };
        }
        let points = self.search.shape.points_of(node);
        self.scan(points.clone(), lanes);
        points.len()
    }

    /// The lanes of the groups that want both children, by the child that most of a group is nearer to.
    #[inline(always)]
    fn vote([left, right]: [L; 2], wanted: [u32; 2]) -> [u32; 2] {
        let prefer_right = L::bits(right.less(left));
        let mut first = [0; 2];
        for group in 0..L::COUNT / WIDTH {
            let lanes = ((1 << WIDTH) - 1) << (group * WIDTH);
            let wants_both =
                !Self::HAS_TWO_GROUPS || (wanted[0] & lanes != 0) & (wanted[1] & lanes != 0);
            let goes_right = (prefer_right & lanes).count_ones() as usize > WIDTH / 2;
            first[0] |= lanes * u32::from(wants_both & !goes_right);
            first[1] |= lanes * u32::from(wants_both & goes_right);
        }
        first
    }

    /// Each query's squared distance to the node's box.
    #[inline(always)]
    fn gap_to(&self, node: Node) -> L {
        let dim = self.dim();
        let (low, high) = self.search.boxes[2 * node.index() * dim..][..2 * dim].split_at(dim);
        let mut sum = L::splat(0.0);
        for axis in 0..dim {
            let query = L::load(&self.queries[axis]);
            let gap = query.sub(query.max(L::splat(low[axis])).min(L::splat(high[axis])));
            sum = sum.add(gap.mul(gap));
        }
        sum
    }

    /// Each query's squared distance to the `N` points from `first` on.
    #[inline(always)]
    fn distances_to<const N: usize>(&self, first: usize) -> [L; N] {
        let dim = self.dim();
        // A loop, since `from_fn` stays a call here.
        let mut points: [&[f32]; N] = [&[]; N];
        for (offset, point) in points.iter_mut().enumerate() {
            *point = &self.search.coordinates[(first + offset) * dim..][..dim];
        }
        let mut sums = [L::splat(0.0); N];
        for (axis, query) in self.queries[..dim].iter().enumerate() {
            let query = L::load(query);
            for (sum, point) in sums.iter_mut().zip(points) {
                let offset = query.sub(L::splat(point[axis]));
                *sum = sum.add(offset.mul(offset));
            }
        }
        sums
    }

    #[inline(always)]
    fn scan(&mut self, points: Range<usize>, lanes: u32) {
        for first in points.clone().step_by(WIDTH) {
            if first / TILE == self.own_tile() {
                continue;
            }
            let mut distances = [L::splat(f32::INFINITY); WIDTH];
            if lanes::SPECIALIZE && first + WIDTH <= points.end {
                distances = self.distances_to(first);
            } else {
                for (point, distance) in (first..points.end).zip(&mut distances) {
                    [*distance] = self.distances_to(point);
                }
            }
            let mut useful = 0u32;
            for (offset, &distance) in distances.iter().enumerate() {
                useful |= u32::from(self.improved(distance, lanes) != 0) << offset;
            }
            while useful != 0 {
                let offset = useful.trailing_zeros() as usize % WIDTH;
                let mut distance = distances[offset];
                if Self::HAS_TWO_GROUPS {
                    distance = distance.only(lanes);
                }
                self.insert(distance, first + offset);
                useful &= useful - 1;
            }
        }
    }

    /// In each lane, the entries above `distance` move one place on and the point fills the gap.
    #[inline(always)]
    fn insert(&mut self, distance: L, point: usize) {
        let point = L::splat(f32::from_bits(point as u32));
        let (mut carried, mut carried_index) = (distance, point);
        // Through the whole list, since a loop whose length varies is mispredicted.
        for (slot, index_slot) in self.distances.iter_mut().zip(&mut *self.indices) {
            let (held, held_index) = (L::load(slot), L::load(index_slot));
            let moves = distance.less(held);
            *slot = held.min(carried).to_row();
            *index_slot = L::select(moves, carried_index, held_index).to_row();
            carried = distance.max(held);
            carried_index = L::select(moves, held_index, point);
        }
        self.worst = L::load(&self.distances[self.distances.len() - 1]);
    }

    #[inline(always)]
    pub fn write(&self, neighbors: &mut [u32], spacing: &mut [f32]) {
        let mut total = L::splat(0.0);
        for squared in self.distances.iter() {
            total = total.add(L::load(squared).sqrt());
        }
        let mean = total.mul(L::splat(1.0 / self.search.k as f32)).to_row();
        let lists = neighbors.chunks_exact_mut(self.search.k).zip(spacing);
        for (lane, (list, spacing)) in (0..L::COUNT).zip(lists) {
            *spacing = mean.as_ref()[lane];
            for (neighbor, row) in list.iter_mut().zip(self.indices.iter()) {
                *neighbor = row.as_ref()[lane].to_bits();
            }
        }
    }

    #[inline(always)]
    pub fn write_lengths(&self, lengths: &mut [f32]) {
        for (rank, squared) in self.distances.iter().enumerate() {
            let row = L::load(squared).sqrt().to_row();
            for (list, &length) in lengths.chunks_exact_mut(self.search.k).zip(row.as_ref()) {
                list[rank] = length;
            }
        }
    }
}
