//! The separation score: a network with one hidden layer, fitted to generated data by `make fit-score`.
//! The hidden layer works in whole numbers, which are small and give the same sums in any order.

use super::evidence::INPUTS;
use super::weights::{GENERAL, SMOOTHED};
use crate::lanes::{greater, lesser, run_fastest, Kernel, Lanes};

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

/// The general network, and that for smoothed graphs.
pub const FITTED: [&Network; 2] = [&GENERAL, &SMOOTHED];

/// On a smoothed graph both networks have a say. The first has seen more kinds of data, and the second
/// has had all its units for this kind.
#[inline(always)]
pub(super) fn separation(
    networks: [&Network; 2],
    is_smoothed: bool,
    inputs: &[f32; INPUTS],
) -> f32 {
    match cfg!(feature = "wide") && is_smoothed {
        true => 0.5 * (networks[0].separation(inputs) + networks[1].separation(inputs)),
        false => networks[0].separation(inputs),
    }
}

impl Network {
    /// How far two clusters stand apart: above 0 they are taken to be two. It is finite, whatever
    /// the inputs.
    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        let mut separation = 0.0;
        run_fastest(Pass(self, inputs, &mut separation));
        separation
    }
}

struct Pass<'a>(&'a Network, &'a [f32; INPUTS], &'a mut f32);

impl Kernel for Pass<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        /// Adding this rounds a small number, and leaves it in the lowest bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        let (Self(network, inputs, separation), mut values) = (self, [ONE; WIDTH]);
        for (index, &[low, high, mean, gain]) in network.inputs.iter().enumerate() {
            let held = lesser(greater(inputs[index], low), high);
            values[index] = ((held - mean) * gain + ROUNDER).to_bits() as i16;
        }
        // In four lanes, so that no sum waits for all before it.
        let mut lanes = [0.0; 4];
        L::dot_products(&values, &network.units, |unit, sum| {
            lanes[unit % 4] += sum.max(0) as f32 * network.units[unit].1;
        });
        *separation = network.bias + ((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]));
    }
}
