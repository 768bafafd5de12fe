//! Configurations, mostly valid.

use dhc::ffi::{dhc_config, dhc_config_init};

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
    choose_cut(&mut config, choices);
    if choices.one_in(64) {
        let fields = [
            &mut config.method,
            &mut config.metric,
            &mut config.greedy_distance,
            &mut config.noise,
            &mut config.skip_invalid_rows,
        ];
        *fields[choices.below(fields.len())] = u32::from_le_bytes(choices.bytes());
    }
    config
}

pub fn choose_cut(config: &mut dhc_config, choices: &mut Choices<'_>) {
    config.clusters = count(choices);
    config.min_cluster_size = count(choices);
    config.threshold = amount(choices, config.threshold);
    config.noise = choices.one_in(2).into();
}

pub fn describe(config: &dhc_config) -> String {
    macro_rules! fields {
        ($($name:ident)*) => { [$(format!("{}={:?}", stringify!($name), config.$name)),*].join(" ") };
    }
    fields!(method metric greedy_distance neighbors subclusters clusters min_cluster_size
        threshold randomness noise skip_invalid_rows)
}

fn count(choices: &mut Choices<'_>) -> u32 {
    match choices.below(16) {
        0..=9 => 0,
        10..=13 => choices.below(12) as u32,
        14 => choices.byte().into(),
        _ => choices.among(&[1 << 16, 1 << 31, u32::MAX]),
    }
}

fn amount(choices: &mut Choices<'_>, default: f32) -> f32 {
    match choices.below(16) {
        0..=10 => default,
        11..=13 => f32::from(choices.byte()) / 128.0,
        14 => choices.among(&[0.0, -0.0, 1e-45, 1e30, f32::MAX]),
        _ => f32::from_le_bytes(choices.bytes()),
    }
}
