//! Prints the share of random obvious inputs that come out right, by each trait.

use std::num::ParseIntError;

use dhc_testkit::sweep::{shares, Range};

/// The arguments are the first seed and the number of seeds.
fn main() -> Result<(), ParseIntError> {
    let argument = |index, usual| {
        std::env::args()
            .nth(index)
            .map_or(Ok(usual), |it| it.parse())
    };
    let (first, count) = (argument(1, 0)?, argument(2, 3000)?);
    for noise in [false, true] {
        for range in [Range::Usual, Range::Other] {
            println!("{range:?} shapes, noise {noise}");
            for (name, (share, inputs)) in shares(range, first..first + count, noise) {
                println!("  {name:24} {:5.1}% of {inputs}", 100.0 * share);
            }
        }
    }
    Ok(())
}
