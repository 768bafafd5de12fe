//! From the graph to the whole tree.

use super::copies::open_piles;
use super::fit::{Fit, Merged, Tree};
use super::plan::Settings;
use super::source::Source;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::hierarchy::{self, bridges::Bridges};
use crate::limits::regroup::{self, Rules};
use crate::model::{members, sections::Leaves};
use crate::runtime::{hooks::Runner, progress::Step, scratch::split_off, scratch::Arena};
use crate::support::groups::Groups;
use crate::{adaptive, levels, paper};

/// Fills in `tree`, in `room`. It returns false instead if near copies turn out to be the clusters.
pub(super) fn grow<'a>(
    source: &impl Source,
    fit: &mut Fit<'_>,
    tree: &mut Tree<'a>,
    mut room: Arena<'a>,
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<bool> {
    let (most, mut is_whole) = (fit.room(), false);
    (tree.joins, _) = arena.keep(most.saturating_sub(1), |arena| {
        let mut merged = match fit.config.links() {
            true => super::link::run(source, fit, tree.subcluster_of, arena, runner)?,
            false => merge(fit, tree.subcluster_of, room.phase(), arena, runner)?,
        };
        is_whole = open_piles(fit, tree.subcluster_of, &mut merged, arena.phase());
        if is_whole {
            tree.leaves = Leaves::carve(&mut room, &fit.header, most);
            if fit.config.links() {
                members::start(tree.leaves.listings, source.scatters(), fit.point_of_row);
            }
            complete(source, fit, &mut merged, tree, arena.phase(), runner)?;
        }
        Ok(merged.joins)
    })?;
    Ok(is_whole)
}

/// Runs the method's two stages. `lent` is the room of the tree, which is not there yet.
fn merge<'a>(
    fit: &mut Fit<'_>,
    members: &mut [u32],
    mut lent: Arena<'_>,
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<Merged<'a>> {
    let (graph, mut merged) = (fit.graph(), Merged::default());
    let room = fit.settings.max_subclusters().saturating_sub(1);
    match &fit.settings {
        Settings::Adaptive(settings) => {
            let locals = lent.take(graph.len());
            let density =
                &adaptive::Density::estimate(graph, settings.least_group, locals, runner)?;
            let (count, is_crowded) =
                adaptive::find_subclusters(density, settings, members, arena, runner)?;
            let count = regroup(fit, count, members, arena.phase(), runner)?;
            let groups = Groups::singletons(lent.take(count));
            let gaps = arena.take_last(count.saturating_sub(1));
            (merged.joins, merged.made) = arena.keep(room, |arena| {
                adaptive::merge_subclusters(density, settings, members, groups, gaps, arena, runner)
            })?;
            (merged.subclusters, merged.gaps, merged.dimension) = (count, gaps, density.dimension);
            fit.header.is_crowded = is_crowded && fit.config.subclusters == 0;
        }
        Settings::Paper(settings) if cfg!(feature = "paper") => {
            let count = paper::find_subclusters(graph, settings, members, arena, runner)?;
            merged.subclusters = regroup(fit, count, members, arena.phase(), runner)?;
            let groups = Groups::singletons(lent.take(merged.subclusters));
            let unit = fit.prepared.length_unit;
            (merged.joins, merged.made) = arena.keep(room, |arena| {
                paper::merge_subclusters(graph, unit, settings, members, groups, arena, runner)
            })?;
        }
        // No method runs. The joined groups are the sub-clusters, and all their joins are barred.
        _ => {
            members.copy_from_slice(fit.joined.group_of);
            (merged.subclusters, merged.joins) = (fit.joined.count, arena.take(room));
        }
    }
    Ok(merged)
}

/// Makes the `count` sub-clusters of stage 1 honour the limits, and returns their new count.
fn regroup(
    fit: &Fit<'_>,
    count: usize,
    subcluster_of: &mut [u32],
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    if !fit.config.has_limits() {
        return Ok(count);
    }
    let (graph, joined, least) = (fit.graph(), fit.joined, fit.config.least_count());
    let rules = Rules {
        limits: fit.header.limits,
        joined: joined.group_of,
        size_of: &|point| hierarchy::rows_of(graph.weights[point], fit.prepared.weight_unit),
        min_cluster_size: fit.config.min_cluster_size,
    };
    let buffers = regroup::Buffers::carve(&mut arena, graph.len());
    let count = regroup::run(graph, &rules, subcluster_of, buffers, runner)?;
    if count >= least || !rules.limits.joins() {
        return Ok(count);
    }
    // Joining has left too few for the count, so stage 2 starts from the finest that there are.
    subcluster_of.copy_from_slice(joined.group_of);
    ensure(joined.count >= least, ErrorKind::TooManyClusters).map(|()| joined.count)
}

/// Adds the joins that the method did not make, fills in the children and sizes of all, and finds the
/// levels.
fn complete(
    source: &impl Source,
    fit: &mut Fit<'_>,
    merged: &mut Merged<'_>,
    tree: &mut Tree<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    runner.begin(Step::BRIDGE_COMPONENTS)?;
    let (count, made, limits) = (merged.subclusters, merged.made, fit.header.limits);
    merged.joins = split_off(&mut merged.joins, count.saturating_sub(1));
    let (subclusters, subcluster_of) =
        (&mut tree.leaves.subclusters[..count], &*tree.subcluster_of);
    let (joins, gaps) = (&mut *merged.joins, &mut *merged.gaps);
    fit.header.subclusters = count;
    subclusters.fill(Default::default());
    fit.weigh(subclusters, subcluster_of);

    let mut bridging = arena.phase();
    let mut bridges = Bridges::carve(&mut bridging, count, subcluster_of, &joins[..made], limits);
    if !bridges.are_complete() {
        source.bridge(fit, &mut bridges, bridging, runner)?;
    }
    let first = gaps.len().saturating_sub(joins.len() - made);
    bridges.finish(&mut joins[made..], &mut gaps[first..], subclusters, limits);
    hierarchy::link(joins, subclusters, arena.phase());
    if fit.header.has_levels() {
        let whole = levels::Tree {
            graph: fit.graph(),
            dimension: merged.dimension,
            subcluster_of,
            subclusters,
            joins,
            gaps,
            appeal: merged.appeal,
        };
        levels::find(whole, tree.leaves.levels, &mut arena);
    }
    Ok(())
}
