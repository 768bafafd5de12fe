//! Adds, fits and merges in any order. A twin that takes its rows in two parts, and is saved and
//! loaded after every step, must stay the same.
#![no_main]

use dhc::ffi::dhc_config;
use dhc::{Config, Hooks, Metric, Points};
use dhc_fuzz::choices::Choices;
use dhc_fuzz::rows::Rows;
use dhc_fuzz::settings;
use dhc_fuzz::stream::Stream;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    let mut config = settings::config(choices);
    if !choices.one_in(16) {
        config.method = 0;
        allow(&mut config);
    }
    let dim = match config.metric == Metric::Haversine as u32 {
        true => 2,
        false => choices.among(&[2, 2, 1, 3, 4, 9, 40]),
    };
    let capacity = choices.among(&[128, 128, 129, 300]);
    let half_life = choices.among(&[0, 0, 1, 30, 500, u64::MAX]);
    let offset = choices.below(8);
    let start = || Stream::start([capacity, dim, offset], half_life, &config);
    let Ok(mut stream) = start() else { return };
    let mut twin = stream.reloaded(0);

    while !choices.is_spent() {
        match choices.below(6) {
            0 => {
                let mut recut = config;
                settings::choose_cut(&mut recut, choices);
                allow(&mut recut);
                let max_move = settings::distance(choices);
                if choices.one_in(4) {
                    recut.progress = Some(cancel_when_merging);
                }
                assert!(stream.fit(Some(&recut), max_move) == twin.fit(Some(&recut), max_move));
            }
            1 => {
                let mut shard = start().unwrap();
                let _ = shard.add(&next_rows(dim, choices), [0, 0]);
                stream.merge(&shard);
                twin.merge(&shard.reloaded(offset));
            }
            _ => add(&mut stream, &mut twin, next_rows(dim, choices), offset),
        }
        twin = twin.reloaded(offset);
        assert!(stream.save() == twin.save());
    }
    stream.fit(None, 0.0).unwrap();
    stream.reloaded(0);
});

extern "C" fn cancel_when_merging(_: *mut std::ffi::c_void, stage: u32, _: f32) -> i32 {
    (stage >= dhc::Stage::Merge as u32).into()
}

/// Takes out the limits, which a stream refuses.
fn allow(config: &mut dhc_config) {
    (
        config.join_distance,
        config.split_distance,
        config.max_cluster_size,
    ) = (0.0, 0.0, 0);
}

fn next_rows(dim: usize, choices: &mut Choices<'_>) -> Rows {
    let (count, cloud) = (choices.among(&[0, 0, 100, 700]), choices.bytes());
    Rows::with_cloud(dim, count, cloud, &mut Choices(&choices.bytes::<24>()))
}

fn add(stream: &mut Stream, twin: &mut Stream, mut rows: Rows, offset: usize) {
    let is_first = stream.view.rows == 0;
    if stream.add(&rows, [offset, offset]).is_err() {
        return;
    }
    let keeps_all =
        stream.view.rows == rows.values.len() as u64 && rows.values.len() <= stream.view.capacity;
    if is_first && keeps_all && stream.view.half_life == 0 {
        check_against_a_plain_fit(stream.reloaded(0), &rows);
    }
    let (middle, mut rest) = (rows.values.len() / 3, rows.clone());
    rest.values = rows.values.split_off(middle);
    rest.weights = rows
        .weights
        .as_mut()
        .map(|weights| weights.split_off(middle));
    twin.add(&rows, [0, 0])
        .and(twin.add(&rest, [0, 0]))
        .unwrap();
}

fn check_against_a_plain_fit(mut stream: Stream, rows: &Rows) {
    let (mut config, values) = (Config::new(), rows.values.concat());
    let metrics = [Metric::Euclidean, Metric::Cosine, Metric::Haversine];
    config.metric = *metrics
        .iter()
        .find(|&&it| it as u32 == stream.view.metric)
        .unwrap();
    config.skip_invalid_rows = stream.view.skip_invalid_rows == 1;
    let points = Points::from_f64(&values, rows.dim);
    let points = rows
        .weights
        .as_ref()
        .map_or(points, |weights| points.with_weights(weights));
    let whole = dhc::fit_owned(points, &config, Hooks::new()).unwrap();
    assert!(stream.fit(None, 0.0).unwrap() == whole.as_bytes());
}
