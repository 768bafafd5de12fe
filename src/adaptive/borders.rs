//! Stage 2 of the adaptive method. The border of two sub-clusters is measured once, from each linkage
//! point's own edges, and borders add up as clusters merge. So no merge looks at a point.

use super::density::{Density, Edges};
use super::maths::exp;
use super::members::Members;
use super::score::{Border, Cluster, Scorer};
use super::{Settings, MAX_K};
use crate::ecs::{Affinity, Join, Pairs};
use crate::error::Result;
use crate::hooks::{Runner, Stage};
use crate::lanes::{lesser, with_dim};
use crate::ranking::Ranking;
use crate::scratch::Arena;
use crate::sets::NONE;

/// An edge's weight falls with its squared length in spacings, up to this. Longer ones are all just gaps.
const LONGEST_SQUARED: f32 = 12.0;

pub(super) struct Buffers<'a> {
    /// The members while the borders are measured, and then the ranking.
    shared: &'a mut [u8],
    pairs: Pairs<'a>,
    clusters: &'a mut [Cluster],
    borders: &'a mut [Border],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, settings: &Settings, subclusters: usize) -> Self {
        let members =
            Arena::measure(|arena| Members::carve(arena, settings.shape.points, subclusters));
        let ranking = Arena::measure(|arena| Ranking::carve(arena, settings.max_pairs()));
        Self {
            shared: arena.take(members.max(ranking)),
            pairs: Pairs::carve(arena, subclusters, settings.max_pairs()),
            clusters: arena.take(subclusters),
            borders: arena.take(settings.max_pairs()),
        }
    }
}

/// Merges until no clusters touch, and returns the number of joins.
pub(super) fn run(
    density: &Density<'_>,
    settings: &Settings,
    subcluster_of: &[u32],
    Buffers {
        shared,
        mut pairs,
        clusters,
        borders,
    }: Buffers<'_>,
    joins: &mut [Join],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    runner.begin(Stage::Merge, 0.0, 0.3)?;
    let mut members = Members::carve(
        &mut Arena::new(shared),
        settings.shape.points,
        clusters.len(),
    );
    members.gather(density, subcluster_of, clusters, runner)?;
    let survey = Survey {
        density,
        subcluster_of,
        members: &members,
        subclusters: clusters.len(),
    };

    runner.begin(Stage::Merge, 0.3, 0.8)?;
    borders.fill(Border::default());
    if !survey.measure_borders(&mut pairs, borders, runner)? {
        pairs.clear();
        borders.fill(Border::default());
        survey.pair_nearest(&mut pairs, borders.len() / settings.touching, runner)?;
        survey.measure_borders(&mut pairs, borders, runner)?;
    }
    let scorer = Scorer::new(density, settings.randomness);
    for (pair, border) in borders[..pairs.len()].iter_mut().enumerate() {
        scorer.finish(border, pairs.clusters_of(pair));
    }

    runner.begin(Stage::Merge, 0.8, 1.0)?;
    let ranking = Ranking::carve(&mut Arena::new(shared), pairs.len());
    pairs.merge_all(
        ranking,
        &mut Merging {
            scorer,
            clusters,
            borders,
        },
        joins,
        runner,
    )
}

struct Survey<'a> {
    density: &'a Density<'a>,
    subcluster_of: &'a [u32],
    members: &'a Members<'a>,
    subclusters: usize,
}

/// One point's edges. Only the first K of each array count.
struct Star {
    edges: Edges,
    subcluster: [u32; MAX_K],
    weight: [f32; MAX_K],
    /// The points along a unit of length at the far end.
    density: [f32; MAX_K],
}

