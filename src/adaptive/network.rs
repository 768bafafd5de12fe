//! The separation score: a network with one hidden layer, fitted to generated data by `make fit-score`.
//! The hidden layer works in whole numbers, which are small and give the same sums in any order.

use super::evidence::INPUTS;
use super::weights::{GENERAL, SMOOTHED};
use crate::lanes::{self, greater, lesser, run_fastest, Kernel, Lanes, SPECIALIZE};

/// The units of the hidden layer.
pub const UNITS: usize = 32;
/// The inputs, a constant for the bias, and padding.
pub const WIDTH: usize = (INPUTS + 1).next_multiple_of(8);
/// The whole number that stands for one standard deviation of an input.
pub const ONE: i16 = 512;

/// The figures of an input that is held to 1, as those past the last are.
const ALWAYS_ONE: [f32; 4] = [1.0, 1.0, 0.0, ONE as f32];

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

/// A network laid out so that vector instructions take many inputs or units at once.
struct Columns {
    /// The four figures of each input.
    inputs: [[f32; WIDTH]; 4],
    /// By pairs of inputs, and then by groups of units.
    weights: [[[[i16; 2]; lanes::WIDTH]; GROUPS]; WIDTH / 2],
    outputs: [f32; UNITS],
    bias: f32,
}

const GROUPS: usize = UNITS / lanes::WIDTH;

const fn columns_of(network: &Network) -> Columns {
    let mut columns = Columns {
        inputs: [[0.0; WIDTH]; 4],
        weights: [[[[0; 2]; lanes::WIDTH]; GROUPS]; WIDTH / 2],
        outputs: [0.0; UNITS],
        bias: network.bias,
    };
    let mut at = 0;
    while at < UNITS * WIDTH {
        let (unit, input) = (at / WIDTH, at % WIDTH);
        let (weights, output) = network.units[unit];
        columns.weights[input / 2][unit / lanes::WIDTH][unit % lanes::WIDTH][input % 2] =
            weights[input] as i16;
        columns.outputs[unit] = output;
        at += 1;
    }
    let ([low, high, mean, gain], mut input) = (&mut columns.inputs, 0);
    while input < WIDTH {
        [low[input], high[input], mean[input], gain[input]] = match input < INPUTS {
            true => network.inputs[input],
            false => ALWAYS_ONE,
        };
        input += 1;
    }
    columns
}

/// The score, given the separations of the general network and of that for smoothed graphs. The first
/// has seen more kinds of data, and the second has had all its units for this kind.
pub(super) fn combine(is_smoothed: bool, separation: impl Fn(usize) -> f32) -> f32 {
    match cfg!(feature = "wide") && is_smoothed {
        true => 0.5 * (separation(0) + separation(1)),
        false => separation(0),
    }
}

/// One of those two, by the fitted weights.
#[inline(always)]
pub(super) fn fitted_separation(which: usize, inputs: &[f32; INPUTS]) -> f32 {
    static COLUMNS: [Columns; 2] = [columns_of(&GENERAL), columns_of(&SMOOTHED)];
    if !SPECIALIZE {
        return [&GENERAL, &SMOOTHED][which * usize::from(cfg!(feature = "wide"))]
            .separation(inputs);
    }
    let mut separation = 0.0;
    run_fastest(Pass(&COLUMNS[which], inputs, &mut separation));
    separation
}

/// `Network::separation`, on the widest instructions.
struct Pass<'a>(&'a Columns, &'a [f32; INPUTS], &'a mut f32);

impl Kernel for Pass<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (columns, mut inputs, mut values) = (self.0, [0.0; WIDTH], [0; WIDTH]);
        inputs[..INPUTS].copy_from_slice(self.1);
        let [low, high, mean, gain] = &columns.inputs;
        for at in 0..WIDTH {
            values[at] = standardize(inputs[at], [low[at], high[at], mean[at], gain[at]]);
        }
        let mut sums = [[0; lanes::WIDTH]; GROUPS];
        for (pair, column) in values.chunks_exact(2).zip(&columns.weights) {
            for (sums, weights) in sums.iter_mut().zip(column) {
                L::add_pair_products(sums, weights, [pair[0], pair[1]]);
            }
        }
        *self.2 = columns.bias + output(|unit| (sums.as_flattened()[unit], columns.outputs[unit]));
    }
}

#[inline(always)]
fn standardize(input: f32, [low, high, mean, gain]: [f32; 4]) -> i16 {
    /// Adding this rounds a small number, and leaves it in the lowest bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    ((lesser(greater(input, low), high) - mean) * gain + ROUNDER).to_bits() as i16
}

/// Of each unit's sum and weight. It adds in four lanes, so that no sum waits for all before it.
#[inline(always)]
fn output(of_unit: impl Fn(usize) -> (i32, f32)) -> f32 {
    let mut lanes = [0.0; 4];
    for unit in 0..UNITS {
        let (sum, weight) = of_unit(unit);
        lanes[unit % 4] += sum.max(0) as f32 * weight;
    }
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
}

impl Network {
    /// How far two clusters stand apart: above 0 they are taken to be two. It is finite, whatever
    /// the inputs.
    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        let mut values = [ONE; WIDTH];
        for (index, &figures) in self.inputs.iter().enumerate() {
            values[index] = standardize(inputs[index], figures);
        }
        let of_unit = |unit: usize| {
            let ((weights, output), mut sum) = (&self.units[unit], 0);
            // Eight at a time, since a build for size unrolls no loop.
            for at in 0..WIDTH / 8 {
                macro_rules! add { ($($lane:literal)*) => { $(sum += i32::from(values[8 * at + $lane]) * i32::from(weights[8 * at + $lane]);)* } }
                add!(0 1 2 3 4 5 6 7);
            }
            (sum, *output)
        };
        self.bias + output(of_unit)
    }
}
