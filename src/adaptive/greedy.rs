//! Stage 1 on the sparse graph: density basins, and then Ward merges between them.

use super::contacts::Contacts;
use super::density::Density;
use super::groups::Groups;
use super::Settings;
use crate::api::error::Result;
use crate::lanes::with_dim;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

/// Each point's link, and the size of each basin by its root.
fn carve_basins<'a>(arena: &mut Arena<'a>, settings: &Settings) -> [&'a mut [u32]; 2] {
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
        .max(Arena::measure(|arena| carve_basins(arena, settings)))
}

/// Writes each point's sub-cluster and returns their number.
#[inline(never)]
pub(super) fn run(
    density: &Density<'_>,
    settings: &Settings,
    group_of: &mut [u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    runner.begin(Step::FIND_BASINS)?;
    // The limit keeps a smooth slope from becoming one basin. A count to meet can tighten it.
    let mut limit = 8 * (settings.shape.points / settings.target);
    let basins = loop {
        let buffers = carve_basins(&mut arena.phase(), settings);
        let basins = find_basins(density, settings, limit, buffers, group_of, runner)?;
        if basins >= settings.least_subclusters || limit <= 2 {
            break basins;
        }
        limit = (limit / 8).max(2);
    };

    runner.begin(Step::MERGE_BASINS)?;
    let groups = with_dim!(settings.shape.dim, DIM => {
        let buffers = carve_groups::<DIM>(&mut arena.phase(), settings, basins);
        merge_basins(density, settings, buffers, group_of, runner)
    })?;
    if groups < settings.least_subclusters {
        split_off_points(
            groups,
            settings.least_subclusters,
            group_of,
            arena.phase().take(groups),
        );
    }
    Ok(groups.max(settings.least_subclusters))
}

/// Links each point to its nearest denser neighbour, or else to its nearest.
fn find_basins(
    density: &Density<'_>,
    settings: &Settings,
    limit: usize,
    [links, sizes]: [&mut [u32]; 2],
    basin_of: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let Density { graph, heights, .. } = density;
    // The reach is short when sub-clusters are to be small.
    let reach = (graph.len() / settings.target / 3).clamp(1, graph.k);
    runner.fill(links, |point| {
        let neighbors = &graph.neighbors_of(point)[..reach];
        *neighbors
            .iter()
            .find(|&&other| heights[other as usize] > heights[point])
            .unwrap_or(&neighbors[0])
    })?;
    let mut sets = DisjointSets::singletons(basin_of);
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

/// Merges along short edges for as long as they last, so that close arms stay apart, and returns the
/// number of groups.
fn merge_basins<const DIM: usize>(
    density: &Density<'_>,
    settings: &Settings,
    (mut groups, exits): (Groups<'_, DIM>, &mut [u8]),
    group_of: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let (graph, basins) = (density.graph, groups.len());
    for (point, &group) in group_of.iter().enumerate() {
        groups.add_point(group, graph.point(point), density.weight(point));
    }
    let (mut edges, mut target) = (graph.k.div_ceil(4), settings.target);
    exits.fill(0);
    while groups.len() > target {
        runner.report(basins - groups.len(), basins)?;
        groups.forget();
        let mut contacts = Contacts {
            graph,
            group_of,
            exits,
            edges,
        };
        contacts.advance_exits(runner)?;
        contacts.introduce(&mut groups, runner)?;
        let mut remaining = groups.len();
        while remaining > groups.len() / 4 {
            match groups.merge_round(target, runner)? {
                0 => break,
                merges => remaining -= merges,
            }
        }
        if remaining < groups.len() {
            groups.renumber(group_of);
        } else if edges < graph.k || target < settings.touching {
            (edges, target) = (graph.k, settings.touching);
            exits.fill(0);
        } else {
            break;
        }
    }
    Ok(groups.len())
}

/// Makes single points into groups, for a count so near the number of points that basins are too few.
fn split_off_points(groups: usize, wanted: usize, group_of: &mut [u32], has_a_point: &mut [u8]) {
    has_a_point.fill(0);
    let spare = group_of
        .iter_mut()
        .filter(|group| core::mem::replace(&mut has_a_point[**group as usize], 1) == 1);
    for (group, number) in spare.zip(groups..wanted) {
        *group = number as u32;
    }
}
