//! Marks the points that lie beyond the reach of their body's own tail.

use super::survey::Survey;
use crate::hierarchy::OUTLIER_BIT;
use crate::lanes::{greater, lesser, sqrt};

/// Members lie within this many deviations of their body's typical sparsity, or within the least
/// reach. A clean cloud then loses a point or two in 100.
const DEVIATIONS: f32 = 3.3;
const LEAST_REACH: f32 = 3.0;
/// A deviation that few points show is unsure, so it grows by this over their number.
const DOUBT: f32 = 8.0;
/// A much-repeated row counts for this many points here, so that it is not the typical member.
const MOST_SAY: f32 = 2.0;

/// Sets each body's `typical`, and returns the reach. Strays would widen it, so the members are
/// gathered from the inside outwards. A pile is never noise, not even as background.
pub(super) fn mark(survey: &mut Survey<'_>) -> f32 {
    let (mut reach, mut usual) = (f32::INFINITY, 0.0);
    for round in 0..5 {
        (survey.bodies.iter_mut()).for_each(|it| (it.mass, it.sum) = (0.0, 0.0));
        let [mut squares, mut mass, mut sum] = [0.0; 3];
        for point in 0..survey.values.len() {
            let (own, body) = (lesser(survey.mass(point), MOST_SAY), survey.index(point));
            let body = &mut survey.bodies[body];
            let offset = survey.values[point] - body.typical;
            if offset < reach && survey.subcluster_of[point] & OUTLIER_BIT == 0 {
                (body.mass, body.sum) = (body.mass + own, body.sum + own * offset);
                squares += own * offset * offset;
            }
        }
        for body in survey.bodies.iter_mut().filter(|it| it.mass > 0.0) {
            body.typical += body.sum / body.mass;
            squares -= body.sum * body.sum / body.mass;
            (mass, sum) = (mass + body.mass, sum + body.mass * body.typical);
        }
        let tail = DEVIATIONS * (1.0 + DOUBT / mass) * sqrt(squares / mass);
        let tail = greater(tail, LEAST_REACH);
        reach = if round == 0 { 0.5 * LEAST_REACH } else { tail };
        usual = sum / greater(mass, f32::MIN_POSITIVE);
    }
    // A body of nothing but background has no measure of its own.
    (survey.bodies.iter_mut().filter(|it| it.mass == 0.0)).for_each(|it| it.typical = usual);
    for point in 0..survey.values.len() {
        if survey.graph.weights[point] >= survey.least_pile {
            survey.subcluster_of[point] &= !OUTLIER_BIT;
        } else if survey.values[point] > survey.body(point).typical + reach {
            survey.subcluster_of[point] |= OUTLIER_BIT;
        }
    }
    reach
}
