//! Input as users hold it.

use dhc::{Config, Points, NOISE};
use dhc_testkit::{shapes, with};

use crate::{both_methods, run, told};

#[test]
fn a_stride_skips_the_other_fields() {
    let data = shapes::moons(0, 200);
    let records: Vec<f32> = data
        .values
        .chunks(2)
        .flat_map(|row| [f32::NAN, row[0], row[1], 1e9])
        .collect();
    for config in both_methods().map(|base| told(base, 5)) {
        for fields in [&records[1..], &records[1..799]] {
            assert_eq!(
                run(Points::new(fields, 2).with_stride(4), &config).unwrap(),
                data.labels(&config)
            );
        }
    }
}

#[test]
fn map_coordinates_keep_their_centimetres() {
    let data = shapes::separated_blobs(1, 400, 4);
    let metres = |row: &[f32]| {
        [
            5_432_109.0 + f64::from(row[0]) / 400.0,
            9_876_543.0 + f64::from(row[1]) / 400.0,
        ]
    };
    let mut values: Vec<f64> = data.values.chunks(2).flat_map(metres).collect();
    // A missing position, as receivers report it.
    values.extend([0.0, 0.0]);
    for config in both_methods() {
        assert_eq!(
            run(Points::from_f64(&values, 2), &config).unwrap()[..400],
            data.truth
        );
    }
}

#[test]
fn a_valley_shows_in_a_histogram_of_any_fineness() {
    for bins in [100, 270, 1_000, 5_000] {
        let line: Vec<f32> = (0..bins)
            .map(|bin| 10.0 * bin as f32 / bins as f32)
            .collect();
        let bump = |offset: f32| 500.0 * (-offset * offset / 2.0).exp();
        let weights: Vec<f32> = line
            .iter()
            .map(|x| (bump(x - 2.5) + bump(x - 7.5)).round())
            .collect();
        let labels = run(Points::new(&line, 1).with_weights(&weights), &Config::new()).unwrap();
        let (left, right) = (&labels[..bins * 4 / 10], &labels[bins * 6 / 10..]);
        assert!(
            left.iter().all(|&label| label == 0) && right.iter().all(|&label| label == 1),
            "{bins}"
        );
    }
}

#[test]
fn weights_count_as_density() {
    let line: Vec<f32> = (0..400).map(|step| step as f32).collect();
    let bump = |centre: f32, x: f32| (-((x - centre) / 40.0).powi(2) / 2.0).exp();
    let weights: Vec<f32> = line
        .iter()
        .map(|&x| (1.0 + 500.0 * (bump(100.0, x) + bump(300.0, x))).round())
        .collect();
    assert_eq!(
        run(Points::new(&line, 1), &Config::new()).unwrap(),
        [0; 400]
    );
    let labels = run(Points::new(&line, 1).with_weights(&weights), &Config::new()).unwrap();
    assert_eq!(
        (&labels[..175], &labels[225..]),
        (&[0; 175][..], &[1; 175][..])
    );
}

#[test]
fn a_row_without_weight_takes_its_nearest_label_and_bridges_nothing() {
    let mut data = shapes::separated_blobs(2, 200, 2);
    (0..200).for_each(|step| data.push(&[step as f32 / 10.0, 0.0], i32::from(step > 100)));
    let weights = [[1.0; 200], [0.0; 200]].concat();
    for config in both_methods() {
        let labels = run(data.points().with_weights(&weights), &config).unwrap();
        assert_eq!(
            (&labels[..280], &labels[320..]),
            (&data.truth[..280], &data.truth[320..])
        );
    }
}

#[test]
fn invalid_rows_can_be_skipped() {
    let clean = shapes::moons(3, 200);
    let values = [&[f32::NAN, 0.0], &clean.values[..], &[1.0, f32::INFINITY]].concat();
    for config in
        both_methods().map(|base| with(told(base, 5), |config| config.skip_invalid_rows = true))
    {
        let found = dhc::cluster_owned(Points::new(&values, 2), &config).unwrap();
        assert_eq!(
            found.labels,
            [&[NOISE], &clean.labels(&config)[..], &[NOISE]].concat()
        );
        assert_eq!(found.summary.noise_rows, 2);
        assert_eq!(
            run(Points::new(&[f32::NAN; 3], 1), &told(config, 0)).unwrap(),
            [NOISE; 3]
        );
    }
}
