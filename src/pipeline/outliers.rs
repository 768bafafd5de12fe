//! The stage that finds the noise, and makes the tree and the caller's distances agree with it.

use super::fit::{Fit, Tree};
use crate::api::error::Result;
use crate::cut::Choice;
use crate::hierarchy::OUTLIER_BIT;
use crate::model::{sections::with_stored, taught::keep_promised_points};
use crate::noise::{self, islands, within_limits, Findings};
use crate::runtime::{hooks::Runner, scratch::Arena};

/// Returns the spacing that outlier scores go by. It takes the room of the edges' own.
#[inline(never)]
pub(super) fn find<'a>(
    fit: &mut Fit<'a>,
    tree: &mut Tree<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<&'a mut [f32]> {
    let count = fit.header.subclusters;
    if fit.header.neighbors == 0 {
        // No point has a spacing of its own, so all are typical.
        if fit.header.limits.is_one_radius() {
            fit.edges.spacing.fill(fit.header.limits.join_length);
        }
        let spacing = fit.edges.spacing.first().copied().unwrap_or(1.0);
        (tree.leaves.subclusters[..count].iter_mut()).for_each(|it| it.reference_spacing = spacing);
        return Ok(core::mem::take(&mut fit.edges.spacing));
    }
    let mut phase = arena.phase();
    let found = with_stored(&mut tree.joins[..count - 1], |joins| {
        let input = noise::Input {
            graph: fit.graph(),
            default_cut: &Choice {
                header: &fit.header,
                joins,
                given_splits: 0,
                kept: tree.leaves.levels.first().map_or(0, |it| it.kept as usize),
            },
            least_group: fit.config.least_group(),
            weight_unit: fit.prepared.weight_unit,
        };
        let subclusters = &mut tree.leaves.subclusters[..count];
        noise::find(input, subclusters, tree.subcluster_of, &mut phase, runner)
    })?;
    fit.header.noise_limit = found.limit;
    fit.edges.spacing.copy_from_slice(found.spacing);
    if fit.config.links() {
        // The distance alone says what is noise.
        (tree.subcluster_of.iter_mut()).for_each(|it| *it &= !OUTLIER_BIT);
    } else if !found.island_of.is_empty() && !fit.header.limits.splits() {
        // With a `split_distance`, a join through noise would force a split even against a count.
        part_islands(fit, found, tree, phase);
    }
    Ok(core::mem::take(&mut fit.edges.spacing))
}

fn part_islands(fit: &mut Fit<'_>, found: Findings<'_>, tree: &mut Tree<'_>, mut arena: Arena<'_>) {
    let (config, count) = (fit.config, fit.header.subclusters);
    let are_given = config.is_paper() || config.subclusters > 0 || config.has_limits();
    let room = [fit.settings.max_subclusters(), count][usize::from(are_given)];
    let buffers = islands::carve(&mut arena.phase(), tree.subcluster_of.len(), room);
    let subclusters = &mut tree.leaves.subclusters[..room];
    let members = (subclusters, count, &mut *tree.subcluster_of);
    let total = islands::part(found, members, tree.joins, buffers);
    if total > count {
        let subclusters = &mut tree.leaves.subclusters[..total];
        fit.link(subclusters, tree.subcluster_of, tree.joins, arena);
        let levels = tree.leaves.levels.iter_mut().filter(|it| it.quality > 0.0);
        levels.for_each(|level| level.kept += (total - count) as u32);
    }
}

pub(super) fn honour_distances(
    fit: &Fit<'_>,
    tree: &mut Tree<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    use within_limits::*;
    let (graph, limits, count) = (fit.graph(), fit.header.limits, fit.header.subclusters);
    let (joined, mut buffers) = (fit.joined.group_of, Buffers::carve(&mut arena, graph.len()));
    keep_joined_groups_whole(joined, tree.subcluster_of, &mut buffers);
    if !limits.splits() {
        return Ok(());
    }
    drop_cut_off_points(graph, joined, tree.subcluster_of, &mut buffers, runner)?;
    if fit.known().is_some() {
        keep_promised_points(&tree.leaves.lessons[..count], tree.subcluster_of);
    }
    let reach = (fit.header.has_coordinates()).then(|| fit.reach(limits.split_length));
    let members = (&*tree.subcluster_of, &tree.leaves.subclusters[..count]);
    let joins = &mut tree.joins[..count - 1];
    mark_joins_through_noise(graph, reach, members, joins, buffers, runner)
}
