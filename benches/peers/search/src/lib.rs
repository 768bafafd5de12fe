//! Shows the benchmark the neighbours, which the library keeps to itself. It compiles the library's
//! stages up to the search, none of which imports a later one.
#![cfg(not(test))]
#![allow(dead_code, unexpected_cfgs, unused_imports, unused_macros)]

#[path = "../../../../src/api/mod.rs"]
mod api;
#[path = "../../../../src/lanes/mod.rs"]
mod lanes;
#[path = "../../../../src/neighbors/mod.rs"]
mod neighbors;
#[path = "../../../../src/runtime/mod.rs"]
mod runtime;
#[path = "../../../../src/support/mod.rs"]
mod support;
#[path = "../../../../src/tree/mod.rs"]
mod tree;

use std::slice;

use api::config::Config;
use neighbors::{Found, Search};
use runtime::hooks::Runner;
use runtime::scratch::{Arena, ALIGNMENT};
use tree::Shape;

/// Writes each row's `k` nearest other rows, as a fit with the default settings finds them.
///
/// # Safety
/// `points` holds `n` distinct rows of `dim` finite values, `nearest` has room for `k` to a row,
/// and `k` is below `n`.
#[no_mangle]
pub unsafe extern "C" fn search(
    points: *const f32,
    n: usize,
    dim: usize,
    k: usize,
    nearest: *mut u32,
) {
    let (shape, config) = (Shape::new(n, dim), Config::new());
    let runner = &mut Runner::serial();
    let mut coordinates = slice::from_raw_parts(points, n * dim).to_vec();
    let mut rows: Vec<u32> = (0..n as u32).collect();
    let mut boxes = vec![0.0; shape.box_values()];
    tree::build::build(shape, &mut coordinates, &mut rows, &mut boxes, runner)
        .expect("nothing cancels");

    let mut lists = vec![0; n * k];
    let mut scratch = vec![0; neighbors::scratch_size(shape, k, &config) + ALIGNMENT];
    let search = Search {
        shape,
        coordinates: &coordinates,
        boxes: &boxes,
        k,
    };
    let found = Found {
        neighbors: &mut lists,
        lengths: &mut [],
        spacing: &mut vec![0.0; n],
    };
    neighbors::run(
        search,
        &config,
        found,
        &mut Arena::new(&mut scratch),
        runner,
    )
    .expect("nothing cancels");

    let nearest = slice::from_raw_parts_mut(nearest, n * k);
    for (edge, &other) in lists.iter().enumerate() {
        nearest[rows[edge / k] as usize * k + edge % k] = rows[other as usize];
    }
}
