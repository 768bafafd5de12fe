//! Ward merges between touching groups, in rounds.
//!
//! A group remembers only its few cheapest neighbours, so memory does not depend on the graph. The
//! lists forget as groups merge, and the caller fills them again from the points now and then.

use crate::api::error::Result;
use crate::lanes::known;
use crate::neighbors::graph::squared_distance;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::support::sort::sort_by;

const ADJACENT: usize = 6;
/// The costs are sampled at this many groups to find their lowest quarter.
const SAMPLE: usize = 64;
const NO_WISH: u64 = u64::MAX;

/// Padded with `NONE`. A full list has its dearest entry last.
type List = [u32; ADJACENT];

pub(super) struct Groups<'a, const DIM: usize> {
    bodies: Bodies<'a, DIM>,
    lists: &'a mut [List],
    /// The group that each has moved into, or itself.
    hosts: &'a mut [u32],
    /// Whether a group has moved or taken in another in this round.
    is_busy: &'a mut [u8],
    /// The cost of a group's cheapest merge, above its number.
    wishes: &'a mut [u64],
    /// The groups that were there at the last `renumber`.
    len: usize,
}

struct Bodies<'a, const DIM: usize> {
    dim: usize,
    centres: &'a mut [f32],
    masses: &'a mut [f32],
}

impl<const DIM: usize> Bodies<'_, DIM> {
    #[inline]
    fn cost(&self, a: u32, b: u32) -> f32 {
        let dim = known::<DIM>(self.dim);
        let [a, b] = [a as usize, b as usize];
        let gap = squared_distance(
            &self.centres[a * dim..][..dim],
            &self.centres[b * dim..][..dim],
        );
        gap * (self.masses[a] * self.masses[b] / (self.masses[a] + self.masses[b]))
    }

    /// Moves `group`'s centre towards the one that `coordinate` gives, as a `mass` there pulls it.
    #[inline]
    fn add(&mut self, group: usize, mass: f32, coordinate: impl Fn(&[f32], usize) -> f32) {
        let dim = known::<DIM>(self.dim);
        self.masses[group] += mass;
        let share = mass / self.masses[group];
        for axis in 0..dim {
            let step = coordinate(self.centres, axis) - self.centres[group * dim + axis];
            self.centres[group * dim + axis] += share * step;
        }
    }

    /// The cheapest entry and its cost. Puts the dearest of a full list last.
    #[inline]
    fn rank(&self, group: u32, list: &mut List) -> (u32, f32) {
        let (mut cheapest, mut dearest) = ((NONE, f32::INFINITY), (0, 0.0));
        for (place, &other) in list
            .iter()
            .enumerate()
            .take_while(|(_, &other)| other != NONE)
        {
            let cost = self.cost(group, other);
            if place == 0 || cost < cheapest.1 {
                cheapest = (other, cost);
            }
            if cost >= dearest.1 {
                dearest = (place, cost);
            }
        }
        if list[ADJACENT - 1] != NONE {
            list.swap(dearest.0, ADJACENT - 1);
        }
        cheapest
    }

    #[inline]
    fn offer(&self, group: u32, list: &mut List, other: u32) {
        if list.iter().fold(other == group, |is_known, &entry| {
            is_known | (entry == other)
        }) {
            return;
        }
        match list.iter().position(|&entry| entry == NONE) {
            Some(free) => list[free] = other,
            None if self.cost(group, other) < self.cost(group, list[ADJACENT - 1]) => {
                list[ADJACENT - 1] = other
            }
            None => return,
        }
        if list[ADJACENT - 1] != NONE {
            self.rank(group, list);
        }
    }

    /// Offers the hosts of `entries`.
    fn offer_hosts(&self, group: u32, list: &mut List, entries: List, hosts: &[u32]) {
        for entry in entries.into_iter().take_while(|&entry| entry != NONE) {
            self.offer(group, list, hosts[entry as usize]);
        }
    }
}

/// The lists of a range of groups, for one task to fill.
pub(super) struct Share<'a, const DIM: usize> {
    bodies: &'a Bodies<'a, DIM>,
    first: u32,
    lists: &'a mut [List],
}

impl<const DIM: usize> Share<'_, DIM> {
    #[inline]
    pub fn has(&self, group: u32) -> bool {
        (group.wrapping_sub(self.first) as usize) < self.lists.len()
    }

    /// Tells whichever of the two it has about the other.
    #[inline]
    pub fn introduce(&mut self, a: u32, b: u32) {
        for (group, other) in [(a, b), (b, a)] {
            if let Some(list) = self.lists.get_mut(group.wrapping_sub(self.first) as usize) {
                self.bodies.offer(group, list, other);
            }
        }
    }
}

