//! What a stream refuses.

use std::ops::ControlFlow;

use dhc::{Config, ErrorKind, Hooks, Method, Metric, Points, Stream};
use dhc_testkit::streams::{self, try_fit};
use dhc_testkit::{shapes, with};

use super::{saved, under};

#[test]
fn a_setting_that_a_summary_cannot_honour_is_named() {
    let changed = |change: fn(&mut Config)| with(Config::new(), change);
    let cases = [
        (under(Metric::Standardized), "standardized"),
        (under(Metric::Mahalanobis), "Mahalanobis"),
        (changed(|config| config.method = Method::Paper), "paper"),
        (
            changed(|config| config.join_distance = 1.0),
            "join_distance",
        ),
        (
            changed(|config| config.split_distance = 1.0),
            "split_distance",
        ),
        (
            changed(|config| config.max_cluster_size = 50),
            "max_cluster_size",
        ),
    ];
    let mut stream = streams::of(&shapes::gaussian(1, 20, 2), 128, &Config::new());
    for (config, name) in cases {
        let error = Stream::new(vec![0; 1 << 16], 128, 2, 0, &config).unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
        assert_eq!(try_fit(&mut stream, &config).unwrap_err(), error);
    }
}

#[test]
fn a_size_that_cannot_be_is_refused() {
    let kind = |capacity, dim, metric| {
        dhc::stream_words(capacity, dim, &under(metric))
            .unwrap_err()
            .kind()
    };
    for capacity in [0, 127, (1 << 24) + 1, usize::MAX] {
        assert_eq!(kind(capacity, 2, Metric::Euclidean), ErrorKind::BadCapacity);
    }
    assert_eq!(kind(128, 0, Metric::Euclidean), ErrorKind::ZeroDim);
    assert_eq!(
        kind(128, usize::MAX, Metric::Euclidean),
        ErrorKind::SizeOverflow
    );
    assert_eq!(kind(128, 3, Metric::Haversine), ErrorKind::HaversineDim);
    let words = vec![0; dhc::stream_words(128, 2, &Config::new()).unwrap() - 1];
    let error = Stream::new(words, 128, 2, 0, &Config::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::StreamTooSmall);
}

#[test]
fn a_bad_row_is_named_and_leaves_the_stream_as_it_was() {
    let cases = [
        (
            Metric::Euclidean,
            [f32::NAN, 1.0],
            1.0,
            ErrorKind::NonFinite,
        ),
        (
            Metric::Euclidean,
            [f32::INFINITY, 1.0],
            0.0,
            ErrorKind::NonFinite,
        ),
        (Metric::Euclidean, [1.0, 1.0], -1.0, ErrorKind::BadWeight),
        (Metric::Cosine, [0.0, 0.0], 1.0, ErrorKind::ZeroVector),
        (Metric::Haversine, [91.0, 0.0], 1.0, ErrorKind::BadLatitude),
    ];
    for (metric, row, weight, kind) in cases {
        let (mut data, mut weights) = (shapes::gaussian(1, 700, 2), vec![1.0; 700]);
        let mut stream = streams::of(&data, 128, &under(metric));
        let before = saved(&stream);
        data.push(&row, 0);
        weights.push(weight);
        let error = stream
            .add(data.points().with_weights(&weights))
            .unwrap_err();
        assert_eq!((error.kind(), error.row()), (kind, Some(700)));
        assert!(saved(&stream) == before);
    }
}

#[test]
fn skipped_and_weightless_rows_are_left_out() {
    let config = with(Config::new(), |config| config.skip_invalid_rows = true);
    let mut stream = streams::start(128, 1, 0, &config);
    let points = Points::new(&[1.0, f32::NAN, 3.0, 4.0], 1);
    stream
        .add(points.with_weights(&[2.0, 1.0, 0.0, 5.0]))
        .unwrap();
    stream.add(points.with_weights(&[0.0; 4])).unwrap();
    assert_eq!(stream.rows(), 2);
    assert_eq!(stream.points(), (&[1.0, 4.0][..], &[2.0, 5.0][..]));
}

#[test]
fn streams_that_differ_are_not_merged() {
    let mut stream = streams::start(128, 2, 0, &Config::new());
    for (dim, half_life, metric) in [
        (3, 0, Metric::Euclidean),
        (2, 9, Metric::Euclidean),
        (2, 0, Metric::Cosine),
    ] {
        let error = stream.merge(&streams::start(128, dim, half_life, &under(metric)));
        assert_eq!(error.unwrap_err().kind(), ErrorKind::StreamMismatch);
    }
}

#[test]
fn a_fit_that_fails_keeps_the_ids_and_the_model() {
    let config = Config::new();
    let mut stream = streams::of(&shapes::separated_blobs(1, 100, 2), 128, &config);
    assert_eq!(stream.model().unwrap_err().kind(), ErrorKind::NotFitted);
    try_fit(&mut stream, &config).unwrap();
    let model = stream.model().unwrap().as_bytes().to_vec();
    stream
        .add(shapes::separated_blobs(1, 1000, 4).points())
        .unwrap();

    let scratch = &mut vec![0; dhc::scratch_size(128, 2, &config).unwrap()];
    let mut give_up = |_, _| ControlFlow::Break(());
    let errors = [
        try_fit(&mut stream, &under(Metric::Cosine)).err(),
        stream.fit(&config, -1.0, Hooks::new(), scratch).err(),
        stream
            .fit(&config, 0.0, Hooks::new(), &mut scratch[1..])
            .err(),
        stream
            .fit(
                &config,
                0.0,
                Hooks::new().with_progress(&mut give_up),
                scratch,
            )
            .err(),
        try_fit(&mut stream, &with(config, |config| config.clusters = 129)).err(),
    ];
    use ErrorKind::*;
    let expected = [
        StreamMetricChanged,
        BadMaxMove,
        ScratchTooSmall,
        Cancelled,
        TooFewPoints,
    ];
    assert_eq!(errors.map(|error| error.unwrap().kind()), expected);
    assert!(stream.ids() == [0, 1] && stream.model().unwrap().as_bytes() == model);
}
