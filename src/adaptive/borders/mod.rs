//! Measures the border of each two sub-clusters that touch, from each linkage point's own edges.

mod in_parallel;

use super::density::Density;
use super::evidence::Border;
use super::linkage_point::LinkagePoint;
use super::members::Members;
use crate::api::error::Result;
use crate::ecs::{Focus, Pairs};
use crate::lanes::with_dim;
use crate::runtime::hooks::Runner;
use crate::support::disjoint_sets::DisjointSets;

pub(super) struct Survey<'a> {
    pub density: &'a Density<'a>,
    pub subcluster_of: &'a [u32],
    pub members: &'a Members<'a>,
    pub subclusters: usize,
}

impl Survey<'_> {
    /// Fills `pairs`, and `borders` by pair. If not all pairs fit, those with the nearest edges do.
    /// `spare` has a word for each sub-cluster.
    pub fn run(
        &self,
        pairs: &mut Pairs<'_>,
        borders: &mut [Border],
        spare: &mut [u32],
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (mut limit, dim) = (usize::MAX, self.density.graph.dim);
        while !with_dim!(dim, DIM => self.measure::<DIM>(limit, pairs, borders, runner))? {
            pairs.clear();
            // In a smoothed graph a sub-cluster can be so small that none of its nearest edges leaves it.
            // With no pair it would pass for a cluster, so pairs that connect what is still apart come first.
            if cfg!(feature = "wide") && self.density.graph.is_smoothed {
                let mut sets = DisjointSets::singletons(spare);
                self.pair_nearest(borders.len(), pairs, |a, b| sets.join(a, b), runner)?;
            }
            self.pair_nearest(borders.len(), pairs, |_, _| true, runner)?;
            limit = 0;
        }
        Ok(())
    }

    /// Adds the wanted pairs that first neighbours make, then those of second neighbours, until `most` are there.
    fn pair_nearest(
        &self,
        most: usize,
        pairs: &mut Pairs<'_>,
        mut is_wanted: impl FnMut(u32, u32) -> bool,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let graph = self.density.graph;
        for rank in 0..graph.k {
            for own in 0..self.subclusters {
                runner.tick(own, usize::MAX, 6)?;
                if pairs.len() == most {
                    return Ok(());
                }
                let mut focus = pairs.focus(own, most);
                for &point in self.members.of(own) {
                    let other = self.subcluster_of[graph.neighbor(point as usize, rank)];
                    if is_wanted(own as u32, other) {
                        focus.pair_with(other as usize);
                    }
                }
            }
        }
        Ok(())
    }

    /// Reads the point in this place of the list, and returns its edges to other sub-clusters.
    #[inline(always)]
    fn read<const DIM: usize>(&self, place: usize, linkage: &mut LinkagePoint) -> u32 {
        let point = self.members.point_at(place, &self.density.graph);
        linkage.read::<DIM>(self.density, self.subcluster_of, point)
    }

    /// With a `limit` of 0 it measures the pairs that there are. Otherwise it adds pairs as it meets
    /// them, and returns false if one does not fit.
    fn measure<const DIM: usize>(
        &self,
        limit: usize,
        pairs: &mut Pairs<'_>,
        borders: &mut [Border],
        runner: &mut Runner<'_>,
    ) -> Result<bool> {
        let mut linkage = LinkagePoint::default();
        borders[..pairs.len()].fill(Border::empty());
        let done = match runner.threads() > 1 && limit > 0 {
            true => in_parallel::measure::<DIM>(self, pairs, borders, runner)?,
            false => 0,
        };
        for own in 0..self.subclusters {
            let places = self.members.places_of(own);
            if places.end <= done {
                continue;
            }
            runner.report(own, self.subclusters)?;
            let mut focus = pairs.focus(own, limit);
            for place in places.start.max(done)..places.end {
                let outward = self.read::<DIM>(place, &mut linkage);
                for (other, crossing) in linkage.crossings(outward) {
                    match border_with(&mut focus, other, borders) {
                        Some((border, is_flipped)) => {
                            border.add(&linkage.part::<DIM>(crossing, self.density), is_flipped);
                        }
                        None if limit > 0 => return Ok(false),
                        None => {}
                    }
                }
            }
        }
        Ok(true)
    }
}

