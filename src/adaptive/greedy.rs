//! Stage 1 on the sparse graph: points climb to their density peaks, and small groups then join a
//! neighbour until they are large enough to be judged.
//!
//! A group that stands apart, behind a gap, stays as it is however small. So the
//! sub-clusters are as fine as the data has structure, and coarse only where it has none.

use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::density::Density;
use super::linkage_point::Ranks;
use super::members::Members;
use super::Settings;
use crate::api::error::Result;
use crate::lanes::{greater, lesser, with_dim};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::runtime::{hooks::Runner, progress::Step};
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
    runner.begin(Step::FIND_BASINS)?;
    // Among more points, chance leaves wider gaps.
    let gap_volume = greater(GAP_VOLUME * ln(settings.points as f32), 4.0);
    let stretch = exp(ln(gap_volume) / density.dimension);
    let stretch = greater(stretch, settings.least_stretch);
    with_dim!(density.graph.dim, DIM => runner.fill(buffers.short_edges, |point| short_edges::<DIM>(density, stretch, point)))?;
    let mut grouping = Grouping {
        density,
        group_of,
        buffers,
        count: settings.points,
    };
    let grown_size = settings.grown_size_in(&density.graph, density.dimension);
    grouping.find_basins(grown_size, settings.least_subclusters, runner)?;

    runner.begin(Step::MERGE_BASINS)?;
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

/// An edge is short if it is within `stretch` times the fine spacing at both of its ends.
fn short_edges<const DIM: usize>(density: &Density<'_>, stretch: f32, point: usize) -> u8 {
    let squares = &mut [0.0; SHORT_RANKS][..SHORT_RANKS.min(density.graph.k)];
    density.squared_lengths::<DIM>(point, squares);
    let limit_of = |point: usize| stretch * density.locals[point].fine_spacing();
    let own = lesser(limit_of(point), density.graph.longest_step);
    let edges = squares.iter().enumerate();
    edges.fold(0, |bits, (rank, &square)| {
        let limit = lesser(own, limit_of(density.graph.neighbor(point, rank)));
        bits | (u8::from(square <= limit * limit) << rank)
    })
}

impl Grouping<'_> {
    /// Links each point to its nearest denser neighbour, over a short edge.
    fn find_basins(
        &mut self,
        grown_size: usize,
        least_groups: usize,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (Density { graph, locals, .. }, it) = (self.density, &mut self.buffers);
        let (short_edges, choices) = (&*it.short_edges, &mut *it.choices);
        // The reach is short when sub-clusters are to be small.
        let reach = u8::MAX >> (SHORT_RANKS - (grown_size / 2).clamp(1, SHORT_RANKS));
        runner.fill(choices, |point| {
            let mut nearby =
                Ranks((short_edges[point] & reach).into()).map(|it| graph.neighbor(point, it));
            let is_denser =
                |&other: &usize| (locals[other].height(), other) > (locals[point].height(), point);
            nearby.find(is_denser).unwrap_or(point) as u32
        })?;
        // The limit keeps a smooth slope from becoming one basin.
        let (limit, sizes) = (3 * grown_size, &mut *it.members.points);
        let mut sets = DisjointSets::singletons(self.group_of);
        sizes.fill(1);
        for (point, &link) in choices.iter().enumerate() {
            runner.tick(point, usize::MAX, 18)?;
            let (a, b) = (sets.root(point as u32), sets.root(link));
            let size = sizes[a as usize] + sizes[b as usize];
            if a != b && size as usize <= limit && self.count > least_groups {
                sets.join(a, b);
                sizes[a.min(b) as usize] = size;
                self.count -= 1;
            }
        }
        sets.number();
        it.groups[..self.count].fill(Group::new(0, 0.0, f32::MIN));
        for ((&group, &mass), local) in self.group_of.iter().zip(graph.weights).zip(*locals) {
            it.groups[group as usize].add(Group::new(1, mass, local.height()));
        }
        Ok(())
    }

    /// Returns whether any groups merged.
    fn merge(&mut self, round: Round, runner: &mut Runner<'_>) -> Result<bool> {
        let (before, group_of, it) = (self.count, &*self.group_of, &mut self.buffers);
        let (groups, members, mut listed) = (&mut it.groups[..before], &mut it.members, 0);
        // For now the choices say which points have a say, and then list them.
        runner.update(it.choices, |point, _| {
            let group = &groups[group_of[point] as usize];
            u32::from(round.forces(group) | (round.moves(group) & (it.short_edges[point] != 0)))
        })?;
        for point in 0..group_of.len() {
            let has_say = it.choices[point] as usize;
            (it.choices[listed], listed) = (point as u32, listed + has_say);
        }
        members.list(group_of, before, listed, |index| it.choices[index]);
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
        runner.update(self.group_of, |_, group| numbers[group as usize])?;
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
            for rank in Ranks(self.short_edges[point].load(Relaxed).into()) {
                let target = self.group_of[graph.neighbor(point, rank)];
                outward |= u8::from(target as usize != group) << rank;
            }
            // Groups only grow, so the other edges need never be looked at again.
            self.short_edges[point].store(outward, Relaxed);
            for rank in Ranks(outward.into()) {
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
