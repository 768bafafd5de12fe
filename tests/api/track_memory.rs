//! Ids that come back after a merge or an absence.

use std::collections::BTreeMap;

use dhc::{Config, Contents, ErrorKind, Metric, Model, TrackMemory, Tracks};
use dhc_testkit::{real, shapes, suite::Set, with, Data};

use crate::tracks::frame;
use crate::{fit, labels_of, told};

const IDS: usize = 200;

#[derive(Clone, Debug)]
struct Tracker {
    tracks: Tracks<Vec<i64>>,
    memory: TrackMemory<Vec<u8>>,
    previous: Option<Vec<u8>>,
}

impl Tracker {
    fn new(ids: usize, dim: usize) -> Self {
        Self {
            tracks: Tracks::new(vec![-1; IDS]),
            memory: TrackMemory::new(vec![0xA5; dhc::track_memory_size(ids, dim).unwrap()]),
            previous: None,
        }
    }

    /// The id of each row.
    fn update(&mut self, data: &Data, config: &Config) -> Result<Vec<i64>, dhc::Error> {
        let model = fit(data, config);
        let scratch = &mut vec![0xA5; dhc::track_memory_scratch_size(data.rows(), IDS, data.dim)?];
        match self
            .previous
            .as_ref()
            .map(|bytes| Model::open(bytes).unwrap())
        {
            Some(old) => (self.tracks).follow_with_memory(
                &mut self.memory,
                &old,
                &model,
                data.points(),
                0.0,
                scratch,
            ),
            None => self.tracks.start(&model),
        }?;
        self.previous = model.export_owned(Contents::Prediction).ok();
        Ok(Vec::from_iter(
            labels_of(&model)
                .iter()
                .map(|&it| self.tracks.ids()[it as usize]),
        ))
    }

    /// The id of the first row of each group, in a fit to this many clusters.
    fn see(&mut self, data: &Data, config: Config, clusters: usize) -> Vec<i64> {
        let ids = self.update(data, &told(config, clusters)).unwrap();
        let rows = (0..).map_while(|group| data.truth.iter().position(|&it| it == group));
        rows.map(|row| ids[row]).collect()
    }
}

#[test]
fn an_id_stays_with_its_rows_through_a_merge_however_they_grow() {
    let all = frame(0, &[(60, 0.0, 0.0, 1.0), (400, 20.0, 0.0, 1.0)]);
    let (mut tracker, config) = (Tracker::new(IDS, 2), Config::new());
    assert_eq!(tracker.see(&all.select(0..80), config, 2), [0, 1]);
    for rows in (90..460).step_by(3) {
        assert_eq!(tracker.see(&all.select(0..rows), config, 1), [0, 0]);
    }
    assert_eq!(tracker.see(&all, config, 2), [0, 1]);
    assert_eq!(tracker.tracks.next_id(), 2);
}

#[test]
fn objects_that_walk_together_and_part_keep_their_ids() {
    let (mut tracker, config) = (Tracker::new(IDS, 2), Config::new());
    for time in 0..30 {
        let (is_merged, x) = ((5..25).contains(&time), time as f32);
        // The first starts as the larger and ends as the smaller.
        let data = frame(
            time as u64,
            &[(90 - 2 * time, x, 0.0, 1.0), (30 + 2 * time, x, 9.0, 1.0)],
        );
        let expected = if is_merged { [0, 0] } else { [0, 1] };
        assert_eq!(
            tracker.see(&data, config, 2 - usize::from(is_merged)),
            expected,
            "{time}"
        );
    }
}

