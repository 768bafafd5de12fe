//! Prints the default configuration's ARI on each set of a folder, and the means. Given a second
//! folder, of real data, it also prints the figures of each family there.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use dhc::Config;
use dhc_testkit::real::{Family, Figure};
use dhc_testkit::suite::{self, mean, Set, MAX_ROWS_IN_MEAN};

fn main() -> ExitCode {
    let folders: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let printed = match &folders[..] {
        [suite] => print_suite(suite),
        [suite, real] => print_suite(suite).and_then(|()| print_real(real)),
        _ => Err(io::Error::other(
            "usage: quality DATA_FOLDER [REAL_DATA_FOLDER]",
        )),
    };
    if let Err(error) = printed {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn print_suite(folder: &Path) -> io::Result<()> {
    let (names, config) = (suite::names(folder)?, Config::new());
    let [mut automatic, mut told, mut noise, mut agreement, mut fewer, mut levels] =
        [const { Vec::new() }; 6];
    println!(
        "{:28} {:>7} {:>4} {:>10} {:>7} {:>9} {:>9}",
        "set", "points", "dim", "not told k", "told k", "agreement", "noise F1"
    );
    for name in names {
        let set = Set::load(folder, &name)?;
        let (ari, told_ari, stability, f1) = (
            set.automatic_ari(&config),
            set.told_ari(&config),
            set.stability(&config, 0),
            set.noise_f1(&config),
        );
        let shown_f1 = f1.map_or(String::new(), |f1| format!(" {f1:9.3}"));
        println!(
            "{name:28} {:7} {:4} {ari:10.3} {told_ari:7.3} {:9.3}{shown_f1}",
            set.data.rows(),
            set.data.dim,
            stability.agreement
        );
        if set.data.rows() <= MAX_ROWS_IN_MEAN {
            automatic.push(ari);
            levels.push(set.ari_of_best_level(&config, 3));
            told.push(told_ari);
            noise.extend(f1);
            agreement.push(stability.agreement);
            fewer.push(stability.ari);
        }
    }
    println!("\nMeans over the sets of at most {MAX_ROWS_IN_MEAN} points");
    for (title, values) in [
        ("ARI, not told k", automatic),
        ("ARI, best of three levels", levels),
        ("ARI, told k", told),
        ("noise F1", noise),
        ("2% of rows dropped: agreement", agreement),
        ("2% of rows dropped: ARI", fewer),
    ] {
        if !values.is_empty() {
            println!("{title:30} {:.4} on {} sets", mean(&values), values.len());
        }
    }
    Ok(())
}

fn print_real(folder: &Path) -> io::Result<()> {
    println!("\nReal data");
    for family in Family::ALL {
        let (name, sets) = (family.name(), family.load(folder)?);
        for Figure { measure, value } in family.score(&sets, &Config::new()) {
            println!("{name:13} {measure:16} {value:.4} on {} sets", sets.len());
        }
        if let Some(voices) = sets.iter().find(|set| set.name == "identities/voices") {
            let [kept, rejected] = dhc_testkit::real::recognition_by_mean_distance(&voices.data);
            println!("{name:13} by a mean distance, predict keeps {kept:.4} of known voices, and rejects {rejected:.4} of others");
        }
        if family == Family::Strangers {
            let [kept, rejected] = dhc_testkit::real::recognition(&sets);
            println!("{name:13} predict keeps {kept:.4} of members, and rejects {rejected:.4} of strangers");
        }
    }
    Ok(())
}
