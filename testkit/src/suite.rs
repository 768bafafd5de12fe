//! Reads and scores a folder of `BATTERY/NAME.data.gz` and `NAME.labelsN.gz` files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use dhc::{Config, Hooks, NOISE};
use flate2::read::GzDecoder;

use crate::shapes::permutation;
use crate::{ari, count, noise_f1, with, Data};

/// Larger sets are scored but left out of the means, since not every peer finishes them.
pub const MAX_ROWS_IN_MEAN: usize = 10_000;

const DROP_ONE_ROW_IN: usize = 50;

/// The folder that `DHC_DATA` names. Without it a test says that it is skipped, or fails in CI.
pub fn folder_for_test(test: &str) -> Option<PathBuf> {
    folder_in_variable("DHC_DATA", "benchmark sets", test)
}

pub(crate) fn folder_in_variable(variable: &str, contents: &str, test: &str) -> Option<PathBuf> {
    let Some(folder) = std::env::var_os(variable).filter(|folder| !folder.is_empty()) else {
        assert!(
            std::env::var_os("CI").is_none(),
            "{test} needs {variable}, the folder of {contents}"
        );
        // Written directly, as the test harness hides what `eprintln` prints.
        let notice = format!("skipped {test}: set {variable} to the folder of {contents}\n");
        io::stderr().write_all(notice.as_bytes()).unwrap();
        return None;
    };
    Some(resolve(Path::new(&folder)))
}

/// Cargo runs each package's tests in its own folder, so a relative path counts from the workspace.
fn resolve(folder: &Path) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(folder)
}

pub struct Set {
    pub name: String,
    /// With the first labelling as its truth.
    pub data: Data,
    /// Each reference labelling. 0 is noise.
    pub labellings: Vec<Vec<i32>>,
}

/// Every set's `BATTERY/NAME`, sorted.
pub fn names(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for battery in fs::read_dir(folder).map_err(|error| naming(folder, error))? {
        let battery = battery?;
        for file in fs::read_dir(battery.path()).into_iter().flatten() {
            if let Some(name) = file?.file_name().to_string_lossy().strip_suffix(".data.gz") {
                names.push(format!("{}/{name}", battery.file_name().to_string_lossy()));
            }
        }
    }
    if names.is_empty() {
        return Err(naming(folder, "holds no BATTERY/NAME.data.gz"));
    }
    names.sort();
    Ok(names)
}

pub(crate) fn naming(path: &Path, problem: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("{}: {problem}", path.display()))
}

/// The numbers of a file, and how many its first line has.
fn read_numbers<T: FromStr>(path: &Path) -> io::Result<(Vec<T>, usize)> {
    let mut text = String::new();
    let read = File::open(path).and_then(|file| GzDecoder::new(file).read_to_string(&mut text));
    read.map_err(|error| naming(path, error))?;
    let parse = |word: &str| {
        word.parse()
            .map_err(|_| naming(path, format!("{word:?} is not a number")))
    };
    let numbers = text
        .split_whitespace()
        .map(parse)
        .collect::<io::Result<_>>()?;
    Ok((
        numbers,
        text.lines()
            .next()
            .map_or(0, |line| line.split_whitespace().count()),
    ))
}

impl Set {
    pub fn load(folder: &Path, name: &str) -> io::Result<Self> {
        let (values, dim) = read_numbers::<f32>(&folder.join(format!("{name}.data.gz")))?;
        let mut labellings = Vec::new();
        for index in 0.. {
            let path = folder.join(format!("{name}.labels{index}.gz"));
            if index > 0 && !path.exists() {
                break;
            }
            let labels = read_numbers::<i32>(&path)?.0;
            if dim == 0 || labels.len() * dim != values.len() {
                return Err(naming(&path, "does not have one label for each point"));
            }
            labellings.push(labels);
        }
        Ok(Self {
            name: name.into(),
            data: Data {
                values,
                dim,
                truth: labellings[0].clone(),
            },
            labellings,
        })
    }

    /// The best ARI over the labellings, without being told their cluster count.
    pub fn automatic_ari(&self, config: &Config) -> f64 {
        let found = self.data.labels(config);
        self.best(|truth| ari_without_noise(truth, &found))
    }

    /// The same for the best of the model's first levels.
    pub fn ari_of_best_level(&self, config: &Config, levels: usize) -> f64 {
        let mut model = dhc::fit_owned(self.data.points(), config, Hooks::new()).unwrap();
        let mut found = vec![0; self.data.rows()];
        let of_level = |level| {
            model
                .cut(&with(*config, |config| config.level = level))
                .ok()?;
            model.labels(&mut found).unwrap();
            Some(self.best(|truth| ari_without_noise(truth, &found)))
        };
        (0..levels).map_while(of_level).fold(f64::MIN, f64::max)
    }

    /// The best ARI over the labellings, told the cluster count of each.
    pub fn told_ari(&self, config: &Config) -> f64 {
        self.best(|truth| {
            let classes: std::collections::BTreeSet<_> =
                truth.iter().filter(|&&label| label != 0).collect();
            ari_without_noise(
                truth,
                &self
                    .data
                    .labels(&with(*config, |config| config.clusters = classes.len())),
            )
        })
    }

    /// The F1 of the noise class against the first labelling that has one.
    pub fn noise_f1(&self, config: &Config) -> Option<f64> {
        let truth = self.labellings.iter().find(|truth| truth.contains(&0))?;
        let found = self
            .data
            .labels(&with(*config, |config| config.noise = true));
        Some(noise_f1(truth, 0, &found))
    }

    /// Runs again without 2% of the rows, and compares the two runs.
    pub fn stability(&self, config: &Config, seed: u64) -> Stability {
        let rows = self.data.rows();
        let mut kept = permutation(seed, rows).split_off(rows.div_ceil(DROP_ONE_ROW_IN));
        kept.sort_unstable();
        let of_kept = |labels: &[i32]| kept.iter().map(|&row| labels[row]).collect::<Vec<_>>();
        let found = self.data.select(kept.iter().copied()).labels(config);
        Stability {
            agreement: ari(&of_kept(&self.data.labels(config)), &found),
            ari: self.best(|truth| ari_without_noise(&of_kept(truth), &found)),
        }
    }

    fn best(&self, score: impl Fn(&[i32]) -> f64) -> f64 {
        self.labellings
            .iter()
            .map(|truth| score(truth))
            .fold(f64::MIN, f64::max)
    }
}

/// How a run on a set that lost 2% of its rows turns out.
#[derive(Clone, Copy, Debug)]
pub struct Stability {
    /// The ARI against the run on all rows, over the rows that both have.
    pub agreement: f64,
    /// The best ARI over the labellings.
    pub ari: f64,
}

/// Leaves out the points whose true label is 0. Any other that is called noise is a cluster of its own.
pub fn ari_without_noise(truth: &[i32], found: &[i32]) -> f64 {
    let (truth, found): (Vec<i32>, Vec<i32>) = truth
        .iter()
        .zip(found)
        .zip(count(found) as i32..)
        .filter(|((&truth, _), _)| truth != 0)
        .map(|((truth, &found), own)| (truth, if found == NOISE { own } else { found }))
        .unzip();
    ari(&truth, &found)
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
