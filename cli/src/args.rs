//! The commands and their flags.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, RangedU64ValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, Parser, ValueEnum};

use crate::input::{Format, Selection};
use crate::output::names::{csv_path, rows_path, svg_path};

/// Density-aware clustering of the rows of a table
#[derive(Parser)]
#[command(name = "dhc", version, after_help = EXAMPLES)]
pub enum Command {
    /// Find the clusters in a table, and write its rows back with a cluster column
    Cluster(Box<ClusterArgs>),
    /// Label the rows of a table with the clusters of a saved model
    Predict(Box<PredictArgs>),
}

const EXAMPLES: &str = "Examples:
  dhc cluster points.csv --plot clusters.svg > labelled.csv
  dhc cluster points.csv --columns x,y --save-model points.dhc -o labelled.csv
  dhc predict points.dhc new.csv --columns x,y";

#[derive(Args)]
pub struct ClusterArgs {
    /// Find exactly this many clusters [default: as many as there are]
    #[arg(short = 'k', long, value_name = "N", value_parser = at_least(1))]
    pub clusters: Option<usize>,

    /// Find the best cut with at least this many clusters
    #[arg(long, value_name = "N", conflicts_with = "clusters", value_parser = at_least(1))]
    pub min_clusters: Option<usize>,

    /// Find the best cut with at most this many clusters
    #[arg(long, value_name = "N", conflicts_with = "clusters", value_parser = at_least(1))]
    pub max_clusters: Option<usize>,

    /// Take another of the levels that the summary lists; 0 is the best
    #[arg(long, value_name = "N", value_parser = at_least(0))]
    #[arg(conflicts_with_all = ["clusters", "min_clusters", "max_clusters", "threshold"])]
    pub level: Option<usize>,

    /// The fewest rows, or the least weight, in a cluster
    #[arg(long, value_name = "N", value_parser = at_least(1))]
    pub min_cluster_size: Option<usize>,

    /// The most rows, or weight, in a cluster; larger ones are parted at their weakest links
    #[arg(long, value_name = "N", value_parser = at_least(1))]
    pub max_cluster_size: Option<usize>,

    /// Rows this close always share a cluster; in the data's unit, or kilometres for haversine
    #[arg(long, value_name = "X", value_parser = distance)]
    pub join_distance: Option<f32>,

    /// No cluster has a gap wider than this; in the same unit
    #[arg(long, value_name = "X", value_parser = distance)]
    pub split_distance: Option<f32>,

    /// Groups are one cluster while their rows are at most this far apart on average; in the same
    /// unit
    #[arg(long, value_name = "X", value_parser = distance)]
    #[arg(conflicts_with_all = ["join_distance", "split_distance", "threshold", "level"])]
    pub mean_distance: Option<f32>,

    /// Label outliers -1
    #[arg(long)]
    pub noise: bool,

    /// How distance is measured; haversine takes latitude then longitude, in degrees
    #[arg(long, value_name = "NAME", default_value = "euclidean")]
    pub metric: Metric,

    /// The paper method takes quadratic memory and a threshold that suits the data
    #[arg(long, value_name = "NAME", default_value = "adaptive")]
    pub method: Method,

    /// Stop merging when no two clusters are more similar than this
    #[arg(long, value_name = "X", conflicts_with = "clusters", value_parser = amount)]
    pub threshold: Option<f32>,

    /// Neighbours of each point in the graph; the adaptive method uses at most 32
    #[arg(long, value_name = "N", value_parser = at_least(2))]
    pub neighbors: Option<usize>,

    /// Search exactly even among many rows of many columns, which is slower
    #[arg(long)]
    pub exact_neighbors: bool,

    /// Threads to use; the labels do not depend on it [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,

    /// A column that says how many times each row counts
    #[arg(long, value_name = "COLUMN")]
    pub weights: Option<String>,

    /// Clusters that persist from this saved model keep their numbers; new ones get fresh numbers
    #[arg(long, value_name = "MODEL")]
    pub keep_ids: Option<PathBuf>,

    /// How far a cluster may have moved and keep its number [default: about its own width]
    #[arg(long, value_name = "X", requires = "keep_ids", value_parser = distance)]
    pub max_move: Option<f32>,

    /// Add an outlier_score column
    #[arg(long, help_heading = "Output")]
    pub outlier_scores: bool,

    /// Add a membership_strength column, from 0 for noise to 1 in the heart of a cluster
    #[arg(long, help_heading = "Output")]
    pub membership_strengths: bool,

