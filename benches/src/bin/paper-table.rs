//! Prints the paper's table beside this library's results.

use std::error::Error;
use std::path::PathBuf;

use dhc_testkit::paper_table::EXPERIMENTS;
use dhc_testkit::suite::Set;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .ok_or("usage: paper-table DATA_FOLDER")?,
    );
    println!("| Set | K | T_s (published) | Clusters | NMI (published) | ARI (published) | ARI at the published T_s |");
    println!("|---|---|---|---|---|---|---|");
    for experiment in EXPERIMENTS {
        let data = Set::load(&folder, experiment.set)?.data;
        let (clusters, scores) = experiment.run(&data, experiment.threshold);
        let at_published = experiment.run(&data, experiment.published_threshold).1.ari;
        let [nmi, ari] = experiment.published;
        println!(
            "| {} | {} | {:.2} ({:.2}) | {clusters} | {:.3} ({nmi:.3}) | {:.3} ({ari:.3}) | {at_published:.3} |",
            experiment.set, experiment.neighbors, experiment.threshold, experiment.published_threshold, scores.nmi, scores.ari,
        );
    }
    Ok(())
}
