//! Fits enough rows and columns for the approximate neighbour search. An input takes seconds, so
//! they would starve the small ones of `c_calls`.
#![no_main]

use dhc::ffi::dhc_config;
use dhc::{Method, Metric};
use dhc_fuzz::case::Case;
use dhc_fuzz::choices::Choices;
use dhc_fuzz::rows::Rows;
use dhc_fuzz::settings;

libfuzzer_sys::fuzz_target!(init: assert_search_is_reached(), |bytes: &[u8]| {
    let (case, recut, twin) = read(&mut Choices(bytes));
    case.check(&recut, None, twin);
});

fn read(choices: &mut Choices<'_>) -> (Case, dhc_config, u8) {
    // The shape comes first, so that the shortest inputs vary it.
    let dim = choices.among(&[64, 130, 40, 23, 65, 300]);
    // The search stays exact up to this many points.
    let most_for_exact = 1024 + (1 << 16) / dim;
    // With four times as many, the cells lie in several districts.
    let count = most_for_exact * choices.among(&[5, 5, 5, 5, 5, 6, 8, 16]) / 4;
    let (cloud, [offset, gap, dirt, twin]) = (choices.bytes(), choices.bytes());
    let mut config = settings::config(choices);
    (config.method, config.exact_neighbors) = (Method::Adaptive as u32, 0);
    if config.metric == Metric::Haversine as u32 {
        config.metric = Metric::Cosine as u32;
    }
    let mut recut = config;
    settings::choose_cut(&mut recut, choices);
    let rows = Rows::with_cloud(dim, count, cloud, choices);
    (Case::new(rows, config, [offset, gap, dirt]), recut, twin)
}

/// If the library's limit rises, this target must not go on to test only the exact search.
fn assert_search_is_reached() {
    let (ordinary, ..) = read(&mut Choices(&[]));
    assert!(ordinary.is_searched_approximately(), "give it more rows");
    eprintln!("the ordinary input takes the approximate search");
}
