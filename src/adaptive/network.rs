//! The separation score: a network with one hidden layer, fitted to generated data by `make fit-score`.
//! The hidden layer works in whole numbers, which are small and give the same sums in any order.

use super::evidence::INPUTS;
use super::weights::{GENERAL, SMOOTHED};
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

/// The weights by pairs of inputs, so that vector instructions take many units at once.
type Columns = [[[i16; 2]; UNITS]; WIDTH / 2];

const fn columns_of(network: &Network) -> Columns {
    let (mut columns, mut at) = ([[[0; 2]; UNITS]; WIDTH / 2], 0);
    while at < UNITS * WIDTH {
        let (unit, input) = (at / WIDTH, at % WIDTH);
        columns[input / 2][unit][input % 2] = network.units[unit].0[input] as i16;
        at += 1;
    }
    columns
}

/// The score, given the separations of the general network and of that for smoothed graphs. The first
/// has seen more kinds of data, and the second has had all its units for this kind.
#[inline(always)]
pub(super) fn combine(is_smoothed: bool, mut separation: impl FnMut(usize) -> f32) -> f32 {
    match cfg!(feature = "wide") && is_smoothed {
        true => 0.5 * (separation(0) + separation(1)),
        false => separation(0),
    }
}

/// The score by the fitted weights.
pub(super) fn fitted_separation(inputs: &[f32; INPUTS], is_smoothed: bool) -> f32 {
    static COLUMNS: [Columns; 2] = [columns_of(&GENERAL), columns_of(&SMOOTHED)];
    combine(
        is_smoothed,
        #[inline(always)]
        |which| {
            let (network, mut separation) = ([&GENERAL, &SMOOTHED][which], 0.0);
            if !SPECIALIZE {
                return network.separation(inputs);
            }
            run_fastest(Pass(network, &COLUMNS[which], inputs, &mut separation));
            separation
        },
    )
}

/// `Network::separation`, on the widest instructions.
struct Pass<'a>(&'a Network, &'a Columns, &'a [f32; INPUTS], &'a mut f32);

impl Kernel for Pass<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (values, mut sums) = (self.0.standardize(self.2), [0; UNITS]);
        for (pair, column) in values.chunks_exact(2).zip(self.1) {
            for (sum, weights) in sums.iter_mut().zip(column) {
                *sum += product(pair[0], weights[0]) + product(pair[1], weights[1]);
            }
        }
        *self.3 = self.0.output(|unit| sums[unit]);
    }
}

#[inline(always)]
fn product(value: i16, weight: i16) -> i32 {
    i32::from(value) * i32::from(weight)
}

impl Network {
    /// How far two clusters stand apart: above 0 they are taken to be two. It is finite, whatever
    /// the inputs.
    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        let values = self.standardize(inputs);
        self.output(|unit| {
            let (weights, mut sum, mut at) = (&self.units[unit].0, 0, 0);
            // A build for size unrolls no loop, and would spend most of its time counting.
            macro_rules! products {
                ($($step:literal)*) => { 0 $(+ product(values[at + $step], weights[at + $step].into()))* };
            }
            while at < WIDTH {
                (sum, at) = (sum + products!(0 1 2 3 4 5 6 7), at + 8);
            }
            sum
        })
    }

    #[inline(always)]
    fn standardize(&self, inputs: &[f32; INPUTS]) -> [i16; WIDTH] {
        /// Adding this rounds a small number, and leaves it in the lowest bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        let mut values = [ONE; WIDTH];
        for (index, &[low, high, mean, gain]) in self.inputs.iter().enumerate() {
            let value = (lesser(greater(inputs[index], low), high) - mean) * gain;
            values[index] = (value + ROUNDER).to_bits() as i16;
        }
        values
    }

    /// It adds in four lanes, so that no sum waits for all before it.
    #[inline(always)]
    fn output(&self, sum_of: impl Fn(usize) -> i32) -> f32 {
        let mut lanes = [0.0; 4];
        for unit in 0..UNITS {
            lanes[unit % 4] += sum_of(unit).max(0) as f32 * self.units[unit].1;
        }
        self.bias + ((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]))
    }
}
