//! Each bad argument has its own error, and leaves the labels alone.

use dhc::{Config, ErrorKind, Metric, Points};
use dhc_testkit::with;

const VALUES: [f32; 6] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0];

fn failure(points: Points<'_>, config: Config, labels: usize) -> (ErrorKind, Option<usize>) {
    let mut labels = vec![77; labels];
    let error = dhc::cluster(points, &config, &mut vec![0; 1 << 16], &mut labels).unwrap_err();
    assert!(labels.iter().all(|&label| label == 77));
    (error.kind(), error.row())
}

#[test]
fn bad_shapes() {
    let pairs = Points::new(&VALUES, 2);
    let cases = [
        (Points::new(&VALUES, 0), 3, ErrorKind::ZeroDim),
        (Points::new(&VALUES, 4), 2, ErrorKind::BufferLength),
        (Points::new(&VALUES, usize::MAX), 1, ErrorKind::SizeOverflow),
        (pairs, 2, ErrorKind::BufferLength),
        (pairs.with_stride(1), 3, ErrorKind::BadStride),
        (pairs.with_stride(5), 2, ErrorKind::BufferLength),
        (pairs.with_strides(3, 1, 2), 3, ErrorKind::BadStride),
        (pairs.with_strides(3, 0, 3), 3, ErrorKind::BadStride),
        (pairs.with_strides(3, 1, 4), 3, ErrorKind::BufferLength),
        (
            pairs.with_strides(3, 1, usize::MAX),
            3,
            ErrorKind::BufferLength,
        ),
        (pairs.with_weights(&[1.0; 2]), 3, ErrorKind::BufferLength),
        (pairs.with_weights(&[0.0; 3]), 3, ErrorKind::ZeroWeights),
    ];
    for (points, labels, kind) in cases {
        assert_eq!(failure(points, Config::new(), labels), (kind, None));
    }
}

#[test]
fn bad_rows() {
    for weight in [-1.0, f32::NAN, f32::INFINITY] {
        let weights = [1.0, 1.0, weight];
        assert_eq!(
            failure(
                Points::new(&VALUES, 2).with_weights(&weights),
                Config::new(),
                3
            ),
            (ErrorKind::BadWeight, Some(2))
        );
    }
    let points = Points::new(&[1.0, 2.0, 0.0, -0.0, 90.5, 0.0], 2);
    let measured = |metric| with(Config::new(), |config| config.metric = metric);
    assert_eq!(
        failure(points, measured(Metric::Cosine), 3),
        (ErrorKind::ZeroVector, Some(1))
    );
    assert_eq!(
        failure(points, measured(Metric::Haversine), 3),
        (ErrorKind::BadLatitude, Some(2))
    );
}

#[test]
fn bad_parameters() {
    let cases = [
        (
            with(Config::new(), |config| config.neighbors = 1),
            ErrorKind::BadNeighbors,
        ),
        (
            with(Config::new(), |config| config.threshold = Some(-0.1)),
            ErrorKind::BadThreshold,
        ),
        (
            with(Config::paper(), |config| config.threshold = Some(f32::NAN)),
            ErrorKind::BadThreshold,
        ),
        (
            with(Config::new(), |config| config.randomness = f32::INFINITY),
            ErrorKind::BadRandomness,
        ),
        (
            with(Config::new(), |config| config.threads = 1025),
            ErrorKind::BadThreads,
        ),
        (
            with(Config::new(), |config| config.metric = Metric::Haversine),
            ErrorKind::HaversineDim,
        ),
    ];
    for (config, kind) in cases {
        assert_eq!(failure(Points::new(&VALUES, 3), config, 2), (kind, None));
        assert_eq!(dhc::scratch_size(2, 3, &config).unwrap_err().kind(), kind);
    }
}

#[test]
fn sizes_beyond_a_limit_are_refused_before_any_work() {
    let refusal = |rows, dim, config| dhc::scratch_size(rows, dim, &config).unwrap_err().kind();
    assert!(dhc::scratch_size(65_536, 2, &Config::paper()).is_ok());
    assert_eq!(
        refusal(65_537, 2, Config::paper()),
        ErrorKind::TooManyPoints
    );
    assert!(dhc::scratch_size(1 << 28, 2, &Config::new()).is_ok());
    assert_eq!(
        refusal((1 << 28) + 1, 2, Config::new()),
        ErrorKind::TooManyPoints
    );
    assert_eq!(
        refusal(usize::MAX, 2, Config::new()),
        ErrorKind::SizeOverflow
    );
    assert_eq!(
        refusal(1000, usize::MAX / 100, Config::new()),
        ErrorKind::SizeOverflow
    );
    assert_eq!(
        refusal(
            1 << 28,
            2,
            with(Config::new(), |config| config.neighbors = usize::MAX)
        ),
        ErrorKind::SizeOverflow
    );
    let mahalanobis = with(Config::new(), |config| config.metric = Metric::Mahalanobis);
    assert!(dhc::scratch_size(1, 512, &mahalanobis).is_ok());
    for columns in [513, u32::MAX as usize] {
        assert_eq!(refusal(1, columns, mahalanobis), ErrorKind::TooManyColumns);
    }
}

#[test]
fn an_error_is_a_standard_error() {
    let error: Box<dyn std::error::Error> =
        dhc::scratch_size(1, 0, &Config::new()).unwrap_err().into();
    assert!(error.to_string().starts_with("dim is 0"));
}
