//! Fits a few hundred rows, or a graph, with any settings.
#![no_main]

use dhc::Metric;
use dhc_fuzz::case::Case;
use dhc_fuzz::choices::Choices;
use dhc_fuzz::rows::Rows;
use dhc_fuzz::{graph, settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    let config = settings::config(choices);
    let mut recut = config;
    settings::choose_cut(&mut recut, choices);
    let [offset, gap, dirt, twin] = choices.bytes();
    let length = choices.below(64).saturating_sub(32);
    let promises = Vec::from_iter((0..length).map(|_| choices.byte()));
    if choices.one_in(6) {
        return graph::check(
            config,
            &recut,
            (usize::from(offset / 8), dirt),
            &promises,
            choices,
        );
    }
    let max_move = settings::distance(choices);
    let is_on_globe = config.metric == Metric::Haversine as u32 && !choices.one_in(64);
    let dim = if is_on_globe {
        2
    } else {
        choices.among(&[2, 2, 1, 3, 2, 4, 7, 8, 9, 17, 40, 130])
    };
    let case = Case::new(Rows::new(dim, choices), config, [offset, gap, dirt]);
    case.check(&recut, Some(max_move), twin);
    if !promises.is_empty() {
        case.check_promises(&recut, &promises);
    }
});
