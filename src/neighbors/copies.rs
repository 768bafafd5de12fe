//! Finds near copies: points so close that they use up each other's neighbours. They then count as
//! one point, as equal rows do.

use super::graph::Graph;
use super::smooth::squared_distance_in_lanes;
use crate::api::config::HANDFUL;
use crate::lanes::sqrt;
use crate::support::{groups::Groups, maths::ln};

/// Distances are counted by the exponent of their square, so two bins are a factor of 2.
pub(crate) const BINS: usize = 256;
/// Copies are followed by bins that hold less than half as many pairs as those before them, and as those
/// after. It takes this many for up to three copies, and one more for each doubling, since larger groups
/// are more likely clusters.
const EMPTY_BINS: usize = 4;
/// Fewer places than this are clusters. So are fewer groups than this, if they are large.
const LEAST_PLACES: usize = 12;
/// A probe is compared with the points this near it in the tree's order.
const WINDOW: usize = 64;

/// The radius within which the graph's points are copies, or 0. It lies in the first wide range of
/// distances that hardly any pair has.
pub(crate) fn radius(graph: &Graph<'_>, bins: &mut [u32]) -> f32 {
    bins.fill(0);
    let mut add = |square: f32| bins[(square.to_bits() >> 23) as usize % BINS] += 1;
    let (points, is_by_edges) = (graph.len(), cfg!(feature = "graph") && graph.dim == 0);
    let probes = if is_by_edges { points } else { points / 32 };
    let probes = probes.clamp(LEAST_PLACES, 256);
    for probe in
        (0..probes).map(|turn| turn * (points / probes) + turn * (points % probes) / probes)
    {
        // Its neighbours may all be copies, so where there are coordinates it looks farther.
        let around = probe.saturating_sub(WINDOW)..points.min(probe + WINDOW);
        for other in around.filter(|&other| graph.dim > 0 && other != probe) {
            let (a, b) = (graph.point(probe), graph.point(other));
            add(squared_distance_in_lanes(a, b));
        }
        let is_listed = |&rank: &usize| graph.neighbor(probe, rank) != probe;
        for rank in (0..graph.k * usize::from(is_by_edges)).filter(is_listed) {
            add(graph.squared_length(probe, rank));
            // The end of a row is no gap: as many again lie within twice its reach.
            add(4.0 * graph.reach(probe) * graph.reach(probe));
        }
    }
    let (all, mut within) = (bins.iter().sum::<u32>(), 0);
    // The least share of pairs that such a range holds, and a bin within it.
    let mut best = (0.5, 0);
    for bin in 0..BINS - 3 * EMPTY_BINS {
        within += bins[bin];
        let empty = EMPTY_BINS + (within as usize / probes / 2).max(1).ilog2() as usize;
        let beyond: u32 = bins[bin + 1..][..empty].iter().sum();
        let rest = all - within - beyond;
        let share = beyond as f32 / within.min(rest) as f32;
        // Copies are a small part of the set, and a few far pairs are only the tail of a cloud.
        let is_likely =
            ((probes / 8).max(6)..=points.min(1 << 16) / 8 * probes).contains(&(within as usize));
        if share < best.0 && is_likely && 16 * rest > all {
            best = (share, bin + EMPTY_BINS - usize::from(beyond > 0));
        } else if best.1 > 0 && share > 0.5 {
            break;
        }
    }
    sqrt(f32::from_bits((best.1 as u32) << 23))
}

/// Unites the points that edges within `radius` connect.
pub(crate) fn unite(graph: &Graph<'_>, radius: f32, groups: &mut Groups<'_>) {
    // Without coordinates, a point whose edges are all that short may be in a dense cluster.
    for point in (0..graph.len()).filter(|&point| graph.dim > 0 || graph.reach(point) > radius) {
        for rank in (0..graph.k).take_while(|&rank| graph.length(point, rank) < radius) {
            groups.unite(point as u32, graph.neighbor(point, rank) as u32);
        }
    }
}

/// Whether the groups are places with copies, not clusters. `sizes` has an entry for each.
pub(crate) fn are_copies(place_of: &[u32], sizes: &mut [u32]) -> bool {
    sizes.fill(0);
    (place_of.iter()).for_each(|&place| sizes[place as usize] += 1);
    let groups = sizes.iter().filter(|&&size| size > 1).count();
    let are_small = (1..=groups * HANDFUL).contains(&(place_of.len() - sizes.len()));
    groups >= LEAST_PLACES || (are_small && sizes.len() >= LEAST_PLACES)
}

