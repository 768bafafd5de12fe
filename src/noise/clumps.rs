//! The linked points that are short of a shore. Such a clump is an island if chance cannot explain it.

use super::survey::Survey;
use crate::lanes::{greater, lesser};
use crate::support::{disjoint_sets::DisjointSets, maths::ln};

/// A clump's evidence is the sum of its points' depths, and each factor of e in the odds takes this much.
const PER_FACTOR: f32 = 1.43;
/// Among N points, chance gives about one clump with more than ln N less the first of these factors. The bar
/// is ln N less the second, and less the third times the log of the number of such clumps: among many, one more faint
/// clump is more likely real.
const BAR: [f32; 3] = [4.0, 1.6, 1.4];

/// Beside the typical island, one of under 1 / `SMALL` of its mass needs this share of its depth, or ever
/// more rows would give ever more faint islands.
const FAINT: f32 = 0.7;
const SMALL: f32 = 64.0;

/// A clump's mass, and the sum of mass times sparsity. Its root has them, and any other point zeros.
pub(super) type Total = [f32; 2];

/// Adds the points from `since` to the shore, and links each to those of its body that are as near as
/// points at the shore are.
pub(super) fn grow(
    (sets, totals): (&mut DisjointSets<'_>, &mut [Total]),
    (survey, shore): (&Survey<'_>, f32),
    since: f32,
) {
    let (graph, values, longest) = (&survey.graph, &*survey.values, survey.spacing_at(shore));
    for point in (0..values.len()).filter(|&point| (since..shore).contains(&values[point])) {
        let (mut own, mass) = (sets.root(point as u32), survey.mass(point));
        let mut total = [mass, mass * values[point]];
        let mut take = |root: u32| add(&mut total, core::mem::take(&mut totals[root as usize]));
        take(own);
        for (rank, other) in graph.neighbors_of(point).enumerate() {
            let root = sets.root(other as u32);
            let is_mate = || values[other] < shore && survey.index(other) == survey.index(point);
            if root != own && is_mate() && graph.length(point, rank) <= longest {
                sets.join(own, root);
                take(root);
                own = own.min(root);
            }
        }
        totals[own as usize] = total;
    }
}

pub(super) fn add(total: &mut Total, [mass, sum]: Total) {
    *total = [total[0] + mass, total[1] + sum];
}

/// The test for an island, given the mass and the depth of a `typical` one.
pub(super) fn island_test(
    totals: &[Total],
    shore: f32,
    typical: [f32; 2],
) -> impl Fn(&&Total) -> bool {
    let evidence = move |it: &Total| {
        it[0] * shore - it[1] - lesser(it[0], typical[0] / SMALL) * typical[1] * FAINT
    };
    let above = |bar| move |it: &&Total| evidence(it) > greater(PER_FACTOR * bar, 0.0);
    let log_points = ln(totals.len() as f32);
    let likely = totals.iter().filter(above(log_points - BAR[0])).count();
    above(log_points - BAR[1] - BAR[2] * ln(likely.max(1) as f32))
}
