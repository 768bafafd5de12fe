//! Average linkage of points with coordinates. The mean squared distance between two groups is that of
//! their centres plus both variances.
//!
//! A few groups are all compared. More merge only along a graph of their nearest centres, as far as that
//! shows their nearest for sure, and the graph is then built again.

use super::chain::{Chain, Linkage};
use super::Merges;
use crate::api::{config::Config, error::Result};
use crate::lanes::{greater, lesser};
use crate::neighbors::graph::{row, Graph};
use crate::neighbors::{self, smooth::squared_distance_in_lanes, Found, Search};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::rank::value_of_rank;
use crate::tree::{build::build, Shape};

/// Up to this many groups are all compared, which is exact.
pub(super) const FEW: usize = 2048;
const K: usize = 14;

plain_struct! {
    struct Group {
        weight: f32,
        /// The mean squared distance of its rows from its centre.
        variance: f32,
        /// About the least mean to a group that is not on its list.
        bound: f32,
        point: u32,
    }
}

struct Buffers<'a> {
    centres: &'a mut [f32],
    groups: &'a mut [Group],
    parent: &'a mut [u32],
    chain: Chain<'a>,
    /// `K` to a group, padded with itself. There are none for a few points.
    lists: &'a mut [u32],
    /// A number for each group.
    means: &'a mut [f32],
    boxes: &'a mut [f32],
}

fn carve<'a>(arena: &mut Arena<'a>, Shape { points, dim, .. }: Shape) -> Buffers<'a> {
    let listed = if points > FEW { points } else { 0 };
    Buffers {
        centres: arena.take_table(points, dim),
        groups: arena.take(points),
        parent: arena.take(points),
        chain: Chain::carve(arena, points),
        lists: arena.take_table(listed, K),
        means: arena.take(points),
        boxes: arena.take(Shape::new(listed, dim).box_values()),
    }
}

pub(crate) fn scratch_size(shape: Shape, config: &Config) -> usize {
    let search = match shape.points > FEW {
        true => neighbors::search_size(shape, K, config)
            .max(Arena::measure(|arena| arena.take::<Group>(shape.points))),
        false => 0,
    };
    Arena::measure(|arena| carve(arena, shape)).saturating_add(search)
}

/// The points to merge.
pub(crate) struct Input<'a> {
    pub shape: Shape,
    /// Writes their coordinates, and the variance of any that stands for rows which differ.
    pub place: &'a dyn Fn(&mut [f32], &mut [f32]),
    pub weights: &'a [f32],
    /// It saves the first search, if it has enough neighbours.
    pub graph: Option<Graph<'a>>,
    pub config: &'a Config,
}

pub(crate) fn run(
    input: &Input<'_>,
    merges: &mut Merges<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let Shape { points, dim, .. } = input.shape;
    let mut it = carve(&mut arena, input.shape);
    it.means.fill(0.0);
    (input.place)(it.centres, it.means);
    for (point, group) in it.groups.iter_mut().enumerate() {
        *group = Group {
            weight: input.weights[point],
            variance: it.means[point],
            bound: 0.0,
            point: point as u32,
        };
    }
    let (mut count, mut graph) = (points, input.graph.filter(|graph| graph.k >= K));
    while count > 1 {
        let listed = if count > FEW { count } else { 0 };
        match graph.take() {
            Some(graph) => (it.lists[..listed * K].iter_mut().enumerate())
                .for_each(|(edge, other)| *other = graph.neighbor(edge / K, edge % K) as u32),
            None if count > FEW => {
                it.search(Shape::new(count, dim), input.config, &mut arena, runner)?
            }
            None => {}
        }
        let mut stage = Stage {
            dim,
            centres: it.centres,
            groups: &mut it.groups[..count],
            sets: DisjointSets::singletons(&mut it.parent[..count]),
            lists: &mut it.lists[..listed * K],
            sure: f32::INFINITY,
            merges,
        };
        if listed > 0 {
            stage.set_bounds(&mut it.means[..count]);
        }
        (it.chain).run(&mut stage, count, runner, [points - count, points])?;
        count = stage.close_gaps();
    }
    Ok(())
}

impl Buffers<'_> {
    /// Puts the groups in tree order, and lists their nearest centres.
    fn search(
        &mut self,
        shape: Shape,
        config: &Config,
        arena: &mut Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (count, boxes) = (shape.points, &mut self.boxes[..shape.box_values()]);
        let (coordinates, tags) = (
            &mut self.centres[..count * shape.dim],
            &mut self.parent[..count],
        );
        (0..).zip(&mut *tags).for_each(|(index, tag)| *tag = index);
        runner.without_advance(|runner| {
            build(shape, coordinates, tags, boxes, runner)?;
            let before: &mut [Group] = arena.phase().take(count);
            before.copy_from_slice(&self.groups[..count]);
            (self.groups.iter_mut().zip(&*tags))
                .for_each(|(group, &tag)| *group = before[tag as usize]);
            let search = Search {
                shape,
                coordinates,
                boxes,
                k: K,
            };
            let found = Found {
                neighbors: &mut self.lists[..count * K],
                lengths: &mut [],
                spacing: &mut self.means[..count],
            };
            neighbors::run(search, config, found, &mut arena.phase(), runner)
        })
    }
}

