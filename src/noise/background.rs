//! Decides whether a plateau is background, and which points rise above it.
//!
//! Linked points that are denser than the plateau form clumps, and a clump is a cluster if chance
//! cannot explain it. A sparse cluster makes a plateau too, but it lies beside the dense ones,
//! whereas background lies all around them. Densities here are logs, with the plateau's at 0.

use super::islands::Summit;
use super::plateau::{finite_length, Plateau};
use super::repeats::Repeats;
use super::{Buffers, Total, OUTLIER_BIT};
use crate::api::error::Result;
use crate::lanes::{greater, lesser};
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::support::disjoint_sets::DisjointSets;
use crate::support::maths::{exp, ln};

/// Density is taken from this many neighbours, so that a small cluster shows whatever K is.
const NEAR: usize = 6;
/// Above this density a point is part of a clump: 2.5 times the plateau's.
const CLUMP_DENSITY: f32 = 0.9;
/// Below this density a point is in a valley, which parts one stretch of plateau from the next.
const VALLEY_DENSITY: f32 = -1.85;
/// Each point of a clump adds its density above this to the clump's evidence.
const EVIDENCE_BASE: f32 = 0.7;
/// A clump is a cluster if its evidence is above ln N and this, which chance seldom gives.
const CHANCE_EVIDENCE: f32 = 1.5;
/// The bar falls by this times the log of the number of likely clumps, as in control of the false
/// discovery rate: among many clusters, one more faint clump is more likely real.
const BAR_FALL: f32 = 1.5;
/// A clump is likely if its evidence is above ln N and this. Chance gives about one such clump.
const LIKELY_EVIDENCE: f32 = -2.9;
/// A clump's strength is its evidence over this higher base. The middle of a lone or sparse cluster
/// is a wide clump, but too low to have any.
const STRENGTH_BASE: f32 = 1.35;
/// Among N points, few chance clumps have more strength than ln N and this.
const CHANCE_STRENGTH: f32 = -4.9;
/// There are clusters if the clumps' strengths beyond chance add up to more than `LEAST_STRENGTH`,
/// and `LONE_STRENGTH` divided by their number: one bump is more easily luck than many.
const LEAST_STRENGTH: f32 = 4.0;
const LONE_STRENGTH: f32 = 10.0;
/// A clump is sure with this much strength beyond chance, or if it is a major one.
const SURE_STRENGTH: f32 = 10.0;
/// A clump or a stretch of plateau is a major one if it has this share of the greatest.
const MAJOR: f32 = 0.45;
/// About this share of K points have a given small clump among their neighbours.
const SHORE_PER_NEIGHBOR: f32 = 0.75;
/// Of a thin background, at most about this share is on the shore.
const MOST_ON_SHORE: f32 = 0.55;
/// The share of a full shore that background must have. A cluster that lies against one side has less.
const LEAST_SHORE: f32 = 0.6;
/// The points that chance may take from a small cluster's shore.
const SHORE_BY_CHANCE: f32 = 1.5;
/// Points beside a steep cluster seem dense, as their neighbours are in it. So where a clump's mean
/// density is above `STEEP`, its edge moves up by `EDGE_RISE` of the difference.
const STEEP: f32 = 1.7;
const EDGE_RISE: f32 = 0.3;

