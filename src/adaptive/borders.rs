//! Measures the border of each two sub-clusters that touch, from each linkage point's own edges.
//!
//! Sub-clusters tally their sides of the borders in parallel, a batch at a time, and the tallies are
//! then added up in order. The batches depend on the input alone, so the sums do too.

use super::density::Density;
use super::evidence::Border;
use super::linkage_point::LinkagePoint;
use super::members::Members;
use super::Settings;
use crate::api::error::Result;
use crate::ecs::Pairs;
use crate::lanes::with_dim;
use crate::runtime::hooks::Runner;
use crate::runtime::parallel::MAX_BATCH;
use crate::runtime::scratch::{plain_struct, split_off, Arena};

/// Scratch for a further tally is set aside for every this many points.
const POINTS_PER_TALLY: usize = 2048;

plain_struct! {
    /// How far a sub-cluster has come through its points.
    struct Cursor {
        done: u32,
        /// The edges of the next point that are already counted, one to a bit.
        counted: u32,
        /// The entries in its tally.
        len: u32,
    }
}

plain_struct! {
    struct Entry {
        other: u32,
        border: Border,
    }
}

pub(super) struct Tallies<'a> {
    cursors: &'a mut [Cursor],
    /// The same number for each cursor.
    entries: &'a mut [Entry],
}

impl<'a> Tallies<'a> {
    pub fn carve(arena: &mut Arena<'a>, settings: &Settings) -> Self {
        let batch = (settings.points / POINTS_PER_TALLY).clamp(1, MAX_BATCH);
        // A full tally costs a walk of its sub-cluster's pairs. In a very large set of many dimensions
        // those run to hundreds, and a small tally would be full every few points.
        let width = if settings.points > 1 << 19 {
            256
        } else {
            (settings.points / 256).clamp(4, 32)
        };
        Self {
            cursors: arena.take(batch),
            entries: arena.take_table(batch, width),
        }
    }
}

pub(super) struct Survey<'a> {
    pub density: &'a Density<'a>,
    pub subcluster_of: &'a [u32],
    pub members: &'a Members<'a>,
    pub subclusters: usize,
}

