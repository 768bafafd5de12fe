//! Average linkage at a distance, and the distance that a model suggests.

use dhc::{
    Config, Contents, ErrorKind, FarPoints, Hooks, Method, Metric, Model, Points, Suggestion, NOISE,
};
use dhc_testkit::{ari, count, graphs, real, shapes, streams, suite::Set, with, Data};

use crate::{fit, labels_of, predict, run, told};

fn at(mean_distance: f32) -> Config {
    with(Config::new(), |config| config.mean_distance = mean_distance)
}

#[test]
fn the_distance_is_in_the_unit_of_the_metric_and_includes_itself() {
    let line = Points::new(&[0.0, 2.0, 14.0], 1);
    // The last row is 12 and 14 from the others.
    let root = 170.0_f32.sqrt();
    for (distance, labels) in [
        (1.99, [0, 1, 2]),
        (2.0, [0, 0, 1]),
        (13.01, [0, 0, 1]),
        (root, [0, 0, 0]),
    ] {
        assert_eq!(run(line, &at(distance)).unwrap(), labels, "{distance}");
    }
    // One minus the cosine is 0.2, and then 1 and 0.4. A degree of latitude is 111 km.
    let cases = [
        (Metric::Cosine, [5.0, 0.0, 4.0, 3.0, 0.0, 1.0], 0.7),
        (Metric::Haversine, [0.0, 0.0, 0.0, 0.001, 1.0, 0.0], 111.2),
    ];
    for (metric, values, distance) in cases {
        for (factor, last) in [(0.999, 1), (1.001, 0)] {
            let config = with(at(factor * distance), |config| config.metric = metric);
            assert_eq!(run(Points::new(&values, 2), &config).unwrap(), [0, 0, last]);
        }
    }
}

#[test]
fn weights_count_as_copies() {
    let (values, config) = ([0.0, 2.0, 10.0], at(8.5));
    let weighted = Points::new(&values, 1).with_weights(&[1.0, 9.0, 1.0]);
    assert_eq!(run(weighted, &config).unwrap(), [0, 0, 0]);
    assert_eq!(run(Points::new(&values, 1), &config).unwrap(), [0, 0, 1]);
}

fn people_and_strangers() -> Data {
    let people = shapes::embeddings(0, 12, 20, 32);
    let is_kept = |&row: &usize| {
        let earlier = people.truth[..row]
            .iter()
            .filter(|&&it| it == people.truth[row])
            .count();
        people.truth[row] < 6 || earlier <= people.truth[row] as usize % 2
    };
    people.select((0..people.rows()).filter(is_kept))
}

fn suggested(data: &Data) -> Suggestion {
    fit(data, &Config::new())
        .suggest_mean_distance_owned(None)
        .unwrap()
}

#[test]
fn one_distance_serves_any_piece() {
    let found = suggested(&shapes::embeddings(1, 30, 10, 32));
    assert!(found.agreement > 0.99);
    let (data, config) = (people_and_strangers(), at(found.mean_distance));
    let one = data.select((0..data.rows()).filter(|&row| data.truth[row] == 0));
    let sample = data.select(shapes::permutation(0, data.rows())[..9].iter().copied());
    assert_eq!(
        (
            data.ari(&config),
            sample.ari(&config),
            count(&one.labels(&config))
        ),
        (1.0, 1.0, 1)
    );
    let neighbors = graphs::Found::exact(&data, 30);
    assert_eq!(ari(&data.truth, &neighbors.labels(&config)), 1.0);
    let model = dhc::fit_graph_owned(neighbors.graph(), &config, Hooks::new()).unwrap();
    assert_eq!(
        model
            .suggest_mean_distance_owned(Some(&neighbors.graph()))
            .unwrap()
            .agreement,
        1.0
    );
    assert_eq!(
        model.suggest_mean_distance_owned(None).unwrap_err().kind(),
        ErrorKind::NoCoordinates
    );
}

