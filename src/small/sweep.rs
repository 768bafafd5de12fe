//! Searches among points that are sorted by their first coordinate. A scan goes outwards from a point, and
//! ends where that coordinate alone is too far.

use super::frame::Frame;
use super::SMALL_MAX_ROWS;
use crate::lanes::sqrt;
use crate::support::disjoint_sets::DisjointSets;

/// A candidate is the bits of its squared distance, with its point in place of the last ten. So one word
/// sorts it, to four digits.
const POINT: u32 = SMALL_MAX_ROWS as u32 - 1;

/// Writes each point's `k` nearest others, nearest first, and their mean distance.
#[inline(never)]
pub(super) fn find_neighbors(
    frame: &Frame<'_>,
    k: usize,
    neighbors: &mut [u32],
    spacing: &mut [f32],
) {
    neighbors.fill(f32::INFINITY.to_bits());
    for (point, list) in neighbors.chunks_exact_mut(k).enumerate() {
        let (mut before, rest) = frame.coordinates.split_at(point * frame.dim);
        let (own, mut after) = rest.split_at(frame.dim);
        // Both ways in turn, so that the list is soon a good one.
        let (mut step, mut worst) = (0, u32::MAX);
        while !(before.is_empty() && after.is_empty()) {
            step += 1;
            if let Some((rest, other)) =
                before.split_at_checked(before.len().wrapping_sub(own.len()))
            {
                before = &[];
                if let Some(square) = square_within(own, other, worst) {
                    (before, worst) = (rest, offer(list, worst, square, point - step));
                }
            }
            if let Some((other, rest)) = after.split_at_checked(own.len()) {
                after = &[];
                if let Some(square) = square_within(own, other, worst) {
                    (after, worst) = (rest, offer(list, worst, square, point + step));
                }
            }
        }
        let mut total = 0.0;
        for candidate in list {
            total += sqrt(f32::from_bits(*candidate | POINT));
            *candidate &= POINT;
        }
        spacing[point] = total / k as f32;
    }
}

/// The bits of the squared distance, unless those along the first coordinate alone are above `limit`.
#[inline(always)]
fn square_within(own: &[f32], other: &[f32], limit: u32) -> Option<u32> {
    let mut square = (own[0] - other[0]) * (own[0] - other[0]);
    if square.to_bits() > limit {
        return None;
    }
    for axis in 1..own.len() {
        square += (own[axis] - other[axis]) * (own[axis] - other[axis]);
    }
    Some(square.to_bits())
}

/// Returns the greatest square that could still enter the list.
#[inline(always)]
fn offer(list: &mut [u32], worst: u32, square: u32, point: usize) -> u32 {
    match square <= worst {
        true => insert(list, square & !POINT | point as u32) | POINT,
        false => worst,
    }
}

/// Returns the last of the list.
fn insert(list: &mut [u32], candidate: u32) -> u32 {
    let (mut at, last) = (list.len() - 1, list.len() - 1);
    if candidate < list[last] {
        while at > 0 && candidate < list[at - 1] {
            list[at] = list[at - 1];
            at -= 1;
        }
        list[at] = candidate;
    }
    list[last]
}

/// Joins the groups of each two points that are at most `length` apart.
#[inline(never)]
pub(super) fn join_within(
    frame: &Frame<'_>,
    length: f32,
    group_of: &[u32],
    groups: &mut DisjointSets<'_>,
) {
    let (limit, mut later) = ((length * length).to_bits(), frame.coordinates);
    for (point, &group) in group_of.iter().enumerate() {
        let own;
        (own, later) = later.split_at(frame.dim);
        let (mut rest, mut other) = (later, point + 1);
        while let Some((at, beyond)) = rest.split_at_checked(own.len()) {
            let Some(square) = square_within(own, at, limit) else {
                break;
            };
            if square <= limit && group_of[other] != group {
                groups.join(group, group_of[other]);
            }
            (rest, other) = (beyond, other + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{vec, vec::Vec};

    use rand::Rng;

    use super::*;
    use crate::neighbors::graph::{row, squared_distance};
    use crate::runtime::scratch::Arena;

    /// Random rows, on a coarse grid for odd seeds, so that distances tie and rows repeat.
    fn for_each_frame(check: impl Fn(&Frame<'_>, &dyn Fn(usize, usize) -> f32)) {
        for seed in 0..40 {
            let (random, dim) = (&mut crate::testing::seeded(seed), 1 + seed as usize % 7);
            let levels = if seed % 2 == 1 { 12 } else { 1 << 20 };
            let value = |_| random.random_range(0..levels) as f32 / levels as f32;
            let values: Vec<f32> = (0..dim * (30 + 5 * seed as usize)).map(value).collect();
            let mut scratch = vec![0xA5; 1 << 16];
            let frame = Frame::new(&values, dim, &mut Arena::new(&mut scratch));
            let at = |point| row(frame.coordinates, point, dim);
            check(&frame, &|a, b| squared_distance(at(a), at(b)));
        }
    }

    #[test]
    fn neighbours_are_those_of_a_full_sort() {
        for_each_frame(|frame, square| {
            let (mut found, mut spacing) = (vec![0; 6 * frame.len()], vec![0.0; frame.len()]);
            find_neighbors(frame, 6, &mut found, &mut spacing);
            for (point, found) in found.chunks(6).enumerate() {
                let mut others: Vec<u32> = (0..frame.len() as u32).collect();
                others.remove(point);
                others.sort_by_key(|&it| square(point, it as usize).to_bits() & !POINT);
                assert_eq!(found, &others[..6]);
                let total: f32 = found
                    .iter()
                    .map(|&it| sqrt(square(point, it as usize)))
                    .sum();
                assert!((6.0 * spacing[point] / total - 1.0).abs() < 1e-4);
            }
        });
    }

    #[test]
    fn joins_are_those_of_all_pairs() {
        for_each_frame(|frame, square| {
            let length = frame.length_of(0.05 * frame.dim as f32);
            let group_of: Vec<u32> = (0..frame.len() as u32).collect();
            let [mut found, mut expected] = [(); 2].map(|()| group_of.clone());
            let mut groups = DisjointSets::singletons(&mut found);
            join_within(frame, length, &group_of, &mut groups);
            let mut naive = DisjointSets::singletons(&mut expected);
            for (a, b) in (0..frame.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                if square(a, b) <= length * length {
                    naive.join(a as u32, b as u32);
                }
            }
            assert_eq!(groups.number(), naive.number());
            assert_eq!(found, expected);
        });
    }
}