impl Survey<'_> {
    /// Fills `pairs`, and `borders` by pair. If not all pairs fit, those with the nearest edges do.
    pub fn run(
        &self,
        mut tallies: Tallies<'_>,
        pairs: &mut Pairs<'_>,
        borders: &mut [Border],
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let mut limit = usize::MAX;
        while !self.measure(limit, &mut tallies, pairs, borders, runner)? {
            pairs.clear();
            self.pair_nearest(borders.len(), pairs, runner)?;
            limit = 0;
        }
        Ok(())
    }

    /// Adds the pairs that first neighbours make, then those of second neighbours, until `most` are there.
    fn pair_nearest(
        &self,
        most: usize,
        pairs: &mut Pairs<'_>,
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
                    let neighbor = graph.neighbor(point as usize, rank);
                    focus.pair_with(self.subcluster_of[neighbor] as usize);
                }
            }
        }
        Ok(())
    }

    /// With a `limit` of 0 it measures the pairs that there are. Otherwise it adds pairs as it meets
    /// them, and returns false if one does not fit.
    fn measure(
        &self,
        limit: usize,
        Tallies { cursors, entries }: &mut Tallies<'_>,
        pairs: &mut Pairs<'_>,
        borders: &mut [Border],
        runner: &mut Runner<'_>,
    ) -> Result<bool> {
        let width = entries.len() / cursors.len();
        // Most of the room is never used, so a border is cleared only when its pair is added.
        let mut cleared = pairs.len();
        borders[..cleared].fill(Border::empty());
        let mut first = 0;
        while first < self.subclusters {
            runner.report(first, self.subclusters)?;
            let batch = cursors.len().min(self.subclusters - first);
            let cursors = &mut cursors[..batch];
            cursors.fill(Cursor::default());
            let is_open =
                |own: usize, cursor: &Cursor| (cursor.done as usize) < self.members.of(own).len();
            while (0..batch).any(|turn| is_open(first + turn, &cursors[turn])) {
                let mut rest = &mut **entries;
                let tasks = (first..)
                    .zip(cursors.iter_mut())
                    .map(|(own, cursor)| (own, cursor, split_off(&mut rest, width)));
                runner.for_each(tasks.filter(|(own, cursor, _)| is_open(*own, cursor)), |(own, cursor, entries)| {
                    with_dim!(self.density.graph.dim, DIM => self.tally::<DIM>(own, cursor, entries));
                })?;
                for (turn, cursor) in cursors
                    .iter_mut()
                    .enumerate()
                    .filter(|(_, cursor)| cursor.len > 0)
                {
                    let (own, entries) = (first + turn, &entries[turn * width..]);
                    let mut focus = pairs.focus(own, limit);
                    for entry in &entries[..core::mem::take(&mut cursor.len) as usize] {
                        match focus.pair_with(entry.other as usize) {
                            Some(pair) => {
                                if pair == cleared {
                                    (borders[pair], cleared) = (Border::empty(), pair + 1);
                                }
                                borders[pair].add(&entry.border, focus.is_second_in(pair));
                            }
                            None if limit > 0 => return Ok(false),
                            None => {}
                        }
                    }
                }
            }
            first += batch;
        }
        Ok(true)
    }

    /// Goes through the sub-cluster's points until they end or the entries are full.
    #[inline(never)]
    fn tally<const DIM: usize>(&self, own: usize, cursor: &mut Cursor, entries: &mut [Entry]) {
        let mut linkage = LinkagePoint::new(self.density.graph.k);
        for &point in &self.members.of(own)[cursor.done as usize..] {
            let neighbors = self.density.graph.neighbors_of(point as usize);
            let leaves = |any, other: usize| any | (self.subcluster_of[other] != own as u32);
            if !neighbors.fold(false, leaves) {
                cursor.done += 1;
                continue;
            }
            linkage.read::<DIM>(self.density, self.subcluster_of, point as usize);
            cursor.counted |= linkage.edges_into(own as u32);
            while let Some(other) = linkage.first_target_outside(cursor.counted) {
                let len = cursor.len as usize;
                let place = entries[..len]
                    .iter()
                    .position(|entry| entry.other == other)
                    .unwrap_or(len);
                if place == entries.len() {
                    return;
                } else if place == len {
                    entries[place] = Entry {
                        other,
                        border: Border::empty(),
                    };
                    cursor.len += 1;
                }
                let crossing = linkage.edges_into(other);
                entries[place]
                    .border
                    .add(&linkage.side_of_border(crossing), false);
                cursor.counted |= crossing;
            }
            (cursor.done, cursor.counted) = (cursor.done + 1, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::vec;
    use std::vec::Vec;

    use super::super::density::Local;
    use super::*;
    use crate::neighbors::graph::squared_distance;
    use crate::testing::Sample;
    use crate::Config;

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
            let density = Density::estimate(sample.graph(), &mut locals, runner).unwrap();
            let mut scratch = vec![0xA5; 1 << 20];
            let arena = &mut Arena::new(&mut scratch);
            let mut members = Members::carve(arena, points, SUBCLUSTERS);
            members.list(&subcluster_of, SUBCLUSTERS, |_| true);
            let mut borders = vec![Border::empty(); SUBCLUSTERS * SUBCLUSTERS];
            let mut pairs = Pairs::carve(arena, SUBCLUSTERS, borders.len());
            let tallies = Tallies::carve(arena, &Settings::new(sample.shape, &Config::new()));
            let survey = Survey {
                density: &density,
                subcluster_of: &subcluster_of,
                members: &members,
                subclusters: SUBCLUSTERS,
            };
            survey
                .run(tallies, &mut pairs, &mut borders, runner)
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
