//! Lets the program that fits the score try other weights, and see what they were asked.
//! It is no part of the stable interface.

use core::cell::RefCell;
use std::vec::Vec;

use super::network::fitted_separation;

pub use super::evidence::{INPUTS, INPUT_NAMES};
pub use super::network::{Network, ONE, UNITS, WIDTH};

/// What stage 2 did. A cluster goes by the number of one of its sub-clusters.
#[derive(Clone, Debug)]
pub enum Event {
    /// It began, with these sub-clusters of the rows.
    Began(Vec<u32>),
    /// Two clusters were scored on these inputs.
    Scored([usize; 2], [f32; INPUTS]),
    /// The second cluster moved into the first.
    Merged([usize; 2]),
}

std::thread_local! {
    static TRIAL: RefCell<Option<([Network; 2], Vec<Event>)>> = const { RefCell::new(None) };
}

/// The general network that the library was built with.
pub static FITTED: &Network = &super::weights::GENERAL;

/// Runs `fit` with these as the general network and that for smoothed graphs.
pub fn run<T>(networks: [&Network; 2], fit: impl FnOnce() -> T) -> (T, Vec<Event>) {
    TRIAL.set(Some((networks.map(Network::clone), Vec::new())));
    (fit(), TRIAL.take().map_or(Vec::new(), |trial| trial.1))
}

pub(super) fn separation(which: usize, inputs: &[f32; INPUTS]) -> f32 {
    TRIAL.with_borrow(|trial| match trial {
        Some((networks, _)) => networks[which].separation(inputs),
        None => fitted_separation(which, inputs),
    })
}

pub(crate) fn begin(point_of_row: &[u32], subcluster_of: &[u32]) {
    let of_rows = point_of_row
        .iter()
        .flat_map(|&it| subcluster_of.get(it as usize));
    note(Event::Began(of_rows.copied().collect()));
}

pub(super) fn note(event: Event) {
    TRIAL.with_borrow_mut(|trial| trial.as_mut().map(|trial| trial.1.push(event)));
}
