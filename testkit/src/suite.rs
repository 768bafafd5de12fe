//! Reads and scores a folder of `BATTERY/NAME.data.gz` and `NAME.labelsN.gz` files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use dhc::Config;
use flate2::read::GzDecoder;

use crate::{ari, with, Data};

/// Larger sets are scored but left out of the means, since not every peer finishes them.
pub const MAX_ROWS_IN_MEAN: usize = 10_000;

/// The folder that `DHC_DATA` names. Without it a test says that it is skipped, or fails in CI.
pub fn folder_for_test(test: &str) -> Option<PathBuf> {
    let Some(folder) = std::env::var_os("DHC_DATA") else {
        assert!(
            std::env::var_os("CI").is_none(),
            "{test} needs DHC_DATA, the folder of benchmark sets"
        );
        // Written directly, as the test harness hides what `eprintln` prints.
        let notice = format!("skipped {test}: set DHC_DATA to the folder of benchmark sets\n");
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

fn naming(path: &Path, problem: impl std::fmt::Display) -> io::Error {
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
        let pairs = || {
            truth
                .iter()
                .zip(&found)
                .map(|(&truth, &found)| (truth == 0, found == dhc::NOISE))
        };
        let hits = pairs()
            .filter(|&(is_noise, is_marked)| is_noise && is_marked)
            .count();
        let errors = pairs()
            .filter(|&(is_noise, is_marked)| is_noise != is_marked)
            .count();
        Some(2.0 * hits as f64 / (2 * hits + errors) as f64)
    }

    fn best(&self, score: impl Fn(&[i32]) -> f64) -> f64 {
        self.labellings
            .iter()
            .map(|truth| score(truth))
            .fold(f64::MIN, f64::max)
    }
}

/// Leaves out the points whose true label is 0.
pub fn ari_without_noise(truth: &[i32], found: &[i32]) -> f64 {
    let (truth, found): (Vec<i32>, Vec<i32>) = truth
        .iter()
        .zip(found)
        .filter(|(&truth, _)| truth != 0)
        .unzip();
    ari(&truth, &found)
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
