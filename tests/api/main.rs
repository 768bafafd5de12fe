//! Tests of the public Rust API, in one program so that they link once.

mod cuts;
mod distances;
mod errors;
mod export;
mod failures;
mod graphs;
mod hooks;
mod input;
mod invariance;
mod laws;
mod levels;
mod limits;
mod limits_on_data;
mod mean_distance;
mod noise;
mod obvious;
mod prediction;
mod rounding;
mod rows;
mod scores;
mod scratch;
mod similarities;
mod small;
mod stored;
mod strangers;
mod streams;
mod structure;
mod suite;
mod summaries;
mod teaching;
mod track_memory;
mod tracks;
mod wide_search;

use dhc::{Config, Error, Hooks, Model, Points};
use dhc_testkit::{with, Data};

/// The paper method is set so that only a gap in the graph parts two clusters. By itself it leaves
/// a stray point as a cluster of one.
fn both_methods() -> [Config; 2] {
    [
        Config::new(),
        with(Config::paper(), |config| {
            (config.threshold, config.min_cluster_size) = (Some(0.0), 10)
        }),
    ]
}

fn run(points: Points<'_>, config: &Config) -> Result<Vec<i32>, Error> {
    Ok(dhc::cluster_owned(points, config)?.labels)
}

fn fit(data: &Data, config: &Config) -> Model<Vec<u8>> {
    dhc::fit_owned(data.points(), config, Hooks::new()).unwrap()
}

fn labels_of(model: &Model<impl AsRef<[u8]>>) -> Vec<i32> {
    let mut labels = vec![0; model.rows()];
    model.labels(&mut labels).unwrap();
    labels
}

fn subclusters_of(model: &Model<impl AsRef<[u8]>>) -> Vec<i32> {
    let mut subclusters = vec![0; model.rows()];
    model.subclusters(&mut subclusters).unwrap();
    subclusters
}

fn predict(model: &Model<impl AsRef<[u8]>>, points: Points<'_>, far: dhc::FarPoints) -> Vec<i32> {
    let mut labels = vec![0; points.len()];
    model.predict(points, far, &mut labels).unwrap();
    labels
}

fn told(base: Config, clusters: usize) -> Config {
    with(base, |config| config.clusters = clusters)
}
