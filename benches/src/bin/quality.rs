//! Prints the default configuration's ARI on each set of a folder, and the means.

use std::error::Error;
use std::path::PathBuf;

use dhc::Config;
use dhc_testkit::suite::{self, mean, Set, MAX_ROWS_IN_MEAN};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .ok_or("usage: quality DATA_FOLDER")?,
    );
    let config = Config::new();
    let [mut automatic, mut told, mut noise] = [const { Vec::new() }; 3];
    println!(
        "{:28} {:>7} {:>4} {:>10} {:>7} {:>9}",
        "set", "points", "dim", "not told k", "told k", "noise F1"
    );
    for name in suite::names(&folder)? {
        let set = Set::load(&folder, &name)?;
        let (ari, told_ari, f1) = (
            set.automatic_ari(&config),
            set.told_ari(&config),
            set.noise_f1(&config),
        );
        let shown_f1 = f1.map_or(String::new(), |f1| format!(" {f1:9.3}"));
        println!(
            "{name:28} {:7} {:4} {ari:10.3} {told_ari:7.3}{shown_f1}",
            set.data.rows(),
            set.data.dim
        );
        if set.data.rows() <= MAX_ROWS_IN_MEAN {
            automatic.push(ari);
            told.push(told_ari);
            noise.extend(f1);
        }
    }
    println!("\nMeans over the sets of at most {MAX_ROWS_IN_MEAN} points");
    for (title, values) in [
        ("ARI, not told k", automatic),
        ("ARI, told k", told),
        ("noise F1", noise),
    ] {
        if !values.is_empty() {
            println!("{title:16} {:.4} on {} sets", mean(&values), values.len());
        }
    }
    Ok(())
}
