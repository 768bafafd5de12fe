//! The points of each sub-cluster, and what the score needs to know of them.

use super::density::Density;
use super::score::{Cluster, Sums};
use crate::api::error::Result;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{split_off, Arena};

/// The sub-clusters that one parallel task describes.
const TASK_SUBCLUSTERS: usize = 16;

pub(super) struct Members<'a> {
    /// By sub-cluster, and in each the points with an edge out of it first.
    points: &'a mut [u32],
    /// Where each sub-cluster's points start, and where those with an edge out of it end.
    spans: &'a mut [[u32; 2]],
}

impl<'a> Members<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, subclusters: usize) -> Self {
        Self {
            points: arena.take(points),
            spans: arena.take(subclusters),
        }
    }

    /// The sub-cluster's points that have an edge out of it.
    pub fn rim(&self, subcluster: usize) -> &[u32] {
        let [start, end] = self.spans[subcluster];
        &self.points[start as usize..end as usize]
    }

    /// Lists the members, and describes each sub-cluster in `clusters`.
    pub fn gather(
        &mut self,
        density: &Density<'_>,
        subcluster_of: &[u32],
        clusters: &mut [Cluster],
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        self.sort(subcluster_of);
        let mut rest = &mut *self.points;
        let chunks = self
            .spans
            .chunks_mut(TASK_SUBCLUSTERS)
            .zip(clusters.chunks_mut(TASK_SUBCLUSTERS));
        let tasks = chunks.map(|(spans, clusters)| {
            let len = spans[spans.len() - 1][1] - spans[0][0];
            (split_off(&mut rest, len as usize), spans, clusters)
        });
        runner.for_each(tasks, |(mut rest, spans, clusters)| {
            for ([start, end], cluster) in spans.iter_mut().zip(clusters) {
                let points = split_off(&mut rest, (*end - *start) as usize);
                *cluster = describe(density, points);
                *end = *start + move_rim_first(density, subcluster_of, points);
            }
        })
    }

    /// A counting sort, which leaves each span covering all of its sub-cluster.
    fn sort(&mut self, subcluster_of: &[u32]) {
        self.spans.fill([0; 2]);
        for &subcluster in subcluster_of {
            self.spans[subcluster as usize][1] += 1;
        }
        let mut start = 0;
        for span in self.spans.iter_mut() {
            (*span, start) = ([start; 2], start + span[1]);
        }
        for (point, &subcluster) in subcluster_of.iter().enumerate() {
            let end = &mut self.spans[subcluster as usize][1];
            self.points[*end as usize] = point as u32;
            *end += 1;
        }
    }
}

fn move_rim_first(density: &Density<'_>, subcluster_of: &[u32], points: &mut [u32]) -> u32 {
    let own = subcluster_of[points[0] as usize];
    let mut rim = 0;
    for place in 0..points.len() {
        let neighbors = density.graph.neighbors_of(points[place] as usize);
        if neighbors.iter().fold(false, |leaves, &other| {
            leaves | (subcluster_of[other as usize] != own)
        }) {
            points.swap(rim, place);
            rim += 1;
        }
    }
    rim as u32
}

fn describe(density: &Density<'_>, points: &[u32]) -> Cluster {
    let graph = density.graph;
    let count = points.len() as f32;
    let mut sums = Sums {
        points: count,
        ..Sums::default()
    };
    for point in points.iter().map(|&point| point as usize) {
        sums.mass += density.weight(point);
        sums.height += density.weight(point) * density.heights[point];
        sums.fill += density.fill(point);
        sums.spacing += density.spacing(point);
    }
    let mut variance = 0.0;
    for axis in 0..graph.dim {
        // Offsets from a member stay small, so the mean can be taken out of their squares afterwards.
        let coordinate = |point: u32| graph.coordinates[point as usize * graph.dim + axis];
        let offsets = points
            .iter()
            .map(|&point| coordinate(point) - coordinate(points[0]));
        let (sum, squares) = offsets.fold((0.0, 0.0), |(sum, squares), offset| {
            (sum + offset, squares + offset * offset)
        });
        variance += (squares / count - (sum / count) * (sum / count)).max(0.0);
    }
    Cluster::new(density, sums, libm::sqrtf(variance))
}
