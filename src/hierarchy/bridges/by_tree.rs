//! Finds the gaps between components by searching the k-d tree.
//!
//! One point of each sub-cluster looks for the nearest other component, and the best pair is then
//! tightened from both ends, so a gap is exact for convex groups and right to within a sub-cluster's
//! width for any.
//!
//! In many dimensions each such search can scan all points. Then the scouts are compared with each
//! other instead, and a gap is that between two of them.

use super::Bridges;
use crate::api::error::Result;
use crate::ecs::Gap;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::tree::nearest::{Query, Tree, Window};
use crate::tree::{Node, Shape};

/// How often the ends of a gap take turns to move closer to each other.
const TIGHTENINGS: usize = 3;
/// From this dimension on, the tree is given up once a search needs more than these many leaves.
const LEAST_WIDE_DIM: usize = 16;
const MOST_WIDE_LEAVES: usize = 16;

/// What a run asks of its bridges.
#[derive(Clone, Copy)]
pub(crate) struct Demands {
    /// The square of each gap is below this.
    pub limit: f32,
    /// Whether to search the tree however long that takes.
    pub is_exact: bool,
}

impl Gap {
    fn offer(&mut self, squared_length: f32, ends: [u32; 2]) {
        if squared_length < self.squared_length {
            *self = Self {
                squared_length,
                ends,
            };
        }
    }
}

pub(crate) struct Buffers<'a> {
    /// A point of each sub-cluster.
    scouts: &'a mut [u32],
    /// The component that holds all of a node's points, or `NONE`.
    sole_component: &'a mut [u32],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, shape: Shape, subclusters: usize) -> Self {
        Self {
            scouts: arena.take(subclusters),
            sole_component: arena.take(shape.nodes()),
        }
    }
}

pub(crate) fn build(
    tree: Tree<'_>,
    bridges: &mut Bridges<'_>,
    Demands { limit, is_exact }: Demands,
    Buffers {
        scouts,
        sole_component,
    }: Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let subcluster_of = bridges.subcluster_of;
    for (point, &subcluster) in subcluster_of.iter().enumerate() {
        scouts[subcluster as usize] = point as u32;
    }
    let mut window = Window::new();
    let may_give_up = cfg!(feature = "wide") && !is_exact && tree.shape.dim >= LEAST_WIDE_DIM;
    let leaves = if may_give_up {
        MOST_WIDE_LEAVES
    } else {
        usize::MAX
    };
    let mut uses_tree = true;
    bridges.build_in_rounds(limit, &mut |component_of, gaps| {
        let component_of_point = |point: usize| component_of[subcluster_of[point] as usize];
        mark_sole_components(tree.shape, &component_of_point, sole_component);
        let mut closer = |from: u32, component: u32, inside: bool, limit: f32| {
            let probe = Probe {
                tree,
                from,
                component,
                inside,
                component_of_point,
                sole_component,
            };
            tree.nearest_within(&probe, limit, leaves, &mut window)
        };

        for (turn, (&scout, &component)) in scouts.iter().zip(component_of).enumerate() {
            if !uses_tree {
                break;
            }
            runner.tick(turn, scouts.len(), 4)?;
            let gap = &mut gaps[component as usize];
            let outcome = closer(scout, component, false, gap.squared_length);
            uses_tree = !may_give_up || outcome.is_certain;
            if let Some((point, length)) = outcome.nearest {
                gap.offer(length, [scout, point as u32]);
            }
        }
        if !uses_tree {
            compare_scouts(tree, scouts, component_of, gaps, runner)?;
        }
        for (component, gap) in (0..)
            .zip(gaps.iter_mut())
            .filter(|(_, gap)| gap.ends[0] != NONE)
        {
            runner.report(1, 1)?;
            for turn in 0..if uses_tree { TIGHTENINGS } else { 0 } {
                let moving = turn % 2;
                let Some((point, length)) = closer(
                    gap.ends[1 - moving],
                    component,
                    moving == 0,
                    gap.squared_length,
                )
                .nearest
                else {
                    break;
                };
                (gap.ends[moving], gap.squared_length) = (point as u32, length);
            }
        }
        Ok(())
    })
}

/// Narrows each component's gap to the nearest pair of scouts. So that the pairs are in proportion
/// to the points, only some scouts take part, but one of each component at least.
fn compare_scouts(
    tree: Tree<'_>,
    scouts: &[u32],
    component_of: &[u32],
    gaps: &mut [Gap],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let stride = scouts.len().div_ceil(2 * tree.shape.points.isqrt());
    let chosen = || {
        let all = scouts.iter().zip(component_of).enumerate();
        all.filter(|&(turn, (_, &component))| turn % stride == 0 || component as usize == turn)
            .map(|(_, (&scout, &component))| (scout, component as usize))
    };
    let mut window = Window::new();
    for (turn, (scout, component)) in chosen().enumerate() {
        runner.tick(turn, scouts.len(), 4)?;
        window.forget();
        let query = Stored { tree, point: scout };
        for (other, outside) in chosen().take(turn).filter(|other| other.1 != component) {
            let length = tree.squared_distance(&query, other as usize, &mut window);
            gaps[component].offer(length, [scout, other]);
            gaps[outside].offer(length, [other, scout]);
        }
    }
    Ok(())
}

struct Stored<'a> {
    tree: Tree<'a>,
    point: u32,
}

impl Query for Stored<'_> {
    fn place(&self, first: usize, coordinates: &mut [f32]) {
        self.tree.place(self.point as usize, first, coordinates);
    }
}

fn mark_sole_components(
    shape: Shape,
    component_of: &impl Fn(usize) -> u32,
    sole_component: &mut [u32],
) {
    shape.for_each_bottom_up(&mut |node| {
        sole_component[node.index()] = if node.is_leaf() {
            shape
                .points_of(node)
                .map(component_of)
                .reduce(common)
                .unwrap_or(NONE)
        } else {
            let [left, right] = node.children();
            common(sole_component[left.index()], sole_component[right.index()])
        };
    });
}

fn common(a: u32, b: u32) -> u32 {
    if a == b {
        a
    } else {
        NONE
    }
}

/// Asks for the point nearest to `from` that is inside a component, or outside it.
struct Probe<'a, F> {
    tree: Tree<'a>,
    from: u32,
    component: u32,
    inside: bool,
    component_of_point: F,
    sole_component: &'a [u32],
}

impl<F: Fn(usize) -> u32> Query for Probe<'_, F> {
    fn place(&self, first: usize, coordinates: &mut [f32]) {
        self.tree.place(self.from as usize, first, coordinates);
    }

    fn may_accept_in(&self, node: Node) -> bool {
        let sole = self.sole_component[node.index()];
        sole == NONE || (sole == self.component) == self.inside
    }

    fn accepts(&self, point: usize) -> bool {
        ((self.component_of_point)(point) == self.component) == self.inside
    }
}
