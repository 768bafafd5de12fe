//! Uses every public item of release 0.1.0. Much of it is checked by compiling.

mod calls;
#[cfg(feature = "capi")]
mod capi;
mod features;
mod types;

const ROWS: usize = 80;

/// Two grids of 8 by 5 that take turns, far apart under every metric.
fn two_grids() -> [[f32; 2]; ROWS] {
    core::array::from_fn(|row| {
        let ([x, y], cell) = ([[60.0, 10.0], [-20.0, 120.0]][row % 2], row / 2);
        [x + (cell % 8) as f32 / 8.0, y + (cell / 8) as f32 / 8.0]
    })
}

fn their_labels() -> [i32; ROWS] {
    core::array::from_fn(|row| row as i32 % 2)
}

fn main() {
    types::run();
    calls::run();
    features::run();
    #[cfg(feature = "capi")]
    capi::run();
}
