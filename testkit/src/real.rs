//! Scores a folder of data from sensors and laboratories, each family as its field would.
//!
//! The layout is the suite's: `FAMILY/NAME.data.gz` and `NAME.labels0.gz`, with 0 for background or
//! unlabelled.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use dhc::{Config, NOISE};

use crate::suite::{self, mean, Set};
use crate::{noise_f1, with, Data};

/// The folder that `DHC_REAL_DATA` names. Without it a test says that it is skipped, or fails in CI.
pub fn folder_for_test(test: &str) -> Option<PathBuf> {
    suite::folder_in_variable("DHC_REAL_DATA", "real data sets", test)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Radar,
    Lidar,
    Tabletop,
    TabletopRaw,
    Microscopy,
    Cytometry,
    Wide,
    Identities,
    Speakers,
    Strangers,
    Calorimeter,
    Stars,
}

/// One measure of a family.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    pub measure: &'static str,
    pub value: f64,
}

impl Family {
    pub const ALL: [Self; 12] = [
        Self::Radar,
        Self::Lidar,
        Self::Tabletop,
        Self::TabletopRaw,
        Self::Microscopy,
        Self::Cytometry,
        Self::Wide,
        Self::Identities,
        Self::Speakers,
        Self::Strangers,
        Self::Calorimeter,
        Self::Stars,
    ];

    /// Also the name of its folder.
    pub fn name(self) -> &'static str {
        match self {
            Self::Radar => "radar",
            Self::Lidar => "lidar",
            Self::Tabletop => "tabletop",
            Self::TabletopRaw => "tabletop_raw",
            Self::Microscopy => "microscopy",
            Self::Cytometry => "cytometry",
            Self::Wide => "wide",
            Self::Identities => "identities",
            Self::Speakers => "speakers",
            Self::Strangers => "strangers",
            Self::Calorimeter => "calorimeter",
            Self::Stars => "stars",
        }
    }

    /// Its sets, from the folder that holds all the families.
    pub fn load(self, folder: &Path) -> io::Result<Vec<Set>> {
        let prefix = format!("{}/", self.name());
        let mut names = suite::names(folder)?;
        names.retain(|name| name.starts_with(&prefix));
        if names.is_empty() {
            let problem = format!("holds no {prefix}NAME.data.gz");
            return Err(suite::naming(folder, problem));
        }
        names.iter().map(|name| Set::load(folder, name)).collect()
    }

    /// Whether it runs with `noise` on.
    pub fn has_noise(self) -> bool {
        matches!(
            self,
            Self::Microscopy | Self::Strangers | Self::Calorimeter | Self::Stars
        )
    }

    /// Its figures, the main one first.
    pub fn score(self, sets: &[Set], config: &Config) -> Vec<Figure> {
        let config = &with(*config, |config| config.noise |= self.has_noise());
        let mean_of = |measure, score: &dyn Fn(&Set) -> f64| Figure {
            measure,
            value: mean(&sets.iter().map(score).collect::<Vec<_>>()),
        };
        let automatic = || mean_of("ARI, not told k", &|set| set.automatic_ari(config));
        match self {
            Self::Cytometry | Self::Identities | Self::Speakers => vec![automatic()],
            Self::Strangers => vec![
                automatic(),
                mean_of("strangers' F1", &|set| set.noise_f1(config).unwrap_or(0.0)),
            ],
            Self::Wide => vec![
                automatic(),
                mean_of("ARI, told k", &|set| set.told_ari(config)),
            ],
            _ => self.score_objects(sets, config),
        }
    }

    /// The fewest points of an object that is scored.
    pub fn least_object(self) -> usize {
        match self {
            Self::Radar => 3,
            Self::Lidar => 10,
            Self::Tabletop | Self::TabletopRaw => 50,
            _ => 1,
        }
    }

    fn score_objects(self, sets: &[Set], config: &Config) -> Vec<Figure> {
        let (mut overlaps, mut background) = (Vec::new(), Vec::new());
        for Set { data, .. } in sets {
            let found = data.labels(config);
            overlaps.extend(object_overlaps(&data.truth, &found, self.least_object()));
            background.push(noise_f1(&data.truth, 0, &found));
        }
        let figure = |measure, values: &[f64]| Figure {
            measure,
            value: mean(values),
        };
        let mut figures = vec![figure("object overlap", &overlaps)];
        if self == Self::Microscopy {
            figures.push(figure("background F1", &background));
        }
        figures
    }
}

