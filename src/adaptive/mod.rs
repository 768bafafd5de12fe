//! The adaptive method: sparse Ward merges, then ECS with weights that have no unit.

use crate::config::Config;
use crate::ecs::{Affinity, Connection, Join, Merged, Pairs};
use crate::error::Result;
use crate::graph::{squared_distance, Graph};
use crate::hooks::{Runner, Stage};
use crate::scratch::Arena;
use crate::sets::{Sets, NONE};
use crate::tree::Shape;

pub(crate) struct Settings {
    shape: Shape,
    pub k: usize,
    subclusters: usize,
    randomness: f32,
}

impl Settings {
    pub fn new(shape: Shape, config: &Config) -> Self {
        let points = shape.points;
        let default_k = (3 * points.max(2).ilog2() as usize / 2).clamp(2, 12);
        let k = if config.neighbors > 0 {
            config.neighbors
        } else {
            default_k
        };
        let wanted = if config.subclusters > 0 {
            config.subclusters
        } else {
            points.isqrt()
        };
        Self {
            shape,
            k: k.min(points.saturating_sub(1)),
            subclusters: wanted.max(config.clusters).min(points),
            randomness: config.randomness,
        }
    }

    pub fn max_subclusters(&self) -> usize {
        self.subclusters
            .max(self.shape.points / (self.k.min(5) + 1))
    }

    fn max_pairs(&self) -> usize {
        self.shape.points / 3 + 64
    }
}

type Greedy<'a> = (&'a mut [f32], &'a mut [f32], &'a mut [f32], &'a mut [u32]);

fn carve_greedy<'a>(arena: &mut Arena<'a>, Shape { points, dim, .. }: Shape) -> Greedy<'a> {
    (
        arena.take_table(points, dim),
        arena.take(points),
        arena.take(points),
        arena.take(points),
    )
}

fn carve_merge<'a>(
    arena: &mut Arena<'a>,
    settings: &Settings,
    subclusters: usize,
) -> (Pairs<'a>, Sums<'a>, &'a mut [u32], &'a mut [u32]) {
    let pairs = settings.max_pairs();
    let sums = Sums {
        connections: arena.take(pairs),
        anchors: arena.take(pairs),
        randomness: settings.randomness,
    };
    (
        Pairs::carve(arena, subclusters, pairs),
        sums,
        arena.take(subclusters),
        arena.take(settings.shape.points),
    )
}

pub(crate) fn scratch_size(settings: &Settings) -> usize {
    Arena::measure(|arena| carve_greedy(arena, settings.shape)).max(Arena::measure(|arena| {
        carve_merge(arena, settings, settings.max_subclusters())
    }))
}

