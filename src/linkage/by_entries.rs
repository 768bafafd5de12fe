//! Average linkage of a caller's graph.
//!
//! A pair that a row does not list is at least as far as its last entry, and counts as that. So each side
//! gives a least mean, of which the greater is taken. Groups between which nothing is listed never merge.

use super::chain::{Chain, Linkage};
use super::Merges;
use crate::api::error::Result;
use crate::caller_graph::Entries;
use crate::lanes::greater;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};

plain_struct! {
    struct Edge {
        other: u32,
        /// Over the pairs that this side lists, and those that the other does: their weight times their entry
        /// less the row's `unlisted`.
        excess: [f32; 2],
    }
}

plain_struct! {
    /// A point, and the group that it is the lowest of.
    struct Node {
        /// As a share of all.
        weight: f32,
        /// What a pair counts as if it is not listed.
        unlisted: f32,
        /// A group's edges fill the rooms of its points, which form a list.
        start: u32,
        len: u32,
        next: u32,
        /// Where the group's edge is among those that are being added up, or `NONE`.
        slot: u32,
    }
}

struct Buffers<'a> {
    /// And one that marks the end.
    nodes: &'a mut [Node],
    edges: &'a mut [Edge],
    sums: &'a mut [Edge],
    parent: &'a mut [u32],
}

fn carve<'a>(arena: &mut Arena<'a>, points: usize, entries: usize) -> (Buffers<'a>, Chain<'a>) {
    let buffers = Buffers {
        nodes: arena.take(points + 1),
        edges: arena.take_table(entries, 2),
        sums: arena.take(points),
        parent: arena.take(points),
    };
    (buffers, Chain::carve(arena, points))
}

/// Edges are numbered in `u32`.
pub(crate) fn scratch_size(rows: usize, k: usize) -> usize {
    match rows.saturating_mul(k) {
        entries @ 0..=0x7FFF_FFFF => Arena::measure(|arena| carve(arena, rows, entries)),
        _ => usize::MAX,
    }
}

pub(crate) fn run(
    entries: &Entries<'_>,
    weights: &[f32],
    merges: &mut Merges<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (points, listed) = (weights.len(), entries.graph.len() * entries.graph.k());
    let (mut it, mut chain) = carve(&mut arena, points, listed);
    runner.without_advance(|runner| it.read(entries, weights, runner))?;
    it.weigh_entries(entries);
    it.add_reverse_edges();
    let groups = &mut Groups {
        nodes: it.nodes,
        edges: it.edges,
        sums: it.sums,
        sets: DisjointSets::singletons(it.parent),
        merges,
    };
    chain.run(groups, points, runner, [0, points])
}

impl Buffers<'_> {
    /// Gives each point its own entries, and room for those that name it.
    fn read(
        &mut self,
        entries: &Entries<'_>,
        weights: &[f32],
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        self.nodes.fill(Node {
            next: NONE,
            slot: NONE,
            ..Node::default()
        });
        entries.for_each(runner, |ends, _| {
            ends.iter()
                .for_each(|&end| self.nodes[end as usize + 1].start += 1);
        })?;
        let all: f64 = weights.iter().map(|&weight| f64::from(weight)).sum();
        for (point, &weight) in weights.iter().enumerate() {
            self.nodes[point + 1].start += self.nodes[point].start;
            self.nodes[point].weight = (f64::from(weight) / all) as f32;
        }
        entries.for_each(runner, |[point, other], entry| {
            self.push(
                point,
                Edge {
                    other,
                    excess: [entry, 0.0],
                },
            );
        })
    }

    fn push(&mut self, point: u32, edge: Edge) {
        let node = &mut self.nodes[point as usize];
        self.edges[(node.start + node.len) as usize] = edge;
        node.len += 1;
    }

    /// Drops repeated entries, and turns the others into excesses.
    fn weigh_entries(&mut self, entries: &Entries<'_>) {
        let (points, mut longest) = (self.sums.len(), 0.0);
        self.parent.fill(NONE);
        for point in 0..points as u32 {
            let Node { start, len, .. } = self.nodes[point as usize];
            self.nodes[point as usize].len = 0;
            for index in start..start + len {
                let edge = self.edges[index as usize];
                if core::mem::replace(&mut self.parent[edge.other as usize], point) != point {
                    self.push(point, edge);
                    let own = &mut self.nodes[point as usize].unlisted;
                    (*own, longest) = (
                        greater(*own, edge.excess[0]),
                        greater(longest, edge.excess[0]),
                    );
                }
            }
        }
        // A row that ends early has listed all within some radius. An index may spend one entry on the row itself.
        let listed = |row: usize| entries.graph.edges_of(row).count();
        let widest = (0..entries.graph.len()).map(listed).max().unwrap_or(0);
        self.parent.fill(0);
        for (row, &point) in entries
            .point_of_row
            .iter()
            .enumerate()
            .filter(|it| *it.1 != NONE)
        {
            self.parent[point as usize] |= u32::from(listed(row) + 1 >= widest);
        }
        for point in 0..points {
            let Node {
                weight,
                start,
                len,
                unlisted,
                ..
            } = self.nodes[point];
            // With none unlisted any number is right, and 0 loses no digits.
            let unlisted = match (len as usize + 1 == points, self.parent[point]) {
                (true, _) => 0.0,
                (_, 0) => longest,
                _ => unlisted,
            };
            self.nodes[point].unlisted = unlisted;
            for edge in &mut self.edges[start as usize..][..len as usize] {
                let pairs = weight * self.nodes[edge.other as usize].weight;
                edge.excess[0] = pairs * (edge.excess[0] - unlisted);
            }
            self.parent[point] = len;
        }
    }

    fn add_reverse_edges(&mut self) {
        for point in 0..self.sums.len() {
            let start = self.nodes[point].start;
            for index in start..start + self.parent[point] {
                let Edge { other, excess } = self.edges[index as usize];
                self.push(
                    other,
                    Edge {
                        other: point as u32,
                        excess: [0.0, excess[0]],
                    },
                );
            }
        }
    }
}

