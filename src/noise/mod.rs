//! Which points are noise, and the measure for outlier scores. `docs/noise.md` says what users get.
//!
//! A cluster ends where it sinks into the background, or else where its own points run out. All goes
//! by the default cut, so nothing here changes when the model is cut again.

mod background;
mod clumps;
pub(crate) mod islands;
mod strays;
mod survey;
#[cfg(test)]
mod tests;
pub(crate) mod within_limits;

pub(crate) use survey::Input;

use self::survey::Survey;
use crate::api::error::Result;
use crate::hierarchy::{Subcluster, OUTLIER_BIT};
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::support::{disjoint_sets::NONE, maths::exp};

#[derive(Clone, Copy)]
pub(crate) struct Findings<'a> {
    /// The ratio of a spacing to its reference at which strays begin.
    pub limit: f32,
    pub spacing: &'a [f32],
    /// Each point's island or `NONE`. It is empty without background.
    pub island_of: &'a [u32],
}

pub(crate) fn scratch_size(points: usize, subclusters: usize) -> usize {
    let surveying = Arena::measure(|arena| survey::carve(arena, subclusters))
        .saturating_add(Arena::measure(|arena| background::carve(arena, points)));
    let parting = Arena::measure(|arena| islands::carve(arena, points, subclusters));
    let findings = Arena::measure(|arena| (arena.take::<f32>(points), arena.take::<u32>(points)));
    findings.saturating_add(surveying.max(parting))
}

/// Sets `OUTLIER_BIT` on the noise, and each sub-cluster's reference spacing.
pub(crate) fn find<'a>(
    input: Input<'_>,
    subclusters: &mut [Subcluster],
    subcluster_of: &mut [u32],
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<Findings<'a>> {
    let points = subcluster_of.len();
    let (values, island_of) = (arena.take(points), arena.take(points));
    let arena = &mut arena.phase();
    let mut survey = Survey::new(input, subcluster_of, (values, island_of), arena, runner)?;
    let islands = background::find(&survey, island_of, arena, runner)?;
    for (point, _) in islands.iter().enumerate().filter(|it| *it.1 == NONE) {
        // A point that has joined its body before that meets another is no background.
        let (body, own) = (survey.body(point), survey.values[point]);
        let is_kept = body.typical < body.meeting && own + 1.0 < body.meeting;
        survey.subcluster_of[point] |= OUTLIER_BIT * u32::from(!is_kept);
    }
    let limit = exp(strays::mark(&mut survey) / survey.dimension);
    for (subcluster, &body) in subclusters.iter_mut().zip(survey.body_of) {
        subcluster.reference_spacing = survey.spacing_at(survey.bodies[body as usize].typical);
    }
    (0..points).for_each(|point| survey.values[point] = survey.spacing_at(survey.values[point]));
    Ok(Findings {
        limit,
        spacing: values,
        island_of: islands,
    })
}
