//! Makes a finished tree keep the caller's promises, and takes the level that they speak for.
//! `docs/teaching.md` explains the steps.

mod apart;
pub(crate) mod belief;
pub(crate) mod copies;
mod divide;
mod evidence;
mod paths;
mod rebuild;
mod replay;
mod strays;
#[cfg(test)]
mod tests;
pub(crate) mod told;
mod untaught;

use self::{apart::Apart, evidence::Evidence, rebuild::Pieces, replay::Replay};
use self::{told::Told, untaught::Untaught};
use crate::api::error::{Error, ErrorKind, Result};
use crate::ecs::Join;
use crate::hierarchy::Subcluster;
use crate::levels::StoredLevel;
use crate::limits::Limits;
use crate::model::taught::{Lesson, Witnesses};
use crate::neighbors::graph::Graph;
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::groups::Groups;

pub(crate) struct Input<'a> {
    pub graph: Graph<'a>,
    /// As the model will have it.
    pub spacing: &'a [f32],
    pub limits: Limits,
    /// The joins that the untaught cut keeps, if that is known.
    pub default: Option<u32>,
    /// Each point's group by `join_distance`, or empty.
    pub joined: &'a [u32],
    /// The fewest clusters that the cut may have.
    pub least_count: usize,
    /// Of the untaught tree.
    pub subclusters: usize,
}

/// With room for a sub-cluster a point.
pub(crate) struct Tree<'a> {
    pub subcluster_of: &'a mut [u32],
    pub subclusters: &'a mut [Subcluster],
    pub witnesses: &'a mut Witnesses,
    pub lessons: &'a mut [Lesson],
    pub levels: &'a mut [StoredLevel],
    pub joins: &'a mut [Join],
}

struct Buffers<'a> {
    untaught: Untaught<'a>,
    belief: &'a mut [f32],
    is_stray: &'a mut [u8],
    entries: &'a mut [strays::Entry],
    replay: replay::Buffers<'a>,
    steps: &'a mut [replay::Step],
    sides: &'a mut [evidence::Side],
    nodes: &'a mut [paths::Node],
    /// An entry a point each.
    tables: [&'a mut [u32]; 4],
}

impl<'a> Buffers<'a> {
    fn carve(arena: &mut Arena<'a>, points: usize, subclusters: usize) -> Self {
        Self {
            untaught: Untaught::carve(arena, points, subclusters),
            belief: arena.take(subclusters),
            is_stray: arena.take(points),
            entries: arena.take(points),
            replay: replay::Buffers::carve(arena, points, subclusters),
            steps: arena.take_table(points, 3),
            sides: arena.take(points),
            nodes: arena.take(points),
            tables: core::array::from_fn(|_| arena.take(points)),
        }
    }
}

/// Of `Told` and `Apart`, which also serve while near copies are gathered.
pub(crate) fn promises_size(rows: usize, cannot_links: usize) -> usize {
    let work = Arena::measure(|arena| told::carve_work(arena, rows));
    let apart = Arena::measure(|arena| Apart::carve(arena, rows, rows, cannot_links));
    Arena::measure(|arena| told::carve(arena, rows)).saturating_add(work.max(apart))
}

/// Beside `promises_size`.
pub(crate) fn scratch_size(rows: usize, subclusters: usize) -> usize {
    Arena::measure(|arena| Buffers::carve(arena, rows, subclusters))
}

/// Returns the new number of sub-clusters. Their sizes, and the joins' children, are left to the caller.
pub(crate) fn teach(
    input: &Input<'_>,
    told: &Told<'_>,
    tree: &mut Tree<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    runner.begin(Step::KEEP_PROMISES)?;
    let (graph, splits) = (input.graph, input.limits.splits());
    let mut it = Buffers::carve(&mut arena, graph.len(), input.subclusters);
    let [parent, piece_of, heads, leaf_of] = it.tables;
    it.untaught.copy(
        tree.subcluster_of,
        input.spacing,
        tree.subclusters,
        tree.joins,
    );
    it.is_stray.fill(0);
    if let Some(kept) = input.default.filter(|_| !splits) {
        strays::find(told, &it.untaught, &graph, kept, it.entries, it.is_stray);
    }
    let replay = &Replay {
        input,
        told,
        tree: &it.untaught,
        is_stray: it.is_stray,
    };

    let needs_points = replay.fewest_leaves(heads) < input.least_count;
    let trial = &mut Apart::new(told, &mut arena.phase());
    it.replay.find_mixed(
        replay,
        Groups::singletons(parent).with_veto(trial),
        needs_points,
    );
    let apart = &mut Apart::new(told, &mut arena);
    let groups = &mut Groups::singletons(parent).with_veto(apart);
    replay.unite_pieces(groups, &mut it.replay, !needs_points, runner)?;
    (0..)
        .zip(&mut *piece_of)
        .for_each(|(point, piece)| *piece = groups.root(point));

    it.belief.fill(0.0);
    let mut evidence = Evidence {
        answers: it.belief,
        known_cuts: 0,
    };
    evidence.add_pairs(replay);
    let listed = replay.list_steps(piece_of, &it.replay, it.steps, runner)?;
    let mut taken = evidence.take_steps(replay, groups, listed, it.sides);
    let made = |step| (it.steps[taken], taken) = (step, taken + 1);
    if splits {
        replay.take_other_steps(groups, made, runner)?;
        let are_apart = |a: usize, b: usize| groups.root(a as u32) != groups.root(b as u32);
        if let Some(rows) = told.rows_together(are_apart) {
            return Err(Error::at_rows(ErrorKind::KnownSplit, rows));
        }
    } else {
        replay.unite_the_rest(groups, [heads, leaf_of], made);
    }
    let kept_chance = choose_level(evidence, tree.levels);

    let (mut pieces, steps) = (
        Pieces {
            replay,
            piece_of,
            heads,
        },
        &it.steps[..taken],
    );
    let mut leaves = DisjointSets::singletons(leaf_of);
    pieces.join_leaves(&mut leaves);
    if splits {
        paths::join(told, piece_of, steps, it.nodes, &mut leaves);
    }
    let count = leaves.number();
    pieces.write_leaves(leaf_of, count, tree);
    pieces.write_joins(leaf_of, steps, kept_chance, &mut parent[..count], tree);
    let stored =
        |rows: Option<[usize; 2]>| rows.map_or([NONE; 2], |rows| rows.map(|row| row as u32));
    *tree.witnesses = Witnesses {
        apart: stored(told.rows_apart()),
        together: stored(told.rows_together(|a, b| a != b)),
    };
    Ok(count)
}

/// Puts the level that the answers speak for first, and returns the chance that each join is kept.
fn choose_level<'a>(evidence: Evidence<'a>, levels: &mut [StoredLevel]) -> &'a [f32] {
    let (belief, first) = (evidence.answers, levels.first().copied());
    let default = first.map_or(belief.len() - 1, |level| level.kept as usize);
    belief::weigh(belief, default, levels.iter().copied());
    // That rows belong together is no reason to merge beyond the last that are known not to.
    let cuts = (evidence.known_cuts as usize).max(default + 1);
    let kept = belief::choose(&belief[..cuts], default) as u32;
    if let Some(first) = first.filter(|level| level.kept != kept) {
        levels.rotate_right(1);
        levels[0] = StoredLevel { kept, ..first };
    }
    belief::to_joins(belief);
    belief
}
