//! Which points are noise, and each point's outlier score. `docs/noise.md` has the whole story.
//!
//! Noise is an even background if the data has one, and otherwise the strays far from any cluster.
//!
//! The score is a point's spacing over the typical spacing of the body that it belongs to. The
//! bodies are the clusters of the method's default cut, with fragments joined to them. So a stray is
//! never its own measure, and the scores stay the same when the model is cut again.

mod background;
mod histogram;
pub(crate) mod islands;
mod plateau;
mod repeats;
mod strays;

use self::plateau::Plateau;
use self::repeats::Repeats;
use crate::adaptive::maths::{exp, ln};
use crate::api::error::Result;
use crate::hierarchy::cut::Cutter;
use crate::hierarchy::Subcluster;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::DisjointSets;

/// The highest score of an ordinary point. Prediction lets no point reach farther than such a one.
pub(crate) const NOISE_LIMIT: f32 = 2.0;

/// Set in the sub-cluster of each point that is noise when the caller asks for noise.
pub(crate) const OUTLIER_BIT: u32 = 1 << 31;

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

/// There are never more sub-clusters than points, so their number does not matter.
pub(crate) fn scratch_size(points: usize, _subclusters: usize) -> usize {
    Arena::measure(|arena| Buffers::carve(arena, points))
}

/// Sets `OUTLIER_BIT` on the noise, and each sub-cluster's reference spacing. Returns whether
/// there is background.
pub(crate) fn score(
    graph: Graph<'_>,
    subclusters: &mut [Subcluster],
    subcluster_of: &mut [u32],
    cutter: Cutter<'_>,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<bool> {
    runner.report(1, 1)?;
    let (graph, buffers) = (&graph, &mut Buffers::carve(arena, graph.len()));
    let repeats = Repeats::new(graph.weights, subclusters);
    let log_unit = take_logs(graph.spacing, buffers.logs);
    let mut has_background = false;
    if let Some(plateau) = Plateau::find(graph, repeats, buffers.logs, buffers.bins) {
        has_background = background::mark(
            graph,
            repeats,
            plateau,
            (subclusters, subcluster_of),
            buffers,
            runner,
        )?;
        take_logs(graph.spacing, buffers.logs);
    }
    average_over_bodies(subclusters, subcluster_of, cutter, buffers);
    if !has_background {
        for (log, &subcluster) in buffers.logs.iter_mut().zip(&*subcluster_of) {
            *log -= subclusters[subcluster as usize].reference_spacing;
        }
        strays::mark(graph, repeats, buffers.logs, subcluster_of, buffers.bins);
    }
    for subcluster in subclusters {
        subcluster.reference_spacing = exp(log_unit + subcluster.reference_spacing);
    }
    Ok(has_background)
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

/// Leaves in each sub-cluster's `reference_spacing` the mean log of its body's points, not counting
/// background. A body with too few others gets the mean of all bodies' points.
fn average_over_bodies(
    subclusters: &mut [Subcluster],
    subcluster_of: &[u32],
    cutter: Cutter<'_>,
    buffers: &mut Buffers<'_>,
) {
    let totals = &mut buffers.totals[..subclusters.len()];
    totals.fill(Total::default());
    for (&subcluster, &log) in subcluster_of.iter().zip(&*buffers.logs) {
        if subcluster & OUTLIER_BIT == 0 {
            totals[subcluster as usize].add(log);
        }
    }
    let mut bodies = DisjointSets::singletons(&mut buffers.parent[..subclusters.len()]);
    cutter.cut_to_bodies(&mut |join| {
        bodies.join(join.anchors[0], join.anchors[1]);
    });
    let mut all = Total::default();
    for index in 0..totals.len() {
        let own = core::mem::take(&mut totals[index]);
        totals[bodies.root(index as u32) as usize].absorb(own);
        all.absorb(own);
    }
    let least = LEAST_BODY[usize::from(subcluster_of.len() >= MANY_POINTS)];
    for (index, subcluster) in subclusters.iter_mut().enumerate() {
        let body = totals[bodies.root(index as u32) as usize];
        subcluster.reference_spacing = if body.count >= least { body } else { all }.mean();
    }
}
