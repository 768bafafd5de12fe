//! Past its capacity, or with a half-life, a stream still answers as a plain fit does.

use dhc::{Config, FarPoints, Metric, Model, Points};
use dhc_testkit::streams::{self, fitted_ids, try_fit, Order};
use dhc_testkit::suite::{ari_without_noise, mean, Set};
use dhc_testkit::sweep::{Case, Range};
use dhc_testkit::{ari, count, noise_share, real, shapes, Data};

use super::{saved, under};
use crate::fit;

fn predicted(model: &Model<impl AsRef<[u8]>>, data: &Data, far: FarPoints) -> Vec<i32> {
    let mut labels = vec![0; data.rows()];
    model.predict(data.points(), far, &mut labels).unwrap();
    labels
}

fn rejected(model: &Model<impl AsRef<[u8]>>, data: &Data) -> f64 {
    noise_share(&predicted(model, data, FarPoints::Noise))
}

fn streamed(data: &Data, capacity: usize, config: &Config) -> Model<Vec<u8>> {
    let mut stream = Order::Shuffled(0).stream(data, capacity, config);
    try_fit(&mut stream, config).unwrap()
}

/// The sweep's inputs that have twice the rows of the least capacity that the manual allows them.
fn past_the_capacity(noise: bool) -> impl Iterator<Item = (Case, usize)> {
    let of_range = move |range| (0..300).filter_map(move |seed| Case::new(range, seed, noise));
    let cases = [Range::Usual, Range::Other].into_iter().flat_map(of_range);
    cases.filter_map(|case| {
        let strangers = case.data.truth.iter().filter(|&&it| it < 0).count();
        let capacity = (20 * (count(&case.data.truth) + strangers)).max(128);
        (case.data.rows() >= 2 * capacity).then_some((case, capacity))
    })
}

#[test]
fn the_sweep_has_the_clusters_and_the_noise_of_a_plain_fit() {
    for noise in [false, true] {
        let (mut all, mut plain, mut stream) = (0, 0, 0);
        for (case, capacity) in past_the_capacity(noise) {
            let model = streamed(&case.data, capacity, &case.config());
            let is_right = case.accepts(&predicted(&model, &case.data, FarPoints::Nearest));
            (all, plain) = (all + 1, plain + usize::from(case.is_right()));
            stream += usize::from(is_right);
        }
        assert!(
            all > 50 && stream + all / 20 >= plain,
            "noise {noise}: {stream} against {plain} of {all}"
        );
    }
}

#[test]
fn the_sweep_keeps_new_members_as_a_plain_fit_does() {
    let (mut plain, mut stream) = (Vec::new(), Vec::new());
    for (case, capacity) in past_the_capacity(false).filter(|it| it.0.scored == it.0.data.rows()) {
        let [new, fitted] = [true, false]
            .map(|is_new| (0..case.scored).filter(move |row| (row % 8 == 0) == is_new))
            .map(|rows| case.data.select(rows));
        plain.push(rejected(&fit(&fitted, &case.config()), &new));
        stream.push(rejected(&streamed(&fitted, capacity, &case.config()), &new));
    }
    let [plain, stream] = [plain, stream].map(|it| mean(&it));
    assert!(stream < plain + 0.01, "{stream} against {plain}");
}

#[test]
fn members_are_kept_and_strangers_rejected_in_any_dimension() {
    for (dim, capacity) in [(2, 256), (16, 256), (16, 4096), (64, 1024), (64, 4096)] {
        let model = streamed(&shapes::gaussian(1, 10_000, dim), capacity, &Config::new());
        let members = shapes::gaussian(2, 500, dim);
        let strangers = members.map(|value| value + 2.0 + 10.0 / dim as f32);
        let shares = [&members, &strangers].map(|it| rejected(&model, it));
        assert!(
            shares[0] < 0.06 && shares[1] > 0.95,
            "{dim} columns at {capacity}: {shares:?}"
        );
    }
}

