//! Threads work out each point's part in its borders, and one adds those up in the order of the points.
//! So the sums round as they do on one thread.

use core::ops::Range;

use super::{border_with, Border, LinkagePoint, Pairs, Survey};
use crate::api::error::Result;
use crate::runtime::{hooks::Runner, parallel::MAX_BATCH};

/// The least and the most parts that a task has room for. The least are more than a point can have.
const TASK_PARTS: [usize; 2] = [48, 1024];

/// How far a task got.
#[derive(Clone, Copy, Default)]
struct Written {
    points: usize,
    parts: usize,
}

/// The parts wait at the end of `borders`, so it stops when pairs may need that room. Returns how
/// many of the listed points it has measured.
#[inline(never)]
pub(super) fn measure<const DIM: usize>(
    survey: &Survey<'_>,
    pairs: &mut Pairs<'_>,
    borders: &mut [Border],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let (listed, mut done, mut parts_a_point) = (survey.subcluster_of.len(), 0, 1);
    while done < listed {
        // Each part may add a pair, so they get half of what is free.
        let room = ((borders.len() - pairs.len()) / 2 / MAX_BATCH).min(TASK_PARTS[1]);
        if room < TASK_PARTS[0] {
            break;
        }
        runner.report(done, listed)?;
        let (borders, waiting) = borders.split_at_mut(borders.len() - room * MAX_BATCH);
        let run = room.div_ceil(parts_a_point);
        let mut written = [Written::default(); MAX_BATCH];
        let starts = (done..listed).step_by(run);
        let runs = starts.map(|first| first..listed.min(first + run));
        let tasks = runs.clone().zip(waiting.chunks_mut(room)).zip(&mut written);
        runner.for_each(tasks, |((places, parts), written)| {
            *written = write_parts::<DIM>(survey, places, parts);
        })?;
        for ((places, parts), written) in runs.zip(waiting.chunks(room)).zip(written) {
            add_up(survey, &parts[..written.parts], pairs, borders);
            done += written.points;
            // The later tasks' turn has not come, so their work is done again.
            if written.points < places.len() {
                parts_a_point *= 2;
                break;
            }
        }
    }
    Ok(done)
}

/// Stops before a point whose parts might not fit.
fn write_parts<const DIM: usize>(
    survey: &Survey<'_>,
    places: Range<usize>,
    parts: &mut [Border],
) -> Written {
    let (mut linkage, mut written) = (LinkagePoint::default(), Written::default());
    for place in places {
        let outward = survey.read::<DIM>(place, &mut linkage);
        if written.parts + outward.count_ones() as usize > parts.len() {
            break;
        }
        for (_, crossing) in linkage.crossings(outward) {
            parts[written.parts] = linkage.part::<DIM>(crossing, survey.density);
            written.parts += 1;
        }
        written.points += 1;
    }
    written
}

fn add_up(survey: &Survey<'_>, parts: &[Border], pairs: &mut Pairs<'_>, borders: &mut [Border]) {
    // An edge that crosses has a finite length, so each part's gap has an end on either side.
    let side = |part: &Border, end: usize| survey.subcluster_of[part.gap.ends[end] as usize];
    for parts in parts.chunk_by(|a, b| side(a, 0) == side(b, 0)) {
        let mut focus = pairs.focus(side(&parts[0], 0) as usize, usize::MAX);
        for part in parts {
            if let Some((border, is_flipped)) = border_with(&mut focus, side(part, 1), borders) {
                border.add(part, is_flipped);
            }
        }
    }
}
