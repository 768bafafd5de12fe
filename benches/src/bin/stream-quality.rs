//! Prints every figure of quality in `docs/streams.md`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use dhc::{Config, Metric};
use dhc_testkit::streams::{self, shuffles, Order, CAPACITY, CAPACITY_FOR_EMBEDDINGS};
use dhc_testkit::suite::{mean, Set};
use dhc_testkit::{ari, count, noise_f1, shapes, with};

fn main() -> ExitCode {
    let folders: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [suite, real] = &folders[..] else {
        eprintln!("usage: stream-quality DATA_FOLDER REAL_DATA_FOLDER");
        return ExitCode::FAILURE;
    };
    if let Err(error) = print_suite(suite).and_then(|()| print_embeddings(real)) {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    print_generated();
    ExitCode::SUCCESS
}

fn print_row(name: &str, scores: impl IntoIterator<Item = f64>) {
    let scores = scores.into_iter().map(|score| format!("{score:11.3}"));
    println!("{name:28}{}", scores.collect::<String>());
}

fn by_order(of_all_rows: f64, score: impl Fn(Order) -> f64) -> [f64; 5] {
    let shuffled = mean(&shuffles().map(&score).collect::<Vec<_>>());
    let [stored, sorted, shards] = [Order::AsStored, Order::ByCluster, Order::Shards].map(score);
    [of_all_rows, shuffled, stored, sorted, shards]
}

fn print_suite(folder: &Path) -> io::Result<()> {
    println!(
        "{:28}   all rows   shuffled  as stored by cluster   8 shards",
        "ARI"
    );
    let score = |set: &Set| {
        let scores = by_order(set.automatic_ari(&Config::new()), |order| order.ari(set));
        print_row(&set.name, scores);
        scores
    };
    let all: Vec<_> = streams::large_sets(folder)?.iter().map(score).collect();
    let column = |index: usize| all.iter().map(|scores| scores[index]).collect::<Vec<_>>();
    let title = format!("mean of {}, capacity {CAPACITY}", all.len());
    print_row(&title, (0..5).map(|index| mean(&column(index))));
    Ok(())
}

fn print_embeddings(folder: &Path) -> io::Result<()> {
    let data = streams::embeddings(folder)?;
    let config = with(Config::new(), |config| config.metric = Metric::Cosine);
    let score = |order: Order| {
        ari(
            &data.truth,
            &order.ids(&data, CAPACITY_FOR_EMBEDDINGS, &config),
        )
    };
    let scores = by_order(data.ari(&config), score);
    print_row(
        &format!("CLINC, capacity {CAPACITY_FOR_EMBEDDINGS}"),
        scores,
    );
    Ok(())
}

fn print_generated() {
    println!("\nThe lowest ARI among the truth and the three orders");
    for (name, data) in streams::clear_sets() {
        print_row(name, [streams::least_agreement(&data)]);
    }

    println!("\n25 rows beside a million, found in how many of the three orders");
    for gap in [6.0, 8.0, 12.0, 20.0] {
        let is_found = |&&order: &&Order| streams::finds_far_group(1_000_000, gap, order);
        println!(
            "{gap:2} deviations away: {}",
            Order::ALL.iter().filter(is_found).count()
        );
    }

    println!("\n{:28}   all rows   shuffled", "F1 of a background of 8%");
    let data = shapes::clusters_in_background(1, 4, 30_000, 10_000, 2);
    let config = with(Config::new(), |config| config.noise = true);
    let found = [
        data.labels(&config),
        Order::Shuffled(0).ids(&data, CAPACITY, &config),
    ];
    print_row(
        "4 blobs",
        found.map(|found| noise_f1(&data.truth, dhc::NOISE, &found)),
    );

    println!("\nLone clouds of 30,000 rows that stay whole");
    let (clouds, config) = (streams::lone_clouds(), Config::new());
    for capacity in [128, 256, 1024, 4096] {
        let is_whole = |data: &&_| count(&Order::Shuffled(0).ids(data, capacity, &config)) == 1;
        println!(
            "capacity {capacity:4}: {} of {}",
            clouds.iter().filter(is_whole).count(),
            clouds.len()
        );
    }
}
