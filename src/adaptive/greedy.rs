//! Stage 1 on the sparse graph: density basins, Ward merges between them, and a vote at the borders.

use super::density::{Density, Edges};
use super::groups::Groups;
use super::maths::exp;
use super::{Settings, MAX_K};
use crate::error::Result;
use crate::hooks::{Runner, Stage, TASK_POINTS};
use crate::lanes::with_dim;
use crate::scratch::Arena;
use crate::sets::{Sets, NONE};

/// How fast a neighbour's vote fades with its squared distance, in spacings.
const VOTE_FALLOFF: f32 = 1.5;
const NO_EXIT: u8 = u8::MAX;

fn carve_pair<'a>(arena: &mut Arena<'a>, settings: &Settings) -> [&'a mut [u32]; 2] {
    [
        arena.take(settings.shape.points),
        arena.take(settings.shape.points),
    ]
}

/// The groups, and the rank of each point's first edge out of its group.
fn carve_groups<'a, const DIM: usize>(
    arena: &mut Arena<'a>,
    settings: &Settings,
    len: usize,
) -> (Groups<'a, DIM>, &'a mut [u8]) {
    (
        Groups::carve(arena, len, settings.shape.dim),
        arena.take(settings.shape.points),
    )
}

pub(super) fn scratch_size(settings: &Settings) -> usize {
    // No point stays alone, so a basin has at least two.
    Arena::measure(|arena| carve_groups::<0>(arena, settings, settings.shape.points / 2))
        .max(Arena::measure(|arena| carve_pair(arena, settings)))
}

