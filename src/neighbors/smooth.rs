//! Takes the noise out of the edges' lengths, in data of many dimensions.
//!
//! There most of a distance is noise of the two points' own, which hides the valleys between clusters.
//! So each point moves to a weighted mean of its neighbours, where that noise cancels, and the edges
//! are measured between the moved points. A squared length is a sum over columns, so a few columns
//! move at a time, and the points need no second copy.

use core::array::from_fn;
use core::hint::black_box;

use super::graph::{row, squared_distance, Graph};
use super::Found;
use crate::api::error::Result;
use crate::lanes::{greater, known, lesser, prefetch, sqrt, Row, CACHE_LINE, WIDTH};
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::tree::Shape;

/// In fewer intrinsic dimensions there is little such noise, and smoothing would make clumps.
pub(super) const LEAST_DIMENSION: f32 = 4.5;
/// The weight of a point itself in its mean.
pub(crate) const OWN_SHARE: f32 = 0.3;
/// Points with all their neighbours in common can move to one place, but an edge has some length.
const LEAST_SQUARE: f32 = 1e-36;
/// The most rows of lanes that move at a time. They fit the registers.
const MOST_ROWS: usize = 8;
/// Indices are compared this many at a time. The most runs hold a point and its 32 neighbours.
const RUN: usize = 16;
const MOST_RUNS: usize = 3;
/// The points in one parallel task.
const TASK_POINTS: usize = 1024;

/// Each edge's part of the mean in 255ths, and a few rows of lanes for every point, before and after a move.
type Buffers<'a> = (&'a mut [u8], [&'a mut [Row]; 2]);

pub(crate) fn carve<'a>(arena: &mut Arena<'a>, points: usize, k: usize, dim: usize) -> Buffers<'a> {
    // Wider points leave room for more, which take fewer trips to memory. A few constant axes cost no row.
    let width = (dim.saturating_add(12) / 48).clamp(1, MOST_ROWS);
    let columns = [(); 2].map(|()| arena.take_aligned(points.saturating_mul(width), CACHE_LINE));
    (arena.take_table(points, k), columns)
}

pub(crate) fn is_worthwhile(graph: &Graph<'_>) -> bool {
    graph.k >= 4 && graph.dimension() > LEAST_DIMENSION
}

/// Rewrites the lengths and the spacing as those of the moved points.
pub(crate) fn run(
    shape @ Shape { points, dim, .. }: Shape,
    coordinates: &[f32],
    found: Found<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (k, neighbors) = (found.neighbors.len() / points, &*found.neighbors);
    let (shares, tables) = carve(&mut arena, points, k, dim);
    runner.for_each_row(
        shares,
        k,
        TASK_POINTS,
        #[inline(always)]
        |point, shares| {
            for &other in row(neighbors, (point + 1).min(points - 1), k) {
                prefetch(row(neighbors, other as usize, k));
                prefetch(row(found.lengths, other as usize, k));
            }
            weigh_edges(neighbors, found.lengths, point, shares);
        },
    )?;
    found.lengths.fill(0.0);
    let (edges, squares) = ((neighbors, &*shares), &mut *found.lengths);
    match tables[0].len() / points {
        MOST_ROWS => add_moved::<MOST_ROWS>(shape, coordinates, edges, tables, squares, runner),
        _ => add_moved::<0>(shape, coordinates, edges, tables, squares, runner),
    }?;
    sort_rows(found, k, runner)
}

