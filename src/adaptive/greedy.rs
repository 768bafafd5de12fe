//! Stage 1 on the sparse graph: points climb to their density peaks, and small groups then join a
//! neighbour until they are large enough to be judged.
//!
//! A group that stands apart, behind a gap, stays as it is however small. So the
//! sub-clusters are as fine as the data has structure, and coarse only where it has none.

use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::density::Density;
use super::members::Members;
use super::Settings;
use crate::api::error::Result;
use crate::lanes::{greater, lesser, with_dim};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::runtime::{hooks::Runner, progress::Step};
use crate::support::bits::{Bits, RUN};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::maths::{exp, ln};
use crate::support::shared::shared_bytes;

/// Only a point's first edges can be short, as many as a byte has bits.
const SHORT_RANKS: usize = 8;
/// A group weighs up this many of its neighbours.
const CANDIDATES: usize = 8;
/// An edge is a gap if it spans this many times ln N the volume that the fine spacing does.
const GAP_VOLUME: f32 = 0.7;
/// How strongly a group prefers the neighbour that it meets high up, and so keeps to its own hill.
const UPHILL: f32 = 4.0;

plain_struct! {
    struct Group {
        points: u32,
        mass: f32,
        /// The greatest height of a point.
        peak: f32,
    }
}

pub(super) struct Buffers<'a> {
    /// For each point, a bit for each of its short edges, until that is seen to end in its own group.
    short_edges: &'a mut [u8],
    groups: &'a mut [Group],
    /// The group that each would join, or `NONE`.
    choices: &'a mut [u32],
    members: Members<'a>,
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, settings: &Settings) -> Self {
        let points = settings.points;
        Self {
            short_edges: arena.take(points),
            groups: arena.take(points),
            choices: arena.take(points),
            members: Members::carve(arena, points, points),
        }
    }
}

/// Which groups join a neighbour in a round, and how.
#[derive(Clone, Copy, Default)]
struct Round {
    /// Groups of fewer points than this join the neighbour that most of their short edges lead to.
    below_points: usize,
    /// Groups lighter than this, or of fewer points than `forced_points`, follow any edge if they must.
    forced_mass: f32,
    forced_points: usize,
    /// The round ends early at this many groups.
    least_groups: usize,
}

impl Round {
    fn forces(&self, group: &Group) -> bool {
        (group.mass < self.forced_mass) | ((group.points as usize) < self.forced_points)
    }

    fn moves(&self, group: &Group) -> bool {
        ((group.points as usize) < self.below_points) | self.forces(group)
    }
}

struct Grouping<'a> {
    density: &'a Density<'a>,
    group_of: &'a mut [u32],
    buffers: Buffers<'a>,
    count: usize,
}

