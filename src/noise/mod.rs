//! Which points are noise, and each point's outlier score. `docs/noise.md` has the whole story.
//!
//! Noise is an even background if the data has one, and otherwise the strays far from any cluster.
//!
//! The score is a point's spacing over the typical spacing of the body that it belongs to. The
//! bodies are the clusters of the method's default cut, with fragments joined to them. So a stray is
//! never its own measure, and the scores stay the same when the model is cut again.

mod background;
mod histogram;
mod islands;
mod plateau;
mod repeats;
mod strays;
pub(crate) mod within_limits;

use self::islands::Summit;
use self::plateau::Plateau;
use self::repeats::Repeats;
use crate::api::config::Config;
use crate::api::error::Result;
use crate::cut::{rules, Choice};
use crate::ecs::Join;
use crate::hierarchy::{Subcluster, OUTLIER_BIT};
use crate::model::format::Header;
use crate::model::sections::with_stored;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::DisjointSets;
use crate::support::maths::{exp, ln};

/// The highest score of an ordinary point. Prediction lets no point reach farther than such a one.
pub(crate) const NOISE_LIMIT: f32 = 2.0;

/// The fewest points in a body that is its own measure, among few points and among many.
const LEAST_BODY: [u32; 2] = [2, 4];
const MANY_POINTS: usize = 200;

plain_struct! {
    /// A sum of values, and how many they are.
    struct Total {
        sum: f32,
        count: u32,
    }
}

impl Total {
    fn add(&mut self, value: f32) {
        self.sum += value;
        self.count += 1;
    }

    fn absorb(&mut self, other: Self) {
        self.sum += other.sum;
        self.count = self.count.saturating_add(other.count);
    }

    /// 0 if there are none.
    fn mean(self) -> f32 {
        self.sum / self.count.max(1) as f32
    }
}

struct Buffers<'a> {
    /// For each point, the log of its spacing or density.
    logs: &'a mut [f32],
    /// For sets of points or of sub-clusters.
    parent: &'a mut [u32],
    /// Of each such set, by its root.
    totals: &'a mut [Total],
    bins: &'a mut [f32],
}

impl<'a> Buffers<'a> {
    fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            logs: arena.take(points),
            parent: arena.take(points),
            totals: arena.take(points),
            bins: arena.take(histogram::BINS),
        }
    }
}

pub(crate) fn scratch_size(points: usize, subclusters: usize) -> usize {
    Arena::measure(|arena| {
        (
            Buffers::carve(arena, points),
            arena.take::<Summit>(subclusters),
        )
    })
}

/// Sets `OUTLIER_BIT` on the noise, each sub-cluster's reference spacing, and the links through noise.
pub(crate) fn score(
    (header, graph, kept): (&Header, Graph<'_>, usize),
    subclusters: &mut [Subcluster],
    subcluster_of: &mut [u32],
    joins: &mut [Join],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    runner.report(1, 1)?;
    let (graph, buffers) = (&graph, &mut Buffers::carve(arena, graph.len()));
    let repeats = Repeats::new(graph.weights, subclusters);
    let log_unit = take_logs(graph.spacing, buffers.logs);
    let summits = arena.take(subclusters.len());
    summits.fill(Summit::default());
    let mut has_background = false;
    if let Some(plateau) = Plateau::find(graph, repeats, buffers.logs, buffers.bins) {
        let members = (&mut *summits, &mut *subcluster_of);
        has_background = background::mark(graph, repeats, plateau, members, buffers, runner)?;
        take_logs(graph.spacing, buffers.logs);
    }
    with_stored(joins, |joins| {
        let choice = Choice {
            header,
            joins,
            given_splits: 0,
            kept,
        };
        average_over_bodies(subcluster_of, &choice, buffers)
    });
    for (subcluster, body) in subclusters.iter_mut().zip(&*buffers.totals) {
        subcluster.reference_spacing = exp(log_unit + body.mean());
    }
    if !has_background {
        for (log, &subcluster) in buffers.logs.iter_mut().zip(&*subcluster_of) {
            *log -= buffers.totals[subcluster as usize].mean();
        }
        strays::mark(graph, repeats, buffers.logs, subcluster_of, buffers.bins);
    } else if !header.limits.splits() {
        // With a `split_distance` the mark would force a split, even against a count.
        islands::mark_joins(summits, joins, buffers.parent);
    }
    Ok(())
}

/// Writes the log of each spacing in units of their geometric mean, and returns the unit's log.
fn take_logs(spacing: &[f32], logs: &mut [f32]) -> f32 {
    // Counted from one of them, the logs stay small enough to add up in `f32`.
    let base = spacing.get(spacing.len() / 2).map_or(0.0, |&it| ln(it));
    let mut total = Total::default();
    for (log, &spacing) in logs.iter_mut().zip(spacing) {
        *log = ln(spacing);
        total.add(*log - base);
    }
    let log_unit = base + total.mean();
    logs.iter_mut().for_each(|log| *log -= log_unit);
    log_unit
}

/// Leaves in `totals`, for each sub-cluster, the logs of its body's points, not counting background.
/// A body with too few others gets those of all bodies' points.
fn average_over_bodies(subcluster_of: &[u32], choice: &Choice<'_>, buffers: &mut Buffers<'_>) {
    let totals = &mut buffers.totals[..choice.header.subclusters];
    totals.fill(Total::default());
    for (&subcluster, &log) in subcluster_of.iter().zip(&*buffers.logs) {
        if subcluster & OUTLIER_BIT == 0 {
            totals[subcluster as usize].add(log);
        }
    }
    let mut bodies = DisjointSets::singletons(&mut buffers.parent[..totals.len()]);
    rules::choose_bodies(choice, &const { Config::new() }, &mut |[a, b]| {
        bodies.join(a, b);
    });
    let mut all = Total::default();
    for index in 0..totals.len() {
        let own = core::mem::take(&mut totals[index]);
        totals[bodies.root(index as u32) as usize].absorb(own);
        all.absorb(own);
    }
    let least = LEAST_BODY[usize::from(subcluster_of.len() >= MANY_POINTS)];
    // A root is the lowest member of its body, so it comes last.
    for index in (0..totals.len()).rev() {
        let body = totals[bodies.root(index as u32) as usize];
        totals[index] = if body.count >= least { body } else { all };
    }
}
