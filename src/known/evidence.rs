//! Reads the promises as answers to the question of which level is meant.

use super::replay::{Replay, Step};
use crate::runtime::scratch::plain_struct;
use crate::support::groups::Groups;

/// The weight of a pair unless each of its points is the most typical of its sub-cluster, as those of a
/// question are. Users report the pairs that are wrong, and most of those are about a misplaced point.
const OF_ANY_PAIR: f32 = 0.1;

plain_struct! {
    /// Of a group of points, by its root.
    pub(super) struct Side {
        labelled: u32,
        /// 1 if it has been refused since it last grew by labelled points.
        was_refused: u32,
    }
}

pub(super) struct Evidence<'a> {
    /// As `belief::weigh` takes it.
    pub answers: &'a mut [f32],
    /// The cuts that there is evidence about. Pairs say nothing against a cut beyond their last refusal.
    pub known_cuts: u32,
}

impl Evidence<'_> {
    fn add(&mut self, meeting: u32, are_together: bool, weight: f32) {
        self.answers[meeting as usize] += if are_together { weight } else { -weight };
        if !are_together {
            self.known_cuts = self.known_cuts.max(meeting);
        }
    }

    pub fn add_pairs(&mut self, replay: &Replay<'_>) {
        let known = replay.told.known;
        for (pairs, are_together) in [(known.must_link, true), (known.cannot_link, false)] {
            for points in pairs.iter().map(|&rows| replay.told.points_of(rows)) {
                if points.iter().all(|&point| replay.is_stray[point] == 0) {
                    let is_typical = points.iter().all(|&point| replay.tree.is_densest(point));
                    let weight = if is_typical { 1.0 } else { OF_ANY_PAIR };
                    self.add(replay.tree.meeting(points), are_together, weight);
                }
            }
        }
    }

    /// Takes the steps that `groups` allows, moves those to the front and returns their number.
    ///
    /// Where two labelled groups meet, that shows whether a group without labels would have been right
    /// to join there. A group with one label is most like such a group, so it counts the most.
    pub fn take_steps(
        &mut self,
        replay: &Replay<'_>,
        groups: &mut Groups<'_>,
        steps: &mut [Step],
        sides: &mut [Side],
    ) -> usize {
        sides.fill(Side::default());
        for point in
            (0..sides.len()).filter(|&it| replay.told.has_label(it) && replay.is_stray[it] == 0)
        {
            sides[groups.root(point as u32) as usize].labelled += 1;
        }
        let mut taken = 0;
        for index in 0..steps.len() {
            let step = steps[index];
            let [a, b] = step.ends.map(|end| groups.root(end) as usize);
            if a == b {
                continue;
            }
            let is_taken = groups.unite(a as u32, b as u32);
            let are_labelled = sides[a].labelled > 0 && sides[b].labelled > 0;
            for root in [a, b].into_iter().filter(|_| are_labelled) {
                let side = &mut sides[root];
                let is_news = is_taken || side.was_refused == 0;
                self.add(
                    step.meeting,
                    is_taken,
                    f32::from(is_news) / side.labelled as f32,
                );
                // Labels are a sample of the rows, so they speak of every cut.
                self.known_cuts = self.answers.len() as u32;
                side.was_refused = u32::from(!is_taken);
            }
            if is_taken {
                sides[a.min(b)] = Side {
                    labelled: sides[a].labelled + sides[b].labelled,
                    was_refused: sides[a].was_refused | sides[b].was_refused,
                };
                (steps[taken], taken) = (step, taken + 1);
            }
        }
        taken
    }
}
