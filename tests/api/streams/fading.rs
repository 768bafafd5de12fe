//! Ids over time, and the half-life.

use dhc::{Config, Points};
use dhc_testkit::streams::{self, fitted_ids, try_fit, Owned};
use dhc_testkit::{shapes, Data};

use super::total_weight;

/// Adds rows around each centre and fits. Returns the id at each centre.
fn step(stream: &mut Owned, seed: u64, rows: usize, centres: &[Vec<f32>]) -> Vec<i32> {
    stream
        .add(shapes::blobs_at(seed, rows, centres, 1.0).points())
        .unwrap();
    let asked = Data {
        values: centres.concat(),
        dim: 2,
        ..Data::default()
    };
    fitted_ids(stream, &Config::new(), &asked)
}

/// Four clusters that circle a common centre, by a third of a deviation a frame.
fn centres_at(frame: u64) -> Vec<Vec<f32>> {
    let place = |cluster| {
        let angle = cluster as f32 * std::f32::consts::FRAC_PI_2 + frame as f32 / 90.0;
        vec![30.0 * angle.cos(), 30.0 * angle.sin()]
    };
    (0..4).map(place).collect()
}

#[test]
fn drifting_clusters_keep_their_ids_over_100_fits() {
    for (capacity, half_life, rows) in [(1024, 2000, 1000), (256, 1000, 1000), (1024, 100, 100)] {
        let mut stream = streams::start(capacity, 2, half_life, &Config::new());
        let first = step(&mut stream, 0, rows, &centres_at(0));
        for frame in 1..100 {
            let ids = step(&mut stream, frame, rows, &centres_at(frame));
            assert_eq!(ids, first, "frame {frame} at a half-life of {half_life}");
        }
        assert_eq!(stream.ids().len(), 4);
    }
}

#[test]
fn a_cluster_that_stopped_goes_away_and_returns_as_a_new_one() {
    let (mut stream, centres) = (streams::start(256, 2, 1000, &Config::new()), centres_at(0));
    let first = step(&mut stream, 0, 8000, &centres);
    for half_lives in 1..=8 {
        assert_eq!(
            step(&mut stream, half_lives, 1000, &centres[..3]),
            first[..3]
        );
        assert_eq!(stream.ids().contains(&first[3].into()), half_lives < 7);
    }
    assert_eq!(stream.ids().len(), 3);
    let again = step(&mut stream, 9, 1000, &centres);
    assert!(again[..3] == first[..3] && !first.contains(&again[3]));
}

#[test]
fn without_a_half_life_it_stays_and_a_late_group_gets_a_new_id() {
    let (mut stream, centres) = (streams::start(256, 2, 0, &Config::new()), centres_at(0));
    let first = step(&mut stream, 0, 600, &centres[..3]);
    step(&mut stream, 1, 200_000, &centres[1..3]);
    let late = step(&mut stream, 2, 40, &centres[3..]);
    assert!(!first.contains(&late[0]));
    assert_eq!(step(&mut stream, 3, 1, &centres), [first, late].concat());
}

#[test]
fn a_weight_halves_with_each_half_life() {
    let mut stream = streams::start(128, 1, 10, &Config::new());
    let values: Vec<f32> = (0..100).map(|row| row as f32).collect();
    stream
        .add(Points::new(&values, 1).with_weights(&[8.0; 100]))
        .unwrap();
    try_fit(&mut stream, &Config::new()).unwrap();
    let (rows, weights) = stream.points();
    assert_eq!((rows.len(), rows[0]), (70, 30.0));
    assert_eq!(
        [69, 59, 49, 9].map(|point| weights[point]),
        [8.0, 4.0, 2.0, 0.125]
    );
}

#[test]
fn thinning_and_merging_keep_the_faded_weight() {
    let faded = |rows: i32| {
        (0..rows)
            .map(|age| 0.5_f64.powf(f64::from(age) / 2000.0))
            .sum::<f64>()
    };
    let [mut long, short] = [9000, 1000].map(|rows| {
        let mut stream = streams::start(128, 2, 2000, &Config::new());
        stream
            .add(shapes::separated_blobs(1, rows, 3).points())
            .unwrap();
        stream
    });
    assert!((total_weight(&mut long) / faded(9000) - 1.0).abs() < 1e-6);
    long.merge(&short).unwrap();
    assert!((total_weight(&mut long) / (faded(9000) + faded(1000)) - 1.0).abs() < 1e-6);
}
