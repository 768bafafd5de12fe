//! The two stages and the default cut, on a frame.

use super::{frame::Frame, small_scratch_bound, sweep, SmallConfig};
use crate::adaptive::{self, Density, Settings};
use crate::api::config::{Config, HANDFUL};
use crate::api::error::Result;
use crate::ecs::{Gap, Join};
use crate::hierarchy::{self, Subcluster};
use crate::lanes::{lesser, sqrt};
use crate::levels;
use crate::neighbors::graph::{squared_distance, Graph};
use crate::neighbors::table::{self, Table};
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::support::{disjoint_sets::DisjointSets, groups::Groups};

/// The neighbours of a point: one fewer among under `FEW` points. With fewer still, clouds break up.
const K: usize = 8;
const FEW: usize = 150;
/// Points are of one clump if they are linked through this many nearest neighbours.
const CLUMP_K: usize = 4;
/// Sub-clusters grow to a handful of points, plus this times the root of those in a clump. That keeps the
/// pairs within a cloud few enough for the scratch, and the sub-clusters of small targets small.
const GROWTH: f32 = 0.4;
/// No merge spans more than this many times the spacing at its far end.
const FARTHEST: f32 = 6.0;
/// The most bytes that stage 2 takes for a sub-cluster or a pair of them, and to align its buffers.
const SLOT_BYTES: usize = 88;
const ALIGNING_BYTES: usize = 128;

/// Writes each point's group, as a number below that of the sub-clusters. Returns that number, and
/// whether they lacked room.
pub(super) fn find<'a>(
    frame: &Frame<'a>,
    config: &SmallConfig,
    group_of: &mut [u32],
    mut arena: Arena<'a>,
) -> Result<(usize, bool)> {
    let (points, runner) = (frame.len(), &mut Runner::serial());
    if points < 2 {
        group_of.fill(0);
        return Ok((points, false));
    }
    let (density, settings) = &survey(frame, config, group_of, &mut arena, runner)?;
    let (count, is_crowded) =
        adaptive::find_subclusters(density, settings, group_of, &mut arena, runner)?;
    let has_room = count <= settings.room;
    if count > 1 && has_room {
        let (parent, gaps) = (arena.take(count), arena.take(count - 1));
        let (joins, made) = arena.keep(count - 1, |arena| {
            let groups = Groups::singletons(parent);
            adaptive::merge_subclusters(density, settings, group_of, groups, gaps, arena, runner)
        })?;
        cut(density, (joins, made, gaps), (group_of, parent), arena);
    }
    Ok((count, is_crowded || !has_room))
}

/// Builds the graph of two points or more. `spare` has a word for each.
#[inline(never)]
fn survey<'a>(
    frame: &Frame<'a>,
    config: &SmallConfig,
    spare: &mut [u32],
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<(Density<'a>, Settings)> {
    let points = frame.len();
    // As in any fit, there is room for two clusters.
    let k = (K - usize::from(points < FEW))
        .min((points / 2).max(3) - 1)
        .min(points - 1);
    let (spacing, len) = (arena.take(points), table::words_for(points * k, true));
    let mut clump = 0.0;
    let (words, _) = arena.keep(len, |arena| {
        let neighbors = arena.take_table(points, k);
        sweep::find_neighbors(frame, k, neighbors, spacing);
        clump = typical_clump(neighbors, k, spare, arena.take(points));
        table::pack(neighbors);
        Ok(&neighbors[..len])
    })?;
    let graph = Graph {
        dim: frame.dim,
        k,
        coordinates: frame.coordinates,
        weights: frame.weights,
        neighbors: Table {
            words,
            is_packed: true,
        },
        spacing,
        longest_step: match config.split_distance {
            0.0 => f32::INFINITY,
            distance => frame.length_of(distance),
        },
        is_frame: true,
        ..Graph::default()
    };
    let density = Density::estimate(graph, HANDFUL, arena.take(points), runner)?;
    Ok((density, settings_for(frame, k, clump, config)))
}

