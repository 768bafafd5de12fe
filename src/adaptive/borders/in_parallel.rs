//! Threads work out each point's part in its borders, and one adds those up in the order of the points.
//! So the sums round as they do on one thread.

use core::ops::Range;

use super::{border_with, Border, LinkagePoint, Pairs, Survey};
use crate::api::error::Result;
use crate::runtime::hooks::Runner;
use crate::runtime::parallel::{batch_size, MAX_BATCH};

/// The fewest points that repay a task, and the most whose parts stay in the cache.
const TASK_POINTS: [usize; 2] = [16, 1024];

/// The parts wait at the end of `borders`, so it stops when pairs may need that room. Returns how
/// many of the listed points it has measured.
#[inline(never)]
pub(super) fn measure<const DIM: usize>(
    survey: &Survey<'_>,
    pairs: &mut Pairs<'_>,
    borders: &mut [Border],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let (listed, k, mut done) = (survey.subcluster_of.len(), survey.density.graph.k, 0);
    let tasks = batch_size(runner.threads());
    while done < listed {
        // Each edge may give a part and each part a pair, so the parts get half of what is free.
        let run = ((borders.len() - pairs.len()) / 2 / tasks / k).min(TASK_POINTS[1]);
        if run < TASK_POINTS[0] {
            break;
        }
        runner.report(done, listed)?;
        let (borders, waiting) = borders.split_at_mut(borders.len() - run * k * tasks);
        let (end, mut counts) = (listed.min(done + run * tasks), [0; MAX_BATCH]);
        let runs = (done..end).step_by(run).zip(waiting.chunks_mut(run * k));
        runner.for_each(runs.zip(&mut counts), |((first, parts), count)| {
            *count = write_parts::<DIM>(survey, first..end.min(first + run), parts);
        })?;
        for (parts, count) in waiting.chunks(run * k).zip(counts) {
            add_up(survey, &parts[..count], pairs, borders);
        }
        done = end;
    }
    Ok(done)
}

/// Returns how many it wrote.
fn write_parts<const DIM: usize>(
    survey: &Survey<'_>,
    places: Range<usize>,
    parts: &mut [Border],
) -> usize {
    let (mut linkage, mut count) = (LinkagePoint::default(), 0);
    for place in places {
        let outward = survey.read::<DIM>(place, &mut linkage);
        for (_, crossing) in linkage.crossings(outward) {
            parts[count] = linkage.part::<DIM>(crossing, survey.density);
            count += 1;
        }
    }
    count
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
