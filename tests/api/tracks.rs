//! Ids that last from one fit to the next.

use std::collections::{BTreeMap, BTreeSet};

use dhc::{Config, Contents, ErrorKind, Metric, Model, Points, Tracks};
use dhc_testkit::{shapes, with, Data};
use rand::Rng;

use crate::{fit, labels_of, told};

type Fitted = Model<Vec<u8>>;

struct Tracker {
    tracks: Tracks<[i64; 64]>,
    previous: Option<Fitted>,
    max_move: f32,
}

impl Tracker {
    fn new(max_move: f32) -> Self {
        Self {
            tracks: Tracks::new([-1; 64]),
            previous: None,
            max_move,
        }
    }

    /// The id of each cluster.
    fn update(&mut self, model: &Fitted, data: &Data) -> Vec<i64> {
        let mut scratch = vec![0xA5; dhc::track_scratch_size(data.rows(), 64).unwrap()];
        match &self.previous {
            Some(previous) => {
                self.tracks
                    .follow(previous, model, data.points(), self.max_move, &mut scratch)
            }
            None => self.tracks.start(model),
        }
        .unwrap();
        self.previous = Model::open(model.export_owned(Contents::Prediction).unwrap()).ok();
        self.tracks.ids().to_vec()
    }

    /// The ids of groups of (rows, x, y, sigma), each of which must be a cluster.
    fn see(&mut self, config: Config, groups: &[(usize, f32, f32, f32)]) -> Vec<i64> {
        let data = frame(self.tracks.next_id() as u64, groups);
        let model = fit(&data, &told(config, groups.len()));
        assert_eq!(labels_of(&model), data.truth);
        self.update(&model, &data)
    }
}

pub fn frame(seed: u64, groups: &[(usize, f32, f32, f32)]) -> Data {
    let mut data = Data {
        dim: 2,
        ..Data::default()
    };
    for (index, &(rows, x, y, sigma)) in groups.iter().enumerate() {
        let group = shapes::blobs_at(100 * seed + index as u64, rows, &[vec![x, y]], sigma);
        data.append(&group, index as i32);
    }
    data
}

/// Objects drift along lanes at up to two deviations a frame, with new points in each frame. A lane
/// stays empty for a frame after its object goes.
#[test]
fn over_100_frames_an_object_keeps_its_id_and_no_id_is_given_twice() {
    struct Object {
        name: usize,
        rows: usize,
        x: f32,
        speed: f32,
    }
    for seed in 0..3 {
        let mut random = shapes::seeded(seed);
        let mut lanes: [Option<Object>; 8] = Default::default();
        let (mut tracker, mut names) = (Tracker::new(0.0), 0);
        let (mut id_of_name, mut given) = (BTreeMap::new(), BTreeSet::new());
        for time in 0..100 {
            for lane in &mut lanes {
                match lane {
                    Some(_) if random.random_bool(0.05) => *lane = None,
                    Some(object) => object.x += object.speed,
                    None if time == 0 || random.random_bool(0.2) => {
                        names += 1;
                        *lane = Some(Object {
                            name: names,
                            rows: random.random_range(30..150),
                            x: random.random_range(-20.0..20.0),
                            speed: random.random_range(-2.0..2.0),
                        });
                    }
                    None => {}
                }
            }
            let present = (0..)
                .zip(&lanes)
                .filter_map(|(lane, object)| Some((lane, object.as_ref()?)));
            let (groups, objects): (Vec<_>, Vec<_>) = present
                .map(|(lane, object)| {
                    (
                        (object.rows, object.x, 20.0 * lane as f32, 1.0),
                        object.name,
                    )
                })
                .unzip();
            let data = frame(1000 * seed + time, &groups);
            let data = data.select(shapes::permutation(time, data.rows()));
            let model = fit(&data, &Config::new());
            let (ids, labels) = (tracker.update(&model, &data), labels_of(&model));

            for (group, name) in objects.into_iter().enumerate() {
                // By its median row, so that a stray fragment does not stand for the object.
                let rows = (0..data.rows()).filter(|&row| data.truth[row] == group as i32);
                let mut own: Vec<i64> = rows.map(|row| ids[labels[row] as usize]).collect();
                own.sort_unstable();
                let id = own[own.len() / 2];
                match id_of_name.insert(name, id) {
                    Some(before) => assert_eq!(id, before, "seed {seed}, frame {time}"),
                    None => assert!(!given.contains(&id), "seed {seed}, frame {time}"),
                }
            }
            given.extend(ids);
        }
        assert!(names > 25, "objects came and went");
    }
}