/// Fits four fifths of each set's members, in five turns. Returns the mean share of the other fifth
/// that prediction keeps, and that of the points of label 0 that it rejects.
pub fn recognition(sets: &[Set]) -> [f64; 2] {
    let mut shares = [Vec::new(), Vec::new()];
    for (Set { data, .. }, turn) in sets.iter().flat_map(|set| (0..5).map(move |it| (set, it))) {
        let rows = crate::shapes::permutation(0, data.rows()).into_iter();
        let (strangers, members): (Vec<_>, Vec<_>) = rows.partition(|&row| data.truth[row] == 0);
        let fifth = |is_new: bool| {
            let places = (0..members.len()).filter(|place| (place % 5 == turn) == is_new);
            data.select(places.map(|place| members[place]))
        };
        let model =
            dhc::fit_owned(fifth(false).points(), &Config::new(), dhc::Hooks::new()).unwrap();
        let rejected = |new: Data| {
            let mut labels = vec![0; new.rows()];
            model
                .predict(new.points(), dhc::FarPoints::Noise, &mut labels)
                .unwrap();
            crate::noise_share(&labels)
        };
        shares[0].push(1.0 - rejected(fifth(true)));
        shares[1].push(rejected(data.select(strangers)));
    }
    shares.map(|shares| mean(&shares))
}

/// The same for a fit at its own suggested mean distance. The people with an odd label are the strangers.
pub fn recognition_by_mean_distance(data: &Data) -> [f64; 2] {
    let fit = |data: &Data, config: &Config| {
        dhc::fit_owned(data.points(), config, dhc::Hooks::new()).unwrap()
    };
    let rows = crate::shapes::permutation(0, data.rows()).into_iter();
    let (strangers, members): (Vec<_>, Vec<_>) = rows.partition(|&row| data.truth[row] % 2 == 1);
    let (new, fitted) = members.split_at(members.len() / 5);
    let fitted = data.select(fitted.iter().copied());
    let suggestion = fit(&fitted, &Config::new())
        .suggest_mean_distance_owned(None)
        .unwrap();
    let model = fit(
        &fitted,
        &with(Config::new(), |it| {
            it.mean_distance = suggestion.mean_distance
        }),
    );
    let [of_members, of_strangers] = [new, &strangers].map(|rows| {
        let (new, mut labels) = (data.select(rows.iter().copied()), vec![0; rows.len()]);
        model
            .predict(new.points(), dhc::FarPoints::Noise, &mut labels)
            .unwrap();
        crate::noise_share(&labels)
    });
    [1.0 - of_members, of_strangers]
}

/// For each true object of at least `least` points, in order of label, its best intersection over
/// union with a found cluster. All points count, and noise is no cluster.
pub fn object_overlaps(truth: &[i32], found: &[i32], least: usize) -> Vec<f64> {
    let cluster_sizes = tally(found.iter().copied());
    let shared = tally(truth.iter().copied().zip(found.iter().copied()));
    let best_overlap = |(object, size): (i32, usize)| {
        shared
            .range((object, NOISE + 1)..=(object, i32::MAX))
            .map(|((_, cluster), &both)| {
                both as f64 / (size + cluster_sizes[cluster] - both) as f64
            })
            .fold(0.0, f64::max)
    };
    tally(truth.iter().copied())
        .into_iter()
        .filter(|&(object, size)| object != 0 && size >= least)
        .map(best_overlap)
        .collect()
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}
