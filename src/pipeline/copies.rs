//! Near copies show only in the graph, and whether they are copies at all only once their places
//! are clustered. So a fit may start again, up to twice.

use super::fit::{Fit, Merged};
use super::plan::Settings;
use crate::api::error::Result;
use crate::input::NearCopies;
use crate::known::{copies::free_told_points, told::Told};
use crate::lanes::{greater, lesser};
use crate::levels::piles::{self, Places};
use crate::neighbors::{self, copies, graph::Graph};
use crate::runtime::scratch::Arena;
use crate::support::groups::Groups;
use crate::support::maths::ln;

#[inline(never)]
pub(super) fn gather<'a>(
    fit: &Fit<'_>,
    find_radius: impl FnOnce(&Graph<'_>, &mut [u32]) -> f32,
    mut arena: Arena<'a>,
) -> Result<Option<NearCopies<'a>>> {
    let (graph, config, limits) = (fit.graph(), fit.config, fit.header.limits);
    if !config.may_gather_copies() {
        return Ok(None);
    }
    let (parent, spare) = (
        arena.take(graph.len()),
        arena.take(graph.len().max(copies::BINS)),
    );
    let radius = find_radius(&graph, &mut spare[..copies::BINS]);
    let are_on_tracks = cfg!(feature = "wide")
        && radius == 0.0
        && (graph.dim == 0 || neighbors::stores_lengths(fit.header.shape, config))
        && !(1..3).contains(&config.min_cluster_size)
        && copies::are_on_tracks(&graph);
    if radius == 0.0 && !are_on_tracks {
        return Ok(None);
    }
    let mut groups = Groups::singletons(parent);
    match are_on_tracks {
        true => copies::unite_on_tracks(&graph, limits.longest_step(), &mut groups),
        false => copies::unite(&graph, lesser(radius, limits.longest_step()), &mut groups),
    }
    let (places, of_copies) = copies::count_places(&mut groups, &mut spare[..graph.len()]);
    let are_copies = (config.least_points()..graph.len()).contains(&places)
        && graph.len() - places <= copies::MOST_COPIES * of_copies;
    groups.number();
    if let Some(&known) = fit.known().filter(|_| are_copies) {
        let told = Told::new(known, fit.point_of_row, (graph.len(), &[]), &mut arena)?;
        // On a track, a point can lie nearer to the next group's place than to its own.
        free_told_points(&told, parent, are_on_tracks, arena);
    }
    Ok(are_copies.then_some(NearCopies {
        radius,
        place_of: parent,
        spare,
    }))
}

/// Makes each place a sub-cluster if most rows are in piles. It returns false instead if the places
/// are near copies that turn out to be the clusters.
#[inline(never)]
pub(super) fn open_piles(
    fit: &Fit<'_>,
    subcluster_of: &mut [u32],
    merged: &mut Merged<'_>,
    mut arena: Arena<'_>,
) -> bool {
    let (graph, joined) = (fit.graph(), fit.joined);
    let (Settings::Adaptive(settings), 1..) = (&fit.settings, graph.k) else {
        return true;
    };
    let places = Places {
        graph,
        weight_unit: fit.prepared.weight_unit,
        least_rows: settings.least_group.max(2) as f32,
    };
    let Some(appeal) = places.appeal(merged.dimension, fit.prepared.copy_radius) else {
        return true;
    };
    if fit.prepared.copy_radius > 0.0 {
        let separations = merged.joins[..merged.made].iter().map(|it| -ln(it.score));
        let top = separations.fold(0.0, greater);
        if merged.made + 1 >= merged.subclusters && piles::height(appeal, top) > 0.0 {
            return false;
        }
    }
    let leaves = match joined.count {
        0 => graph.len(),
        groups => groups,
    };
    if graph.len() > settings.most_subclusters || leaves <= merged.subclusters {
        return true;
    }
    let within = leaves - merged.subclusters;
    let joins = (
        &mut merged.joins[..leaves - 1],
        &merged.gaps[..merged.made],
        within,
    );
    let tables = [arena.take(graph.len()), arena.take(graph.len())];
    places.make_leaves((joined.group_of, subcluster_of), joins, tables);
    (merged.subclusters, merged.made, merged.appeal) = (leaves, merged.made + within, appeal);
    true
}