pub(crate) fn run(
    graph: Graph<'_>,
    settings: &Settings,
    subcluster_of: &mut [u32],
    joins: &mut [Join],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<Merged> {
    runner.begin(Stage::Greedy, 0.0, 1.0)?;
    let (points, dim) = (graph.len(), graph.dim);
    let (centres, sizes, costs, partners) = carve_greedy(&mut arena.phase(), settings.shape);
    centres.copy_from_slice(graph.coordinates);
    sizes.copy_from_slice(graph.weights);
    let mut sets = Sets::singletons(subcluster_of);
    let (mut count, mut before) = (points, usize::MAX);
    while count > settings.subclusters && count < before {
        before = count;
        runner.report(points - count, points)?;
        costs.fill(f32::INFINITY);
        partners.fill(NONE);
        for point in 0..points {
            for &other in graph.neighbors_of(point).iter().take(5) {
                let (a, b) = (sets.root(point as u32) as usize, sets.root(other) as usize);
                if a != b {
                    let gap =
                        squared_distance(&centres[a * dim..][..dim], &centres[b * dim..][..dim]);
                    let cost = gap * (sizes[a] * sizes[b] / (sizes[a] + sizes[b]));
                    for (from, to) in [(a, b), (b, a)] {
                        if (cost, to as u32) < (costs[from], partners[from]) {
                            (costs[from], partners[from]) = (cost, to as u32);
                        }
                    }
                }
            }
        }
        for a in 0..points {
            let b = partners[a] as usize;
            if count > settings.subclusters && a < b && partners.get(b) == Some(&(a as u32)) {
                sizes[a] += sizes[b];
                for axis in 0..dim {
                    centres[a * dim + axis] +=
                        (centres[b * dim + axis] - centres[a * dim + axis]) * (sizes[b] / sizes[a]);
                }
                sets.join(a as u32, b as u32);
                count -= 1;
            }
        }
    }
    let subclusters = sets.number();

    runner.begin(Stage::Merge, 0.0, 1.0)?;
    let (mut pairs, mut sums, first, next) = carve_merge(&mut arena.phase(), settings, subclusters);
    first.fill(NONE);
    for (point, &subcluster) in subcluster_of.iter().enumerate() {
        next[point] = core::mem::replace(&mut first[subcluster as usize], point as u32);
    }
    let some = |point: u32| (point != NONE).then_some(point as usize);
    let subcluster_of = &*subcluster_of;
    let mut room = settings.max_pairs();
    for (own, &head) in first.iter().enumerate() {
        let members = core::iter::successors(some(head), |&point| some(next[point]));
        let touches = members.flat_map(|point| {
            let sides = graph
                .neighbors_of(point)
                .iter()
                .map(|&other| subcluster_of[other as usize] as usize);
            let is_first = move |&(rank, side): &(usize, usize)| {
                side != own
                    && !graph.neighbors_of(point)[..rank]
                        .iter()
                        .any(|&other| subcluster_of[other as usize] as usize == side)
            };
            sides
                .enumerate()
                .filter(is_first)
                .map(move |(_, side)| (side, (point, side)))
        });
        let room_left = core::cell::Cell::new(room);
        pairs.connect(
            own,
            touches.take_while(|_| room_left.get() > 0),
            |(point, side), pair, is_new| {
                if is_new {
                    room_left.set(room_left.get() - 1);
                    (sums.connections[pair], sums.anchors[pair]) =
                        (Connection::default(), [own as u32, side as u32]);
                }
                let connection = &mut sums.connections[pair];
                let spacing = graph.spacing[point].max(f32::MIN_POSITIVE);
                connection.linkage.points += 1.0;
                connection.linkage.density += 1.0;
                for other in graph
                    .neighbors_of(point)
                    .iter()
                    .map(|&other| other as usize)
                {
                    let weight = 1.0 / (1.0 + graph.distance(point, other) / spacing);
                    let category = if subcluster_of[other] as usize == side {
                        &mut connection.linkage
                    } else {
                        connection.internal.points += 1.0;
                        connection.internal.density += (spacing / graph.spacing[other]).min(1e6);
                        &mut connection.internal
                    };
                    category.edges += 1.0;
                    category.edge_weight += weight;
                    connection.squared_weight += weight * weight;
                }
            },
        );
        room = room_left.get();
    }
    let joins = &mut joins[..subclusters.saturating_sub(1)];
    Ok(Merged {
        subclusters,
        joins: pairs.merge_all(&mut sums, joins, runner)?,
    })
}

struct Sums<'a> {
    connections: &'a mut [Connection],
    anchors: &'a mut [[u32; 2]],
    randomness: f32,
}

impl Affinity for Sums<'_> {
    const USES_CLUSTERS: bool = false;

    fn score(&mut self, pair: usize, _clusters: [usize; 2]) -> f32 {
        self.connections[pair].terms(self.randomness).similarity
    }

    fn merge(&mut self, pair: usize, _clusters: [usize; 2], score: f32) -> Join {
        let terms = self.connections[pair].terms(self.randomness);
        Join {
            anchors: self.anchors[pair],
            score,
            terms,
            ..Join::default()
        }
    }

    fn combine(&mut self, kept: usize, gone: usize) {
        let gone = self.connections[gone];
        self.connections[kept].add(&gone);
    }
}

/// Higher is undone sooner when the count is given. `share` is the size of an average cluster.
pub(crate) fn split_merit(join: &Join, share: f32) -> f32 {
    (join.sizes[0].min(join.sizes[1]) / share).min(0.25) / (join.score + 0.01)
}

/// Whether the automatic cut undoes the join.
pub(crate) fn is_significant(join: &Join) -> bool {
    join.score <= 0.1
}