#[test]
fn small_groups_are_noise_or_join_and_use_up_no_count() {
    let data = people_and_strangers();
    let base = at(suggested(&shapes::embeddings(1, 30, 10, 32)).mean_distance);
    let members = |labels: &[i32]| {
        Vec::from_iter(
            (0..data.rows())
                .filter(|&row| data.truth[row] < 6)
                .map(|row| labels[row]),
        )
    };
    let changes: [fn(&mut Config); 4] = [
        |config| config.noise = true,
        |config| (config.noise, config.max_clusters) = (true, 6),
        |config| config.min_cluster_size = 5,
        |config| config.max_clusters = 6,
    ];
    for config in changes.map(|change| with(base, change)) {
        let found = data.labels(&config);
        assert_eq!(
            ari(&members(&data.truth), &members(&found)),
            1.0,
            "{config:?}"
        );
        let is_right = |row: usize| (found[row] == NOISE) == (config.noise && data.truth[row] >= 6);
        assert!(
            (0..data.rows()).all(is_right) && count(&found) <= 7,
            "{config:?}"
        );
    }
    assert_eq!(count(&data.labels(&told(base, 20))), 20);
    let limited = data.labels(&with(base, |config| config.max_cluster_size = 12));
    assert!((0..count(&limited) as i32).all(|label| limited
        .iter()
        .filter(|&&it| it == label)
        .count()
        <= 12));
}

#[test]
fn a_cut_at_another_distance_is_a_fresh_fit() {
    let data = shapes::thirty_blobs(0, 3000, 3);
    let mut model = Model::open(
        fit(&data, &at(1.0))
            .export_owned(Contents::Everything)
            .unwrap(),
    )
    .unwrap();
    model.cut(&at(4.0)).unwrap();
    model.cut(&Config::new()).unwrap();
    assert_eq!(
        (labels_of(&model), model.mean_distance()),
        (data.labels(&at(4.0)), 4.0)
    );
    assert_eq!(
        fit(&data, &Config::new()).cut(&at(4.0)).unwrap_err().kind(),
        ErrorKind::NeedsNewFit
    );
}

#[test]
fn a_new_row_is_far_if_it_would_not_merge() {
    let mut line = Data {
        dim: 1,
        ..Data::default()
    };
    [0.0, 2.0].iter().for_each(|&value| line.push(&[value], 0));
    let model = Model::open(
        fit(&line, &at(5.0))
            .export_owned(Contents::Prediction)
            .unwrap(),
    )
    .unwrap();
    // The mean square from x is (x - 1)² + 1.
    let new = Points::new(&[5.85, 5.95, -3.85, -3.95], 1);
    assert_eq!(predict(&model, new, FarPoints::Noise), [0, NOISE, 0, NOISE]);
}

#[test]
fn no_distance_reproduces_rings() {
    for rings in [2, 3] {
        assert!(
            suggested(&shapes::rings(0, 900, rings, 0.02)).agreement < Suggestion::LEAST_AGREEMENT
        );
    }
    let cloud = shapes::gaussian(0, 300, 4);
    assert_eq!(
        count(&cloud.labels(&at(suggested(&cloud).mean_distance))),
        1
    );
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let changes: [fn(&mut Config); 5] = [
        |config| config.method = Method::Paper,
        |config| config.threshold = Some(1.0),
        |config| config.subclusters = 2,
        |config| config.join_distance = 1.0,
        |config| config.split_distance = 1.0,
    ];
    let refusal = |config| dhc::scratch_size(9, 2, &config).unwrap_err().kind();
    for change in changes {
        assert_eq!(
            refusal(with(at(1.0), change)),
            ErrorKind::MeanDistanceSetting
        );
    }
    for distance in [-1.0, f32::NAN, f32::INFINITY] {
        assert_eq!(refusal(at(distance)), ErrorKind::BadMeanDistance);
    }
}

#[test]
fn known_voices_are_kept_and_unknown_ones_rejected() {
    let Some(folder) = real::folder_for_test("the recognition of voices") else {
        return;
    };
    let voices = Set::load(&folder, "identities/voices").unwrap().data;
    let [kept, rejected] = real::recognition_by_mean_distance(&voices);
    assert!(kept >= 0.9 && rejected >= 0.9, "{kept} {rejected}");
}

#[test]
fn a_stream_past_its_capacity_measures_its_rows_and_not_their_means() {
    let data = shapes::embeddings(0, 2, 2000, 32);
    for metric in [Metric::Euclidean, Metric::Cosine] {
        let at = |distance| with(at(distance), |config| config.metric = metric);
        let between = 1.0 / fit(&data, &at(1.0)).merge(3998).unwrap().score;
        for (factor, clusters) in [(0.99, 2), (1.01, 1)] {
            let mut stream = streams::of(&data, 128, &at(0.0));
            let model = streams::try_fit(&mut stream, &at(factor * between)).unwrap();
            assert_eq!(model.summary().clusters, clusters, "{metric:?}");
        }
    }
}
