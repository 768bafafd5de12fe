//! Points that belong to no cluster, in many dimensions, among repeats and in prediction.

use dhc::{Config, ErrorKind, FarPoints, Points, NOISE};
use dhc_testkit::real::{self, Family};
use dhc_testkit::shapes::{self, among_strangers};
use dhc_testkit::{ari, count, noise_share, with, Data};

use crate::{fit, labels_of, predict};

fn with_noise() -> Config {
    with(Config::new(), |config| config.noise = true)
}

fn check_nine_of_ten(name: &str, is_right: impl Fn(u64) -> bool) {
    let right = (0..10).filter(|&seed| is_right(seed)).count();
    assert!(right >= 9, "{name}: {right} of 10");
}

#[test]
fn strangers_are_noise_whether_few_or_many() {
    for (groups, size, strangers, dim) in [
        (5, 20, 50, 512),
        (5, 20, 1, 512),
        (5, 20, 3, 128),
        (5, 20, 300, 512),
        (1, 60, 40, 128),
        (20, 5, 30, 128),
        (20, 4, 120, 512),
        (3, 4, 2, 192),
    ] {
        let name = format!("{groups} x {size} and {strangers} in {dim}-D");
        check_nine_of_ten(&name, |seed| {
            let data = among_strangers(seed, groups, size, strangers, dim);
            let labels = data.labels(&with_noise());
            let (members, strangers) = labels.split_at(groups * size);
            let is_whole = groups == 1 || ari(&data.truth[..members.len()], members) > 0.95;
            is_whole && noise_share(members) <= 0.05 && noise_share(strangers) >= 0.95
        });
    }
}

#[test]
fn a_much_repeated_row_makes_no_noise_of_the_rest() {
    for (groups, size, times, dim) in [
        (5, 40, 200, 512),
        (5, 40, 5000, 64),
        (5, 10, 100, 128),
        (1, 300, 200, 2),
    ] {
        check_nine_of_ten(
            &format!("{groups} x {size} and {times} in {dim}-D"),
            |seed| {
                let data = shapes::embeddings(seed, groups, size, dim);
                let repeated = data.select((0..data.rows()).chain([7].repeat(times)));
                let labels = repeated.labels(&with_noise());
                count(&labels) == groups && noise_share(&labels[..data.rows()]) <= 0.03
            },
        );
    }
}

#[test]
fn far_values_beside_piles_are_noise() {
    for (piles, far) in [
        (&[(0.0, 50)][..], &[100.0][..]),
        (&[(0.0, 50)], &[0.001]),
        (&[(0.0, 50)], &[100.0, -300.0, 700.0]),
        (&[(0.0, 50), (1.0, 30)], &[100.0]),
    ] {
        let mut data = Data {
            dim: 1,
            ..Data::default()
        };
        for (label, &(value, rows)) in (0..).zip(piles) {
            (0..rows).for_each(|_| data.push(&[value], label));
        }
        far.iter().for_each(|&value| data.push(&[value], NOISE));
        assert_eq!(data.labels(&with_noise()), data.truth, "{piles:?} {far:?}");
    }
}

#[test]
fn scores_and_strengths_tell_strangers_from_members_without_noise() {
    for dim in [64, 512] {
        let model = fit(&among_strangers(0, 5, 20, 50, dim), &Config::new());
        let (mut scores, mut strengths) = ([0.0; 150], [0.0; 150]);
        model.outlier_scores(&mut scores).unwrap();
        model.strengths(&mut strengths).unwrap();
        assert!(scores[..100].iter().filter(|&&it| it < 4.0).count() >= 98);
        assert!(strengths[..100].iter().sum::<f32>() > 80.0);
        assert!(scores[100..].iter().all(|&it| it > 4.0));
        assert!(strengths[100..].iter().all(|&it| it < 0.25));
    }
}

#[test]
fn prediction_rejects_strangers_and_gives_strengths() {
    let data = among_strangers(0, 5, 40, 1000, 128);
    let (known, new) = (data.select(0..150), data.select(150..1200));
    let model = fit(&known, &Config::new());
    let strengths_of = |data: &Data, far| {
        let (mut labels, mut strengths) = (vec![0; data.rows()], vec![0.0; data.rows()]);
        model
            .predict_with_strengths(data.points(), far, &mut labels, &mut strengths)
            .unwrap();
        assert_eq!(labels, predict(&model, data.points(), far));
        (labels, strengths)
    };
    let (labels, strengths) = strengths_of(&new, FarPoints::Noise);
    assert!(noise_share(&labels[..50]) <= 0.05 && noise_share(&labels[50..]) == 1.0);
    let nearest = strengths_of(&new, FarPoints::Nearest).1;
    for ((label, strength), nearest) in labels.into_iter().zip(strengths).zip(nearest) {
        assert_eq!(strength, if label == NOISE { 0.0 } else { nearest });
        assert_eq!(label == NOISE, nearest < 0.0498, "{nearest}");
    }
    let mut fitted = [0.0; 150];
    model.strengths(&mut fitted).unwrap();
    assert_eq!(
        strengths_of(&known, FarPoints::Noise),
        (labels_of(&model), fitted.into())
    );

    let one = Points::new(known.row(0), 128);
    let error = model.predict_with_strengths(one, FarPoints::Noise, &mut [0], &mut [0.0; 2]);
    assert_eq!(error.unwrap_err().kind(), ErrorKind::BufferLength);
}

#[test]
fn prediction_knows_real_members_from_real_strangers() {
    let Some(folder) = real::folder_for_test("predicting strangers") else {
        return;
    };
    let [kept, rejected] = real::recognition(&Family::Strangers.load(&folder).unwrap());
    assert!(kept >= 0.9 && rejected >= 0.9, "{kept} {rejected}");
}