impl Survey<'_> {
    /// Lets each sub-cluster start up to `quota` pairs, along its shortest edges, and then no more.
    fn pair_nearest(
        &self,
        pairs: &mut Pairs<'_>,
        quota: usize,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let graph = self.density.graph;
        for own in 0..self.subclusters {
            runner.tick(own, usize::MAX, 4)?;
            let limit = pairs.len() + quota;
            let mut focus = pairs.focus(own, limit);
            for rank in 0..graph.k {
                for &point in self.members.rim(own) {
                    focus.pair_with(
                        self.subcluster_of[graph.neighbors_of(point as usize)[rank] as usize]
                            as usize,
                    );
                }
            }
        }
        pairs.close();
        Ok(())
    }

    /// Stops and returns false if the pairs are still open to more and run out of room.
    fn measure_borders(
        &self,
        pairs: &mut Pairs<'_>,
        borders: &mut [Border],
        runner: &mut Runner<'_>,
    ) -> Result<bool> {
        let (k, is_open) = (self.density.graph.k.min(MAX_K), pairs.is_open());
        let mut star = Star {
            edges: Edges::new(),
            subcluster: [NONE; MAX_K],
            weight: [0.0; MAX_K],
            density: [0.0; MAX_K],
        };
        for own in 0..self.subclusters {
            runner.tick(own, self.subclusters, 4)?;
            let mut focus = pairs.focus(own, usize::MAX);
            for point in self.members.rim(own).iter().map(|&point| point as usize) {
                with_dim!(self.density.graph.dim, DIM => self.read_star::<DIM>(point, &mut star));
                let mut pending = star.ranks_where(k, |other| other as usize != own);
                while pending != 0 {
                    let other = star.subcluster[pending.trailing_zeros() as usize % MAX_K];
                    let crossing = star.ranks_where(k, |subcluster| subcluster == other);
                    pending &= !crossing;
                    match focus.pair_with(other as usize) {
                        Some(pair) => star.add_to(
                            &mut borders[pair],
                            k,
                            crossing,
                            self.density.heights[point],
                        ),
                        None if is_open => return Ok(false),
                        None => {}
                    }
                }
            }
        }
        Ok(true)
    }

    /// An edge is measured by the spacing at its denser end, so a sparse region hangs only weakly on
    /// a dense one.
    #[inline]
    fn read_star<const DIM: usize>(&self, point: usize, star: &mut Star) {
        let neighbors = self.density.graph.neighbors_of(point);
        self.density.read_edges::<DIM>(point, &mut star.edges);
        let spacing = self.density.spacing(point);
        for (rank, &other) in (0..MAX_K).zip(neighbors) {
            star.subcluster[rank] = self.subcluster_of[other as usize];
            star.weight[rank] = lesser(spacing, self.density.spacing(other as usize));
        }
        for rank in 0..neighbors.len().min(MAX_K) {
            let squared = star.edges.squared_length[rank] / (star.weight[rank] * star.weight[rank]);
            star.weight[rank] = exp(-lesser(squared, LONGEST_SQUARED));
            star.density[rank] = exp(star.edges.height[rank]);
        }
    }
}

impl Star {
    /// A bit for each edge whose far sub-cluster is accepted.
    #[inline]
    fn ranks_where(&self, k: usize, accepts: impl Fn(u32) -> bool) -> u32 {
        (0..k).fold(0, |bits, rank| {
            bits | (u32::from(accepts(self.subcluster[rank])) << rank)
        })
    }

    /// Adds this linkage point, of which the edges in `crossing` cross the border.
    #[inline]
    fn add_to(&self, border: &mut Border, k: usize, crossing: u32, height: f32) {
        let ranks = |mut bits: u32| {
            core::iter::from_fn(move || {
                let rank = (bits != 0).then_some(bits.trailing_zeros() as usize % MAX_K);
                bits &= bits.wrapping_sub(1);
                rank
            })
        };
        let (mut sums, density) = (*border, exp(height));
        let Border {
            connection,
            flux,
            saddle,
            ..
        } = &mut sums;
        for rank in ranks(crossing) {
            let weight = self.weight[rank];
            connection.linkage.edge_weight += weight;
            connection.squared_weight += weight * weight;
            *flux += weight * lesser(density, self.density[rank]);
            *saddle += weight * lesser(height, self.edges.height[rank]);
        }
        for rank in ranks(!crossing & (u32::MAX >> (MAX_K - k))) {
            connection.internal.edge_weight += self.weight[rank];
            connection.squared_weight += self.weight[rank] * self.weight[rank];
            connection.internal.density += self.density[rank];
        }
        let crossing = crossing.count_ones() as f32;
        connection.linkage.points += 1.0;
        connection.linkage.density += density;
        connection.linkage.edges += crossing;
        connection.internal.edges += k as f32 - crossing;
        // An internal point counts once for each edge that leads to it.
        connection.internal.points = connection.internal.edges;
        *border = sums;
    }
}

struct Merging<'a> {
    scorer: Scorer,
    clusters: &'a mut [Cluster],
    borders: &'a mut [Border],
}

impl Affinity for Merging<'_> {
    const USES_CLUSTERS: bool = true;

    fn score(&mut self, pair: usize, [a, b]: [usize; 2]) -> f32 {
        -self
            .scorer
            .separation(&self.borders[pair], &self.clusters[a], &self.clusters[b])
    }

    fn merge(&mut self, pair: usize, [kept, gone]: [usize; 2], score: f32) -> Join {
        let border = &self.borders[pair];
        self.clusters[kept] = self
            .scorer
            .union(border, &self.clusters[kept], &self.clusters[gone]);
        self.scorer.join(border, -score)
    }

    fn combine(&mut self, kept: usize, gone: usize) {
        let gone = self.borders[gone];
        self.borders[kept].add(&gone);
    }
}
