//! Finds the gaps between components by searching the k-d tree.
//!
//! One point of each sub-cluster, its scout, looks for the nearest other component, and the best pair is
//! then tightened from both ends. So a gap is exact for convex groups, and right to within a
//! sub-cluster's width for any. In many dimensions each such search can scan all points, so the scouts
//! are compared with each other instead.

use super::Bridges;
use crate::api::error::Result;
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::support::disjoint_sets::NONE;
use crate::tree::nearest::{Query, Tree, Window};
use crate::tree::{Node, Shape};

/// How often the ends of a gap take turns to move closer to each other.
const TIGHTENINGS: usize = 3;
/// From this dimension on, the tree is given up once a search needs more than these many leaves.
const LEAST_WIDE_DIM: usize = 16;
const MOST_WIDE_LEAVES: usize = 16;

/// The scouts, and for each node the component that holds all its points, or `NONE`.
pub(crate) fn carve<'a>(arena: &mut Arena<'a>, shape: Shape, count: usize) -> [&'a mut [u32]; 2] {
    [arena.take(count), arena.take(shape.nodes())]
}

/// The square of each gap is below `limit`. `is_exact` searches the tree however long that takes.
pub(crate) fn build(
    tree: Tree<'_>,
    bridges: &mut Bridges<'_>,
    (limit, is_exact): (f32, bool),
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (shape, subcluster_of, window) = (tree.shape, bridges.subcluster_of, &mut Window::new());
    let [scouts, sole] = carve(&mut arena, shape, bridges.subclusters());
    for (point, &subcluster) in (0..).zip(subcluster_of) {
        scouts[subcluster as usize] = point;
    }
    let may_give_up = cfg!(feature = "wide") && !is_exact && shape.dim >= LEAST_WIDE_DIM;
    let leaves = [usize::MAX, MOST_WIDE_LEAVES][usize::from(may_give_up)];
    let mut uses_tree = true;
    bridges.build_in_rounds(limit, &mut |component_of, gaps| {
        let component_at = |point: usize| component_of[subcluster_of[point] as usize];
        let common = |a: u32, b: u32| if a == b { a } else { NONE };
        shape.for_each_bottom_up(&mut |node| {
            let shared = match node.is_leaf() {
                true => shape.points_of(node).map(component_at).reduce(common),
                false => (node.children().iter().map(|it| sole[it.index()])).reduce(common),
            };
            sole[node.index()] = shared.unwrap_or(NONE);
        });
        let probe = |from, component, inside| Probe {
            tree,
            from,
            component,
            inside,
            component_at,
            sole,
        };
        for (turn, (&scout, &component)) in scouts.iter().zip(component_of).enumerate() {
            runner.tick(turn, scouts.len(), 4)?;
            if uses_tree {
                let gap = &mut gaps[component as usize];
                let probe = probe(scout, component, false);
                let outcome = tree.nearest_within(&probe, gap.squared_length, leaves, window);
                uses_tree = !may_give_up || outcome.is_certain;
                (outcome.nearest.iter()).for_each(|it| gap.offer(it.1, [scout, it.0 as u32]));
            }
        }
        if !uses_tree {
            // So that the pairs are in proportion to the points, only some take part, but one of each component.
            let stride = scouts.len().div_ceil(2 * shape.points.isqrt());
            let is_chosen = |&it: &usize| it % stride == 0 || component_of[it] as usize == it;
            for own in (0..scouts.len()).filter(is_chosen) {
                runner.tick(own, scouts.len(), 4)?;
                window.forget();
                let (scout, query) = (scouts[own], probe(scouts[own], NONE, false));
                for other in
                    (0..own).filter(|it| is_chosen(it) && component_of[*it] != component_of[own])
                {
                    let length = tree.squared_distance(&query, scouts[other] as usize, window);
                    gaps[component_of[own] as usize].offer(length, [scout, scouts[other]]);
                    gaps[component_of[other] as usize].offer(length, [scouts[other], scout]);
                }
            }
            return Ok(());
        }
        for (component, gap) in (0..).zip(gaps).filter(|it| it.1.ends[0] != NONE) {
            runner.report(1, 1)?;
            for moving in (0..TIGHTENINGS).map(|turn| turn % 2) {
                let probe = probe(gap.ends[1 - moving], component, moving == 0);
                let outcome = tree.nearest_within(&probe, gap.squared_length, leaves, window);
                let Some((point, length)) = outcome.nearest else {
                    break;
                };
                (gap.ends[moving], gap.squared_length) = (point as u32, length);
            }
        }
        Ok(())
    })
}

/// Asks for the point nearest to `from` that is inside a component, or outside it.
struct Probe<'a, F> {
    tree: Tree<'a>,
    from: u32,
    component: u32,
    inside: bool,
    component_at: F,
    sole: &'a [u32],
}

impl<F: Fn(usize) -> u32> Query for Probe<'_, F> {
    fn place(&self, first: usize, coordinates: &mut [f32]) {
        self.tree.place(self.from as usize, first, coordinates);
    }

    fn may_accept_in(&self, node: Node) -> bool {
        let sole = self.sole[node.index()];
        sole == NONE || (sole == self.component) == self.inside
    }

    fn accepts(&self, point: usize) -> bool {
        ((self.component_at)(point) == self.component) == self.inside
    }
}