    /// Write each cluster's size, typical row, centroid and bounding box as CSV
    #[arg(long, value_name = "FILE", help_heading = "Output", value_parser = path_checked_by(csv_path))]
    pub cluster_table: Option<PathBuf>,

    /// Add to the summary the --mean-distance that best reproduces these clusters
    #[arg(long, help_heading = "Output")]
    pub suggest_mean_distance: bool,

    /// Save the model, for `dhc predict` or the library
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub save_model: Option<PathBuf>,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    pub teaching: TeachingArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Teaching")]
pub struct TeachingArgs {
    /// A column of labels for some rows: equal ones share a cluster, and different ones do not
    #[arg(long, value_name = "COLUMN")]
    pub known_labels: Option<String>,

    /// A table of two rows and an answer, such as 3,17,same or 3,40,different; may be repeated
    #[arg(long, value_name = "FILE")]
    pub pairs: Vec<PathBuf>,

    /// Write the pairs most worth asking about as CSV, to fill in and give to --pairs
    #[arg(long, value_name = "FILE", value_parser = path_checked_by(csv_path))]
    pub questions: Option<PathBuf>,

    /// The most questions to write
    #[arg(long, value_name = "N", default_value_t = 5, requires = "questions", value_parser = at_least(1))]
    pub question_count: usize,

    /// A column that names the rows in pairs and questions [default: their numbers, from 1 without
    /// the header]
    #[arg(long, value_name = "COLUMN")]
    pub row_names: Option<String>,
}

#[derive(Args)]
pub struct PredictArgs {
    /// A model from `dhc cluster --save-model` or the library
    pub model: PathBuf,

    /// Label a row that is far from every cluster -1
    #[arg(long)]
    pub noise: bool,

    /// Add a membership_strength column, which is below 0.25 for a row that is far from every cluster
    #[arg(long, help_heading = "Output")]
    pub membership_strengths: bool,

    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Args)]
pub struct CommonArgs {
    /// A text table such as CSV, or an ARFF, PLY, PCD, word2vec or .npy file; - for standard input
    pub file: PathBuf,

    #[command(flatten)]
    pub output: Output,

    #[command(flatten)]
    pub selection: Selection,

    #[command(flatten)]
    pub format: Format,
}

impl CommonArgs {
    pub fn source_name(&self) -> String {
        input_name(&self.file)
    }
}

pub fn input_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Write the rows here instead of to standard output; .ply gives a coloured point cloud, and .gz
    /// compresses
    #[arg(short, long, value_name = "FILE", value_parser = path_checked_by(rows_path))]
    output: Option<PathBuf>,

    /// Draw the clusters as SVG
    #[arg(long, value_name = "FILE", value_parser = path_checked_by(svg_path))]
    pub plot: Option<PathBuf>,

    /// Do not put an apostrophe before text that a spreadsheet would run
    #[arg(long)]
    pub keep_formulas: bool,

    /// Show no summary and no progress; warnings and scores remain
    #[arg(short, long)]
    pub quiet: bool,
}