impl<'a, const DIM: usize> Groups<'a, DIM> {
    /// `len` empty groups.
    pub fn carve(arena: &mut Arena<'a>, len: usize, dim: usize) -> Self {
        let bodies = Bodies {
            dim,
            centres: arena.take_table(len, dim),
            masses: arena.take(len),
        };
        bodies.centres.fill(0.0);
        bodies.masses.fill(0.0);
        Self {
            bodies,
            lists: arena.take(len),
            hosts: arena.take(len),
            is_busy: arena.take(len),
            wishes: arena.take(len),
            len,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn add_point(&mut self, group: u32, point: &[f32], weight: f32) {
        self.bodies
            .add(group as usize, weight, |_, axis| point[axis]);
    }

    /// Starts over with no group knowing another.
    pub fn forget(&mut self) {
        self.lists[..self.len].fill([NONE; ADJACENT]);
        for (group, host) in self.hosts[..self.len].iter_mut().enumerate() {
            *host = group as u32;
        }
    }

    /// Divides the lists into at most `count` shares.
    pub fn shares(&mut self, count: usize) -> impl Iterator<Item = Share<'_, DIM>> {
        let (bodies, size) = (&self.bodies, self.len.div_ceil(count));
        let chunks = self.lists[..self.len].chunks_mut(size).enumerate();
        chunks.map(move |(index, lists)| Share {
            bodies,
            first: (index * size) as u32,
            lists,
        })
    }

    /// The quarter of the groups with the cheapest merges make them, while more than `target` groups
    /// know another. Returns how many merges that was.
    pub fn merge_round(&mut self, target: usize, runner: &mut Runner<'_>) -> Result<usize> {
        self.update_wishes(runner)?;
        let wishing = retain(&mut self.wishes[..self.len], |wish| wish != NO_WISH);
        let Some(surplus @ 1..) = wishing.checked_sub(target) else {
            return Ok(0);
        };
        let mut sample = [NO_WISH; SAMPLE];
        let spread = self.wishes[..wishing]
            .iter()
            .step_by(wishing.div_ceil(SAMPLE));
        let sampled = sample
            .iter_mut()
            .zip(spread)
            .map(|(slot, &wish)| *slot = wish)
            .count();
        sort_keys(&mut sample[..sampled]);
        let cheap = retain(&mut self.wishes[..wishing], |wish| {
            wish <= sample[sampled / 4]
        });
        sort_keys(&mut self.wishes[..cheap]);

        // A group may take in several, but one that moves takes in none: merges form stars, not chains.
        self.is_busy[..self.len].fill(0);
        let mut moved = 0;
        for place in 0..cheap {
            let group = self.wishes[place] as u32;
            if moved < surplus && self.is_busy[group as usize] == 0 {
                let host = self.bodies.rank(group, &mut self.lists[group as usize]).0;
                if self.hosts[host as usize] == host {
                    (self.is_busy[group as usize], self.is_busy[host as usize]) = (1, 1);
                    (self.hosts[group as usize], self.wishes[moved]) = (host, group.into());
                    moved += 1;
                }
            }
        }
        let dim = known::<DIM>(self.bodies.dim);
        for group in self.wishes[..moved].iter().map(|&group| group as usize) {
            let (host, mass) = (self.hosts[group] as usize, self.bodies.masses[group]);
            self.bodies
                .add(host, mass, |centres, axis| centres[group * dim + axis]);
        }
        for group in self.wishes[..moved].iter().map(|&group| group as usize) {
            let (host, mut list) = (self.hosts[group], [NONE; ADJACENT]);
            for member in [host as usize, group] {
                let entries = core::mem::replace(&mut self.lists[member], [NONE; ADJACENT]);
                self.bodies
                    .offer_hosts(host, &mut list, entries, self.hosts);
            }
            self.lists[host as usize] = list;
        }
        Ok(moved)
    }

    /// Also points each list at the groups that its entries have moved into.
    fn update_wishes(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        const TASK: usize = 2048;
        let (bodies, hosts) = (&self.bodies, &*self.hosts);
        let tasks = self.lists[..self.len]
            .chunks_mut(TASK)
            .zip(self.wishes.chunks_mut(TASK));
        runner.for_each(
            (0..).step_by(TASK).zip(tasks),
            |(first, (lists, wishes))| {
                for (group, (list, wish)) in (first..).zip(lists.iter_mut().zip(wishes)) {
                    if list
                        .iter()
                        .take_while(|&&entry| entry != NONE)
                        .any(|&entry| hosts[entry as usize] != entry)
                    {
                        let entries = core::mem::replace(list, [NONE; ADJACENT]);
                        bodies.offer_hosts(group, list, entries, hosts);
                    }
                    *wish = match bodies.rank(group, list) {
                        (NONE, _) => NO_WISH,
                        (_, cost) => (u64::from(cost.to_bits()) << 32) | u64::from(group),
                    };
                }
            },
        )
    }

    /// Numbers the remaining groups from 0, here and in `group_of`.
    pub fn renumber(&mut self, group_of: &mut [u32]) {
        let dim = known::<DIM>(self.bodies.dim);
        let (numbers, old_len) = (&mut *self.wishes, core::mem::take(&mut self.len));
        for group in (0..old_len).filter(|&group| self.hosts[group] as usize == group) {
            self.bodies
                .centres
                .copy_within(group * dim..(group + 1) * dim, self.len * dim);
            self.bodies.masses[self.len] = self.bodies.masses[group];
            numbers[group] = self.len as u64;
            self.len += 1;
        }
        for group in 0..old_len {
            let mut root = group;
            while self.hosts[root] as usize != root {
                root = self.hosts[root] as usize;
            }
            numbers[group] = numbers[root];
        }
        group_of
            .iter_mut()
            .for_each(|group| *group = numbers[*group as usize] as u32);
    }
}

fn sort_keys(keys: &mut [u64]) {
    sort_by(keys, |a, b| a < b);
}

/// Moves the accepted keys to the front, and counts them.
fn retain(keys: &mut [u64], accepts: impl Fn(u64) -> bool) -> usize {
    let mut kept = 0;
    for place in 0..keys.len() {
        keys[kept] = keys[place];
        kept += usize::from(accepts(keys[place]));
    }
    kept
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::runtime::scratch::scratch_for;
    use crate::testing::Sample;

    /// The rise in the weighted sum of squares if two groups merged, from their points.
    fn naive_cost(sample: &Sample, group_of: &[u32], ends: [u32; 2]) -> f64 {
        let graph = sample.graph();
        let squares = |groups: &[u32]| -> f64 {
            let members = (0..graph.len()).filter(|&point| groups.contains(&group_of[point]));
            let sum = |axis: usize, power: i32| -> f64 {
                let term = |point| {
                    f64::from(graph.weights[point])
                        * f64::from(graph.point(point)[axis]).powi(power)
                };
                members.clone().map(term).sum()
            };
            (0..graph.dim)
                .map(|axis| sum(axis, 2) - sum(axis, 1).powi(2) / sum(axis, 0))
                .sum()
        };
        squares(&ends) - squares(&ends[..1]) - squares(&ends[1..])
    }

    #[test]
    fn one_merge_a_round_is_wards_method() {
        const POINTS: usize = 30;
        for seed in 0..5 {
            let sample = Sample::random(seed, POINTS, 3, 1);
            let mut scratch = scratch_for(|arena| Groups::<0>::carve(arena, POINTS, 3));
            let mut groups = Groups::<0>::carve(&mut Arena::new(&mut scratch), POINTS, 3);
            let mut group_of: Vec<u32> = (0..POINTS as u32).collect();
            for point in 0..POINTS {
                groups.add_point(
                    point as u32,
                    sample.graph().point(point),
                    sample.weights[point],
                );
            }
            for len in (2..=POINTS as u32).rev() {
                let pairs = (0..len).flat_map(|a| (0..a).map(move |b| [a, b]));
                let cost = |ends: &[u32; 2]| naive_cost(&sample, &group_of, *ends);
                let cheapest = pairs
                    .clone()
                    .min_by(|a, b| cost(a).total_cmp(&cost(b)))
                    .unwrap();
                let members =
                    cheapest.map(|end| group_of.iter().position(|&group| group == end).unwrap());

                groups.forget();
                for mut share in groups.shares(1 + seed as usize) {
                    pairs.clone().for_each(|[a, b]| share.introduce(a, b));
                }
                assert_eq!(
                    groups.merge_round(len as usize - 1, &mut Runner::serial()),
                    Ok(1)
                );
                groups.renumber(&mut group_of);
                assert_eq!(group_of[members[0]], group_of[members[1]]);
            }
        }
    }
}
