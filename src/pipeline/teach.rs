//! The stage that keeps the caller's promises.

use super::fit::{Fit, Tree};
use crate::api::{error::Result, known::Known};
use crate::cut::rules;
use crate::hierarchy;
use crate::known::{self, told::Told};
use crate::model::taught::keep_promised_points;
use crate::runtime::{hooks::Runner, scratch::Arena};

#[inline(never)]
pub(super) fn run(
    known: &Known<'_>,
    spacing: &[f32],
    fit: &mut Fit<'_>,
    tree: &mut Tree<'_>,
    mut arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (graph, joined, leaves) = (fit.graph(), fit.joined.group_of, &mut tree.leaves);
    let told = Told::new(*known, fit.point_of_row, (graph.len(), joined), &mut arena)?;
    let bar = rules::bar_of(fit.header.mean_distance);
    let within = tree.joins[..fit.header.subclusters - 1]
        .iter()
        .filter(|join| join.score > bar);
    let input = known::Input {
        default: match fit.config.links() {
            true => Some(within.count() as u32),
            false => leaves.levels.first().map(|level| level.kept),
        },
        graph,
        spacing,
        limits: fit.header.limits,
        joined,
        least_count: fit.config.least_count(),
        subclusters: fit.header.subclusters,
    };
    let taught = &mut known::Tree {
        subcluster_of: tree.subcluster_of,
        subclusters: leaves.subclusters,
        witnesses: &mut leaves.witnesses[0],
        lessons: leaves.lessons,
        levels: leaves.levels,
        joins: tree.joins,
    };
    let count = known::teach(&input, &told, taught, arena.phase(), runner)?;
    keep_promised_points(&leaves.lessons[..count], tree.subcluster_of);
    fit.weigh(&mut leaves.subclusters[..count], tree.subcluster_of);
    hierarchy::link(
        &mut tree.joins[..count - 1],
        &leaves.subclusters[..count],
        arena,
    );
    fit.header.subclusters = count;
    Ok(())
}
