//! Times `dhc cluster` on a million rows against the clustering alone.

use std::fmt::Write;
use std::fs::{self, File};
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

const ROWS: usize = 1_000_000;
const REPEATS: usize = 5;

/// Rounded as a file would have them, so that both sides cluster the same values.
fn blobs() -> Vec<f64> {
    let data = dhc_testkit::shapes::thirty_blobs(1, ROWS, 2);
    let round = |&value| (f64::from(value) * 1e6).round() / 1e6;
    data.values.iter().map(round).collect()
}

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

fn cluster_in_memory(values: &[f64]) {
    let mut config = dhc::Config::default();
    // One for each core, as on the command line.
    config.threads = 0;
    let mut scratch = vec![0; dhc::scratch_size(ROWS, 2, &config).unwrap()];
    let points = dhc::Points::from_f64(values, 2);
    let model = dhc::fit_with(points, &config, dhc::Hooks::new(), &mut scratch).unwrap();
    let mut labels = vec![0; ROWS];
    model.labels(&mut labels).unwrap();
    black_box(labels);
}

fn main() {
    let values = blobs();
    let mut csv = String::from("x,y\n");
    for point in values.chunks_exact(2) {
        writeln!(csv, "{},{}", point[0], point[1]).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.csv");
    fs::write(&input, csv).unwrap();

    let (mut alone, mut whole) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..REPEATS {
        alone = alone.min(seconds(|| cluster_in_memory(&values)));
        let mut command = Command::new(env!("CARGO_BIN_EXE_dhc"));
        command.args(["cluster", "--quiet"]).arg(&input);
        command.stdout(File::create(folder.path().join("out.csv")).unwrap());
        whole = whole.min(seconds(|| assert!(command.status().unwrap().success())));
    }
    println!("{ROWS} rows of 2 columns, best of {REPEATS}");
    println!("clustering alone  {alone:.3} s");
    println!("dhc cluster       {whole:.3} s");
    println!("ratio             {:.2}", whole / alone);
}