#[test]
fn a_cluster_that_comes_as_another_goes_is_new_under_every_metric() {
    use Metric::*;
    for metric in [Euclidean, Standardized, Mahalanobis, Cosine, Haversine] {
        let (config, mut tracker) = (
            with(Config::new(), |config| config.metric = metric),
            Tracker::new(0.0),
        );
        let at = |x, y| (60, x, y, 0.5);
        assert_eq!(
            tracker.see(config, &[at(40.0, 0.0), at(0.0, 40.0), at(-30.0, -30.0)]),
            [0, 1, 2]
        );
        assert_eq!(
            tracker.see(config, &[at(-30.3, -30.0), at(35.0, 15.0), at(0.3, 40.0)]),
            [2, 3, 1]
        );
        assert_eq!(
            tracker.see(config, &[at(40.0, 0.0), at(35.0, 15.3)]),
            [4, 3],
            "{metric:?}"
        );
    }
}

#[test]
fn a_wide_cluster_does_not_pass_its_id_to_a_small_one_nearby() {
    let mut wall = frame(0, &[]);
    (0..200).for_each(|i| wall.push(&[i as f32, 0.0], 0));
    let mut tracker = Tracker::new(0.0);
    tracker.update(&fit(&wall, &told(Config::new(), 1)), &wall);
    assert_eq!(tracker.see(Config::new(), &[(40, 100.0, 10.0, 1.0)]), [1]);
    assert_eq!(
        tracker.update(&fit(&wall, &told(Config::new(), 1)), &wall),
        [2]
    );
}

#[test]
fn the_larger_part_of_a_split_or_a_merge_keeps_the_id() {
    // The last two sizes are past the point from which only a sample votes.
    for (less, more) in [(40, 120), (500, 700), (3000, 4000)] {
        let data = frame(0, &[(less, 0.0, 0.0, 0.2), (more, 20.0, 0.0, 1.0)]);
        let [whole, parts] = [1, 2].map(|clusters| fit(&data, &told(Config::new(), clusters)));
        let mut tracker = Tracker::new(0.0);
        assert_eq!(tracker.update(&whole, &data), [0]);
        assert_eq!(tracker.update(&parts, &data), [1, 0]);
        assert_eq!(tracker.update(&whole, &data), [0]);
        assert_eq!(tracker.update(&parts, &data), [2, 0]);
    }
}

#[test]
fn max_move_is_in_the_unit_of_the_metric() {
    // A tenth of a degree of latitude is 11.1 km.
    let cases = [(Metric::Euclidean, 0.1), (Metric::Haversine, 11.1)];
    for (metric, step) in cases {
        let config = with(Config::new(), |config| config.metric = metric);
        for (max_move, id) in [(0.0, 1), (0.9 * step, 1), (1.1 * step, 0)] {
            let mut tracker = Tracker::new(max_move);
            tracker.see(config, &[(20, 50.0, 8.0, 0.001)]);
            assert_eq!(
                tracker.see(config, &[(20, 50.1, 8.0, 0.001)]),
                [id],
                "{metric:?} {max_move}"
            );
        }
    }
}

#[test]
fn a_lone_point_may_move_by_the_join_distance() {
    let config = with(Config::new(), |config| config.join_distance = 1.0);
    let mut tracker = Tracker::new(0.0);
    for (x, id) in [(5.0, 0), (6.0, 0), (7.1, 1)] {
        assert_eq!(tracker.see(config, &[(1, x, 5.0, 0.0)]), [id]);
    }
}

#[test]
fn of_two_clusters_within_reach_the_nearer_keeps_the_id() {
    let mut tracker = Tracker::new(100.0);
    tracker.see(Config::new(), &[(30, 0.0, 0.0, 0.1)]);
    assert_eq!(
        tracker.see(Config::new(), &[(30, 9.0, 0.0, 0.1), (20, -2.0, 0.0, 0.1)]),
        [1, 0]
    );
}