/// Adds the squared length of each edge between the moved points to `squares`. `ROWS` is the width of the
/// two tables, or 0.
fn add_moved<const ROWS: usize>(
    Shape { points, dim, .. }: Shape,
    coordinates: &[f32],
    (neighbors, shares): (&[u32], &[u8]),
    [before, after]: [&mut [Row]; 2],
    squares: &mut [f32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (k, width) = (neighbors.len() / points, before.len() / points);
    // Neighbours lie anywhere in memory, so those of the next point are fetched ahead.
    let at_end_of = |table: &[Row], edge: usize| {
        let later = neighbors[(edge + k).min(points * k - 1)];
        prefetch(row(table, later as usize, known::<ROWS>(width)));
        neighbors[edge] as usize
    };
    for first in (0..dim).step_by(width * WIDTH) {
        runner.report(first, dim)?;
        let count = (dim - first).min(width * WIDTH);
        let values_of = |point: usize| &coordinates[point * dim + first..][..count];
        runner.for_each_row(before, width, TASK_POINTS, |point, rows| {
            prefetch(values_of((point + 8).min(points - 1)));
            rows.as_flattened_mut()[..count].copy_from_slice(values_of(point));
            rows.as_flattened_mut()[count..].fill(0.0);
        })?;
        runner.for_each_row(
            after,
            width,
            TASK_POINTS,
            #[inline(always)]
            |point, moved| {
                let width = known::<ROWS>(width);
                let (own, mut all_shares) = (row(before, point, width), 0.0);
                let sums = &mut [[0.0; WIDTH]; MOST_ROWS][..width];
                for (edge, &share) in (point * k..).zip(row(shares, point, k)) {
                    let other = row(before, at_end_of(before, edge), width);
                    let share = f32::from(share);
                    all_shares += share;
                    // Offsets keep their precision in a tight cluster far from the origin.
                    for ((sums, other), own) in sums.iter_mut().zip(other).zip(own) {
                        *sums = from_fn(|lane| sums[lane] + share * (other[lane] - own[lane]));
                    }
                }
                let step = (1.0 - OWN_SHARE) / all_shares;
                for ((moved, sums), own) in moved.iter_mut().zip(sums).zip(own) {
                    *moved = from_fn(|lane| own[lane] + step * sums[lane]);
                }
            },
        )?;
        runner.for_each_row(
            squares,
            k,
            TASK_POINTS,
            #[inline(always)]
            |point, squares| {
                let width = known::<ROWS>(width);
                for (edge, square) in (point * k..).zip(squares) {
                    let other = row(after, at_end_of(after, edge), width);
                    let pairs = row(after, point, width).iter().zip(other);
                    *square += total(pairs.fold([0.0; WIDTH], |it, (a, b)| add_squares(it, a, b)));
                }
            },
        )?;
    }
    Ok(())
}

/// Gives the edges their true lengths back.
pub(crate) fn undo(
    dim: usize,
    coordinates: &[f32],
    found: Found<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let neighbors = &*found.neighbors;
    let k = neighbors.len() / found.spacing.len();
    let at = |point: usize| row(coordinates, point, dim);
    runner.for_each_row(
        found.lengths,
        k,
        TASK_POINTS,
        #[inline(always)]
        |point, squares| {
            for (square, &other) in squares.iter_mut().zip(&neighbors[point * k..]) {
                *square = squared_distance_in_lanes(at(point), at(other as usize));
            }
        },
    )?;
    sort_rows(found, k, runner)
}

/// An edge counts by the Jaccard overlap of its ends' neighbourhoods, and less if it is longer than
/// their second edges. So one that strays out of a cluster, however small, counts for little.
#[inline(always)]
pub(crate) fn weigh_edges(neighbors: &[u32], lengths: &[f32], point: usize, shares: &mut [u8]) {
    let k = shares.len();
    let own = &neighbors[point * k..][..k];
    let mut held = [[u32::MAX; RUN]; MOST_RUNS];
    held.as_flattened_mut()[..k].copy_from_slice(own);
    held.as_flattened_mut()[k] = point as u32;
    for (rank, &other) in own.iter().enumerate() {
        let (first, length) = (other as usize * k, lengths[point * k + rank]);
        let common = 1 + count_common(&held[..=k / RUN], &neighbors[first..][..k]);
        // Padding can be held many times.
        let common = common.min(k as u32 + 1);
        let overlap = common as f32 / (2 * (k as u32 + 1) - common) as f32;
        let nearness = (lengths[point * k + 1] / length) * (lengths[first + 1] / length);
        let nearness = lesser(nearness * nearness, 1.0);
        shares[rank] = ((255.0 * overlap * nearness + 0.5) as u8).max(u8::from(rank == 0));
    }
}

/// How often the `others` are among those `held`.
#[inline(always)]
fn count_common(held: &[[u32; RUN]], others: &[u32]) -> u32 {
    let mut counts = [0; RUN];
    for run in held {
        // Left to itself the compiler takes several others at a time, which are too few for that.
        for other in others.iter().map(|&other| black_box(other)) {
            (0..RUN).for_each(|lane| counts[lane] += u32::from(run[lane] == other));
        }
    }
    counts.iter().sum()
}

/// Quicker than `squared_distance` in many columns, and rounded differently there.
#[inline(always)]
pub(crate) fn squared_distance_in_lanes(a: &[f32], b: &[f32]) -> f32 {
    if !cfg!(feature = "wide") || a.len() < WIDTH {
        return squared_distance(a, b);
    }
    let (a, b) = (a.chunks_exact(WIDTH), b[..a.len()].chunks_exact(WIDTH));
    let rest = add_squares([0.0; WIDTH], a.remainder(), b.remainder());
    total(a.zip(b).fold(rest, |sums, (a, b)| add_squares(sums, a, b)))
}

#[inline(always)]
fn total(sums: Row) -> f32 {
    // If the compiler sees these last additions, it does all before them two lanes at a time.
    let sums = black_box(sums);
    let halves: [f32; 4] = from_fn(|lane| sums[lane] + sums[lane + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

#[inline(always)]
fn add_squares(mut sums: Row, a: &[f32], b: &[f32]) -> Row {
    (sums.iter_mut().zip(a.iter().zip(b))).for_each(|(sum, (a, b))| *sum += (a - b) * (a - b));
    sums
}

/// Turns the squares in the table into lengths, puts each row nearest first, and sets the spacing.
pub(crate) fn sort_rows(found: Found<'_>, k: usize, runner: &mut Runner<'_>) -> Result<()> {
    let tasks = (found.neighbors.chunks_mut(TASK_POINTS * k))
        .zip(found.lengths.chunks_mut(TASK_POINTS * k))
        .zip(found.spacing.chunks_mut(TASK_POINTS));
    runner.for_each(tasks, |((neighbors, lengths), spacing)| {
        let rows = (neighbors.chunks_exact_mut(k)).zip(lengths.chunks_exact_mut(k));
        for ((neighbors, lengths), spacing) in rows.zip(spacing) {
            for rank in 0..k {
                let (length, other) = (sqrt(greater(lengths[rank], LEAST_SQUARE)), neighbors[rank]);
                let mut at = rank;
                while at > 0 && lengths[at - 1] > length {
                    (lengths[at], neighbors[at]) = (lengths[at - 1], neighbors[at - 1]);
                    at -= 1;
                }
                (lengths[at], neighbors[at]) = (length, other);
            }
            *spacing = lengths.iter().sum::<f32>() / k as f32;
        }
    })
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::runtime::scratch::scratch_for;
    use crate::testing::Sample;

    #[test]
    fn the_lengths_are_those_between_moved_points_and_can_be_undone() {
        let (sample, k, dim) = (Sample::random(0, 200, 101, 8), 8, 101);
        let (graph, runner) = (sample.graph(), &mut Runner::serial());
        let true_lengths =
            Vec::from_iter((0..200 * k).map(|edge| graph.length(edge / k, edge % k)));
        let moved = |point: usize, axis: usize| {
            let mut shares = [0; 8];
            weigh_edges(&sample.neighbors, &true_lengths, point, &mut shares);
            let shares = shares.map(f32::from);
            let terms = graph
                .neighbors_of(point)
                .zip(shares)
                .map(|(it, share)| share * graph.point(it)[axis]);
            OWN_SHARE * graph.point(point)[axis]
                + (1.0 - OWN_SHARE) * terms.sum::<f32>() / shares.iter().sum::<f32>()
        };
        let (mut neighbors, mut lengths, mut spacing) =
            (sample.neighbors.clone(), true_lengths.clone(), [0.0; 200]);
        let mut scratch = scratch_for(|arena| carve(arena, 200, k, dim));
        let buffers = Arena::new(&mut scratch);
        let found = Found {
            neighbors: &mut neighbors,
            lengths: &mut lengths,
            spacing: &mut spacing,
        };
        run(sample.shape, &sample.coordinates, found, buffers, runner).unwrap();
        for (edge, (&other, length)) in neighbors.iter().zip(&lengths).enumerate() {
            let offsets = (0..dim).map(|axis| moved(edge / k, axis) - moved(other as usize, axis));
            assert!((offsets.map(|it| it * it).sum::<f32>().sqrt() - length).abs() < 1e-4);
        }
        let found = Found {
            neighbors: &mut neighbors,
            lengths: &mut lengths,
            spacing: &mut spacing,
        };
        undo(dim, &sample.coordinates, found, runner).unwrap();
        assert_eq!(neighbors, sample.neighbors);
        assert!(lengths
            .iter()
            .zip(true_lengths)
            .all(|(a, b)| (a - b).abs() < 1e-4));
    }

    #[test]
    fn an_edge_out_of_a_small_group_counts_for_little() {
        let sample = Sample::new([0., 1., 2., 20., 21., 22.].into(), 1, 4);
        let lengths = Vec::from_iter((0..24).map(|edge| sample.graph().length(edge / 4, edge % 4)));
        let mut shares = [0; 4];
        weigh_edges(&sample.neighbors, &lengths, 0, &mut shares);
        assert!(shares[1] > 100 && shares[2] < 5, "{shares:?}");
    }
}
