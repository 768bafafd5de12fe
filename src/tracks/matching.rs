//! Pairs the clusters of a new model with those of the previous one.
//!
//! Each new point votes for the previous cluster that is nearest to it, if that is within reach. A
//! pair of clusters needs as many votes as half of the smaller one's points. Pairs are then taken
//! best first, and each cluster is taken once. A pair is better the more points it shares and the
//! less they moved. Noise takes no part, and repeated rows count once.

use crate::api::points::Points;
use crate::input::space::{Embedded, Space};
use crate::model::format::Section;
use crate::model::points::PointTable;
use crate::model::{Model, NOISE};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::f32_at;
use crate::support::sort::sort_by;
use crate::tree::nearest::{Query, Window};

/// A search is costly in many dimensions, so in a larger cluster each voter stands for several points.
/// They are taken at even steps in tree order, which spreads them and ignores the order of the rows.
const MOST_VOTERS: u32 = 512;
/// A point has stayed if it is within this share of its previous cluster's width from a point of it.
const STAYED: f32 = 0.1;

/// The models have the same metric and columns, and `points` are the rows of `model`.
pub(super) struct Frames<'a> {
    pub previous: &'a Model<&'a [u8]>,
    pub model: &'a Model<&'a [u8]>,
    pub points: &'a Points<'a>,
    pub max_move: f32,
}

impl Frames<'_> {
    pub fn axes(&self) -> usize {
        self.model.header.shape.dim
    }

    /// As a multiple of the length of a distance of 1, which does not depend on the model.
    pub fn width_in_units(&self, cluster: &Cluster) -> f64 {
        libm::sqrt(cluster.squared_width) / self.previous.space().length_of(1.0)
    }
}

/// A voter that was in the previous model too.
pub(super) struct Stayer {
    pub row: usize,
    pub point: usize,
    pub old: usize,
    pub votes: u32,
}

plain_struct! {
    pub(super) struct Cluster {
        /// Along the axis that is being measured.
        mean: f64,
        /// The mean squared distance between two of its points, in the previous model's coordinates.
        squared_width: f64,
        /// Its distinct points.
        pub points: u32,
        /// Its cluster in the other model, or `NONE`.
        partner: u32,
    }
}

plain_struct! {
    /// The votes of a new cluster for a previous one.
    struct Pair {
        new: u32,
        old: u32,
        votes: u32,
        /// The sum of the voters' squared distances, and later the pair's rank: lower is better.
        cost: f32,
    }
}

pub(super) struct Matching<'a> {
    pub old: &'a mut [Cluster],
    pub new: &'a mut [Cluster],
    pairs: &'a mut [Pair],
}

impl<'a> Matching<'a> {
    pub fn carve(arena: &mut Arena<'a>, rows: usize, clusters: usize) -> Self {
        Self {
            old: arena.take(clusters),
            new: arena.take(clusters),
            pairs: arena.take(rows),
        }
    }

    pub fn run(&mut self, frames: &Frames<'_>, on_stayer: &mut dyn FnMut(Stayer)) {
        let (previous, model) = (frames.previous, frames.model);
        let unit_ratio = previous.space().length_of(1.0) / model.space().length_of(1.0);
        measure(previous, 1.0, self.old);
        measure(model, unit_ratio, self.new);
        self.vote(frames, on_stayer);

        // Points that are next to each other mostly vote alike, which leaves little to sort.
        let pairs = add_up_runs(&mut core::mem::take(&mut self.pairs)[..model.header.shape.points]);
        sort_by(pairs, |a, b| (a.new, a.old) < (b.new, b.old));
        let pairs = add_up_runs(pairs);
        for pair in pairs.iter_mut() {
            pair.cost = cost(
                pair,
                &self.new[pair.new as usize],
                &self.old[pair.old as usize],
            );
        }
        sort_by(pairs, |a, b| a.cost < b.cost);
        for pair in pairs.iter_mut() {
            let (new, old) = (
                &mut self.new[pair.new as usize],
                &mut self.old[pair.old as usize],
            );
            if 2 * pair.votes < new.points.min(old.points) {
                pair.votes = 0;
            } else if new.partner == NONE && old.partner == NONE {
                (new.partner, old.partner) = (pair.old, pair.new);
            }
        }
        self.pairs = pairs;
    }

    /// Each new and previous cluster that have enough votes to pair, best first.
    pub fn overlaps(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let pairs = self.pairs.iter().filter(|pair| pair.votes > 0);
        pairs.map(|pair| (pair.new as usize, pair.old as usize))
    }

    /// The previous cluster that a new one continues.
    pub fn predecessor(&self, cluster: usize) -> Option<usize> {
        let partner = self.new[cluster].partner;
        (partner != NONE).then_some(partner as usize)
    }