#[test]
fn a_moving_object_comes_back_within_the_patience_under_every_metric() {
    use Metric::*;
    for metric in [Euclidean, Standardized, Mahalanobis, Cosine, Haversine] {
        for (hidden, id) in [(1, 3), (5, 3), (6, 4)] {
            let config = with(Config::new(), |config| config.metric = metric);
            let mut tracker = Tracker::new(IDS, 2);
            tracker.memory.patience = 5;
            let mut see = |time: usize, groups: usize| {
                let at = |x, y| (80, x, y, 0.5);
                let all = [
                    at(40.0, 0.0),
                    at(0.0, 40.0),
                    at(-30.0, -30.0),
                    at(-40.0, 5.0 + 0.7 * time as f32),
                ];
                tracker.see(&frame(time as u64, &all[..groups]), config, groups)
            };
            (0..4).for_each(|time| assert_eq!(see(time, 4), [0, 1, 2, 3]));
            (4..4 + hidden).for_each(|time| assert_eq!(see(time, 3), [0, 1, 2]));
            assert_eq!(see(4 + hidden, 4), [0, 1, 2, id], "{metric:?} {hidden}");
        }
    }
}

#[test]
fn a_newcomer_does_not_take_the_id_of_a_hidden_cluster() {
    let people = shapes::embeddings(0, 12, 15, 32);
    let (mut tracker, config) = (Tracker::new(IDS, 32), Config::new());
    let mut see = |present: std::ops::Range<i32>| {
        let rows = (0..people.rows()).filter(|&row| present.contains(&people.truth[row]));
        tracker.update(&people.select(rows), &config).unwrap()
    };
    let first = see(0..4);
    assert!(see(4..8).iter().chain(&see(8..12)).all(|&id| id >= 4));
    assert_eq!(see(0..4), first);
}

#[test]
fn a_full_memory_forgets_the_id_that_has_been_gone_the_longest() {
    let groups = [0.0, 50.0, 100.0].map(|x| (40, x, 0.0, 1.0));
    let mut tracker = Tracker::new(2, 2);
    let mut see = |seed, count| tracker.see(&frame(seed, &groups[..count]), Config::new(), count);
    assert_eq!([see(0, 3), see(1, 2), see(2, 1), see(3, 3)][3], [0, 1, 3]);
}

#[test]
fn a_damaged_memory_is_refused_and_nothing_changes() {
    let (data, config) = (shapes::separated_blobs(0, 90, 3), Config::new());
    let mut sound = Tracker::new(IDS, 2);
    (0..2).for_each(|_| drop(sound.see(&data, config, 3)));
    let bytes = sound.memory.as_bytes().to_vec();
    let mut refusals = 0;
    for place in 0..bytes.len() {
        let (mut tracker, mut damaged) = (sound.clone(), bytes.clone());
        damaged[place] ^= 0xFF;
        tracker.memory = TrackMemory::resume(damaged, bytes.len()).unwrap();
        let before = format!("{tracker:?}");
        match tracker.update(&data, &config) {
            Ok(ids) => assert_eq!(std::collections::BTreeSet::from_iter(ids).len(), 3),
            Err(error) => {
                assert_eq!(
                    (error.kind(), format!("{tracker:?}")),
                    (ErrorKind::BadIds, before)
                );
                refusals += 1;
            }
        }
    }
    // The header, and each id.
    assert_eq!(refusals, 8 + 3 * 8);
}

#[test]
fn no_id_moves_to_another_person_as_a_photo_library_grows() {
    let Some(folder) = real::folder_for_test("the growing photo library") else {
        return;
    };
    let faces = Set::load(&folder, "identities/faces").unwrap().data;
    for seed in 0..3 {
        let (order, mut tracker) = (
            shapes::permutation(seed, faces.rows()),
            Tracker::new(IDS, faces.dim),
        );
        let mut owners = BTreeMap::new();
        for batch in 1..=20 {
            let library = faces.select(order[..faces.rows() * batch / 20].iter().copied());
            let mut people = BTreeMap::<i64, Vec<i32>>::new();
            for (id, &person) in tracker
                .update(&library, &Config::new())
                .unwrap()
                .into_iter()
                .zip(&library.truth)
            {
                people.entry(id).or_default().push(person);
            }
            for (id, members) in people {
                if members.len() >= 3 && members.iter().all(|&it| it == members[0]) {
                    assert_eq!(
                        *owners.entry(id).or_insert(members[0]),
                        members[0],
                        "seed {seed}"
                    );
                }
            }
        }
        assert!(owners.len() >= 36, "{}", owners.len());
    }
}