/// Writes each point's sub-cluster and returns their number, and whether they lacked room.
#[inline(never)]
pub(crate) fn find_subclusters(
    density: &Density<'_>,
    settings: &Settings,
    group_of: &mut [u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<(usize, bool)> {
    if settings.points < 2 {
        group_of.fill(0);
        return Ok((settings.points, false));
    }
    let buffers = Buffers::carve(&mut arena.phase(), settings);
    runner.begin(Step::GROW_BASINS)?;
    // Among more points, chance leaves wider gaps.
    let gap_volume = greater(GAP_VOLUME * ln(settings.points as f32), 4.0);
    let stretch = exp(ln(gap_volume) / density.dimension);
    let stretch = greater(stretch, settings.least_stretch);
    let grown_size = settings.grown_size_in(&density.graph, density.dimension);
    // The reach of a link is short when sub-clusters are to be small.
    let reach = u8::MAX >> (SHORT_RANKS - (grown_size / 2).clamp(1, SHORT_RANKS));
    let short_edges = shared_bytes(buffers.short_edges);
    with_dim!(density.graph.dim, DIM => runner.fill(buffers.choices, |point| {
        let (short, uphill) = read_edges::<DIM>(density, stretch, point);
        short_edges[point].store(short, Relaxed);
        let link = Bits((short & uphill & reach).into()).next();
        link.map_or(point, |rank| density.graph.neighbor(point, rank)) as u32
    }))?;
    let mut grouping = Grouping {
        density,
        group_of,
        buffers,
        count: settings.points,
    };
    // The limit keeps a smooth slope from becoming one basin.
    grouping.find_basins(3 * grown_size, settings.least_subclusters, runner)?;

    let mut round = Round {
        least_groups: settings.least_subclusters,
        ..Round::default()
    };
    // The smallest groups go first, or a large one would take a border before they have had their say.
    for divisor in [81, 27, 9, 3, 1] {
        round.below_points = grown_size / divisor;
        if round.below_points < settings.k && divisor > 1 {
            continue;
        }
        runner.report(1, divisor + 1)?;
        grouping.merge(round, runner)?;
        round.forced_mass = settings.least_mass;
    }
    while grouping.merge(round, runner)? {}

    // If more stand apart than there is room for, the smallest must give way.
    let apart = grouping.count;
    round.least_groups = settings.most_subclusters;
    while grouping.count > settings.most_subclusters && round.forced_points <= 2 * settings.points {
        if !grouping.merge(round, runner)? {
            round.forced_points += 1 + round.forced_points / 2;
        }
    }
    Ok((grouping.count, grouping.count < apart))
}

/// A bit for each of a point's first edges that is short, and for each that leads to a denser point. An
/// edge is short if it is within `stretch` times the fine spacing at both of its ends.
fn read_edges<const DIM: usize>(density: &Density<'_>, stretch: f32, point: usize) -> (u8, u8) {
    let (Density { graph, locals, .. }, mut short, mut uphill) = (density, 0, 0);
    let own = locals[point];
    let own_limit = lesser(stretch * own.fine_spacing(), graph.longest_step);
    for rank in 0..SHORT_RANKS.min(graph.k) {
        let other = graph.neighbor(point, rank);
        let square = graph.squared_length_to::<DIM>(point, rank, other);
        let limit = lesser(own_limit, stretch * locals[other].fine_spacing());
        short |= u8::from(square <= limit * limit) << rank;
        // Of two equal heights, that of the later point is the greater.
        let steps = u32::from(locals[other].height_in_steps) + u32::from(other > point);
        uphill |= u8::from(steps > own.height_in_steps.into()) << rank;
    }
    (short, uphill)
}

/// Makes each link lead to the top of its basin. In the order of the points, it drops those that would give
/// a basin more than `limit` points, or leave fewer than `least` basins. Returns their number.
fn climb(
    links: &mut [u32],
    sizes: &mut [u32],
    limit: usize,
    least: usize,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let mut count = links.len();
    sizes.fill(1);
    for point in 0..links.len() {
        runner.tick(point, usize::MAX, 18)?;
        // Only the earlier links are made, so each later point is still a top. The way is shortened as it goes.
        let (mut from, mut top) = (point, links[point] as usize);
        while top < point && links[top] as usize != top {
            links[from] = links[top];
            (from, top) = (top, links[top] as usize);
        }
        let has_room = (sizes[point] + sizes[top]) as usize <= limit;
        let joins = (top != point) & has_room & (count > least);
        links[point] = if joins { top } else { point } as u32;
        sizes[top] += sizes[point] * u32::from(joins);
        count -= usize::from(joins);
    }
    // Each link now leads to a top, or to a later point.
    for point in (0..links.len()).rev() {
        links[point] = links[links[point] as usize];
    }
    Ok(count)
}

impl Grouping<'_> {
    /// Unites each point with the one that it has chosen: its nearest denser neighbour, over a short edge.
    fn find_basins(
        &mut self,
        limit: usize,
        least_groups: usize,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (Density { graph, locals, .. }, it) = (self.density, &mut self.buffers);
        self.count = climb(it.choices, it.members.points, limit, least_groups, runner)?;
        let (number_of_top, mut next) = (&mut *it.members.points, 0);
        number_of_top.fill(NONE);
        it.groups[..self.count].fill(Group::new(0, 0.0, f32::MIN));
        for (point, &top) in it.choices.iter().enumerate() {
            let group = number_of_top[top as usize].min(next);
            (number_of_top[top as usize], self.group_of[point]) = (group, group);
            next += u32::from(group == next);
            let (mass, height) = (graph.weights[point], locals[point].height());
            it.groups[group as usize].add(Group::new(1, mass, height));
        }
        Ok(())
    }

    /// Returns whether any groups merged.
    fn merge(&mut self, round: Round, runner: &mut Runner<'_>) -> Result<bool> {
        let (before, group_of, it) = (self.count, &*self.group_of, &mut self.buffers);
        let (groups, members) = (&mut it.groups[..before], &mut it.members);
        // The choices are yet to be made, so their room can tell which points have a say.
        let have_say = &mut it.choices[..group_of.len().div_ceil(RUN)];
        runner.fill_groups(have_say, group_of.len(), |run| {
            let mut bits = 0;
            for point in run * RUN..group_of.len().min(run * RUN + RUN) {
                let group = &groups[group_of[point] as usize];
                let can_vote = round.moves(group) & (it.short_edges[point] != 0);
                bits |= u32::from(round.forces(group) | can_vote) << (point % RUN);
            }
            bits
        })?;
        members.list(group_of, before, &|run| have_say[run]);
        let (short_edges, choices) = (shared_bytes(it.short_edges), &mut it.choices[..before]);
        let chooser = Chooser {
            density: self.density,
            short_edges,
            group_of,
            groups,
            members,
            round,
        };
        runner.fill_groups(choices, group_of.len(), |group| chooser.choose(group))?;

        let numbers = &mut members.ends[..before];
        let mut sets = DisjointSets::singletons(numbers);
        for (group, &choice) in choices.iter().enumerate().filter(|it| *it.1 != NONE) {
            let (a, b) = (sets.root(group as u32) as usize, sets.root(choice) as usize);
            // A group that others have joined may be large enough by now.
            if a != b && round.moves(&groups[a]) && self.count > round.least_groups {
                sets.join(a as u32, b as u32);
                let gone = groups[a.max(b)];
                groups[a.min(b)].add(gone);
                self.count -= 1;
            }
        }
        if self.count == before {
            return Ok(false);
        }
        sets.number();
        // A set is numbered by its lowest member, which holds its sums.
        let mut next = 0;
        for (group, &number) in numbers.iter().enumerate() {
            if number as usize == next {
                groups[next] = groups[group];
                next += 1;
            }
        }
        (self.group_of.iter_mut()).for_each(|group| *group = numbers[*group as usize]);
        Ok(true)
    }
}

impl Group {
    fn new(points: u32, mass: f32, peak: f32) -> Self {
        Self { points, mass, peak }
    }

    fn add(&mut self, other: Self) {
        self.points += other.points;
        self.mass += other.mass;
        self.peak = greater(self.peak, other.peak);
    }
}

struct Chooser<'a> {
    density: &'a Density<'a>,
    short_edges: &'a [AtomicU8],
    group_of: &'a [u32],
    groups: &'a [Group],
    members: &'a Members<'a>,
    round: Round,
}

