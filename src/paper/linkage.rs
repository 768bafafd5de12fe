//! Average linkage in quadratic time.
//!
//! Two clusters that are each other's nearest merge sooner or later whatever the others do. Sweeps
//! merge all such pairs at once, reading the matrix in memory order, for as long as that shrinks it
//! quickly. Nearest-neighbour chains, which are quadratic on any input, do the rest.

use super::matrix::Matrix;
use crate::api::error::Result;
use crate::lanes::{greater, lesser};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::sort::sort_by;

/// A sweep must remove one row in this many, so that the sweeps' costs fall geometrically.
const SWEEP_YIELD: usize = 16;

plain_struct! {
    struct Step {
        height: f32,
        /// Breaks ties so that a cluster is formed before it is used.
        turn: u32,
        ends: [u32; 2],
    }
}

plain_struct! {
    /// Two rows that become one, with their shares of the new size. A lone row is its own partner.
    struct Blend {
        rows: [u32; 2],
        shares: [f32; 2],
    }
}

impl Blend {
    fn new(sizes: &[f32], kept: usize, gone: usize) -> Self {
        let total = sizes[kept] + sizes[gone];
        Self {
            rows: [kept as u32, gone as u32],
            shares: [sizes[kept] / total, sizes[gone] / total],
        }
    }

    fn mean(&self, to_kept: f32, to_gone: f32) -> f32 {
        // Rounding must not take the mean below both, or a chain could loop.
        greater(
            self.shares[0] * to_kept + self.shares[1] * to_gone,
            lesser(to_kept, to_gone),
        )
    }
}

pub(super) struct Buffers<'a> {
    /// In a sweep, each row's nearest. For the chains, the rows that still stand for a cluster.
    rows: &'a mut [u32],
    least: &'a mut [f32],
    blends: &'a mut [Blend],
    chain: &'a mut [u32],
    steps: &'a mut [Step],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            rows: arena.take(points),
            least: arena.take(points),
            blends: arena.take(points),
            chain: arena.take(points),
            steps: arena.take(points),
        }
    }
}

/// The clusters, one to a row of the matrix, and the merges that made them.
struct Clusters<'a> {
    /// A point of each.
    order: &'a mut [u32],
    sizes: &'a mut [f32],
    steps: &'a mut [Step],
    step_count: usize,
}

impl Clusters<'_> {
    fn record(&mut self, kept: usize, gone: usize, height: f32) {
        let (turn, ends) = (self.step_count as u32, [self.order[kept], self.order[gone]]);
        self.steps[self.step_count] = Step { height, turn, ends };
        self.step_count += 1;
        self.sizes[kept] += self.sizes[gone];
    }
}

/// Merges the rows down to `target` clusters, but never at an infinite distance, and joins their
/// points in `sets`. `order` has each row's point, and `sizes` its weight.
pub(super) fn merge(
    matrix: &mut Matrix<'_>,
    order: &mut [u32],
    sizes: &mut [f32],
    target: usize,
    Buffers {
        rows,
        least,
        blends,
        chain,
        steps,
    }: Buffers<'_>,
    sets: &mut DisjointSets<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let wanted_steps = matrix.side.saturating_sub(target);
    let mut clusters = Clusters {
        order,
        sizes,
        steps,
        step_count: 0,
    };
    loop {
        runner.report(clusters.step_count, clusters.steps.len())?;
        let nearest = &mut rows[..matrix.side];
        find_all_nearest(matrix, nearest, least, runner)?;
        let partner = |row: usize| {
            let other = nearest[row] as usize;
            if nearest.get(other) == Some(&(row as u32)) {
                other
            } else {
                row
            }
        };
        let survivors = (0..matrix.side).filter(|&row| partner(row) >= row);
        let side = survivors.clone().count();
        if (matrix.side - side) * SWEEP_YIELD <= matrix.side {
            break;
        }
        for (new_row, row) in survivors.enumerate() {
            blends[new_row] = Blend::new(clusters.sizes, row, partner(row));
            if partner(row) != row {
                clusters.record(row, partner(row), least[row]);
            }
            (clusters.order[new_row], clusters.sizes[new_row]) =
                (clusters.order[row], clusters.sizes[row]);
        }
        shrink(matrix, &blends[..side], least, runner)?;
    }
    let side = matrix.side;
    follow_chains(matrix, &mut clusters, &mut rows[..side], chain, runner)?;

    let steps = &mut clusters.steps[..clusters.step_count];
    sort_by(steps, |a, b| (a.height, a.turn) < (b.height, b.turn));
    for step in steps.iter().take(wanted_steps) {
        sets.join(step.ends[0], step.ends[1]);
    }
    Ok(())
}

