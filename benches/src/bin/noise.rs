//! Prints what `noise` marks on generated data: clean clouds, a sparse cluster beside a dense one,
//! and clusters in background. Each figure is over 20 seeds.

use dhc::{Config, NOISE};
use dhc_testkit::shapes::{self, clusters_in_background, sparse_beside_dense};
use dhc_testkit::suite::mean;
use dhc_testkit::{noise_f1, noise_share, with, Data};

const SEEDS: u64 = 20;
const DIMS: [usize; 6] = [1, 2, 3, 5, 10, 50];

/// Prints the mean of a measure in each dimension, and in brackets its worst.
fn print_row(title: &str, worst: fn(f64, f64) -> f64, measure: impl Fn(u64, usize) -> f64) {
    print!("{title:28}");
    for dim in DIMS {
        let values: Vec<_> = (0..SEEDS).map(|seed| measure(seed, dim)).collect();
        let worst = values.iter().copied().fold(values[0], worst);
        print!(" {:6.3} ({worst:5.3})", mean(&values));
    }
    println!();
}

fn print_heading(title: &str) {
    print!("\n{title}\n{:28}", "");
    DIMS.iter().for_each(|dim| print!(" {dim:12}-D"));
    println!();
}

fn main() {
    let labels = |data: &Data| data.labels(&with(Config::new(), |config| config.noise = true));
    print_heading("The share of a clean cloud that is marked");
    let clouds = [shapes::gaussian, shapes::uniform, shapes::exponential];
    for (name, cloud) in ["Gaussian", "uniform", "exponential"].iter().zip(clouds) {
        for rows in [30, 100, 300, 1_000, 3_000] {
            print_row(&format!("{rows} {name}"), f64::max, |seed, dim| {
                noise_share(&labels(&cloud(seed, rows, dim)))
            });
        }
    }
    print_heading("The share of a sparse cluster beside 1,000 dense points that is marked");
    for (rows, sigma) in [(60, 4.0), (200, 5.0), (1_000, 10.0)] {
        let title = format!("{rows} of deviation {sigma}");
        print_row(&title, f64::max, |seed, dim| {
            noise_share(&labels(&sparse_beside_dense(seed, 1_000, rows, sigma, dim))[1_000..])
        });
    }
    print_heading("The F1 of the background, by its share of the rows");
    for (clusters, size) in [(1, 300), (4, 150)] {
        for percent in [5, 10, 20, 50, 90] {
            let title = format!("{clusters} x {size}, {percent}%");
            let background = clusters * size * percent / (100 - percent);
            print_row(&title, f64::min, |seed, dim| {
                let data = clusters_in_background(seed, clusters, size, background, dim);
                noise_f1(&data.truth, NOISE, &labels(&data))
            });
        }
    }
}
