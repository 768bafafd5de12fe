//! The one list of stages.

use super::fit::{Edges, Fit, Joined, Tree};
use super::plan::{carve_tables, Plan};
use super::{copies, merge, outliers, settings::Settings, source::Source, teach};
use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::input::{Output, Sources};
use crate::model::format::Header;
use crate::model::sections::{store, Addresses};
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
use crate::support::disjoint_sets::DisjointSets;
use crate::tree::Shape;

/// What the caller is to get.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Model,
    /// Of rows without weights or promises. They need no outlier scores, unless they mark noise.
    Labels,
}

pub(super) enum Outcome<'r> {
    Done(Header, Addresses),
    /// Start again with near copies in one place.
    Gather(Sources<'r>),
    /// Start again with each row in its own: what looked like copies are small clusters.
    KeepApart(&'r mut [u32]),
}

/// Without `HAS_SETTINGS` they are the defaults, and the code for noise is left out.
pub(super) fn run<'r, const HAS_SETTINGS: bool>(
    source: &impl Source,
    (config, plan, wanted): (&Config, &Plan, Wanted),
    (sources, is_first): (Sources<'r>, bool),
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<Outcome<'r>> {
    let mut arena = arena.phase();
    let mut room = plan.carve(&mut arena);
    let (prepared, limits, point_of_row) =
        source.find_points(config, sources, &mut room.points, &mut arena, runner)?;
    let (shape, mut header) = (prepared.shape, plan.capacity);
    let has_enough = config.least_count() <= shape.points;
    ensure(has_enough, ErrorKind::TooFewPoints)?;
    let settings = Settings::new(shape, header.rows, config, header.neighbors);
    (header.shape, header.neighbors, header.limits) = (shape, settings.k(), limits);
    let (lengths, joined) = carve_tables(&mut arena, &header, config);
    let weights = &mut room.points.weights[..shape.points];
    let fit = &mut Fit {
        config,
        known: source.known(),
        header,
        settings,
        prepared,
        points: Output {
            weights,
            ..room.points
        },
        point_of_row: &mut *point_of_row,
        edges: Edges::default(),
        joined: Joined::default(),
    };
    (fit.edges.lengths, fit.edges.spacing) = (lengths, &mut room.spacing[..shape.points]);
    if !limits.is_one_radius() {
        runner.begin(Step::FIND_NEIGHBORS)?;
        source.find_neighbors(fit, &mut arena, runner)?;
        if is_first {
            if let Some(near) = copies::gather(fit, arena.phase())? {
                let (copy_radius, of_row) = (near.gather(fit.point_of_row), point_of_row);
                return Ok(Outcome::Gather(Sources {
                    of_row,
                    copy_radius,
                }));
            }
        }
        source.prepare_edges(fit, arena.phase(), runner)?;
    }
    if limits.joins() {
        runner.begin(Step::JOIN_POINTS)?;
        let mut sets = DisjointSets::singletons(joined);
        source.join_near_points(fit, &mut sets, arena.phase(), runner)?;
        (fit.joined.count, fit.joined.group_of) = (sets.number(), joined);
    }
    let tree = &mut Tree::default();
    tree.subcluster_of = &mut room.subcluster_of[..shape.points];
    if !merge::grow(source, fit, tree, room.tree, &mut arena, runner)? {
        return Ok(Outcome::KeepApart(point_of_row));
    }

    let (is_kept, mut scored) = (HAS_SETTINGS && wanted == Wanted::Model, None);
    if is_kept || (HAS_SETTINGS && config.noise) {
        if cfg!(feature = "wide") && core::mem::take(&mut fit.edges.is_smoothed) {
            source.restore_edges(fit, runner)?;
        }
        let spacing = scored.insert(outliers::find(fit, tree, arena.phase(), runner)?);
        if let Some(known) = fit.known() {
            teach::run(known, spacing, fit, tree, arena.phase(), runner)?;
        }
        if config.has_distances() && fit.header.neighbors > 0 {
            outliers::honour_distances(fit, tree, arena.phase(), runner)?;
        }
    }
    if is_kept {
        source.finish_points(fit);
    }
    // Labels alone need no coordinates, but the sections must have their sizes.
    fit.header.shape = Shape::new(shape.points, plan.capacity.shape.dim);
    let addresses = [
        fit.points.space.as_ptr().addr(),
        store(fit.points.coordinates),
        store(fit.points.boxes),
        store(scored.unwrap_or(fit.edges.spacing)),
        store(tree.subcluster_of),
        store(tree.leaves.subclusters),
        store(tree.leaves.witnesses),
        store(tree.leaves.lessons),
        store(tree.leaves.listings),
        store(tree.leaves.levels),
        store(tree.joins),
        store(fit.point_of_row),
    ];
    Ok(Outcome::Done(fit.header, addresses))
}
