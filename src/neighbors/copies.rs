//! Finds near copies: points so close that they use up each other's neighbours. They then count as
//! one point, as equal rows do.

use super::graph::Graph;
use super::smooth::squared_distance_in_lanes;
use crate::lanes::sqrt;
use crate::support::groups::Groups;
use crate::support::maths::ln;

/// Distances are counted by the exponent of their square, so two bins are a factor of 2.
pub(crate) const BINS: usize = 256;
/// Copies are followed by bins that add less than `MOST_ADDED` to their pairs. It takes this many for up
/// to three copies, and one more for each doubling, since larger groups are more likely clusters.
const EMPTY_BINS: usize = 4;
const MOST_ADDED: f32 = 0.5;
/// More points than this in one place are a cluster, which may have parts.
pub(crate) const MOST_COPIES: usize = 40;
/// A probe is compared with the points this near it in the tree's order.
const WINDOW: usize = 64;

/// The distances from a few points to those around them.
struct Census<'a> {
    bins: &'a mut [u32],
}

impl<'a> Census<'a> {
    fn new(bins: &'a mut [u32]) -> Self {
        bins.fill(0);
        Self { bins }
    }

    fn add(&mut self, squared_distance: f32) {
        self.bins[(squared_distance.to_bits() >> 23) as usize % BINS] += 1;
    }

    /// The radius within which points are copies, or 0. It lies in the first wide range of
    /// distances that hardly any pair has.
    fn radius(&self, probes: usize, points: usize, most_copies: usize) -> f32 {
        let (all, mut within) = (self.bins.iter().sum::<u32>(), 0);
        // There must be a dozen places or so.
        let probes = probes.max(1);
        let most = probes * most_copies.min(points / 12);
        // The least share of pairs that such a range adds, and a bin within it.
        let mut best = (MOST_ADDED, 0);
        for bin in 0..BINS - 3 * EMPTY_BINS {
            within += self.bins[bin];
            let empty = EMPTY_BINS + (within as usize / probes / 2).clamp(1, 16).ilog2() as usize;
            let beyond: u32 = self.bins[bin + 1..][..empty].iter().sum();
            let is_likely = ((probes / 8).max(6)..=most).contains(&(within as usize));
            let share = beyond as f32 / within as f32;
            if is_likely && share < best.0 && within + beyond < all {
                best = (share, bin + EMPTY_BINS - usize::from(beyond > 0));
            } else if best.1 > 0 && share > MOST_ADDED {
                break;
            }
        }
        sqrt(f32::from_bits((best.1 as u32) << 23))
    }
}

/// The radius within which the graph's points are copies, or 0. Its neighbours cannot show that,
/// since they may all be copies.
pub(crate) fn radius(graph: &Graph<'_>, bins: &mut [u32]) -> f32 {
    let (mut census, points) = (Census::new(bins), graph.len());
    let probes = (points / 32).clamp(12, 256).min(points);
    for probe in
        (0..probes).map(|turn| turn * (points / probes) + turn * (points % probes) / probes)
    {
        for other in probe.saturating_sub(WINDOW)..points.min(probe + WINDOW) {
            if other != probe {
                census.add(squared_distance_in_lanes(
                    graph.point(probe),
                    graph.point(other),
                ));
            }
        }
    }
    census.radius(probes, points, MOST_COPIES)
}

/// The same for a graph without coordinates.
pub(crate) fn radius_by_edges(graph: &Graph<'_>, bins: &mut [u32]) -> f32 {
    let mut census = Census::new(bins);
    for point in graph.sample() {
        let edges = graph
            .neighbors_of(point)
            .take_while(|&other| other != point)
            .count();
        for rank in 0..edges {
            census.add(graph.squared_length(point, rank));
            // The end of a row is no gap: as many again lie within twice its reach.
            census.add(4.0 * graph.squared_length(point, edges - 1));
        }
    }
    census.radius(graph.sample().len(), graph.len(), graph.k * 3 / 4)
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

/// The number of groups, and of those with copies. `sizes` has an entry for each point.
pub(crate) fn count_places(groups: &mut Groups<'_>, sizes: &mut [u32]) -> (usize, usize) {
    sizes.fill(0);
    (0..sizes.len() as u32).for_each(|point| sizes[groups.root(point) as usize] += 1);
    let above = |least| sizes.iter().filter(|&&size| size > least).count();
    (above(0), above(1))
}

/// Whether wide points follow each other along tracks through a cloud, as overlapping windows of a
/// recording do. The nearest neighbours then lie in fewer dimensions than the rest. So they do in a
/// small group, but there they are also near each other.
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
        opposed += apart * apart / (first * first + second * second);
    }
    // In d dimensions the log distance grows by 1 / (j d) from the j-th neighbour to the next.
    let count = graph.sample().len() as f32;
    let growth = |from: usize, to: usize| (from..to).map(|j| count / j as f32).sum::<f32>();
    let (inner, outer) = (growth(1, half) / inner, growth(half, k) / outer);
    outer > super::smooth::LEAST_DIMENSION.max(1.5 * inner) && opposed > 0.62 * count
}

/// Unites short stretches of each track, around their first point.
pub(crate) fn unite_on_tracks(graph: &Graph<'_>, longest: f32, groups: &mut Groups<'_>) {
    /// Of the distance to the last neighbour.
    const NEAR: f32 = 0.65;
    for point in 0..graph.len() {
        let radius = longest.min(NEAR * graph.reach(point));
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
        [radius, radius_by_edges].map(|find| find(&sample.graph(), &mut [0; BINS]))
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
