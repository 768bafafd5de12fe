//! Known labels and pairs: what they promise, and what they say of the other rows.

use dhc::{Config, Contents, ErrorKind, FarPoints, Hooks, Known, Metric, Model, NOISE};
use dhc_testkit::shapes::{self, seeded};
use dhc_testkit::{ari, count, graphs, with, Data};
use rand::seq::IndexedRandom;
use rand::Rng;

use crate::{both_methods, fit, labels_of, predict, told};

#[derive(Clone, Debug, Default)]
struct Promises {
    labels: Vec<i32>,
    must: Vec<[usize; 2]>,
    cannot: Vec<[usize; 2]>,
}

impl Promises {
    fn none(data: &Data) -> Self {
        let labels = vec![-1; data.rows()];
        Self {
            labels,
            ..Self::default()
        }
    }

    fn known(&self) -> Known<'_> {
        let known = Known::new().with_labels(&self.labels);
        known
            .with_must_link(&self.must)
            .with_cannot_link(&self.cannot)
    }

    fn answer(&mut self, truth: &[i32], [a, b]: [usize; 2]) {
        match truth[a] == truth[b] {
            true => self.must.push([a, b]),
            false => self.cannot.push([a, b]),
        }
    }

    fn fit(&self, data: &Data, config: &Config) -> Result<Model<Vec<u8>>, dhc::Error> {
        dhc::fit_owned(
            data.points().with_known(&self.known()),
            config,
            Hooks::new(),
        )
    }

    /// Every pair that must be together, and every pair that must be apart.
    fn pairs(&self) -> [Vec<[usize; 2]>; 2] {
        let mut pairs = [self.must.clone(), self.cannot.clone()];
        let rows = Vec::from_iter((0..self.labels.len()).filter(|&row| self.labels[row] >= 0));
        for (&a, &b) in rows.iter().flat_map(|a| rows.iter().map(move |b| (a, b))) {
            pairs[usize::from(self.labels[a] != self.labels[b])].push([a, b]);
        }
        pairs
    }

    fn assert_kept(&self, model: &Model<Vec<u8>>, found: &[i32], case: &str) {
        let [together, apart] = self.pairs();
        for [a, b] in together {
            assert!(found[a] == found[b] && found[a] != NOISE, "{a} {b} {case}");
        }
        for [a, b] in apart {
            assert!(found[a] != found[b] || found[a] == NOISE, "{a} {b} {case}");
        }
        let mut expected = vec![-1; model.summary().clusters];
        for (&label, &cluster) in self.labels.iter().zip(found).filter(|it| *it.0 >= 0) {
            expected[cluster as usize] = label;
        }
        let mut reported = vec![7; expected.len()];
        model.known_labels(&mut reported).unwrap();
        assert_eq!(reported, expected, "{case}");
    }

    fn assert_open(&self, questions: &[[usize; 2]], case: &str) {
        let [together, apart] = self.pairs();
        let mut group = Vec::from_iter(0..self.labels.len());
        for [a, b] in together {
            let (from, to) = (group[a], group[b]);
            group
                .iter_mut()
                .filter(|it| **it == from)
                .for_each(|it| *it = to);
        }
        let groups = |pair: &[usize; 2]| {
            [
                group[pair[0]].min(group[pair[1]]),
                group[pair[0]].max(group[pair[1]]),
            ]
        };
        let mut settled = Vec::from_iter(apart.iter().map(groups));
        for [a, b] in questions.iter().map(groups) {
            assert!(a != b && !settled.contains(&[a, b]), "{questions:?} {case}");
            settled.push([a, b]);
        }
    }
}

fn random_data(seed: u64) -> Data {
    let blobs = shapes::separated_blobs(seed, 150, 4);
    match seed % 6 {
        0 => blobs,
        1 => shapes::with_background(seed, blobs, 60, 60.0),
        2 => shapes::repeated(seed, &blobs.select(0..40), 5, 1e-4),
        3 => shapes::moons(seed, 200).map(|value| 10.0 * value),
        4 => shapes::embeddings(seed, 12, 8, 24),
        _ => blobs.select(0..7),
    }
}

