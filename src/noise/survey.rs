//! Measures each point's sparsity: the log of the volume that it has to itself. A difference of 1 is a
//! factor of e in density, and chance gives about the same differences in any dimension.

use crate::api::{config::Config, error::Result};
use crate::cut::{rules, Choice};
use crate::hierarchy::{rows_of, OUTLIER_BIT};
use crate::lanes::{greater, lesser};
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::DisjointSets;
use crate::support::maths::{exp, ln};

/// The volume is taken from the mean distance to this many neighbours.
const NEAR: usize = 6;
/// A small group has fewer mates than that. So a point is no sparser than its last mate says, plus
/// the log of its body's points over this.
const SMALL_BODY: f32 = 4.0;
/// A point counts for at most this many typical ones. With more rows than that it is a pile.
const MOST_MASS: f32 = 4.5;
/// Among more points only the ratios of weights make a pile, so repeating every row changes nothing.
const FEW_POINTS: usize = 200;

plain_struct! {
    /// A cluster of the default cut.
    pub(super) struct Body {
        points: f32,
        /// The least sparsity at which it touches another, less what chance explains.
        pub meeting: f32,
        /// The mean sparsity of its members, and their sums while that is sought.
        pub typical: f32,
        pub mass: f32,
        pub sum: f32,
    }
}

pub(crate) struct Input<'a> {
    pub graph: Graph<'a>,
    pub default_cut: &'a Choice<'a>,
    pub least_group: usize,
    /// The rows in a weight of 1.
    pub weight_unit: f64,
}

pub(super) struct Survey<'a> {
    pub graph: Graph<'a>,
    pub values: &'a mut [f32],
    pub subcluster_of: &'a mut [u32],
    pub body_of: &'a [u32],
    pub bodies: &'a mut [Body],
    pub dimension: f32,
    pub least_pile: f32,
    /// The log of the spacing whose sparsity is 0.
    log_unit: f32,
    typical_weight: f32,
}

pub(super) fn carve<'a>(arena: &mut Arena<'a>, count: usize) -> (&'a mut [u32], &'a mut [Body]) {
    (arena.take(count), arena.take(count))
}

impl<'a> Survey<'a> {
    pub fn new<'b: 'a>(
        input: Input<'a>,
        subcluster_of: &'a mut [u32],
        (values, spare): (&'a mut [f32], &mut [u32]),
        arena: &mut Arena<'b>,
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let (graph, default_cut) = (input.graph, input.default_cut);
        let (body_of, bodies) = carve(arena, default_cut.header.subclusters);
        let mut sets = DisjointSets::singletons(body_of);
        let keep = &mut |[a, b]: [u32; 2]| _ = sets.join(a, b);
        rules::choose_bodies(default_cut, &const { Config::new() }, keep);
        let bodies = &mut bodies[..sets.number()];
        // With nothing to stand apart from, a lone body may be mostly background.
        let meeting = if bodies.len() > 1 { f32::MAX } else { f32::MIN };
        bodies.fill(Body::default());
        bodies.iter_mut().for_each(|body| body.meeting = meeting);
        for &subcluster in &*subcluster_of {
            bodies[body_of[subcluster as usize] as usize].points += 1.0;
        }
        let mean_log = |of: &[f32]| graph.mean_of(&|it| ln(of[it]));
        let typical_weight = exp(mean_log(graph.weights));
        let row = f32::from(graph.len() < FEW_POINTS) * rows_of(1.0, input.weight_unit);
        let mut this = Self {
            graph,
            values: &mut [],
            subcluster_of,
            body_of,
            bodies,
            dimension: graph.local_dimension(),
            least_pile: MOST_MASS * lesser(typical_weight, 1.0 / row),
            log_unit: mean_log(graph.spacing),
            typical_weight,
        };
        runner.fill(values, |point| {
            this.of_point(point, input.least_group as f32)
        })?;
        this.values = values;
        // Few points touch another body, and threads can look for those.
        runner.fill(spare, |point| {
            let own = this.index(point);
            u32::from(graph.neighbors_of(point).any(|it| this.index(it) != own))
        })?;
        for (point, &touches) in spare.iter().enumerate() {
            if touches != 0 {
                this.note_meetings(point);
            }
            let body = &mut this.bodies[this.index(point)];
            body.typical += this.values[point] / body.points;
        }
        Ok(this)
    }

    fn of_point(&self, point: usize, least_group: f32) -> f32 {
        let (graph, near) = (&self.graph, NEAR.min(self.graph.k));
        let length = |rank| graph.finite_length(point, rank);
        // The last mate is the neighbour that completes the least group.
        let pair = self.mass(point) + self.mass(graph.neighbor(point, 0));
        let last_mate = length(usize::from(pair < least_group - 0.5).min(near - 1));
        let slack = greater(ln(self.body(point).points / SMALL_BODY), 0.0);
        let mean = (0..near).map(length).sum::<f32>() / near as f32;
        let own = lesser(self.of_length(mean), self.of_length(last_mate) + slack);
        own - ln(graph.weights[point] / self.typical_weight)
    }

    fn note_meetings(&mut self, point: usize) {
        let (graph, own) = (self.graph, self.index(point));
        for (rank, other) in graph.neighbors_of(point).enumerate() {
            if self.index(other) != own {
                let step = self.of_length(graph.length(point, rank));
                // On a line one wide step parts a cloud by chance. In more dimensions there is a way round.
                let chance = 1.0 / self.dimension;
                let level = greater(greater(self.values[point], self.values[other]), step) - chance;
                for &body in &[own, self.index(other)] {
                    self.bodies[body].meeting = lesser(self.bodies[body].meeting, level);
                }
            }
        }
    }

    fn of_length(&self, length: f32) -> f32 {
        self.dimension * (ln(length) - self.log_unit)
    }

    pub fn spacing_at(&self, sparsity: f32) -> f32 {
        exp(self.log_unit + sparsity / self.dimension)
    }

    pub fn mass(&self, point: usize) -> f32 {
        lesser(self.graph.weights[point] / self.typical_weight, MOST_MASS)
    }

    pub fn index(&self, point: usize) -> usize {
        self.body_of[(self.subcluster_of[point] & !OUTLIER_BIT) as usize] as usize
    }

    pub fn body(&self, point: usize) -> &Body {
        &self.bodies[self.index(point)]
    }
}
