//! Turns what stage 2 asked of the score into examples with their true answers.

use std::collections::{BTreeMap, BTreeSet};

use dhc::trial::{Event, Network, INPUTS};

use crate::generate::{Draw, Set};

/// About this many examples are kept from a set, the weightier ones more often.
const KEPT: f32 = 100.0;
/// What even the smallest mistake costs, where 1 is to get a whole cluster wrong.
const LEAST_COST: f32 = 0.03;
/// A pair that merged counts this many times one that was only ranked.
const DECISION: f32 = 10.0;

#[derive(Clone, Copy)]
pub struct Example {
    pub inputs: [f32; INPUTS],
    /// 1 if the two sides hold different true clusters and otherwise 0, or a separation to imitate.
    pub answer: f32,
    pub weight: f32,
}

impl Example {
    /// The side of 0 that a labelled pair's separation belongs on: 1 or -1.
    pub fn side(&self) -> f32 {
        2.0 * self.answer - 1.0
    }
}

/// The rows of each true cluster that a found one holds.
#[derive(Clone, Default)]
struct Contents {
    rows_by_label: BTreeMap<i32, f32>,
    rows: f32,
    /// The true cluster with the most rows here, and those rows.
    main: (i32, f32),
}

impl Contents {
    fn add(&mut self, label: i32, rows: f32) {
        self.rows += rows;
        let total = self.rows_by_label.entry(label).or_default();
        *total += rows;
        if label != 0 && *total > self.main.1 {
            self.main = (label, *total);
        }
    }

    fn labelled_rows(&self) -> f32 {
        self.rows - self.rows_by_label.get(&0).unwrap_or(&0.0)
    }

    /// How far the two hold the same true clusters, from 0 to 1. A few strays count for little.
    fn overlap(&self, other: &Self) -> f32 {
        let main_in = |of: &Self, side: &Self| {
            let rows = side.rows_by_label.get(&of.main.0).unwrap_or(&0.0);
            rows / side.main.1.min(of.main.1).max(1.0)
        };
        let is_smaller = self.labelled_rows() < other.labelled_rows();
        let (small, large) = if is_smaller {
            (self, other)
        } else {
            (other, self)
        };
        if small.main.0 == 0 {
            1.0
        } else {
            main_in(small, large).min(1.0)
                * if small.main.0 == large.main.0 {
                    1.0
                } else {
                    0.7
                }
        }
    }
}

/// Cutting a lone cloud is wrong at a glance, and large sets are too slow to have many of.
fn emphasis(set: &Set) -> f32 {
    let fragility = if set.clusters == 1 { 3.0 } else { 1.0 };
    (set.data.rows() as f32 / 5000.0).max(1.0).powf(0.4) * fragility
}

fn distinct_rows(set: &Set) -> usize {
    let bits = |row: &[f32]| Vec::from_iter(row.iter().map(|value| value.to_bits()));
    BTreeSet::from_iter(set.data.values.chunks(set.data.dim).map(bits)).len()
}

/// Clusters the set with `network`, and labels the pairs that it scored on the way.
pub fn collect(set: &Set, network: &Network, draw: &mut Draw) -> Vec<Example> {
    let (model, mut events) = set.fit([network; 2]);
    // A fit with near copies may start again.
    let start = events.iter().rposition(|it| matches!(it, Event::Began(_)));
    events.drain(..start.unwrap_or(0));
    let Some(Event::Began(subcluster_of)) = events.first() else {
        return Vec::new();
    };
    let subclusters = subcluster_of
        .iter()
        .max()
        .map_or(0, |&last| last as usize + 1);
    // If much-repeated places are the true clusters, then that is not for the score to find.
    if model.summary().subclusters > subclusters && 3 * set.clusters > distinct_rows(set) {
        return Vec::new();
    }
    let mut contents = vec![Contents::default(); subclusters];
    let mut true_sizes = vec![0.0_f32; set.clusters + 1];
    for (&subcluster, &label) in subcluster_of.iter().zip(&set.data.truth) {
        contents[subcluster as usize].add(label, 1.0);
        true_sizes[label as usize] += 1.0;
    }
    let average = true_sizes[1..].iter().sum::<f32>() / set.clusters as f32;
    let outward = crate::input_names()
        .position(|name| name == "outward small")
        .unwrap();
    let mut examples: Vec<Example> = Vec::new();
    for event in events {
        match event {
            Event::Began(_) => {}
            Event::Scored(sides, inputs) => {
                let [a, b] = sides.map(|side| &contents[side]);
                // A side that is mostly background, or a mere fringe of a cluster, may go either way.
                let is_background = |side: &Contents| {
                    side.main.1 < 0.5 * side.rows
                        && side.main.1 < 0.3 * true_sizes[side.main.0 as usize]
                };
                let overlap = a.overlap(b);
                let is_apart = overlap < 0.5 && !is_background(a) && !is_background(b);
                // A mistake costs more the more it takes of a cluster, be that a small one or an average one.
                let share = |side: &Contents| match is_background(side) {
                    true => 0.3 * side.rows / average,
                    false => {
                        side.labelled_rows() / (true_sizes[side.main.0 as usize] * average).sqrt()
                    }
                };
                let weight = (share(a).min(share(b)).min(1.0).powf(0.75) + LEAST_COST)
                    * (2.0 * overlap - 1.0).abs();
                // A side contact within a cluster can wait for the main one, so its score matters little.
                let weight = if is_apart {
                    weight
                } else {
                    weight * inputs[outward].exp().min(1.0).sqrt()
                };
                examples.push(Example {
                    inputs,
                    answer: f32::from(is_apart),
                    weight,
                });
            }
            Event::Merged([kept, gone]) => {
                // The pair that was scored last is the one that merged: a decision, and not just a rank.
                examples.last_mut().unwrap().weight *= DECISION;
                for (label, rows) in std::mem::take(&mut contents[gone]).rows_by_label {
                    contents[kept].add(label, rows);
                }
            }
        }
    }
    // A set with many pairs counts for more, but far from in proportion.
    let total: f32 = examples.iter().map(|example| example.weight).sum();
    let set_weight = emphasis(set) / total.sqrt();
    // A sure answer that was right teaches little, so it is kept less often and then counts for more.
    let interest = |example: &Example| {
        let lead = network.separation(&example.inputs) * example.side();
        example.weight * (0.05 + 1.0 / (1.0 + lead.exp()).sqrt())
    };
    let interests: Vec<f32> = examples.iter().map(interest).collect();
    let unit = KEPT / interests.iter().sum::<f32>();
    let keep = |(example, interest): (Example, f32)| {
        let chance = (interest * unit).min(1.0);
        draw.chance(chance).then_some(Example {
            weight: example.weight * set_weight / chance,
            ..example
        })
    };
    examples
        .into_iter()
        .zip(interests)
        .filter_map(keep)
        .collect()
}

#[cfg(test)]
mod tests {
    use dhc::trial::FITTED;

    use super::*;
    use crate::generate;

    /// With rows put in the wrong sub-clusters, the answers would have nothing to do with the score.
    #[test]
    fn the_committed_score_agrees_with_most_answers() {
        let of_set = |seed| collect(&generate::set(seed), FITTED[0], &mut Draw::new(seed));
        let examples = Vec::from_iter((0..242).flat_map(of_set));
        assert!(examples.len() > 5000);
        assert!(crate::learn::loss(FITTED[0], &examples) < 0.2);
    }
}