/// They follow a truth of their own, which may have nothing to do with the rows.
fn random_promises(data: &Data, random: &mut impl Rng) -> Promises {
    let (rows, disorder) = (data.rows(), *[0.0, 0.2, 1.0].choose(random).unwrap());
    let truth = Vec::from_iter(
        data.truth
            .iter()
            .map(|&it| match random.random_bool(disorder) {
                true => random.random_range(0..4),
                false => it + 1,
            }),
    );
    let mut promises = Promises::none(data);
    for _ in 0..*[0, 2, 12].choose(random).unwrap() {
        let row = random.random_range(0..rows);
        promises.labels[row] = 1000 * truth[row];
    }
    for _ in 0..*[0, 1, 15].choose(random).unwrap() {
        let a = random.random_range(0..rows);
        let distance = |&b: &usize| (b == a, data.squared_distance(a, b).to_bits());
        let b = match random.random() {
            true => (0..rows).min_by_key(distance).unwrap(),
            false => random.random_range(0..rows),
        };
        promises.answer(&truth, [a, b]);
    }
    promises
}

fn random_cut(base: Config, random: &mut impl Rng) -> Config {
    let mut among = |choices: &[usize]| *choices.choose(random).unwrap();
    with(base, |config| {
        config.noise = among(&[0, 1]) == 1;
        config.clusters = among(&[0, 0, 0, 0, 2, 5, 12]);
        config.level = among(&[0, 0, 0, 0, 1]);
        config.min_clusters = among(&[0, 0, 0, 6]) * usize::from(config.clusters == 0);
        config.max_clusters = among(&[0, 0, 0, 8]) * usize::from(config.clusters == 0);
        config.min_cluster_size = among(&[0, 0, 1, 10]);
        config.threshold = [base.threshold, Some(0.5), Some(1e-9)][among(&[0, 0, 0, 1, 2])];
        config.threshold = config.threshold.filter(|_| base.mean_distance == 0.0);
    })
}

fn random_settings(random: &mut impl Rng) -> Config {
    if random.random_bool(0.15) {
        return with(Config::new(), |config| {
            config.mean_distance = random.random_range(0.1..8.0)
        });
    }
    with(
        both_methods()[usize::from(random.random_bool(0.2))],
        |config| {
            config.join_distance = *[0.0, 0.0, 0.0, 0.05].choose(random).unwrap();
            config.split_distance = *[0.0, 0.0, 0.0, 4.0, 100.0].choose(random).unwrap();
            config.max_cluster_size = *[0, 0, 0, 60].choose(random).unwrap();
        },
    )
}

/// Whether the settings and the promises could give this error.
fn is_deserved(error: dhc::Error, config: &Config) -> bool {
    use ErrorKind::*;
    let (most, least) = (
        config.clusters + config.max_clusters,
        config.clusters + config.min_clusters,
    );
    let has_rows = error
        .other_row()
        .is_some_and(|other| error.row() != Some(other));
    match error.kind() {
        KnownJoined => has_rows && config.join_distance > 0.0,
        KnownSplit => has_rows && config.split_distance > 0.0,
        KnownTooMany => has_rows && most > 0,
        KnownTooFew => has_rows && least > 0,
        TooFewClusters => most > 0 && (config.split_distance > 0.0 || config.max_cluster_size > 0),
        TooFewPoints | TooFewSubclusters | TooManyClusters => least > 0,
        BadLevel => config.level > 0,
        kind => kind == NeedsNewFit && config.max_cluster_size > 0,
    }
}

