//! Streams.

mod errors;
mod fading;
mod like_plain;
mod quality;
mod saving;
mod summary;

use dhc::{Config, Metric};
use dhc_testkit::streams::Owned;
use dhc_testkit::with;

const METRICS: [Metric; 3] = [Metric::Euclidean, Metric::Cosine, Metric::Haversine];

fn under(metric: Metric) -> Config {
    with(Config::new(), |config| config.metric = metric)
}

fn saved(stream: &Owned) -> Vec<u8> {
    let mut bytes = vec![0xA5; stream.saved_size()];
    assert_eq!(stream.save(&mut bytes), Ok(bytes.len()));
    bytes
}

fn total_weight(stream: &mut Owned) -> f64 {
    stream.points().1.iter().copied().map(f64::from).sum()
}