    /// Writes a pair for each distinct point of `model`, most of them without a vote.
    fn vote(&mut self, frames: &Frames<'_>, on_stayer: &mut dyn FnMut(Stayer)) {
        let &Frames {
            previous,
            model,
            points,
            max_move,
        } = frames;
        let squared = |distance: f32| {
            let length = previous.space().length_of(distance);
            (length * length) as f32
        };
        // A cluster of a few points has next to no width, but the fit's distances say what is near.
        let near = model.join_distance().max(model.header.mean_distance);
        let (given, least) = (squared(max_move), squared(near));
        let squared_reach = |cluster: &Cluster| {
            if max_move > 0.0 {
                given
            } else {
                least.max(cluster.squared_width as f32)
            }
        };
        let tree = previous.search_tree();
        let (table, mut window) = (previous.point_table(), Window::new());
        self.pairs.fill(Pair::default());
        for member in model.members(Some(points)) {
            let votes = self.new[member.cluster].points.div_ceil(MOST_VOTERS);
            let pair = &mut self.pairs[member.point];
            // The near copies of a point lie apart, so each may try until one has a vote.
            if member.point % votes as usize != 0 || pair.votes > 0 {
                continue;
            }
            pair.new = member.cluster as u32;
            let query = ClusteredPoints {
                space: previous.space(),
                row: Embedded::new(points, previous.metric(), member.row),
                table: &table,
            };
            // The search leaves out a point at exactly its limit.
            let limit = squared_reach(&self.new[member.cluster]) * (1.0 + 2.0 * f32::EPSILON);
            let nearest = tree.nearest(&query, limit.max(f32::MIN_POSITIVE), &mut window);
            if let Some((point, squared_gap)) = nearest {
                let old = table.label(point) as usize;
                if squared_gap <= squared_reach(&self.old[old]) {
                    (pair.old, pair.votes, pair.cost) =
                        (old as u32, votes, squared_gap * votes as f32);
                    if squared_gap <= STAYED * STAYED * self.old[old].squared_width as f32 {
                        let (row, point) = (member.row, member.point);
                        on_stayer(Stayer {
                            row,
                            point,
                            old,
                            votes,
                        });
                    }
                }
            }
        }
    }
}

/// A search from a row that passes over noise.
struct ClusteredPoints<'a> {
    space: Space<'a>,
    row: Embedded<'a>,
    table: &'a PointTable<'a>,
}

impl Query for ClusteredPoints<'_> {
    fn place(&self, first: usize, coordinates: &mut [f32]) {
        self.space.place(&self.row, first, coordinates);
    }

    fn accepts(&self, point: usize) -> bool {
        self.table.label(point) != NOISE
    }
}

/// Counts each cluster's points and finds its width, with the coordinates multiplied by `scale`.
fn measure(model: &Model<&[u8]>, scale: f64, clusters: &mut [Cluster]) {
    let (shape, table) = (model.header.shape, model.point_table());
    let coordinates = model.section(Section::Coordinates);
    clusters.fill(Cluster {
        partner: NONE,
        ..Cluster::default()
    });
    // An axis at a time, so that the scratch does not grow with the axes. This is Welford's update.
    for axis in (0..shape.dim).take_while(|_| shape.points > 0) {
        for cluster in clusters.iter_mut() {
            (cluster.points, cluster.mean) = (0, 0.0);
        }
        for point in 0..shape.points {
            if let Ok(label) = usize::try_from(table.label(point)) {
                let cluster = &mut clusters[label];
                let value = f64::from(f32_at(coordinates, point * shape.dim + axis)) * scale;
                let offset = value - cluster.mean;
                cluster.points += 1;
                cluster.mean += offset / f64::from(cluster.points);
                cluster.squared_width += offset * (value - cluster.mean);
            }
        }
    }
    // Two points lie twice the variance apart.
    for cluster in clusters {
        cluster.squared_width *= 2.0 / f64::from(cluster.points.max(2) - 1);
    }
}

/// Drops the pairs without votes, and joins equal pairs that follow each other.
fn add_up_runs(pairs: &mut [Pair]) -> &mut [Pair] {
    let mut kept = 0;
    for index in 0..pairs.len() {
        let pair = pairs[index];
        match pairs[..kept].last_mut() {
            _ if pair.votes == 0 => {}
            Some(last) if (last.new, last.old) == (pair.new, pair.old) => {
                last.votes += pair.votes;
                last.cost += pair.cost;
            }
            _ => {
                pairs[kept] = pair;
                kept += 1;
            }
        }
    }
    &mut pairs[..kept]
}

/// A pair is better the more of its points it shares, and the less they moved. A move that is small
/// beside the wider cluster hardly counts, so in a split or a merge the share decides.
fn cost(pair: &Pair, new: &Cluster, old: &Cluster) -> f32 {
    let votes = pair.votes as f32;
    let share = 2.0 * votes / (new.points + old.points) as f32;
    let squared_width = new.squared_width.max(old.squared_width) as f32;
    (squared_width + pair.cost / votes) / share
}