/// Writes each point's sub-cluster and returns their number.
pub(super) fn run(
    density: &Density<'_>,
    settings: &Settings,
    group_of: &mut [u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    runner.begin(Stage::Greedy, 0.15, 0.3)?;
    let buffers = carve_pair(&mut arena.phase(), settings);
    let basins = find_basins(density, settings, buffers, group_of, runner)?;

    runner.begin(Stage::Greedy, 0.3, 0.75)?;
    let dim = settings.shape.dim;
    with_dim!(dim, DIM => {
        let groups = carve_groups::<DIM>(&mut arena.phase(), settings, basins);
        merge_basins(density, settings.touching, groups, group_of, runner)
    })?;

    runner.begin(Stage::Greedy, 0.75, 1.0)?;
    let [votes, numbers] = carve_pair(&mut arena.phase(), settings);
    let tasks = (0..)
        .step_by(TASK_POINTS)
        .zip(votes.chunks_mut(TASK_POINTS));
    runner.for_each(
        tasks,
        |(first, votes)| with_dim!(dim, DIM => vote::<DIM>(density, group_of, first, votes)),
    )?;
    Ok(number(votes, numbers, settings.least_subclusters, group_of))
}

/// Links each point to its nearest denser neighbour, or else to its nearest.
fn find_basins(
    density: &Density<'_>,
    settings: &Settings,
    [links, sizes]: [&mut [u32]; 2],
    basin_of: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let Density { graph, heights, .. } = density;
    let share = graph.len() / settings.touching;
    // The reach is short when sub-clusters are to be small, and the limit keeps a smooth slope from
    // becoming one basin.
    let (reach, limit) = ((share / 3).clamp(1, graph.k), 8 * share);
    runner.fill(links, |point| {
        let neighbors = &graph.neighbors_of(point)[..reach];
        *neighbors
            .iter()
            .find(|&&other| heights[other as usize] > heights[point])
            .unwrap_or(&neighbors[0])
    })?;
    let mut sets = Sets::singletons(basin_of);
    sizes.fill(1);
    for (point, &link) in links.iter().enumerate() {
        runner.tick(point, usize::MAX, 18)?;
        let (a, b) = (sets.root(point as u32), sets.root(link));
        let size = sizes[a as usize] + sizes[b as usize];
        if a != b && size as usize <= limit {
            sets.join(a, b);
            (sizes[a as usize], sizes[b as usize]) = (size, size);
        }
    }
    for point in (0..graph.len()).filter(|&point| sizes[point] == 1) {
        sets.join(point as u32, graph.neighbors_of(point)[0]);
    }
    Ok(sets.number())
}

/// Merges along short edges for as long as they last, so that close arms stay apart.
fn merge_basins<const DIM: usize>(
    density: &Density<'_>,
    target: usize,
    (mut groups, exits): (Groups<'_, DIM>, &mut [u8]),
    group_of: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (graph, basins) = (density.graph, groups.len());
    for (point, &group) in group_of.iter().enumerate() {
        groups.add_point(group, graph.point(point), density.weight(point));
    }
    let mut edges = graph.k.div_ceil(4);
    exits.fill(0);
    while groups.len() > target {
        runner.report(basins - groups.len(), basins)?;
        // As groups grow, ever fewer points have an edge out of theirs, and only those are read again.
        let tasks = (0..)
            .step_by(TASK_POINTS)
            .zip(exits.chunks_mut(TASK_POINTS));
        runner.for_each(tasks, |(first, exits)| {
            for (point, exit) in (first..).zip(exits).filter(|(_, exit)| **exit != NO_EXIT) {
                let neighbors = &graph.neighbors_of(point)[*exit as usize..edges];
                let skipped = neighbors
                    .iter()
                    .position(|&other| group_of[other as usize] != group_of[point]);
                *exit = skipped.map_or(NO_EXIT, |skipped| *exit + skipped as u8);
            }
        })?;
        groups.forget();
        for (point, &exit) in exits
            .iter()
            .enumerate()
            .filter(|(_, &exit)| exit != NO_EXIT)
        {
            runner.tick(point, usize::MAX, 14)?;
            let (group, mut previous) = (group_of[point], NONE);
            for &other in &graph.neighbors_of(point)[exit as usize..edges] {
                let other = group_of[other as usize];
                if other != group && other != previous {
                    groups.introduce(group, other);
                    previous = other;
                }
            }
        }
        let mut remaining = groups.len();
        while remaining > groups.len() / 4 {
            match groups.merge_round(target, runner)? {
                0 => break,
                merges => remaining -= merges,
            }
        }
        if remaining < groups.len() {
            groups.renumber(group_of);
        } else if edges < graph.k {
            edges = graph.k;
            exits.fill(0);
        } else {
            break;
        }
    }
    Ok(())
}

/// Gives each point to the group with the most near and dense neighbours, which moves the borders
/// into the valleys.
fn vote<const DIM: usize>(
    density: &Density<'_>,
    group_of: &[u32],
    first: usize,
    votes: &mut [u32],
) {
    let k = density.graph.k.min(MAX_K);
    let (mut edges, mut groups, mut says) = (Edges::new(), [NONE; MAX_K], [0.0; MAX_K]);
    for (point, winner) in (first..).zip(votes) {
        let own = group_of[point];
        *winner = own;
        let mut foreign = 0;
        for (group, &other) in groups.iter_mut().zip(density.graph.neighbors_of(point)) {
            *group = group_of[other as usize];
            foreign += usize::from(*group != own);
        }
        if foreign == 0 {
            continue;
        }
        density.read_edges::<DIM>(point, &mut edges);
        let falloff = VOTE_FALLOFF / density.spacing(point) / density.spacing(point);
        for rank in 0..k {
            says[rank] = exp(edges.height[rank]
                - density.heights[point]
                - falloff * edges.squared_length[rank]);
        }
        let total_for = |group: u32| {
            (0..k)
                .map(|rank| {
                    if groups[rank] == group {
                        says[rank]
                    } else {
                        0.0
                    }
                })
                .sum::<f32>()
        };
        let mut best = 1.0 + total_for(own);
        if 2.0 * best > 1.0 + says[..k].iter().sum::<f32>() {
            continue;
        }
        for &group in groups[..k].iter().filter(|&&group| group != own) {
            let total = total_for(group);
            if total > best {
                (*winner, best) = (group, total);
            }
        }
    }
}

/// Numbers the groups that kept a point. If they are fewer than `least`, single points make up the rest.
fn number(votes: &[u32], numbers: &mut [u32], least: usize, subcluster_of: &mut [u32]) -> usize {
    numbers.fill(NONE);
    let mut count = 0;
    for (subcluster, &vote) in subcluster_of.iter_mut().zip(votes) {
        if numbers[vote as usize] == NONE {
            (numbers[vote as usize], count) = (count, count + 1);
        }
        *subcluster = numbers[vote as usize];
    }
    let mut next_unseen = 0;
    for subcluster in subcluster_of {
        if count as usize >= least {
            break;
        } else if *subcluster == next_unseen {
            next_unseen += 1;
        } else {
            (*subcluster, count) = (count, count + 1);
        }
    }
    count as usize
}
