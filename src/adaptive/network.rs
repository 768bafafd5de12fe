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
    pub hidden: [[Weight; HIDDEN]; INPUTS],
    /// Of each hidden unit.
    pub hidden_bias: [f32; HIDDEN],
    /// From each hidden unit to the result.
    pub output: [f32; HIDDEN],
    /// Of the result.
    pub output_bias: f32,
}

/// Weights from inputs to hidden units are whole multiples of this, so that they fit in 16 bits.
pub const WEIGHT_STEP: f32 = 1.0 / 1024.0;

/// Bare metal keeps the multiples, in half the flash.
#[cfg(target_os = "none")]
type Weight = i16;
#[cfg(not(target_os = "none"))]
type Weight = f32;

#[cfg(target_os = "none")]
pub(super) use core::convert::identity as in_steps;

/// Those weights, from their multiples.
#[cfg(not(target_os = "none"))]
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
    #[cfg(not(target_os = "none"))]
    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        use crate::lanes::{run_fastest, Kernel, Lanes};

        /// Compiled for each instruction set. Each unit's sum keeps its order, so the bits are the same.
        struct Pass<'a>(&'a Network, &'a [f32; INPUTS], &'a mut f32);
        impl Kernel for Pass<'_> {
            #[inline(always)]
            fn run<L: Lanes>(self) {
                *self.2 = self.0.evaluate(self.1);
            }
        }
        let mut separation = 0.0;
        run_fastest(Pass(self, inputs, &mut separation));
        separation
    }

    #[cfg(not(target_os = "none"))]
    #[inline(always)]
    fn evaluate(&self, inputs: &[f32; INPUTS]) -> f32 {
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

    /// The same sums in the same order, for a few units at a time, which stay in registers. A step is
    /// a power of two, so it can go with the input instead of the weight.
    #[cfg(target_os = "none")]
    #[inline(never)]
    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        let mut held = [0.0; INPUTS];
        for index in 0..INPUTS {
            let [low, high] = self.ranges[index];
            held[index] = lesser(greater(inputs[index], low), high) * WEIGHT_STEP;
        }
        let mut total = self.output_bias;
        const { assert!(HIDDEN % 4 == 0) };
        for block in 0..HIDDEN / 4 {
            let (first, bias) = (4 * block, &self.hidden_bias);
            let mut sums = [
                bias[first],
                bias[first + 1],
                bias[first + 2],
                bias[first + 3],
            ];
            for (index, weights) in self.hidden.iter().enumerate() {
                let input = held[index];
                sums[0] += input * f32::from(weights[first]);
                sums[1] += input * f32::from(weights[first + 1]);
                sums[2] += input * f32::from(weights[first + 2]);
                sums[3] += input * f32::from(weights[first + 3]);
            }
            for (unit, &sum) in sums.iter().enumerate() {
                total += greater(sum, 0.0) * self.output[first + unit];
            }
        }
        total
    }
}
