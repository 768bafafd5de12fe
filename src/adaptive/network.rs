//! The separation score: a network with one hidden layer, fitted to generated data by `make fit-score`.
//! The hidden layer works in whole numbers, which are small and give the same sums in any order.

use super::evidence::INPUTS;
use crate::lanes::{greater, lesser, run_fastest, Kernel, Lanes, SPECIALIZE};

/// The units of the hidden layer.
pub const UNITS: usize = 32;
/// The inputs, a constant for the bias, and padding.
pub const WIDTH: usize = (INPUTS + 1).next_multiple_of(8);
/// The whole number that stands for one standard deviation of an input.
pub const ONE: i16 = 512;

/// The weights of the score.
#[derive(Clone, Debug)]
pub struct Network {
    /// For each input: the range that it was fitted on and is held to, its mean, and `ONE` over its deviation.
    pub inputs: [[f32; 4]; INPUTS],
    /// For each hidden unit: the weights that lead into it, and its weight in the result.
    pub units: [([i8; WIDTH], f32); UNITS],
    /// Of the result.
    pub bias: f32,
}

/// Compiled for each instruction set.
struct Pass<'a>(&'a Network, &'a [f32; INPUTS], &'a mut f32);

impl Kernel for Pass<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (Self(network, inputs, total), mut values) = (self, [ONE; WIDTH]);
        for (index, &[low, high, mean, gain]) in network.inputs.iter().enumerate() {
            values[index] = ((lesser(greater(inputs[index], low), high) - mean) * gain) as i16;
        }
        for (weights, output) in &network.units {
            *total += dot(&values, weights).max(0) as f32 * output;
        }
    }
}

#[inline(always)]
fn dot(values: &[i16; WIDTH], weights: &[i8; WIDTH]) -> i32 {
    macro_rules! products {
        ($($at:expr),*) => { 0 $(+ i32::from(values[$at]) * i32::from(weights[$at]))* };
    }
    if SPECIALIZE {
        return (0..WIDTH).map(|at| products!(at)).sum();
    }
    // A build for size unrolls no loop, and would spend most of its time counting.
    let (mut sum, mut at) = (0, 0);
    while at < WIDTH {
        sum += products!(at, at + 1, at + 2, at + 3, at + 4, at + 5, at + 6, at + 7);
        at += 8;
    }
    sum
}

impl Network {
    /// How far two clusters stand apart: above 0 they are taken to be two. It is finite, whatever
    /// the inputs.
    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        let mut separation = self.bias;
        run_fastest(Pass(self, inputs, &mut separation));
        separation
    }
}