impl Chooser<'_> {
    fn choose(&self, group: usize) -> u32 {
        // A high count leaves groups so small that a vote of their edges would reach other clusters.
        let best = (self.round.below_points > 1).then(|| self.best_neighbor(group));
        match best.unwrap_or(NONE) {
            NONE if self.round.forces(&self.groups[group]) => self.nearest_neighbor(group),
            best => best,
        }
    }

    /// The neighbour with the most and the highest short edges for its size.
    fn best_neighbor(&self, group: usize) -> u32 {
        let Density { graph, locals, .. } = self.density;
        // A neighbour, the edges to it and the height of the highest.
        let mut candidates = [(NONE, 0.0, f32::MIN); CANDIDATES];
        for place in self.members.places_of(group) {
            let (point, mut outward) = (self.members.point_at(place, graph), 0);
            for rank in Bits(self.short_edges[point].load(Relaxed).into()) {
                let target = self.group_of[graph.neighbor(point, rank)];
                outward |= u8::from(target as usize != group) << rank;
            }
            // Groups only grow, so the other edges need never be looked at again.
            self.short_edges[point].store(outward, Relaxed);
            for rank in Bits(outward.into()) {
                let other = graph.neighbor(point, rank);
                let target = self.group_of[other];
                let mut entries = candidates.iter_mut();
                if let Some(entry) = entries.find(|entry| entry.0 == target || entry.0 == NONE) {
                    let height = lesser(locals[point].height(), locals[other].height());
                    *entry = (target, entry.1 + 1.0, greater(entry.2, height));
                }
            }
        }
        let (mut best, peak) = ((NONE, 0.0), self.groups[group].peak);
        for &(target, edges, saddle) in candidates.iter().take_while(|entry| entry.0 != NONE) {
            let fall = self.density.dimension * (peak - saddle);
            let points = self.groups[target as usize].points as f32;
            let merit = edges * edges / points * exp(-UPHILL * fall);
            if merit > best.1 {
                best = (target, merit);
            }
        }
        best.0
    }

    /// The group at the end of the shortest edge out of this one.
    fn nearest_neighbor(&self, group: usize) -> u32 {
        let graph = &self.density.graph;
        let mut nearest = (NONE, lesser(graph.longest_step, f32::MAX));
        for &point in self.members.of(group) {
            let others = graph.neighbors_of(point as usize);
            let mut targets = others.map(|other| self.group_of[other]).enumerate();
            if let Some((rank, target)) = targets.find(|it| it.1 as usize != group) {
                let length = graph.length(point as usize, rank);
                if length <= nearest.1 {
                    nearest = (target, length);
                }
            }
        }
        nearest.0
    }
}

