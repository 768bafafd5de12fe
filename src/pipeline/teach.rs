//! The stage that keeps the caller's promises.

use super::fit::{Fit, Tree};
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::{known::Known, neighbor_graph::NeighborGraph, points::Points};
use crate::cut::linked;
use crate::known::{self, told::Told};
use crate::model::taught::keep_promised_points;
use crate::runtime::{hooks::Runner, scratch::Arena};

/// What the caller told with the input.
pub(super) trait Taught {
    fn given_known(&self) -> Option<&Known<'_>>;

    /// None if it tells nothing, and at compile time in a build without the feature.
    #[inline(always)]
    fn known(&self) -> Option<&Known<'_>> {
        let known = self.given_known().filter(|_| cfg!(feature = "known"));
        known.filter(|known| known.rows().next().is_some())
    }
}

impl Taught for Points<'_> {
    fn given_known(&self) -> Option<&Known<'_>> {
        self.known
    }
}

impl Taught for NeighborGraph<'_> {
    fn given_known(&self) -> Option<&Known<'_>> {
        self.known
    }
}

impl<'a> Fit<'a> {
    /// Of sub-clusters. Promises can leave each point in one of its own.
    pub fn room(&self) -> usize {
        match self.known() {
            Some(_) => self.header.shape.points,
            None => self.settings.max_subclusters(),
        }
    }

    /// None at compile time in a build without the feature.
    #[inline(always)]
    pub fn known(&self) -> Option<&'a Known<'a>> {
        self.known.filter(|_| cfg!(feature = "known"))
    }
}

#[inline(never)]
pub(super) fn run(
    known: &Known<'_>,
    spacing: &[f32],
    fit: &mut Fit<'_>,
    tree: &mut Tree<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (graph, joined, leaves) = (fit.graph(), fit.joined.group_of, &mut tree.leaves);
    let told = Told::new(*known, fit.point_of_row, (graph.len(), joined), &mut arena)?;
    let bar = linked::bar_of(fit.header.mean_distance);
    let within = tree.joins[..fit.header.subclusters - 1]
        .iter()
        .filter(|join| join.score > bar);
    let input = known::Input {
        default: match fit.config.links() {
            true => Some(within.count() as u32),
            false => leaves.levels.first().map(|level| level.kept),
        },
        graph,
        spacing,
        limits: fit.header.limits,
        joined,
        least_count: fit.config.least_count(),
        subclusters: fit.header.subclusters,
    };
    let taught = &mut known::Tree {
        subcluster_of: tree.subcluster_of,
        subclusters: leaves.subclusters,
        witnesses: &mut leaves.witnesses[0],
        lessons: leaves.lessons,
        levels: leaves.levels,
        joins: tree.joins,
    };
    let count = known::teach(&input, &told, taught, arena.phase(), runner)?;
    keep_promised_points(&leaves.lessons[..count], tree.subcluster_of);
    let subclusters = &mut leaves.subclusters[..count];
    fit.link(subclusters, tree.subcluster_of, tree.joins, arena);
    Ok(())
}

/// None at compile time in a build without the feature, which refuses promises.
#[inline(always)]
pub(super) fn if_built<'a, 'b>(known: Option<&'a Known<'b>>) -> Result<Option<&'a Known<'b>>> {
    ensure(
        cfg!(feature = "known") || known.is_none(),
        ErrorKind::NotBuilt,
    )?;
    Ok(known.filter(|_| cfg!(feature = "known")))
}

/// What is told of the source's `rows`, if it is sound and this build can keep it.
pub(super) fn checked(source: &impl Taught, rows: usize) -> Result<Option<&Known<'_>>> {
    if let Some(known) = if_built(source.given_known())? {
        known.validate(rows)?;
    }
    Ok(source.known())
}

pub(super) fn refuse_skipped(
    known: Option<&Known<'_>>,
    is_skipped: impl Fn(usize) -> bool,
) -> Result<()> {
    match known.and_then(|known| known.rows().find(|&row| is_skipped(row))) {
        Some(row) => Err(Error::at_row(ErrorKind::KnownRowSkipped, row)),
        None => Ok(()),
    }
}

/// Keeps near copies from being gathered against a promise.
pub(super) fn keep_told_points(
    fit: &Fit<'_>,
    place_of: &mut [u32],
    are_on_tracks: bool,
    mut arena: Arena<'_>,
) -> Result<()> {
    if let Some(&known) = fit.known() {
        let told = Told::new(known, fit.point_of_row, (place_of.len(), &[]), &mut arena)?;
        // On a track, a point can lie nearer to the next group's place than to its own.
        known::copies::free_told_points(&told, place_of, are_on_tracks, arena);
    }
    Ok(())
}

/// Of `keep_told_points` and of `run`.
pub(super) fn scratch_sizes(known: &Known<'_>, points: usize, subclusters: usize) -> [usize; 2] {
    let promises = known::promises_size(points, known.cannot_link.len());
    let sizes = [
        known::copies::scratch_size(points),
        known::scratch_size(points, subclusters),
    ];
    sizes.map(|size| size.saturating_add(promises))
}