#[test]
fn new_texts_are_kept_and_more_of_other_topics_rejected() {
    let Some(folder) = real::folder_for_test("the prediction of embedded texts") else {
        return;
    };
    let (data, config) = (streams::embeddings(&folder).unwrap(), under(Metric::Cosine));
    let part = |topics: i32, is_new: bool| {
        let is_chosen = |&row: &usize| data.truth[row] % 5 == topics && (row % 8 == 0) == is_new;
        data.select((0..data.rows()).filter(is_chosen))
    };
    let (fitted, members, strangers) = (part(0, false), part(0, true), part(1, true));
    let (plain, stream) = (fit(&fitted, &config), streamed(&fitted, 1024, &config));
    for shares in [
        [&members, &strangers].map(|it| rejected(&plain, it)),
        [&members, &strangers].map(|it| rejected(&stream, it)),
    ] {
        assert!(shares[0] < 0.06 && shares[1] > 0.3, "{shares:?}");
    }
}

#[test]
fn repeated_places_are_clusters_with_any_half_life() {
    for (times, jitter) in [(100, 0.0), (3000, 0.0), (3000, 1e-4)] {
        let mut places = shapes::gaussian(1, 5, 2);
        places.truth = (0..5).collect();
        let data = shapes::repeated(2, &places, times, jitter);
        let data = data.select(shapes::permutation(3, data.rows()));
        for half_life in [100, 5000, 1_000_000_000_000] {
            let mut stream = streams::start(256, 2, half_life, &Config::new());
            stream.add(data.points()).unwrap();
            let ids = fitted_ids(&mut stream, &Config::new(), &data);
            assert_eq!(ari(&data.truth, &ids), 1.0, "{times} times, {half_life}");
        }
    }
}

#[test]
fn rounded_clipped_and_skewed_clouds_stay_whole() {
    type Change = fn(usize, f32) -> f32;
    let changes: [(&str, Change); 3] = [
        ("rounded", |column, value| match column {
            0 => (3.0 * value).round(),
            _ => 3.0 * value,
        }),
        ("clipped", |_, value| value.max(-0.7)),
        ("log-normal", |_, value| value.exp()),
    ];
    for ((name, change), (dim, capacity)) in changes
        .into_iter()
        .flat_map(|change| [(2, 1024), (2, 4096), (3, 4096)].map(|it| (change, it)))
    {
        let is_whole = |&seed: &u64| {
            let mut data = shapes::gaussian(seed, 50_000, dim);
            (data.values.iter_mut().enumerate()).for_each(|(at, it)| *it = change(at % dim, *it));
            streamed(&data, capacity, &Config::new()).summary().clusters == 1
        };
        let whole = (0..10).filter(is_whole).count();
        assert!(whole >= 8, "{name} in {dim}-D at {capacity}: {whole} of 10");
    }
}

#[test]
fn clipped_cytometry_has_its_populations() {
    let Some(folder) = real::folder_for_test("the streams of cytometry") else {
        return;
    };
    let set = Set::load(&folder, "cytometry/flowgrid").unwrap();
    for order in streams::shuffles() {
        let ids = order.ids(&set.data, 4096, &Config::new());
        let score = ari_without_noise(&set.labellings[0], &ids);
        assert!(score > 0.95, "{order:?}: {score}");
    }
}

#[test]
fn a_second_fit_with_no_new_rows_changes_nothing() {
    for seed in 0..60 {
        let places = shapes::separated_blobs(seed, 5 + 7 * seed as usize, 3);
        let rows = shapes::repeated(seed, &places, 6, 0.0);
        let jitter = shapes::gaussian(!seed, rows.rows(), 2);
        let values = (rows.values.iter().zip(&jitter.values))
            .map(|(&value, &offset)| f64::from(value) + 1e-9 * f64::from(offset));
        let mut stream = streams::start(128, 2, seed % 2 * 5000, &Config::new());
        (stream.add(Points::from_f64(&Vec::from_iter(values), 2))).unwrap();
        let [first, second] = [(); 2].map(|()| {
            let ids = fitted_ids(&mut stream, &Config::new(), &rows);
            (ids, saved(&stream))
        });
        assert!(first == second, "seed {seed}");
    }
}