struct Stage<'a, 'b> {
    dim: usize,
    centres: &'a mut [f32],
    /// One that has gone into another has no weight.
    groups: &'a mut [Group],
    sets: DisjointSets<'a>,
    /// Empty if all groups are compared.
    lists: &'a mut [u32],
    /// Half of the groups have a nearer one than this. Merges below it go ahead whatever the bounds say, or
    /// a group that is the nearest of all others would take only a few in each stage.
    sure: f32,
    merges: &'a mut Merges<'b>,
}

impl Stage<'_, '_> {
    fn squared_gap(&self, a: u32, b: u32) -> f32 {
        let centre = |group: u32| row(self.centres, group as usize, self.dim);
        squared_distance_in_lanes(centre(a), centre(b))
    }

    fn mean(&self, a: u32, b: u32) -> f32 {
        self.squared_gap(a, b)
            + (self.groups[a as usize].variance + self.groups[b as usize].variance)
    }

    fn set_bounds(&mut self, means: &mut [f32]) {
        for (group, mean) in (0..).zip(&mut *means) {
            let list = row(self.lists, group as usize, K);
            let variances = list
                .iter()
                .map(|&other| self.groups[other as usize].variance);
            let reach = self.squared_gap(group, list[K - 1]) + variances.sum::<f32>() / K as f32;
            self.groups[group as usize].bound = reach + self.groups[group as usize].variance;
            *mean = self.mean(group, list[0]);
        }
        self.sure = value_of_rank(means, means.len() / 2);
    }

    /// Gives the merged group the nearest of both lists.
    fn merge_lists(&mut self, kept: u32, gone: u32) {
        let (mut nearest, mut bound) = ([(f32::INFINITY, kept); K], f32::INFINITY);
        for edge in [kept, gone]
            .into_iter()
            .flat_map(|it| it as usize * K..(it as usize + 1) * K)
        {
            let other = self.sets.root(self.lists[edge]);
            if other != kept && nearest.iter().all(|it| it.1 != other) {
                let mut entry = (self.mean(kept, other), other);
                for slot in &mut nearest {
                    if entry.0 < slot.0 {
                        core::mem::swap(slot, &mut entry);
                    }
                }
                bound = lesser(bound, entry.0);
            }
        }
        self.lists[kept as usize * K..][..K].copy_from_slice(&nearest.map(|it| it.1));
        self.groups[kept as usize].bound = lesser(self.groups[kept as usize].bound, bound);
    }

    /// Moves the groups that are left to the front, and returns their number.
    fn close_gaps(self) -> usize {
        let mut count = 0;
        for index in 0..self.groups.len() {
            if self.groups[index].weight > 0.0 {
                (self.centres)
                    .copy_within(index * self.dim..(index + 1) * self.dim, count * self.dim);
                (self.groups[count], count) = (self.groups[index], count + 1);
            }
        }
        count
    }
}

impl Linkage for Stage<'_, '_> {
    fn nearest(&mut self, group: u32, before: u32) -> Option<(u32, f32)> {
        let mut best = (before, f32::INFINITY);
        if before != NONE {
            best.1 = self.mean(group, before);
        }
        let is_listed = !self.lists.is_empty();
        for turn in 0..if is_listed { K } else { self.groups.len() } {
            let other = match is_listed {
                true => self.sets.root(self.lists[group as usize * K + turn]),
                false => turn as u32,
            };
            if other != group && other != best.0 && self.groups[other as usize].weight > 0.0 {
                let mean = self.mean(group, other);
                best = if mean < best.1 { (other, mean) } else { best };
            }
        }
        let bound = greater(self.groups[group as usize].bound, self.sure);
        (best.0 != NONE && best.1 <= bound).then_some(best)
    }

    fn is_sure(&self, mean: f32) -> bool {
        mean <= self.sure
    }

    fn merge(&mut self, kept: u32, gone: u32, mean: f32) {
        let [a, b] = [kept, gone].map(|group| self.groups[group as usize]);
        let share = b.weight / (a.weight + b.weight);
        let between = |a: f32, b: f32| a + share * (b - a);
        self.groups[kept as usize] = Group {
            weight: a.weight + b.weight,
            variance: between(a.variance, b.variance)
                + share * (1.0 - share) * self.squared_gap(kept, gone),
            bound: between(a.bound, b.bound),
            point: a.point,
        };
        self.groups[gone as usize].weight = 0.0;
        let (front, back) = self.centres.split_at_mut(gone as usize * self.dim);
        for (own, &other) in front[kept as usize * self.dim..][..self.dim]
            .iter_mut()
            .zip(&*back)
        {
            *own = between(*own, other);
        }
        self.merges.push([a.point, b.point], mean);
        if !self.lists.is_empty() {
            self.sets.join(kept, gone);
            self.merge_lists(kept, gone);
        }
    }
}
