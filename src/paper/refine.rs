//! Stage 2 of the paper method. A connection is measured afresh from its points whenever a merge
//! changes it, because a point counts once however many edges make it a member.

use super::Settings;
use crate::api::error::Result;
use crate::ecs::{Affinity, Connection, Join, Pairs, Terms};
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::support::groups::Groups;
use crate::support::priority_queue::PriorityQueue;

pub(crate) struct Buffers<'a> {
    pairs: Pairs<'a>,
    ranking: PriorityQueue<'a>,
    regions: Regions<'a>,
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, settings: &Settings, subclusters: usize) -> Self {
        let Settings {
            points,
            k,
            randomness,
            ..
        } = *settings;
        let pairs = points
            .saturating_mul(k)
            .min(subclusters.saturating_mul(subclusters) / 2);
        let regions = Regions {
            graph: Graph::default(),
            unit: 1.0,
            randomness,
            degree: arena.take(points),
            density: arena.take(points),
            cluster_of: arena.take(points),
            next_member: arena.take(points),
            is_seen: arena.take(points),
            seen: arena.take(points),
            first_member: arena.take(subclusters),
            anchors: arena.take(pairs),
        };
        Self {
            pairs: Pairs::carve(arena, subclusters, pairs),
            ranking: PriorityQueue::carve(arena, pairs),
            regions,
        }
    }
}

/// Merges until no clusters touch, and returns the number of joins.
pub(crate) fn run<'a>(
    graph: Graph<'a>,
    unit: f64,
    subcluster_of: &[u32],
    groups: Groups<'_>,
    Buffers {
        mut pairs,
        ranking,
        regions,
    }: Buffers<'a>,
    joins: &mut [Join],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let mut regions = Regions {
        graph,
        unit,
        ..regions
    };
    regions.start(subcluster_of);
    let anchors = core::mem::take(&mut regions.anchors);
    for cluster in 0..regions.first_member.len() {
        let mut focus = pairs.focus(cluster, usize::MAX);
        for target in regions
            .members(cluster)
            .flat_map(|point| regions.targets(point))
        {
            if let Some(pair) = focus.pair_with(subcluster_of[target] as usize) {
                anchors[pair] = [cluster as u32, subcluster_of[target]];
            }
        }
    }
    pairs.merge_all(
        ranking,
        groups,
        &mut Regions { anchors, ..regions },
        joins,
        runner,
    )
}

struct Regions<'a> {
    graph: Graph<'a>,
    unit: f64,
    randomness: f32,
    /// k(x): how many of its edges each point uses.
    degree: &'a mut [u32],
    density: &'a mut [f32],
    cluster_of: &'a mut [u32],
    next_member: &'a mut [u32],
    /// All 0 between measurements.
    is_seen: &'a mut [u8],
    /// The points of the connection being measured, linkage points first.
    seen: &'a mut [u32],
    first_member: &'a mut [u32],
    /// Two sub-clusters through which each pair touches.
    anchors: &'a mut [[u32; 2]],
}

/// Sums over edges, in a range wide enough for weights in any unit.
#[derive(Default)]
struct EdgeSums {
    count: f64,
    weight: f64,
    squared_weight: f64,
}

