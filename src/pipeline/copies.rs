//! Near copies show only in the graph, and whether they are copies at all only once their places
//! are clustered. So a fit may start again, up to twice.

use super::fit::Fit;
use crate::api::error::Result;
use crate::input::NearCopies;
use crate::lanes::lesser;
use crate::neighbors::{self, copies};
use crate::runtime::scratch::Arena;
use crate::support::groups::Groups;

pub(super) fn carve<'a>(arena: &mut Arena<'a>, points: usize) -> [&'a mut [u32]; 2] {
    [arena.take(points), arena.take(points.max(copies::BINS))]
}

#[inline(never)]
pub(super) fn gather<'a>(fit: &Fit<'_>, mut arena: Arena<'a>) -> Result<Option<NearCopies<'a>>> {
    let (graph, config) = (&fit.graph(), fit.config);
    if !config.may_gather_copies() || graph.k == 0 {
        return Ok(None);
    }
    let [place_of, spare] = carve(&mut arena, graph.len());
    let radius = copies::radius(graph, &mut spare[..copies::BINS]);
    let are_on_tracks = cfg!(feature = "wide")
        && radius == 0.0
        && (graph.dim == 0 || neighbors::stores_lengths(fit.header.shape, config))
        && !(1..3).contains(&config.min_cluster_size)
        && copies::are_on_tracks(graph);
    let mut groups = Groups::singletons(place_of);
    match radius {
        0.0 if are_on_tracks => copies::unite_on_tracks(graph, &mut groups),
        0.0 => return Ok(None),
        _ => copies::unite(graph, lesser(radius, graph.longest_step), &mut groups),
    }
    let places = groups.number();
    if places < config.least_points() || !copies::are_copies(place_of, &mut spare[..places]) {
        return Ok(None);
    }
    super::teach::keep_told_points(fit, place_of, are_on_tracks, arena)?;
    Ok(Some(NearCopies {
        radius: (!are_on_tracks).then_some(radius),
        place_of,
        spare,
    }))
}