impl Output {
    /// `None` for standard output.
    pub fn rows_file(&self) -> Option<&Path> {
        let path = self.output.as_deref();
        path.filter(|&path| path != Path::new("-"))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    Adaptive,
    Paper,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Metric {
    Euclidean,
    Standardized,
    Mahalanobis,
    Cosine,
    Haversine,
}

impl ClusterArgs {
    pub fn config(&self) -> dhc::Config {
        let mut config = match self.method {
            Method::Adaptive => dhc::Config::default(),
            Method::Paper => dhc::Config::paper(),
        };
        config.metric = match self.metric {
            Metric::Euclidean => dhc::Metric::Euclidean,
            Metric::Standardized => dhc::Metric::Standardized,
            Metric::Mahalanobis => dhc::Metric::Mahalanobis,
            Metric::Cosine => dhc::Metric::Cosine,
            Metric::Haversine => dhc::Metric::Haversine,
        };
        config.clusters = self.clusters.unwrap_or(0);
        config.min_clusters = self.min_clusters.unwrap_or(0);
        config.max_clusters = self.max_clusters.unwrap_or(0);
        config.level = self.level.unwrap_or(0);
        config.min_cluster_size = self.min_cluster_size.unwrap_or(0);
        config.max_cluster_size = self.max_cluster_size.unwrap_or(0);
        config.join_distance = self.join_distance.unwrap_or(0.0);
        config.split_distance = self.split_distance.unwrap_or(0.0);
        config.mean_distance = self.mean_distance.unwrap_or(0.0);
        config.exact_neighbors = self.exact_neighbors;
        config.neighbors = self.neighbors.unwrap_or(0);
        config.threads = self.threads.unwrap_or(0);
        config.threshold = self.threshold;
        config.noise = self.noise;
        config.skip_invalid_rows = self.common.selection.skip_invalid;
        config
    }

    /// Whether a length is given, which says that the columns share a unit.
    pub fn has_distance(&self) -> bool {
        (self
            .join_distance
            .or(self.split_distance)
            .or(self.mean_distance))
        .is_some()
    }

    /// The library would find these too, but only after the whole file has been read.
    pub fn contradiction(&self) -> Option<clap::Error> {
        let conflict = |message| {
            Some(clap::Error::raw(
                ErrorKind::ArgumentConflict,
                message + "\n",
            ))
        };
        if self.mean_distance.is_some() && matches!(self.method, Method::Paper) {
            return conflict(
                "--mean-distance cannot go with --method paper; leave one out".to_owned(),
            );
        }
        let [low, high] = if self.split_distance.is_some()
            && self.join_distance > self.split_distance
        {
            ["--join-distance", "--split-distance"]
        } else if self.max_cluster_size.is_some() && self.min_cluster_size > self.max_cluster_size {
            ["--min-cluster-size", "--max-cluster-size"]
        } else if self.max_clusters.is_some() && self.min_clusters > self.max_clusters {
            ["--min-clusters", "--max-clusters"]
        } else {
            return None;
        };
        conflict(format!(
            "{low} is above {high}; make it the same or smaller"
        ))
    }
}

fn at_least(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=u32::MAX.into())
}

fn path_checked_by(
    check: fn(PathBuf) -> Result<PathBuf, String>,
) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(check)
}

fn amount(text: &str) -> Result<f32, &'static str> {
    let number = text.parse().ok();
    (number.filter(|number| (0.0..=f32::MAX).contains(number))).ok_or("give a number of 0 or more")
}

/// The library takes 0 for "not set", which is not what a user would mean by it.
fn distance(text: &str) -> Result<f32, &'static str> {
    (amount(text).ok().filter(|&distance| distance > 0.0)).ok_or("give a number above 0")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn config(flags: &str) -> Result<dhc::Config, clap::Error> {
        let words = format!("dhc cluster points.csv {flags}");
        match Command::try_parse_from(words.split_whitespace())? {
            Command::Cluster(args) => args.contradiction().map_or(Ok(args.config()), Err),
            Command::Predict(_) => unreachable!(),
        }
    }

    #[test]
    fn each_flag_reaches_its_setting() {
        let mut expected = dhc::Config::default();
        expected.threads = 0;
        assert_eq!(config("").unwrap(), expected);
        expected.clusters = 4;
        expected.metric = dhc::Metric::Cosine;
        expected.min_cluster_size = 5;
        expected.noise = true;
        let flags = "-k 4 --metric cosine --min-cluster-size 5 --noise";
        assert_eq!(config(flags).unwrap(), expected);

        expected.join_distance = 0.5;
        expected.split_distance = 2.0;
        expected.max_cluster_size = 9;
        expected.exact_neighbors = true;
        let more = "--join-distance 0.5 --split-distance 2 --max-cluster-size 9 --exact-neighbors";
        assert_eq!(config(&format!("{flags} {more}")).unwrap(), expected);

        let mut expected = dhc::Config::paper();
        expected.threshold = Some(0.5);
        expected.neighbors = 6;
        expected.threads = 7;
        expected.skip_invalid_rows = true;
        let flags = "--method paper --threshold 0.5 --neighbors 6 --threads 7 --skip-invalid";
        assert_eq!(config(flags).unwrap(), expected);
    }

    #[test]
    fn senseless_flags_are_refused_before_any_work() {
        for flags in [
            "-k 0",
            "-k 2 --threshold 0.5",
            "--threshold nan",
            "--neighbors 1",
            "--plot out.png",
            "--split-distance 0",
            "--join-distance 2 --split-distance 1",
            "--min-cluster-size 5 --max-cluster-size 4",
            "--min-clusters 5 --max-clusters 4",
            "--level 1 -k 2",
            "--max-move 1",
            "--question-count 3",
            "--questions q.csv --question-count 0",
            "--questions q.xlsx",
            "--cluster-table clusters.xlsx",
            "-o out.XLSX",
            "-o out.json.gz",
        ] {
            assert_eq!(config(flags).unwrap_err().exit_code(), 2, "{flags}");
        }
    }
}