/// Of equally near rows the first is taken, and `NONE` if all are infinitely far.
fn find_all_nearest(
    matrix: &Matrix<'_>,
    nearest: &mut [u32],
    least: &mut [f32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    nearest.fill(NONE);
    least.fill(f32::INFINITY);
    for row in 0..matrix.side {
        runner.tick(row, usize::MAX, 7)?;
        let mut own = (least[row], nearest[row]);
        let later = least[row + 1..].iter_mut().zip(&mut nearest[row + 1..]);
        for ((column, &distance), (least, nearest)) in
            (row as u32 + 1..).zip(matrix.row(row)).zip(later)
        {
            if distance < *least {
                (*least, *nearest) = (distance, row as u32);
            }
            if distance < own.0 {
                own = (distance, column);
            }
        }
        (least[row], nearest[row]) = own;
    }
    Ok(())
}

/// Rewrites the matrix with one row for each blend. A new row ends before the old rows that later
/// ones are made from begin.
fn shrink(
    matrix: &mut Matrix<'_>,
    blends: &[Blend],
    by_column: &mut [f32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let old_side = matrix.side;
    for (new_row, blend) in blends.iter().enumerate() {
        runner.tick(new_row, usize::MAX, 6)?;
        matrix.side = old_side;
        let [kept, gone] = blend.rows.map(|row| row as usize);
        by_column[kept + 1..old_side].copy_from_slice(matrix.row(kept));
        if gone != kept {
            for (column, distance) in (kept + 1..).zip(&mut by_column[kept + 1..gone]) {
                *distance = blend.mean(*distance, matrix.get(column, gone));
            }
            for (distance, &to_gone) in by_column[gone + 1..].iter_mut().zip(matrix.row(gone)) {
                *distance = blend.mean(*distance, to_gone);
            }
        }
        matrix.side = blends.len();
        for (distance, other) in matrix
            .row_mut(new_row)
            .iter_mut()
            .zip(&blends[new_row + 1..])
        {
            *distance = other.mean(
                by_column[other.rows[0] as usize],
                by_column[other.rows[1] as usize],
            );
        }
    }
    Ok(())
}

fn follow_chains(
    matrix: &mut Matrix<'_>,
    clusters: &mut Clusters<'_>,
    mut active: &mut [u32],
    chain: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    for (row, slot) in active.iter_mut().enumerate() {
        *slot = row as u32;
    }
    let mut chain_len = 0;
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
                chain_len -= 2;
                // An early row is mostly contiguous in memory, so it is the one to keep.
                let (kept, gone) = (tip.min(other), tip.max(other));
                let blend = Blend::new(clusters.sizes, kept, gone);
                clusters.record(kept, gone, matrix.get(kept, gone));
                for row in active
                    .iter()
                    .map(|&row| row as usize)
                    .filter(|&row| row != kept && row != gone)
                {
                    matrix.set(
                        kept,
                        row,
                        blend.mean(matrix.get(kept, row), matrix.get(gone, row)),
                    );
                }
                gone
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
        runner.tick(clusters.steps.len() - remaining, clusters.steps.len(), 4)?;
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

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::runtime::scratch::scratch_for;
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
        for (seed, components, target) in [
            (0, 1, 8),
            (1, 1, 1),
            (2, 3, 9),
            (3, 7, 4),
            (4, 2, 70),
            (5, 1, 6),
            (6, 2, 9),
        ] {
            // Ever wider gaps leave one mutual pair at a time, and so all the work to the chains.
            let sample = match seed {
                ..5 => Sample::random(seed, 70, 2, 3),
                _ => Sample::new((0..70).map(|step| 1.1f32.powi(step)).collect(), 1, 3),
            };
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
            let mut order: Vec<u32> = (0..n as u32).collect();
            let (mut labels, mut sizes) = (vec![0; n], sample.weights.clone());
            let mut sets = DisjointSets::singletons(&mut labels);
            merge(
                &mut matrix,
                &mut order,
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