/// Moves each point from its sub-cluster to its group in the default cut. `parent` has a word for each sub-cluster.
#[inline(never)]
fn cut(
    density: &Density<'_>,
    (joins, made, gaps): (&mut [Join], usize, &mut [Gap]),
    (group_of, parent): (&mut [u32], &mut [u32]),
    mut arena: Arena<'_>,
) {
    let subclusters = arena.take(parent.len());
    let (graph, dimension) = (density.graph, density.dimension);
    complete(&graph, (joins, made, gaps), (group_of, subclusters), parent);
    hierarchy::link(joins, subclusters, arena.phase());
    let tree = levels::Tree {
        graph,
        dimension,
        subclusters,
        joins,
        gaps,
    };
    let kept = levels::rank(tree, arena).default_level().kept as usize;
    let mut sets = DisjointSets::singletons(parent);
    for index in 0..kept {
        // The score keeps no single row apart, however far it is.
        let ([a, b], gap) = (joins[index].anchors, gaps[index]);
        let longest = FARTHEST * graph.spacing[gap.ends[1] as usize];
        if sqrt(gap.squared_length) <= lesser(longest, graph.longest_step) {
            sets.join(a, b);
        }
    }
    group_of.iter_mut().for_each(|it| *it = sets.root(*it));
}

fn settings_for(frame: &Frame<'_>, k: usize, clump: f32, config: &SmallConfig) -> Settings {
    let (rows, points) = (frame.point_of_row.len(), frame.len());
    // Beside its coordinates and edges, a row has its point, a weight, a spacing, a density and a place in a list.
    let taken = rows * (4 * frame.dim + 18) + 4 * table::words_for(points * k, true);
    let slots = (small_scratch_bound(rows, frame.dim) - taken - ALIGNING_BYTES) / SLOT_BYTES;
    let room = slots * 3 / 4;
    // A row that is to be noise must not be forced into a group. In many columns a cloud's own rim
    // would then stay apart too, so a gap must be wider.
    let (least_mass, least_stretch) = match config.min_cluster_size {
        0 | 1 => (HANDFUL.min(points / 2) as f32, 0.0),
        _ => (0.0, 2.0),
    };
    Settings {
        points,
        k,
        least_group: HANDFUL,
        least_mass,
        least_stretch,
        grown_size: HANDFUL + ((GROWTH * sqrt(clump)) as usize).max(1),
        least_subclusters: 0,
        // If too many stand apart, they are the answer, unless a distance says which may be merged.
        most_subclusters: if config.split_distance > 0.0 {
            room
        } else {
            points
        },
        room,
        slots,
        randomness: Config::new().randomness,
    }
}

/// The points in the clump of a typical one.
fn typical_clump(neighbors: &[u32], k: usize, clump_of: &mut [u32], sizes: &mut [u32]) -> f32 {
    let mut sets = DisjointSets::singletons(clump_of);
    for point in 0..sizes.len() {
        for &other in &neighbors[point * k..][..CLUMP_K.min(k)] {
            sets.join(point as u32, other);
        }
    }
    sets.number();
    sizes.fill(0);
    let mut squares = 0;
    for &clump in &*clump_of {
        squares += 2 * sizes[clump as usize] + 1;
        sizes[clump as usize] += 1;
    }
    squares as f32 / sizes.len() as f32
}

/// Counts the sub-clusters' points, and adds the joins that a whole tree needs beyond those `made`. Each
/// steps to a new group from the point before it, which on a line is the shortest step.
fn complete(
    graph: &Graph<'_>,
    (joins, mut made, gaps): (&mut [Join], usize, &mut [Gap]),
    (subcluster_of, subclusters): (&[u32], &mut [Subcluster]),
    parent: &mut [u32],
) {
    subclusters.fill(Subcluster::default());
    let mut sets = DisjointSets::singletons(parent);
    for join in &joins[..made] {
        sets.join(join.anchors[0], join.anchors[1]);
    }
    for (point, &own) in subcluster_of.iter().enumerate() {
        let before = point.saturating_sub(1);
        subclusters[own as usize].points += 1;
        if subclusters[own as usize].points == 1 && sets.join(subcluster_of[before], own) {
            let square = squared_distance(graph.point(before), graph.point(point));
            (joins[made], gaps[made]) = (
                Join::default(),
                Gap::new(square, [before as u32, point as u32]),
            );
            (joins[made].anchors, made) = ([subcluster_of[before], own], made + 1);
        }
    }
}
