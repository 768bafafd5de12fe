//! From the graph to the whole tree.

use super::fit::{Fit, Merged, Tree};
use super::source::Source;
use super::{link, settings::Settings};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::hierarchy::{self, bridges::Bridges};
use crate::levels::piles::Piles;
use crate::limits::regroup::{self, Rules};
use crate::model::sections::Leaves;
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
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
            true => link::run(source, fit, tree.subcluster_of, arena, runner)?,
            false => merge(fit, tree.subcluster_of, room.phase(), arena, runner)?,
        };
        tree.leaves = Leaves::carve(&mut room, &fit.header, most);
        link::start_listings(source, fit, tree.leaves.listings);
        runner.begin(Step::BRIDGE_COMPONENTS)?;
        let (count, limits, mut phase) = (merged.subclusters, fit.header.limits, arena.phase());
        let (made, missing) = merged.joins[..count.saturating_sub(1)].split_at_mut(merged.made);
        let mut bridges = Bridges::carve(&mut phase, count, tree.subcluster_of, made, limits);
        if !bridges.are_complete() {
            source.bridge(fit, &mut bridges, phase, runner)?;
        }
        let gaps = merged.gaps.get_mut(merged.made..).unwrap_or_default();
        bridges.finish(missing, gaps, &fit.graph(), limits);
        let subclusters = &mut tree.leaves.subclusters[..count];
        subclusters.fill(Default::default());
        fit.link(subclusters, tree.subcluster_of, merged.joins, arena.phase());
        is_whole = !fit.header.has_levels() || find_levels(fit, tree, &mut merged, arena.phase());
        Ok(&merged.joins[..fit.header.subclusters.saturating_sub(1)])
    })?;
    Ok(is_whole)
}

/// Returns false instead if near copies turn out to be the clusters.
#[inline(never)]
fn find_levels(
    fit: &mut Fit<'_>,
    tree: &mut Tree<'_>,
    merged: &mut Merged<'_>,
    mut arena: Arena<'_>,
) -> bool {
    let (graph, config, leaves) = (fit.graph(), fit.config, &mut tree.leaves);
    let (joins, gaps) = (&mut *merged.joins, &mut *merged.gaps);
    let whole = levels::Tree {
        graph,
        dimension: merged.dimension,
        subclusters: &leaves.subclusters[..merged.subclusters],
        joins: &mut joins[..gaps.len()],
        gaps,
    };
    levels::rank(whole, arena.phase()).list(leaves.levels);
    let (unit, radius) = (fit.prepared.weight_unit, fit.prepared.copy_radius);
    let rows = (unit, config.least_group().max(2), radius);
    let Some(piles) = Piles::find(graph, rows, &joins[..gaps.len()]) else {
        return true;
    };
    if piles.are_clusters && radius > Some(0.0) {
        return false;
    }
    // Where piles are the clusters, each takes the points around it, unless limits or a count need those.
    let absorbs = piles.are_clusters && !config.has_limits() && config.least_count() <= 1;
    let kept = leaves.levels[0].kept as usize * usize::from(absorbs);
    let members = (fit.joined.group_of, &mut *tree.subcluster_of);
    if let Some(count) = piles.open(members, (joins, gaps, kept), leaves.levels, arena.phase()) {
        let subclusters = &mut leaves.subclusters[..count];
        subclusters.fill(Default::default());
        fit.link(subclusters, tree.subcluster_of, joins, arena);
    }
    true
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
    let room = fit.room().saturating_sub(1);
    match &fit.settings {
        Settings::Adaptive(settings) => {
            let locals = lent.take(graph.len());
            let density =
                &adaptive::Density::estimate(graph, settings.least_group, locals, runner)?;
            let (count, is_crowded) =
                adaptive::find_subclusters(density, settings, members, arena, runner)?;
            let count = regroup(fit, count, members, arena.phase(), runner)?;
            #[cfg(feature = "fit-score")]
            adaptive::trial::begin(fit.point_of_row, members);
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
