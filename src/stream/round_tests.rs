//! A round against a naive twin, and what it promises.

use std::collections::BTreeSet;
use std::vec::Vec;

use super::*;
use crate::neighbors::graph::squared_distance;
use crate::runtime::scratch::scratch_for;
use crate::testing::Sample;

/// The pairs that a round merges, as the point that stays and the one that goes.
fn merges(sample: &Sample, aim: usize) -> Vec<(usize, usize)> {
    let count = sample.shape.points;
    let lists = sample
        .neighbors
        .chunks(K)
        .map(|list| list.try_into().unwrap());
    let near = Neighborhood {
        dim: sample.shape.dim,
        space: &[],
        coordinates: &mut sample.coordinates.clone(),
        places: &(0..count as u32).collect::<Vec<_>>(),
        neighbors: &lists.collect::<Vec<_>>(),
        weights: &mut sample.weights.clone(),
    };
    let (mut scratch, mut merges) = (
        scratch_for(|arena| Buffers::carve(arena, count)),
        Vec::new(),
    );
    let buffers = Buffers::carve(&mut Arena::new(&mut scratch), count);
    let merge = |kept, gone| merges.push((kept, gone));
    crate::lanes::with_dim!(near.dim, DIM => Round::<DIM>::new(near, buffers, aim).run(merge));
    merges
}

/// It relabels all members at each merge, and sorts for its ranks. The ladder has a twin of its own.
struct Naive {
    rows: Vec<Vec<f32>>,
    weights: Vec<f32>,
    owners: Vec<usize>,
    neighbors: Vec<Vec<usize>>,
}

impl Naive {
    fn squared(&self, a: usize, b: usize) -> f32 {
        squared_distance(&self.rows[a], &self.rows[b])
    }

    fn partner(&self, point: usize) -> Option<(usize, u32)> {
        let owners = self.neighbors[point]
            .iter()
            .map(|&other| self.owners[other]);
        let (others, own) = (owners.filter(|&other| other != point), self.weights[point]);
        let loss =
            |&to: &usize| self.squared(point, to) * (self.weights[to] / (own + self.weights[to]));
        let best = others.clone().min_by(|a, b| loss(a).total_cmp(&loss(b)))?;
        let cost = 4 * (rough_log(own) + rough_log(self.weights[best]))
            + rough_log(self.squared(point, best));
        (others.collect::<BTreeSet<_>>().len() >= 3).then_some((best, cost))
    }

    fn absorb(&mut self, kept: usize, gone: usize) {
        self.weights[kept] += self.weights[gone];
        let (share, target) = (
            self.weights[gone] / self.weights[kept],
            self.rows[gone].clone(),
        );
        (self.rows[kept].iter_mut().zip(target))
            .for_each(|(from, to)| *from += (to - *from) * share);
        (self.owners.iter_mut().filter(|owner| **owner == gone)).for_each(|owner| *owner = kept);
    }

    fn merges(sample: &Sample, aim: usize) -> Vec<(usize, usize)> {
        let (graph, count) = (sample.graph(), sample.shape.points);
        let mut naive = Self {
            rows: (0..count)
                .map(|point| graph.point(point).to_vec())
                .collect(),
            weights: sample.weights.clone(),
            owners: (0..count).collect(),
            neighbors: (0..count)
                .map(|point| graph.neighbors_of(point).collect())
                .collect(),
        };
        let reaches: Vec<f32> = (0..count)
            .map(|it| naive.squared(it, naive.neighbors[it][K - 1]))
            .collect();
        let mut sorted = reaches.clone();
        sorted.sort_by(f32::total_cmp);
        let wide = sorted[count / 4 * 3] * exp(2.0 * EMPTINESS / graph.dim.max(2) as f32);
        let is_free = |point: usize| reaches[point] <= wide.max(sorted[count - 1 - aim / 16]);

        let mut scratch = scratch_for(|arena| Ladder::carve(arena, count));
        let mut ladder = Ladder::carve(&mut Arena::new(&mut scratch), count);
        for point in 0..count {
            ladder.offer(
                point,
                naive
                    .partner(point)
                    .filter(|_| is_free(point))
                    .map_or(NONE, |it| it.1),
            );
        }
        ladder.start();
        let (mut merges, mut stuck) = (Vec::new(), 0);
        while let Some(point) = ladder
            .pop()
            .filter(|_| merges.len() + stuck / 2 < count - aim)
        {
            match naive.partner(point) {
                _ if naive.owners[point] != point => {}
                None => stuck += 1,
                Some((_, cost)) if !ladder.is_due(cost) => ladder.push(point, cost),
                Some((other, cost)) => {
                    let stays = naive.weights[other] < naive.weights[point] && is_free(other);
                    let (kept, gone) = if stays {
                        (point, other)
                    } else {
                        (other, point)
                    };
                    if stays {
                        ladder.push(point, cost);
                    }
                    naive.absorb(kept, gone);
                    merges.push((kept, gone));
                }
            }
        }
        merges
    }
}

/// A cloud of heavy points, and far from it a group of light ones.
fn with_far_group(seed: u64, dim: usize, group: usize) -> (Sample, Vec<bool>) {
    let mut coordinates = Sample::random(seed, 256, dim, K).coordinates;
    let far = Sample::random(!seed, group, dim, 1).coordinates;
    coordinates.extend(far.iter().map(|value| value + 50.0));
    let mut sample = Sample::new(coordinates, dim, K);
    let is_far: Vec<bool> = sample
        .coordinates
        .chunks(dim)
        .map(|row| row[0] > 40.0)
        .collect();
    sample.weights = is_far
        .iter()
        .map(|&is_far| if is_far { 1.0 } else { 1000.0 })
        .collect();
    (sample, is_far)
}

#[test]
fn agrees_with_the_naive_twin() {
    let random = [1, 2, 3, 5, 19].map(|dim| Sample::random(dim as u64, 256, dim, K));
    for sample in random
        .into_iter()
        .chain([Sample::lattice(16, K), with_far_group(1, 2, 4).0])
    {
        for aim in [128, 200, 255] {
            let merges = merges(&sample, aim);
            assert!((1..=sample.shape.points - aim).contains(&merges.len()));
            assert_eq!(merges, Naive::merges(&sample, aim));
        }
    }
}

#[test]
fn a_far_group_keeps_three_points_and_mixes_with_no_other() {
    for (group, dim) in (3..40).zip([1, 2, 3, 16].into_iter().cycle()) {
        let (sample, is_far) = with_far_group(group as u64, dim, group);
        let merges = merges(&sample, 150);
        assert!(merges
            .iter()
            .all(|&(kept, gone)| is_far[kept] == is_far[gone]));
        let gone = merges.iter().filter(|&&(_, gone)| is_far[gone]).count();
        assert!(group - gone >= 3, "{gone} of {group}");
    }
}