#[cfg(test)]
mod tests {
    use rand::{seq::SliceRandom, Rng};
    use std::{vec, vec::Vec};

    /// The top of each point's basin, with every basin relabelled at every link.
    fn naive_tops(links: &[u32], limit: usize, least: usize) -> Vec<u32> {
        let (mut tops, mut count) = (Vec::from_iter(0..links.len() as u32), links.len());
        for (point, &link) in links.iter().enumerate() {
            let (own, other) = (tops[point], tops[link as usize]);
            let size = tops.iter().filter(|&&it| it == own || it == other).count();
            if own != other && size <= limit && count > least {
                (tops.iter_mut().filter(|it| **it == own)).for_each(|it| *it = other);
                count -= 1;
            }
        }
        tops
    }

    #[test]
    fn climbing_agrees_with_relabelling() {
        let random = &mut crate::testing::seeded(1);
        for _ in 0..300 {
            let mut from_highest = Vec::from_iter(0..60);
            from_highest.shuffle(random);
            let (mut links, steps) = (vec![0; 60], random.random_range(1..20));
            for (rank, &point) in from_highest.iter().enumerate() {
                let higher = rank.saturating_sub(random.random_range(1..=steps));
                links[point] = from_highest[higher] as u32;
            }
            let (limit, least) = (random.random_range(1..70), random.random_range(0..20));
            let expected = naive_tops(&links, limit, least);
            let runner = &mut super::Runner::serial();
            let count = super::climb(&mut links, &mut [0; 60], limit, least, runner).unwrap();
            assert_eq!(links, expected);
            assert_eq!(count, (0..60).filter(|&it| links[it] == it as u32).count());
        }
    }
}