struct Groups<'a, 'b> {
    nodes: &'a mut [Node],
    edges: &'a mut [Edge],
    sums: &'a mut [Edge],
    sets: DisjointSets<'a>,
    merges: &'a mut Merges<'b>,
}

impl Groups<'_, '_> {
    /// Adds up a group's edges by the group that they lead to, and returns the number of sums.
    fn add_up(&mut self, group: u32) -> usize {
        let (mut count, mut room) = (0, group);
        while room != NONE {
            let Node {
                start, len, next, ..
            } = self.nodes[room as usize];
            for edge in &self.edges[start as usize..][..len as usize] {
                let other = self.sets.root(edge.other);
                let slot = &mut self.nodes[other as usize].slot;
                if *slot != NONE {
                    let sum = &mut self.sums[*slot as usize].excess;
                    *sum = [sum[0] + edge.excess[0], sum[1] + edge.excess[1]];
                } else if other != group {
                    (*slot, self.sums[count]) = (count as u32, Edge { other, ..*edge });
                    count += 1;
                }
            }
            room = next;
        }
        count
    }

    /// Puts the sums in place of the edges, and lets go of the rooms that are then empty.
    fn store(&mut self, group: u32, count: usize) {
        let (mut rest, mut room) = (&self.sums[..count], group as usize);
        loop {
            let (start, end) = (
                self.nodes[room].start as usize,
                self.nodes[room + 1].start as usize,
            );
            let here;
            (here, rest) = rest.split_at(rest.len().min(end - start));
            self.edges[start..][..here.len()].copy_from_slice(here);
            self.nodes[room].len = here.len() as u32;
            if rest.is_empty() {
                return self.nodes[room].next = NONE;
            }
            room = self.nodes[room].next as usize;
        }
    }
}

impl Linkage for Groups<'_, '_> {
    fn nearest(&mut self, group: u32, before: u32) -> Option<(u32, f32)> {
        let (count, own, mut best) = (self.add_up(group), self.nodes[group as usize], None);
        self.store(group, count);
        for &Edge { other, excess } in &self.sums[..count] {
            let node = &mut self.nodes[other as usize];
            node.slot = NONE;
            let least = |unlisted: f32, excess: f32| unlisted + excess / (own.weight * node.weight);
            let mean = greater(
                least(own.unlisted, excess[0]),
                least(node.unlisted, excess[1]),
            );
            let mean = greater(mean, 0.0);
            if best.is_none_or(|(_, least)| mean < least || (mean == least && other == before)) {
                best = Some((other, mean));
            }
        }
        best
    }

    fn is_sure(&self, _: f32) -> bool {
        true
    }

    fn merge(&mut self, kept: u32, gone: u32, mean: f32) {
        let other = self.nodes[gone as usize];
        let own = &mut self.nodes[kept as usize];
        own.weight += other.weight;
        own.unlisted += other.weight / own.weight * (other.unlisted - own.unlisted);
        let mut last = kept as usize;
        while self.nodes[last].next != NONE {
            last = self.nodes[last].next as usize;
        }
        self.nodes[last].next = gone;
        self.sets.join(kept, gone);
        self.merges.push([kept, gone], mean);
    }
}
