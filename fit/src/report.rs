//! How a network does on generated sets that it was not fitted to.

use std::collections::BTreeMap;

use dhc::trial::Network;
use dhc_testkit::suite::{ari_without_noise, mean};
use rayon::prelude::*;

use crate::generate::Set;

/// The ARI not told the count, and told it. For one true cluster, both say whether it stayed whole.
fn score(set: &Set, networks: [&Network; 2]) -> [f64; 2] {
    let mut model = set.fit(networks).0;
    let mut labels = vec![0; set.data.rows()];
    model.labels(&mut labels).unwrap();
    let automatic = ari_without_noise(&set.data.truth, &labels);
    let mut told = set.config;
    told.clusters = set.clusters.min(model.summary().subclusters);
    model.cut(&told).unwrap();
    model.labels(&mut labels).unwrap();
    [automatic, ari_without_noise(&set.data.truth, &labels)]
}

pub fn print(sets: &[Set], networks: [&Network; 2]) {
    let scores: Vec<[f64; 2]> = sets.par_iter().map(|set| score(set, networks)).collect();
    let mut rows: BTreeMap<String, [Vec<f64>; 2]> = BTreeMap::new();
    for (set, scores) in sets.iter().zip(scores) {
        let all = if set.clusters == 1 {
            "all of one cluster"
        } else {
            "all of several"
        };
        for name in [format!("{:?}", set.kind), all.into()] {
            rows.entry(name)
                .or_default()
                .iter_mut()
                .zip(scores)
                .for_each(|(column, score)| column.push(score));
        }
    }
    println!(
        "{:20} {:>5} {:>10} {:>7}",
        "fresh sets", "sets", "not told k", "told k"
    );
    for (name, [automatic, told]) in rows {
        println!(
            "{name:20} {:5} {:10.3} {:7.3}",
            told.len(),
            mean(&automatic),
            mean(&told)
        );
    }
}
