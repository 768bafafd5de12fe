//! Lets the program that fits the score try other weights, and see what they were asked.
//! It is no part of the stable interface.

use core::cell::RefCell;
use std::vec::Vec;

use crate::neighbors::graph::Graph;

pub use super::evidence::{INPUTS, INPUT_NAMES};
pub use super::network::{Network, FITTED, ONE, UNITS, WIDTH};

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

/// Runs `fit` with these as the general network and that for smoothed graphs.
pub fn run<T>(networks: [&Network; 2], fit: impl FnOnce() -> T) -> (T, Vec<Event>) {
    TRIAL.set(Some((networks.map(Network::clone), Vec::new())));
    (fit(), TRIAL.take().map_or(Vec::new(), |trial| trial.1))
}

/// In a trial, notes the question and gives the answer of the networks on trial.
pub(super) fn score_again(
    sides: [usize; 2],
    inputs: &[f32; INPUTS],
    graph: &Graph<'_>,
    answer: &mut f32,
) {
    TRIAL.with_borrow_mut(|trial| {
        if let Some((networks, events)) = trial {
            events.push(Event::Scored(sides, *inputs));
            *answer = super::network::separation(networks.each_ref(), graph.is_smoothed, inputs);
        }
    });
}

pub(crate) fn begin(point_of_row: &[u32], subcluster_of: &[u32]) {
    let of_point = |&point: &u32| subcluster_of.get(point as usize).copied();
    note(Event::Began(
        point_of_row.iter().flat_map(of_point).collect(),
    ));
}

pub(super) fn note(event: Event) {
    TRIAL.with_borrow_mut(|trial| trial.as_mut().map(|trial| trial.1.push(event)));
}
