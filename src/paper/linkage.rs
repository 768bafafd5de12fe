//! Average linkage in quadratic time, by following chains of nearest neighbours.

use super::matrix::Matrix;
use crate::error::Result;
use crate::hooks::Runner;
use crate::scratch::{plain_struct, Arena};
use crate::sets::Sets;
use crate::sort::sort_by;

plain_struct! {
    struct Step {
        height: f32,
        /// Breaks ties so that a cluster is formed before it is used.
        turn: u32,
        ends: [u32; 2],
    }
}

pub(super) struct Buffers<'a> {
    /// The rows that still stand for a cluster, ascending.
    active: &'a mut [u32],
    chain: &'a mut [u32],
    steps: &'a mut [Step],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            active: arena.take(points),
            chain: arena.take(points),
            steps: arena.take(points),
        }
    }
}

/// Merges the rows down to `target` clusters, but never at an infinite distance, and joins their
/// points in `sets`. `order` has each row's point, and `sizes` its weight.
pub(super) fn merge(
    matrix: &mut Matrix<'_>,
    order: &[u32],
    sizes: &mut [f32],
    target: usize,
    Buffers {
        mut active,
        chain,
        steps,
    }: Buffers<'_>,
    sets: &mut Sets<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    for (row, slot) in active.iter_mut().enumerate() {
        *slot = row as u32;
    }
    let (mut chain_len, mut step_count) = (0, 0);
    while let Some(&first) = active.first() {
        if chain_len == 0 {
            (chain[0], chain_len) = (first, 1);
        }
        let tip = chain[chain_len - 1] as usize;
        let previous = chain_len.checked_sub(2).map(|place| chain[place] as usize);
        let retired = match nearest(matrix, active, tip, previous) {
            None => {
                chain_len -= 1;
                tip
            }
            Some(other) if Some(other) == previous => {
                let ends = [order[tip], order[other]];
                steps[step_count] = Step {
                    height: matrix.get(tip, other),
                    turn: step_count as u32,
                    ends,
                };
                step_count += 1;
                chain_len -= 2;
                // An early row is mostly contiguous in memory, so it is the one to keep.
                absorb(matrix, active, sizes, tip.min(other), tip.max(other));
                tip.max(other)
            }
            Some(other) => {
                chain[chain_len] = other as u32;
                chain_len += 1;
                continue;
            }
        };
        let place = active.partition_point(|&row| (row as usize) < retired);
        active.copy_within(place + 1.., place);
        let remaining = active.len() - 1;
        active = &mut active[..remaining];
        runner.tick(matrix.side - remaining, matrix.side, 4)?;
    }
    let steps = &mut steps[..step_count];
    sort_by(steps, |a, b| (a.height, a.turn) < (b.height, b.turn));
    for step in steps.iter().take(matrix.side.saturating_sub(target)) {
        sets.join(step.ends[0], step.ends[1]);
    }
    Ok(())
}

/// The active row at the least finite distance from `tip`. `previous` wins ties, which ends chains.
fn nearest(
    matrix: &Matrix<'_>,
    active: &[u32],
    tip: usize,
    previous: Option<usize>,
) -> Option<usize> {
    let mut best = (
        previous.map_or(f32::INFINITY, |row| matrix.get(tip, row)),
        previous,
    );
    let mut consider = |row: u32, distance: f32| {
        if distance < best.0 {
            best = (distance, Some(row as usize));
        }
    };
    let place = active.partition_point(|&row| (row as usize) < tip);
    for &row in &active[..place] {
        consider(row, matrix.get(row as usize, tip));
    }
    let later = matrix.row(tip);
    for &row in &active[place + 1..] {
        consider(row, later[row as usize - tip - 1]);
    }
    best.1
}

fn absorb(matrix: &mut Matrix<'_>, active: &[u32], sizes: &mut [f32], kept: usize, gone: usize) {
    let total = sizes[kept] + sizes[gone];
    let (kept_share, gone_share) = (sizes[kept] / total, sizes[gone] / total);
    sizes[kept] = total;
    for row in active
        .iter()
        .map(|&row| row as usize)
        .filter(|&row| row != kept && row != gone)
    {
        let (a, b) = (matrix.get(kept, row), matrix.get(gone, row));
        // Rounding must not take the mean below both, or a chain could loop.
        matrix.set(kept, row, (kept_share * a + gone_share * b).max(a.min(b)));
    }
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::scratch::scratch_for;
    use crate::testing::Sample;

    /// Recomputes every mean from the points at every step.
    fn naive(distance: impl Fn(usize, usize) -> f32, weights: &[f32], target: usize) -> Vec<u32> {
        let mut clusters: Vec<Vec<usize>> = (0..weights.len()).map(|point| vec![point]).collect();
        while clusters.len() > target {
            let mean = |(a, b): (usize, usize)| {
                let pairs = clusters[a]
                    .iter()
                    .flat_map(|&p| clusters[b].iter().map(move |&q| (p, q)));
                let weight = |(p, q): (usize, usize)| f64::from(weights[p] * weights[q]);
                let total: f64 = pairs
                    .clone()
                    .map(|(p, q)| weight((p, q)) * f64::from(distance(p, q)))
                    .sum();
                total / pairs.map(weight).sum::<f64>()
            };
            let pairs = (0..clusters.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            let (height, (a, b)) = pairs
                .map(|pair| (mean(pair), pair))
                .min_by(|x, y| x.0.total_cmp(&y.0))
                .unwrap();
            if height.is_infinite() {
                break;
            }
            let gone = clusters.remove(b);
            clusters[a].extend(gone);
        }
        (0..weights.len())
            .map(|p| clusters.iter().position(|c| c.contains(&p)).unwrap() as u32)
            .collect()
    }

    #[test]
    fn agrees_with_recomputed_means() {
        for (seed, components, target) in [(0, 1, 8), (1, 1, 1), (2, 3, 9), (3, 7, 4), (4, 2, 70)] {
            let sample = Sample::random(seed, 70, 2, 3);
            let (graph, n) = (sample.graph(), 70);
            let distance = |a: usize, b: usize| {
                if a % components == b % components {
                    graph.distance(a, b)
                } else {
                    f32::INFINITY
                }
            };
            let mut scratch =
                scratch_for(|arena| (Matrix::carve(arena, n), Buffers::carve(arena, n)));
            let arena = &mut Arena::new(&mut scratch);
            let (mut matrix, buffers) = (Matrix::carve(arena, n), Buffers::carve(arena, n));
            (0..n).for_each(|b| (0..b).for_each(|a| matrix.set(a, b, distance(a, b))));
            let order: Vec<u32> = (0..n as u32).collect();
            let (mut labels, mut sizes) = (vec![0; n], sample.weights.clone());
            let mut sets = Sets::singletons(&mut labels);
            merge(
                &mut matrix,
                &order,
                &mut sizes,
                target,
                buffers,
                &mut sets,
                &mut Runner::serial(),
            )
            .unwrap();
            assert_eq!(sets.number(), target.max(components));
            assert_eq!(labels, naive(distance, &sample.weights, target));
        }
    }
}