#[test]
fn promises_hold_with_any_settings_in_every_cut_and_export() {
    let mut checked = 0;
    for seed in 0..900 {
        let (data, random) = (random_data(seed), &mut seeded(seed));
        let (promises, base) = (random_promises(&data, random), random_settings(random));
        let (mut config, is_graph) = (random_cut(base, random), random.random_bool(0.25));
        let weights = Vec::from_iter((0..data.rows()).map(|row| [1.0, 3.0, 0.0][row % 3]));
        let (known, neighbors) = (promises.known(), graphs::Found::exact(&data, 6));
        let fitted = match (is_graph, random.random_bool(0.2)) {
            (true, _) => {
                dhc::fit_graph_owned(neighbors.graph().with_known(&known), &config, Hooks::new())
            }
            (_, true) => dhc::fit_owned(
                data.points().with_weights(&weights).with_known(&known),
                &config,
                Hooks::new(),
            ),
            _ => promises.fit(&data, &config),
        };
        let case = |config: &Config| format!("seed {seed}, {config:?}");
        let Ok(model) =
            fitted.inspect_err(|&it| assert!(is_deserved(it, &config), "{it} {}", case(&config)))
        else {
            continue;
        };
        let mut model = Model::open(model.export_owned(Contents::Everything).unwrap()).unwrap();
        for _ in 0..4 {
            let (found, name) = (labels_of(&model), case(&config));
            promises.assert_kept(&model, &found, &name);
            promises.assert_open(&model.questions_owned(5).unwrap(), &name);
            assert!(
                config.clusters == 0 || count(&found) == config.clusters,
                "{name}"
            );
            if !is_graph {
                let export =
                    Model::open(model.export_owned(Contents::Prediction).unwrap()).unwrap();
                promises.assert_kept(
                    &export,
                    &predict(&export, data.points(), FarPoints::Nearest),
                    &name,
                );
            }
            checked += 1;
            let next = random_cut(base, random);
            match model.cut(&next) {
                Ok(_) => config = next,
                Err(error) => assert!(is_deserved(error, &next), "{error} {}", case(&next)),
            }
        }
    }
    assert!(checked > 2000, "{checked}");
}

#[test]
fn a_contradiction_names_its_rows() {
    use ErrorKind::*;
    let mut data = shapes::separated_blobs(0, 90, 3);
    data.append(&data.select([4]), 1);
    let far = (0..90)
        .find(|&row| data.truth[row] != data.truth[0])
        .unwrap();
    let refusal = |must: &[[usize; 2]], cannot: &[[usize; 2]], config: Config| {
        let (must, cannot) = (must.to_vec(), cannot.to_vec());
        let promises = Promises {
            must,
            cannot,
            ..Promises::none(&data)
        };
        let error = promises.fit(&data, &config).err().unwrap();
        (error.kind(), error.row(), error.other_row())
    };
    let plain = Config::new();
    let [joined, split] = [(1e3, 0.0), (0.0, 3.0)].map(|it| {
        with(plain, |config| {
            (config.join_distance, config.split_distance) = it
        })
    });
    assert_eq!(
        refusal(&[[1, 2], [2, 3]], &[[1, 3]], plain),
        (KnownConflict, Some(1), Some(3))
    );
    assert_eq!(
        refusal(&[], &[[4, 90]], plain),
        (KnownEqualRows, Some(4), Some(90))
    );
    assert_eq!(
        refusal(&[], &[[1, 3]], joined),
        (KnownJoined, Some(1), Some(3))
    );
    assert_eq!(
        refusal(&[[0, far]], &[], split),
        (KnownSplit, Some(0), Some(far))
    );
    assert_eq!(
        refusal(&[], &[[1, 3]], told(plain, 1)),
        (KnownTooMany, Some(1), Some(3))
    );
    assert_eq!(refusal(&[[1, 91]], &[], plain), (BadPair, Some(91), None));
}

#[test]
fn with_nothing_told_the_model_is_the_plain_one() {
    for data in (0..6).map(random_data) {
        let taught = Promises::none(&data).fit(&data, &Config::new()).unwrap();
        assert!(taught.as_bytes() == fit(&data, &Config::new()).as_bytes());
    }
}

#[test]
fn the_order_of_the_rows_does_not_matter() {
    for seed in 0..60 {
        let data = random_data(seed);
        let promises = random_promises(&data, &mut seeded(seed));
        let flip = |pairs: &[[usize; 2]]| {
            Vec::from_iter(pairs.iter().map(|it| it.map(|row| data.rows() - 1 - row)))
        };
        let reversed = Promises {
            labels: promises.labels.iter().rev().copied().collect(),
            must: flip(&promises.must),
            cannot: flip(&promises.cannot),
        };
        let model = reversed.fit(&data.select((0..data.rows()).rev()), &Config::new());
        let found = Vec::from_iter(labels_of(&model.unwrap()).into_iter().rev());
        let expected = labels_of(&promises.fit(&data, &Config::new()).unwrap());
        assert_eq!(ari(&expected, &found), 1.0, "seed {seed}");
    }
}