/// Whether wide points follow each other along tracks through a cloud, as overlapping windows of a
/// recording do. The nearest neighbours then lie in fewer dimensions than the rest. So they do in a
/// small group or beside a twin, but on a track the two nearest lie on opposite sides.
pub(crate) fn are_on_tracks(graph: &Graph<'_>) -> bool {
    let (k, half) = (graph.k, graph.k / 2);
    if half < 3 {
        return false;
    }
    let [mut inner, mut outer, mut opposed] = [0.0; 3];
    for point in graph.sample() {
        let [first, second, middle, last] =
            [0, 1, half - 1, k - 1].map(|it| graph.length(point, it));
        let [a, b] = [0, 1].map(|rank| graph.neighbor(point, rank));
        let rank = graph.neighbors_of(a).position(|it| it == b);
        let apart = rank.map_or(second, |rank| graph.length(a, rank));
        inner += ln(middle / first);
        outer += ln(last / middle);
        opposed += (apart / second) * (apart / second);
    }
    // In d dimensions the log distance grows by 1 / (j d) from the j-th neighbour to the next.
    let count = graph.sample().count() as f32;
    let growth = |from: usize, to: usize| (from..to).map(|j| count / j as f32).sum::<f32>();
    let (inner, outer) = (growth(1, half) / inner, growth(half, k) / outer);
    outer > super::smooth::LEAST_DIMENSION.max(1.5 * inner) && opposed > 1.1 * count
}

/// Unites short stretches of each track, around their first point.
pub(crate) fn unite_on_tracks(graph: &Graph<'_>, groups: &mut Groups<'_>) {
    /// Of the distance to the last neighbour.
    const NEAR: f32 = 0.65;
    for point in 0..graph.len() {
        let radius = graph.longest_step.min(NEAR * graph.reach(point));
        for rank in (0..graph.k).take_while(|&rank| graph.length(point, rank) < radius) {
            let (own, other) = (point as u32, graph.neighbor(point, rank) as u32);
            if other > own && groups.root(own) == own && groups.root(other) == other {
                groups.unite(own, other);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use rand::Rng;

    use super::*;
    use crate::testing::{seeded, Sample};

    fn radii(sample: &Sample) -> [f32; 2] {
        let graph = sample.graph();
        let lengths =
            (0..graph.len() * graph.k).map(|edge| graph.length(edge / graph.k, edge % graph.k));
        let by_edges = Graph {
            dim: 0,
            lengths: &Vec::from_iter(lengths),
            ..graph
        };
        [graph, by_edges].map(|graph| radius(&graph, &mut [0; BINS]))
    }

    #[test]
    fn the_radius_lies_between_the_errors_and_the_spacing() {
        let (places, mut random) = (Sample::random(0, 400, 2, 2).coordinates, seeded(0));
        let copies = places
            .repeat(3)
            .into_iter()
            .map(|it| it + random.random_range(0.0..1e-4));
        let sample = Sample::new(copies.collect(), 2, 12);
        for radius in radii(&sample) {
            assert!((1.5e-4..3e-3).contains(&radius), "{radius}");
            let mut parent = [0; 1200];
            let mut groups = Groups::singletons(&mut parent);
            unite(&sample.graph(), radius, &mut groups);
            assert!((395..=400).contains(&groups.number()));
        }
    }

    #[test]
    fn ordinary_points_have_no_copies() {
        let random =
            (0..12).map(|seed| Sample::random(seed, 100 << (seed / 4), 1 + seed as usize % 4, 12));
        for sample in random.chain([Sample::lattice(30, 12)]) {
            assert_eq!(radii(&sample), [0.0; 2]);
        }
    }

    #[test]
    fn overlapping_windows_are_on_tracks_and_small_groups_are_not() {
        let mut random = seeded(0);
        let frames: Vec<f32> = (0..406 * 64).map(|_| random.random()).collect();
        let sample =
            |value: &dyn Fn(usize) -> f32| Sample::new((0..400 * 64).map(value).collect(), 64, 12);
        let windows = sample(&|at| (0..5).map(|frame| frames[at + 64 * frame]).sum());
        let triples = sample(&|at| frames[at] + 2.0 * frames[at / 192 * 192 + 191 - at % 64]);
        assert!(are_on_tracks(&windows.graph()) && !are_on_tracks(&triples.graph()));
    }
}
