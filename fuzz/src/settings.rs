//! Configurations, mostly valid.

use dhc::ffi::{dhc_config, dhc_config_init, dhc_status};
use dhc::ErrorKind;

use crate::choices::Choices;
use crate::{assert_ok, blank};

pub fn config(choices: &mut Choices<'_>) -> dhc_config {
    let mut config = blank!(dhc_config);
    let method = choices.one_in(3).into();
    // SAFETY: the size is that of the struct.
    assert_ok(unsafe { dhc_config_init(&mut config, size_of::<dhc_config>(), method) });
    config.metric = choices.among(&[0, 0, 0, 1, 2, 3, 4]);
    config.greedy_distance = choices.one_in(2).into();
    config.neighbors = count(choices);
    config.subclusters = count(choices);
    config.randomness = amount(choices, config.randomness);
    config.skip_invalid_rows = choices.one_in(2).into();
    config.exact_neighbors = choices.one_in(8).into();
    if choices.one_in(3) {
        config.join_distance = distance(choices);
        config.split_distance = match choices.below(3) {
            0 => config.join_distance,
            _ => distance(choices),
        };
    }
    if config.join_distance + config.split_distance == 0.0
        && config.subclusters == 0
        && choices.one_in(4)
    {
        config.mean_distance = distance(choices);
    }
    choose_cut(&mut config, choices);
    if choices.one_in(64) {
        let fields = [
            &mut config.method,
            &mut config.metric,
            &mut config.greedy_distance,
            &mut config.noise,
            &mut config.exact_neighbors,
            &mut config.skip_invalid_rows,
        ];
        *fields[choices.below(fields.len())] = u32::from_le_bytes(choices.bytes());
    }
    config
}

pub fn choose_cut(config: &mut dhc_config, choices: &mut Choices<'_>) {
    config.clusters = count(choices);
    config.min_cluster_size = count(choices);
    config.max_cluster_size = if choices.one_in(4) { count(choices) } else { 0 };
    let mut rarely = || if choices.one_in(4) { count(choices) } else { 0 };
    (config.min_clusters, config.max_clusters, config.level) = (rarely(), rarely(), rarely());
    config.threshold = amount(choices, config.threshold);
    config.noise = choices.one_in(2).into();
    if config.mean_distance != 0.0 && choices.one_in(2) {
        config.mean_distance = distance(choices).max(0.5);
    }
}

/// Whether the limits in `config` can, on some data, give this error.
pub fn is_contradiction(status: dhc_status, config: &dhc_config) -> bool {
    let has_count = config.clusters | config.min_clusters | config.max_clusters > 0;
    let has_most = config.max_cluster_size > 0;
    let causes = [
        (
            ErrorKind::TooFewClusters,
            config.clusters | config.max_clusters > 0 && (has_most || config.split_distance > 0.0),
        ),
        (
            ErrorKind::TooManyClusters,
            has_count && config.join_distance > 0.0,
        ),
        (ErrorKind::NeedsNewFit, has_most),
        (
            ErrorKind::BadLevel,
            config.level > 0 && config.clusters == 0,
        ),
    ];
    causes
        .iter()
        .any(|&(kind, can)| can && kind as dhc_status == status)
}

pub fn describe(config: &dhc_config) -> String {
    macro_rules! fields {
        ($($name:ident)*) => { [$(format!("{}={:?}", stringify!($name), config.$name)),*].join(" ") };
    }
    fields!(method metric greedy_distance neighbors subclusters clusters min_cluster_size
        threshold randomness noise skip_invalid_rows join_distance split_distance max_cluster_size
        exact_neighbors min_clusters max_clusters level mean_distance)
}

fn count(choices: &mut Choices<'_>) -> u32 {
    match choices.below(16) {
        0..=9 => 0,
        10..=13 => choices.below(12) as u32,
        14 => choices.byte().into(),
        _ => choices.among(&[1 << 16, 1 << 31, u32::MAX]),
    }
}

pub fn distance(choices: &mut Choices<'_>) -> f32 {
    let ordinary = choices.among(&[0.0, 1.0, 2.0, 0.25, 30.0]);
    amount(choices, ordinary)
}

fn amount(choices: &mut Choices<'_>, default: f32) -> f32 {
    match choices.below(16) {
        0..=10 => default,
        11..=13 => f32::from(choices.byte()) / 128.0,
        14 => choices.among(&[0.0, -0.0, 1e-45, 1e30, f32::MAX]),
        _ => f32::from_le_bytes(choices.bytes()),
    }
}
