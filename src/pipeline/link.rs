//! From the graph to the joins, by average linkage. Every point is a sub-cluster.

use super::fit::{entries, Fit, Merged};
use super::settings::is_graph;
use crate::api::{config::Config, error::Result, neighbor_graph::NeighborGraph, points::Points};
use crate::ecs::Join;
use crate::input::space::Space;
use crate::linkage::{by_centres, by_entries, dendrogram::Dendrogram, Merge, Merges};
use crate::model::members::{self, Listing};
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
use crate::support::sort::sort_by;
use crate::tree::Shape;

impl Fit<'_> {
    fn space(&self) -> Space<'_> {
        Space {
            axes: self.header.axes(),
            parameters: self.points.space,
        }
    }
}

/// A join's score is one over its mean distance.
#[inline(never)]
pub(super) fn run<'a>(
    source: &impl Linkable,
    fit: &Fit<'_>,
    subcluster_of: &mut [u32],
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<Merged<'a>> {
    runner.begin(Step::LINK_GROUPS)?;
    let (graph, points) = (fit.graph(), subcluster_of.len());
    (0..)
        .zip(subcluster_of)
        .for_each(|(point, leaf)| *leaf = point);
    let (joins, made) = arena.keep(points.saturating_sub(1), |arena| {
        let mut merges = Merges::new(arena.take::<Merge>(points));
        source.link(fit, &mut merges, arena.phase(), runner)?;
        let (merges, mut dendrogram) = (merges.into_slice(), Dendrogram::carve(arena, points));
        dendrogram.arrange(merges);
        for (index, merge) in merges.iter_mut().enumerate() {
            runner.tick(index + 1, 1, 16)?;
            merge.ends = dendrogram.anchors(index, &graph);
        }
        // The anchors are a spanning tree, so any order is a hierarchy.
        sort_by(merges, |a, b| (a.mean, a.ends) < (b.mean, b.ends));
        let joins: &mut [Join] = arena.take(merges.len());
        for (join, merge) in joins.iter_mut().zip(&*merges) {
            let score = (1.0 / source.distance_of_mean(fit, merge.mean)) as f32;
            *join = Join::default();
            (join.anchors, join.score) = (merge.ends, score.clamp(f32::from_bits(1), f32::MAX));
        }
        Ok(&*joins)
    })?;
    Ok(Merged {
        subclusters: points,
        joins,
        made,
        ..Merged::default()
    })
}

pub(super) fn start_listings(source: &impl Linkable, fit: &Fit<'_>, listings: &mut [Listing]) {
    if fit.config.links() {
        members::start(listings, source.scatters(), fit.point_of_row);
    }
}

/// What average linkage asks of the input.
pub(super) trait Linkable {
    /// Merges the points by average linkage.
    fn link(
        &self,
        fit: &Fit<'_>,
        merges: &mut Merges<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

    /// See `Points::scatters`.
    fn scatters(&self) -> &[f32] {
        &[]
    }

    /// The mean of such a merge, in the caller's unit.
    fn distance_of_mean(&self, fit: &Fit<'_>, mean: f32) -> f64;
}

impl Linkable for Points<'_> {
    fn link(
        &self,
        fit: &Fit<'_>,
        merges: &mut Merges<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let graph = fit.graph();
        let input = by_centres::Input {
            shape: fit.header.shape,
            place: &|centres, variances| {
                centres.copy_from_slice(graph.coordinates);
                for (&scatter, &point) in self.scatters.iter().zip(&*fit.point_of_row) {
                    let centre = &mut centres[point as usize * graph.dim..][..graph.dim];
                    centre.copy_from_slice(graph.point(point as usize));
                    variances[point as usize] = fit.space().to_mean(scatter, centre);
                }
            },
            weights: graph.weights,
            graph: Some(graph),
            config: fit.config,
        };
        by_centres::run(&input, merges, arena, runner)
    }

    fn scatters(&self) -> &[f32] {
        self.scatters
    }

    fn distance_of_mean(&self, fit: &Fit<'_>, mean: f32) -> f64 {
        fit.space().distance_of(libm::sqrt(mean.into()))
    }
}

impl Linkable for NeighborGraph<'_> {
    fn link(
        &self,
        fit: &Fit<'_>,
        merges: &mut Merges<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        by_entries::run(
            &entries(self, fit),
            fit.points.weights,
            merges,
            arena,
            runner,
        )
    }

    fn distance_of_mean(&self, _: &Fit<'_>, mean: f32) -> f64 {
        self.distance(mean)
    }
}

pub(super) fn scratch_size(shape: Shape, config: &Config, most_k: usize) -> usize {
    let merging = match is_graph(shape) {
        true => by_entries::scratch_size(shape.points, most_k),
        false => by_centres::scratch_size(shape, config),
    };
    let joining = Arena::measure(|arena| {
        (
            Dendrogram::carve(arena, shape.points),
            arena.take::<Join>(shape.points),
        )
    });
    Arena::measure(|arena| arena.take::<Merge>(shape.points)).saturating_add(merging.max(joining))
}
