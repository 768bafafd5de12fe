//! Outliers, which are labelled only on request.

use dhc::{Config, NOISE};
use dhc_testkit::{shapes, with};

use crate::{both_methods, fit, labels_of};

#[test]
fn strays_are_noise_and_score_highest() {
    let mut data = shapes::separated_blobs(0, 900, 3);
    for stray in [[10.0, 10.0], [-15.0, 3.0], [60.0, 60.0], [9.0, -12.0]] {
        data.push(&stray, NOISE);
    }
    for base in both_methods() {
        assert!(!data.labels(&base).contains(&NOISE));
        let model = fit(&data, &with(base, |config| config.noise = true));
        let (labels, mut scores) = (labels_of(&model), vec![0.0; 904]);
        model.outlier_scores(&mut scores).unwrap();
        assert_eq!(labels[900..], [NOISE; 4]);
        assert!(scores[..900]
            .iter()
            .all(|inlier| scores[900..].iter().all(|stray| inlier < stray)));
        assert_eq!(
            model.summary().noise_rows,
            labels.iter().filter(|&&label| label == NOISE).count()
        );
        assert!(model.summary().noise_rows < 900 / 5);
        assert_eq!(model.summary().clusters, 3);
    }
}

#[test]
fn even_data_has_almost_no_noise() {
    let config = with(Config::new(), |config| config.noise = true);
    for data in [shapes::uniform(1, 5_000, 2), shapes::lattices(30)] {
        assert!(fit(&data, &config).summary().noise_rows <= data.rows() / 100);
    }
}