/// Sets `OUTLIER_BIT` on the background and returns true, or returns false if there is none.
/// `buffers.logs` holds the log spacings at first, and is overwritten.
pub(super) fn mark(
    graph: &Graph<'_>,
    repeats: Repeats,
    plateau: Plateau,
    (summits, subcluster_of): (&mut [Summit], &mut [u32]),
    buffers: &mut Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<bool> {
    measure_density(graph, repeats, plateau, buffers.logs, runner)?;
    let regions = Regions::find(graph, repeats, plateau.dimension, buffers, runner)?;
    if !regions.plateau_surrounds_clusters(graph, plateau.dimension) {
        return Ok(false);
    }
    let least_evidence = regions.least_evidence();
    for (point, subcluster) in subcluster_of.iter_mut().enumerate() {
        if regions.is_in_cluster(point, least_evidence) {
            let (clump, density) = (regions.region_of[point], regions.density[point]);
            summits[*subcluster as usize].offer(clump, density);
        } else if !repeats.is_pile(graph.weights[point]) {
            *subcluster |= OUTLIER_BIT;
        }
    }
    Ok(true)
}

/// Turns each log spacing into the point's density.
fn measure_density(
    graph: &Graph<'_>,
    repeats: Repeats,
    plateau: Plateau,
    logs: &mut [f32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let mut on_plateau = Total::default();
    let mut base = None;
    for (point, log) in logs.iter_mut().enumerate() {
        stay_responsive(runner, point)?;
        let (_, log_mass) = repeats.mass(graph, point);
        let is_on_plateau = plateau.holds(plateau.dimension * *log - log_mass);
        let lengths = (0..graph.k.min(NEAR)).map(|rank| finite_length(graph, point, rank));
        *log = log_mass - plateau.dimension * ln(lengths.sum());
        if is_on_plateau {
            // Counted from one of them, the logs stay small enough to add up in `f32`.
            on_plateau.add(*log - *base.get_or_insert(*log));
        }
    }
    let level = base.unwrap_or(0.0) + on_plateau.mean();
    logs.iter_mut().for_each(|log| *log -= level);
    Ok(())
}

/// Lets the caller cancel a long loop.
#[inline]
fn stay_responsive(runner: &mut Runner<'_>, point: usize) -> Result<()> {
    runner.tick(point + 1, 1, 14)
}

#[derive(Clone, Copy, PartialEq)]
enum Zone {
    Valley,
    Plateau,
    Clump,
}

#[inline]
fn zone(density: f32) -> Zone {
    if density > CLUMP_DENSITY {
        Zone::Clump
    } else if density > VALLEY_DENSITY {
        Zone::Plateau
    } else {
        Zone::Valley
    }
}

/// The linked sets of points within each zone: clumps, and stretches of plateau.
struct Regions<'a> {
    density: &'a [f32],
    region_of: &'a [u32],
    /// A clump's sum is its evidence. Any other region's is 0.
    totals: &'a [Total],
    log_points: f32,
}

impl<'a> Regions<'a> {
    fn find(
        graph: &Graph<'_>,
        repeats: Repeats,
        dimension: f32,
        buffers: &'a mut Buffers<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let density = &*buffers.logs;
        let mut sets = DisjointSets::singletons(buffers.parent);
        for (point, &own) in density.iter().enumerate() {
            stay_responsive(runner, point)?;
            // Along a line, chance gaps would break the plateau into pieces if links were few.
            let (own, is_line) = (zone(own), dimension < 2.0);
            let links = match own {
                Zone::Valley => 0,
                Zone::Plateau if is_line => graph.k,
                _ => NEAR,
            };
            for other in graph.neighbors_of(point).take(links) {
                if zone(density[other]) == own {
                    sets.join(point as u32, other as u32);
                }
            }
        }
        let totals = &mut buffers.totals[..sets.number()];
        totals.fill(Total::default());
        for (point, (&own, &region)) in density.iter().zip(&*buffers.parent).enumerate() {
            let total = &mut totals[region as usize];
            match zone(own) {
                Zone::Clump => {
                    // A heavy point counts as several, so that a pile is evidence enough by itself.
                    let copies = (repeats.mass(graph, point).0 as u32).max(1);
                    total.absorb(Total {
                        sum: (own - EVIDENCE_BASE) * copies as f32,
                        count: copies,
                    });
                }
                Zone::Plateau => total.add(0.0),
                Zone::Valley => {}
            }
        }
        Ok(Self {
            density,
            region_of: buffers.parent,
            totals,
            log_points: ln(graph.len() as f32),
        })
    }

    fn region(&self, point: usize) -> Total {
        self.totals[self.region_of[point] as usize]
    }

    /// A clump's strength beyond chance. It is 0 for a weak clump and for any other region.
    fn strength(&self, region: Total) -> f32 {
        let strength = region.sum - (STRENGTH_BASE - EVIDENCE_BASE) * region.count as f32;
        greater(
            lesser(strength - self.log_points - CHANCE_STRENGTH, region.sum),
            0.0,
        )
    }

    /// Whether there are sure clusters, and the plateau lies all around them.
    ///
    /// The shore is the plateau's points that have a neighbour in a cluster. It is compared with the
    /// least that would enclose the clusters: the shell around a ball of their volume. Only major
    /// stretches count, since a cluster's own tail passes through the plateau's level too.
    fn plateau_surrounds_clusters(&self, graph: &Graph<'_>, dimension: f32) -> bool {
        let (mut strong, mut strongest, mut widest) = (Total::default(), 0.0, 0);
        for &region in self.totals {
            let strength = self.strength(region);
            if strength > 0.0 {
                strong.add(strength);
                strongest = greater(strength, strongest);
            } else if region.sum == 0.0 {
                widest = widest.max(region.count);
            }
        }
        if (strong.sum - LEAST_STRENGTH) * strong.count as f32 <= LONE_STRENGTH {
            return false;
        }
        let least_strength = lesser(SURE_STRENGTH, MAJOR * strongest);
        let is_sure = |point: usize| {
            self.density[point] > CLUMP_DENSITY
                && self.strength(self.region(point)) > least_strength
        };
        // In many dimensions all of a background point's neighbours may be in a cluster, so that it
        // forms no stretches.
        let least_width = if widest as usize > graph.k {
            MAJOR * widest as f32
        } else {
            0.0
        };
        // Volume is counted in the plateau's points.
        let (mut volume, mut plateau, mut shore) = (0.0, 0_u32, 0_u32);
        for (point, &density) in self.density.iter().enumerate() {
            if is_sure(point) {
                volume += exp(-density);
            } else if zone(density) == Zone::Plateau
                && self.region(point).count as f32 >= least_width
            {
                plateau += 1;
                shore += u32::from(graph.neighbors_of(point).any(is_sure));
            }
        }
        let k = graph.k as f32;
        let radius = |volume: f32| exp(ln(volume) / dimension);
        let outer_radius = radius(volume) + radius(SHORE_PER_NEIGHBOR * k);
        let shell = exp(ln(outer_radius) * dimension) - volume;
        let full_shore = lesser(shell, MOST_ON_SHORE * (plateau as f32 + k));
        shore as f32 + SHORE_BY_CHANCE >= LEAST_SHORE * full_shore
    }

    fn least_evidence(&self) -> f32 {
        let is_likely = |clump: &&Total| clump.sum > self.log_points + LIKELY_EVIDENCE;
        let likely = self.totals.iter().filter(is_likely).count().max(1);
        self.log_points + CHANCE_EVIDENCE - BAR_FALL * ln(likely as f32)
    }

    fn is_in_cluster(&self, point: usize, least_evidence: f32) -> bool {
        let clump = self.region(point);
        let steepness = greater(clump.mean() + EVIDENCE_BASE - STEEP, 0.0);
        clump.sum > least_evidence && self.density[point] > CLUMP_DENSITY + EDGE_RISE * steepness
    }
}