impl Regions<'_> {
    fn start(&mut self, subcluster_of: &[u32]) {
        self.cluster_of.copy_from_slice(subcluster_of);
        self.is_seen.fill(0);
        self.first_member.fill(NONE);
        let sizes = &mut *self.seen;
        sizes.fill(0);
        for (point, &cluster) in subcluster_of.iter().enumerate().rev() {
            self.next_member[point] =
                core::mem::replace(&mut self.first_member[cluster as usize], point as u32);
            sizes[cluster as usize] += 1;
        }
        for (point, &cluster) in subcluster_of.iter().enumerate() {
            let ranks = 0..(self.seen[cluster as usize] as usize - 1).min(self.graph.k);
            let steps = ranks.take_while(|&rank| self.graph.is_step(point, rank));
            self.degree[point] = steps.count() as u32;
            let kernel = |(rank, target): (usize, usize)| {
                self.graph.weights[target] * libm::expf(-self.length(point, rank) as f32)
            };
            self.density[point] = self.graph.weights[point]
                + self.targets(point).enumerate().map(kernel).sum::<f32>();
        }
    }

    fn length(&self, point: usize, rank: usize) -> f64 {
        f64::from(self.graph.length(point, rank)) * self.unit
    }

    fn members(&self, cluster: usize) -> impl Iterator<Item = usize> + '_ {
        let some = |point: u32| (point != NONE).then_some(point as usize);
        core::iter::successors(some(self.first_member[cluster]), move |&point| {
            some(self.next_member[point])
        })
    }

    fn targets(&self, point: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.degree[point] as usize).map(move |rank| self.graph.neighbor(point, rank))
    }

    fn measure(&mut self, [a, b]: [usize; 2]) -> Connection {
        let (is_seen, seen) = (
            core::mem::take(&mut self.is_seen),
            core::mem::take(&mut self.seen),
        );
        let crosses = |from: usize, to: usize| {
            let ends = [self.cluster_of[from] as usize, self.cluster_of[to] as usize];
            ends == [a, b] || ends == [b, a]
        };
        let mut count = 0;
        let mut mark = |seen: &mut [u32], point: usize| {
            if is_seen[point] == 0 {
                (is_seen[point], seen[count]) = (1, point as u32);
                count += 1;
            }
            count
        };
        // Weights are relative to the first one, so that their squares stay in range.
        let mut reference = None;
        let mut add_edge = |sums: &mut EdgeSums, from: usize, rank: usize, times: f64| {
            let inverse = (1.0 + self.length(from, rank)).min(f64::MAX);
            let weight = *reference.get_or_insert(inverse) / inverse;
            sums.count += times;
            sums.weight += times * weight;
            sums.squared_weight += times * weight * weight;
        };
        let [mut linkage, mut internal] = <[EdgeSums; 2]>::default();
        let mut linkage_points = 0;
        for from in self.members(a).chain(self.members(b)) {
            for (rank, to) in self
                .targets(from)
                .enumerate()
                .filter(|&(_, to)| crosses(from, to))
            {
                // Each crossing pair counts twice. A mutual one is met from both ends.
                let is_mutual = self.targets(to).any(|back| back == from);
                add_edge(&mut linkage, from, rank, if is_mutual { 1.0 } else { 2.0 });
                mark(seen, from);
                linkage_points = mark(seen, to);
            }
        }
        for place in 0..linkage_points {
            let from = seen[place] as usize;
            for (rank, to) in self
                .targets(from)
                .enumerate()
                .filter(|&(_, to)| !crosses(from, to))
            {
                add_edge(&mut internal, from, rank, 1.0);
                mark(seen, to);
            }
        }

        let mean_weight = (linkage.weight + internal.weight) / (linkage.count + internal.count);
        let squared_weight =
            (linkage.squared_weight + internal.squared_weight) / mean_weight / mean_weight;
        let mut connection = Connection {
            squared_weight: squared_weight as f32,
            ..Connection::default()
        };
        let (linked, inner) = seen[..count].split_at(linkage_points);
        for (category, sums, points) in [
            (&mut connection.linkage, linkage, linked),
            (&mut connection.internal, internal, inner),
        ] {
            category.edges = sums.count as f32;
            category.edge_weight = (sums.weight / mean_weight) as f32;
            category.points = points.len() as f32;
            category.density = points
                .iter()
                .map(|&point| self.density[point as usize])
                .sum();
            points.iter().for_each(|&point| is_seen[point as usize] = 0);
        }
        (self.is_seen, self.seen) = (is_seen, seen);
        connection
    }
}

impl Affinity for Regions<'_> {
    const USES_CLUSTERS: bool = false;
    type Record = Join;

    fn score(&mut self, _pair: usize, clusters: [usize; 2]) -> f32 {
        self.measure(clusters).terms(self.randomness).similarity
    }

    fn merge(&mut self, pair: usize, clusters @ [kept, gone]: [usize; 2], score: f32) -> Join {
        // The members may now be listed in another order, which can move the last bit of a sum.
        let terms = Terms {
            similarity: score,
            ..self.measure(clusters).terms(self.randomness)
        };
        let mut point = core::mem::replace(&mut self.first_member[gone], NONE);
        while point != NONE {
            self.cluster_of[point as usize] = kept as u32;
            let old_first = core::mem::replace(&mut self.first_member[kept], point);
            point = core::mem::replace(&mut self.next_member[point as usize], old_first);
        }
        Join {
            anchors: self.anchors[pair],
            score,
            terms,
            ..Join::default()
        }
    }

    fn combine(&mut self, _kept: usize, _gone: usize, _is_flipped: bool) {}
}

#[cfg(test)]
#[path = "refine_tests.rs"]
mod tests;