/// The border with another sub-cluster if it has room, and whether that one is its first side.
#[inline(always)]
fn border_with<'b>(
    focus: &mut Focus<'_, '_>,
    other: u32,
    borders: &'b mut [Border],
) -> Option<(&'b mut Border, bool)> {
    let known = focus.all_pairs();
    let pair = focus.pair_with(other as usize)?;
    // Most of the room is never used, so a border is cleared only when its pair is added.
    if pair == known {
        borders[pair] = Border::empty();
    }
    Some((&mut borders[pair], focus.is_second_in(pair)))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::vec;
    use std::vec::Vec;

    use super::super::density::Local;
    use super::*;
    use crate::neighbors::graph::squared_distance;
    use crate::runtime::scratch::Arena;
    use crate::testing::Sample;

    const SUBCLUSTERS: usize = 40;

    /// Linkage points, crossing edges, their weight and the internal edges' weight, by the sub-cluster that
    /// the edges start in and the one that they cross to.
    fn naive_borders(density: &Density<'_>, subcluster_of: &[u32]) -> BTreeMap<[u32; 2], [f32; 4]> {
        let (graph, mut borders) = (density.graph, BTreeMap::<_, [f32; 4]>::new());
        for (point, &own) in subcluster_of.iter().enumerate() {
            let weight = |&other: &usize| {
                let spacing = graph.spacing[point].min(graph.spacing[other]);
                let squared = squared_distance(graph.point(point), graph.point(other));
                (1.0 + (squared / spacing.powi(2)).min(100.0) / 4.0).powi(-4)
            };
            for target in (0..SUBCLUSTERS as u32).filter(|&target| target != own) {
                let (crossing, internal): (Vec<_>, Vec<_>) = graph
                    .neighbors_of(point)
                    .partition(|&other| subcluster_of[other] == target);
                if !crossing.is_empty() {
                    let sums = borders.entry([own, target]).or_default();
                    sums[0] += 1.0;
                    sums[1] += crossing.len() as f32;
                    sums[2] += crossing.iter().map(weight).sum::<f32>();
                    sums[3] += internal.iter().map(weight).sum::<f32>();
                }
            }
        }
        borders
    }

    #[test]
    fn agrees_with_a_scan_of_every_edge() {
        for (seed, points, dim) in [(0, 300, 2), (1, 5000, 3), (2, 700, 6)] {
            let sample = Sample::random(seed, points, dim, 12);
            let subcluster_of: Vec<u32> = (0..points)
                .map(|point| (point * SUBCLUSTERS / points) as u32)
                .collect();
            let (mut locals, runner) = (vec![Local::default(); points], &mut Runner::serial());
            let density = Density::estimate(sample.graph(), 3, &mut locals, runner).unwrap();
            let mut scratch = vec![0xA5; 1 << 20];
            let arena = &mut Arena::new(&mut scratch);
            let mut members = Members::carve(arena, points, SUBCLUSTERS);
            members.list(&subcluster_of, SUBCLUSTERS, &|_| u32::MAX);
            let mut borders = vec![Border::empty(); SUBCLUSTERS * SUBCLUSTERS];
            let mut pairs = Pairs::carve(arena, SUBCLUSTERS, borders.len());
            let survey = Survey {
                density: &density,
                subcluster_of: &subcluster_of,
                members: &members,
                subclusters: SUBCLUSTERS,
            };
            survey
                .run(&mut pairs, &mut borders, &mut [], runner)
                .unwrap();

            let expected = naive_borders(&density, &subcluster_of);
            let is_first_way = |&&[a, b]: &&[u32; 2]| a < b || !expected.contains_key(&[b, a]);
            assert_eq!(pairs.len(), expected.keys().filter(is_first_way).count());
            for (pair, border) in borders[..pairs.len()].iter().enumerate() {
                let [a, b] = pairs.sides_of(pair).map(|end| end as u32);
                let [there, back] =
                    [[a, b], [b, a]].map(|way| expected.get(&way).copied().unwrap_or_default());
                assert_eq!(border.edges, [there[1], back[1]]);
                let found = [
                    (border.linkage_points, 0),
                    (border.weight, 2),
                    (border.internal_weight, 3),
                ];
                for (found, expected) in found.map(|(found, sum)| (found, there[sum] + back[sum])) {
                    assert!(
                        (found - expected).abs() <= 1e-4 * expected,
                        "{found} {expected}"
                    );
                }
            }
        }
    }
}
