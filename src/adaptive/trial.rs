//! Lets the program that fits the score try other weights, and see what they were asked.
//! It is no part of the stable interface.

use core::cell::RefCell;
use std::boxed::Box;
use std::vec::Vec;

pub use super::evidence::{INPUTS, INPUT_NAMES};
pub use super::network::{Network, HIDDEN, WEIGHT_STEP};

/// What stage 2 did. A cluster goes by the number of one of its sub-clusters.
#[derive(Clone, Debug)]
pub enum Event {
    /// Two clusters were scored on these inputs.
    Scored([usize; 2], [f32; INPUTS]),
    /// The second cluster moved into the first.
    Merged([usize; 2]),
}

struct Trial {
    network: Network,
    events: Vec<Event>,
}

std::thread_local! {
    static TRIAL: RefCell<Option<Box<Trial>>> = const { RefCell::new(None) };
}

/// The weights that the library was built with.
pub fn fitted() -> Network {
    super::weights::FITTED.clone()
}

/// Runs `fit` with `network` as the score.
pub fn run<T>(network: &Network, fit: impl FnOnce() -> T) -> (T, Vec<Event>) {
    TRIAL.set(Some(Box::new(Trial {
        network: network.clone(),
        events: Vec::new(),
    })));
    let result = fit();
    (
        result,
        TRIAL.take().map(|trial| trial.events).unwrap_or_default(),
    )
}

pub(super) fn separation(clusters: [usize; 2], inputs: &[f32; INPUTS]) -> f32 {
    TRIAL.with_borrow_mut(|trial| match trial {
        Some(trial) => {
            trial.events.push(Event::Scored(clusters, *inputs));
            trial.network.separation(inputs)
        }
        None => super::weights::FITTED.separation(inputs),
    })
}

pub(super) fn is_running() -> bool {
    TRIAL.with_borrow(Option::is_some)
}

pub(super) fn note_merge(clusters: [usize; 2]) {
    TRIAL.with_borrow_mut(|trial| {
        if let Some(trial) = trial {
            trial.events.push(Event::Merged(clusters));
        }
    });
}