#[test]
fn earlier_noise_does_not_hide_a_cluster() {
    let config = with(Config::new(), |config| config.noise = true);
    let mut before = frame(0, &[(200, 0.0, 0.0, 0.1)]);
    before.push(&[3.0, 0.0], -1);
    let model = fit(&before, &told(config, 1));
    assert_eq!(labels_of(&model)[200], dhc::NOISE);
    let mut tracker = Tracker::new(5.0);
    tracker.update(&model, &before);
    assert_eq!(tracker.see(Config::new(), &[(200, 3.0, 0.0, 0.1)]), [0]);
}

#[test]
fn an_empty_frame_ends_every_track_and_a_still_point_keeps_its_own() {
    let (mut tracker, empty) = (Tracker::new(0.0), frame(0, &[]));
    assert_eq!(tracker.see(Config::new(), &[(1, 5.0, 5.0, 0.0)]), [0]);
    assert_eq!(tracker.see(Config::new(), &[(3, 5.0, 5.0, 0.0)]), [0]);
    assert_eq!(tracker.update(&fit(&empty, &Config::new()), &empty), []);
    assert_eq!(tracker.see(Config::new(), &[(1, 5.0, 5.0, 0.0)]), [1]);
}

#[test]
fn a_wrong_call_is_refused_and_changes_nothing() {
    use ErrorKind::*;
    let data = shapes::separated_blobs(0, 90, 3);
    let (model, two) = (
        fit(&data, &told(Config::new(), 3)),
        fit(&data, &told(Config::new(), 2)),
    );
    let size = dhc::track_scratch_size(90, 3).unwrap();
    assert!(size <= 16 * 90 + 56 * 3 + 8);
    let follow =
        |ids: &[i64], previous: &Fitted, points: Points<'_>, max_move: f32, size: usize| {
            let mut tracks = Tracks::resume(ids.to_vec(), ids.len(), 10).unwrap();
            let outcome = tracks.follow(previous, &model, points, max_move, &mut vec![0; size]);
            assert_eq!((tracks.ids(), tracks.next_id()), (ids, 10));
            outcome.err().map(|error| error.kind())
        };
    let (ids, points) = (&[9, 4, 7], data.points());
    assert_eq!(follow(ids, &model, points, 0.0, size), None);
    assert_eq!(
        follow(ids, &model, points, 0.0, size - 1),
        Some(ScratchTooSmall)
    );
    for max_move in [-1.0, f32::NAN, f32::INFINITY] {
        assert_eq!(
            follow(ids, &model, points, max_move, size),
            Some(BadMaxMove)
        );
    }
    assert_eq!(follow(&[9, 4, 9], &model, points, 0.0, size), Some(BadIds));
    assert_eq!(follow(ids, &two, points, 0.0, size), Some(BadIds));
    assert_eq!(follow(&[9, 4], &two, points, 0.0, size), Some(BufferLength));
    assert_eq!(
        follow(ids, &model, Points::new(&data.values[2..], 2), 0.0, size),
        Some(BufferLength)
    );
    let other = fit(
        &data,
        &with(Config::new(), |config| config.metric = Metric::Standardized),
    );
    assert_eq!(follow(ids, &other, points, 0.0, size), Some(MetricMismatch));
    let wider = fit(&shapes::gaussian(0, 20, 3), &Config::new());
    assert_eq!(follow(ids, &wider, points, 0.0, size), Some(DimMismatch));

    // A counter that was reset would give these ids out again.
    for (ids, clusters, next_id) in [
        ([0, 1], 2, 1),
        ([-1, 0], 2, 5),
        ([0, 1], 3, 5),
        ([0, 0], 0, -1),
    ] {
        assert_eq!(
            Tracks::resume(ids, clusters, next_id).unwrap_err().kind(),
            BadIds
        );
    }
    let mut spent = Tracks::resume([0; 3], 0, i64::MAX - 2).unwrap();
    assert_eq!(spent.start(&model).unwrap_err().kind(), BadIds);
}
