//! The separation score: a network with one hidden layer, fitted to generated data by `make fit-score`.

use super::evidence::INPUTS;
use crate::lanes::{greater, lesser};

/// The units of the hidden layer.
pub const HIDDEN: usize = 32;

/// The weights of the score.
#[derive(Clone, Debug)]
pub struct Network {
    /// Each input is held between these, the range that the score was fitted on.
    pub ranges: [[f32; 2]; INPUTS],
    /// From each input to each hidden unit.
    pub hidden: [[f32; HIDDEN]; INPUTS],
    /// Of each hidden unit.
    pub hidden_bias: [f32; HIDDEN],
    /// From each hidden unit to the result.
    pub output: [f32; HIDDEN],
    /// Of the result.
    pub output_bias: f32,
}

/// Weights from inputs to hidden units are whole multiples of this, so that they fit in 16 bits.
pub const WEIGHT_STEP: f32 = 1.0 / 1024.0;

/// Those weights, from their multiples.
pub(super) const fn in_steps(steps: [[i16; HIDDEN]; INPUTS]) -> [[f32; HIDDEN]; INPUTS] {
    let (mut weights, mut index) = ([[0.0; HIDDEN]; INPUTS], 0);
    while index < INPUTS * HIDDEN {
        weights[index / HIDDEN][index % HIDDEN] =
            steps[index / HIDDEN][index % HIDDEN] as f32 * WEIGHT_STEP;
        index += 1;
    }
    weights
}

impl Network {
    /// The log odds that two clusters are different ones. It is finite, whatever the inputs.
    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        let mut sums = self.hidden_bias;
        for ((&input, [low, high]), weights) in inputs.iter().zip(self.ranges).zip(&self.hidden) {
            let input = lesser(greater(input, low), high);
            for (sum, weight) in sums.iter_mut().zip(weights) {
                *sum += input * weight;
            }
        }
        let units = sums.iter().zip(&self.output);
        units.fold(self.output_bias, |total, (&sum, weight)| {
            total + greater(sum, 0.0) * weight
        })
    }
}