/// Sixteen blobs in four far groups of four, whose truth is the blobs or the groups.
fn two_levels(seed: u64) -> [Data; 2] {
    let place = |group: usize, blob: usize| (60 * group + 9 * blob) as f32;
    let centres = (0..16).map(|it| vec![place(it / 8, it % 2), place(it / 4 % 2, it / 2 % 2)]);
    let fine = shapes::blobs_at(seed, 960, &Vec::from_iter(centres), 1.0);
    let truth = fine.truth.iter().map(|blob| blob / 4).collect();
    [
        Data {
            truth,
            ..fine.clone()
        },
        fine,
    ]
}

#[test]
fn a_few_answers_settle_the_level_of_the_whole_set() {
    for data in (0..3).flat_map(two_levels) {
        let mut promises = Promises::none(&data);
        for _ in 0..12 {
            let model = promises.fit(&data, &Config::new()).unwrap();
            promises.answer(&data.truth, model.questions_owned(1).unwrap()[0]);
        }
        let found = labels_of(&promises.fit(&data, &Config::new()).unwrap());
        assert!(ari(&data.truth, &found) > 0.99, "{}", count(&found));
    }
}

#[test]
fn a_split_takes_each_rows_neighbours_and_changes_little_else() {
    let data = shapes::separated_blobs(0, 1500, 5);
    let own = Vec::from_iter((0..1500).filter(|&row| data.truth[row] == 0));
    let x = |row: usize| data.row(row)[0];
    let mut sorted = own.clone();
    sorted.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    let pair = [sorted[30], sorted[270]];
    let promises = Promises {
        cannot: vec![pair],
        ..Promises::none(&data)
    };
    let found = labels_of(&promises.fit(&data, &Config::new()).unwrap());
    assert_eq!(count(&found), 6);
    for row in pair {
        let mut near = own.clone();
        near.sort_by_key(|&other| data.squared_distance(row, other).to_bits());
        assert!(
            near[..8]
                .iter()
                .filter(|&&it| found[it] == found[row])
                .count()
                >= 6
        );
    }
}

#[test]
fn one_correction_to_a_confident_fit_touches_only_its_clusters() {
    let data = shapes::embeddings(0, 30, 12, 32);
    let config = with(Config::new(), |config| config.metric = Metric::Cosine);
    assert_eq!(data.ari(&config), 1.0);
    let mut random = seeded(0);
    for turn in 0..60 {
        let a = random.random_range(0..360);
        let others =
            (0..360).filter(|&b| b != a && (data.truth[a] == data.truth[b]) == (turn % 2 == 0));
        let b = *Vec::from_iter(others).choose(&mut random).unwrap();
        let mut promises = Promises::none(&data);
        [&mut promises.cannot, &mut promises.must][turn % 2].push([a, b]);
        let found = labels_of(&promises.fit(&data, &config).unwrap());
        let is_apart = |&row: &usize| ![data.truth[a], data.truth[b]].contains(&data.truth[row]);
        let rest =
            |labels: &[i32]| Vec::from_iter((0..360).filter(is_apart).map(|row| labels[row]));
        assert_eq!(ari(&rest(&data.truth), &rest(&found)), 1.0, "turn {turn}");
    }
}

#[test]
fn questions_show_typical_rows_and_five_different_doubts() {
    for [_, data] in (0..3).map(two_levels) {
        let model = fit(&data, &Config::new());
        let (questions, mut strengths) = (model.questions_owned(5).unwrap(), vec![0.0; 960]);
        model.strengths(&mut strengths).unwrap();
        assert!(questions.iter().flatten().all(|&row| strengths[row] > 0.9));
        let blobs = |&[a, b]: &[usize; 2]| (1 << data.truth[a]) | (1 << data.truth[b]);
        assert_eq!(
            std::collections::BTreeSet::<u32>::from_iter(questions.iter().map(blobs)).len(),
            5
        );
    }
}
