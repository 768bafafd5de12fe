//! Weighted logistic regression through the hidden layer, by Adam (Kingma and Ba, 2015).

use dhc::trial::{Network, INPUTS, ONE, UNITS, WIDTH};

use crate::examples::Example;
use crate::generate::Draw;

const BATCH: usize = 512;
/// Pulls weights towards 0, so that the score stays smooth where examples are few.
const DECAY: f32 = 0.02;
/// Each input's range leaves out this share of the examples at either end.
const TRIMMED: f32 = 0.001;

/// A row for each input, then the hidden biases, the output weights, and the output bias first in its row.
type Weights = [[f32; UNITS]; INPUTS + 3];
const BIASES: usize = INPUTS;
const OUTPUT: usize = INPUTS + 1;
const OUTPUT_BIAS: usize = INPUTS + 2;
const ZEROS: Weights = [[0.0; UNITS]; INPUTS + 3];

/// What brings one input to mean 0 and deviation 1.
#[derive(Clone, Copy)]
struct Standard {
    range: [f32; 2],
    mean: f32,
    /// One over the deviation, or 0 for an input that is left out.
    gain: f32,
}

impl Standard {
    fn of(examples: &[Example], input: usize) -> Self {
        let mut values: Vec<f32> = examples
            .iter()
            .step_by(3)
            .map(|example| example.inputs[input])
            .collect();
        values.sort_by(f32::total_cmp);
        let trimmed = (TRIMMED * values.len() as f32) as usize;
        let values = &values[trimmed..values.len() - trimmed];
        let mean_of = |term: &dyn Fn(f32) -> f32| {
            (values
                .iter()
                .map(|&value| f64::from(term(value)))
                .sum::<f64>()
                / values.len() as f64) as f32
        };
        let mean = mean_of(&|value| value);
        let gain = 1.0 / (mean_of(&|value| (value - mean).powi(2)).sqrt() + 1e-3);
        Self {
            range: [values[0], values[values.len() - 1]],
            mean,
            gain,
        }
    }

    fn apply(&self, value: f32) -> f32 {
        (value.clamp(self.range[0], self.range[1]) - self.mean) * self.gain
    }
}

/// The slope of a loss, given a separation and an example's answer.
pub type Slope = fn(f32, f32) -> f32;

pub fn log_loss(separation: f32, answer: f32) -> f32 {
    1.0 / (1.0 + (-separation).exp()) - answer
}

/// Of Huber's loss, so that a few far-off answers do not rule.
pub fn imitation(separation: f32, answer: f32) -> f32 {
    (separation - answer).clamp(-1.0, 1.0)
}

/// The hidden units and the separation, for standardised inputs.
#[inline(always)]
fn forward(weights: &Weights, inputs: &[f32; INPUTS]) -> ([f32; UNITS], f32) {
    let mut units = weights[BIASES];
    for (input, row) in inputs.iter().zip(weights) {
        units
            .iter_mut()
            .zip(row)
            .for_each(|(unit, weight)| *unit += input * weight);
    }
    let units = units.map(|unit| unit.max(0.0));
    let terms = units
        .iter()
        .zip(&weights[OUTPUT])
        .map(|(unit, weight)| unit * weight);
    (units, weights[OUTPUT_BIAS][0] + terms.sum::<f32>())
}

#[inline(always)]
fn add_gradient(weights: &Weights, example: &Example, slope: Slope, gradient: &mut Weights) {
    let (units, separation) = forward(weights, &example.inputs);
    let error = example.weight * slope(separation, example.answer);
    let back: [f32; UNITS] = std::array::from_fn(|unit| {
        if units[unit] > 0.0 {
            error * weights[OUTPUT][unit]
        } else {
            0.0
        }
    });
    for (input, row) in example.inputs.iter().chain(&[1.0]).zip(gradient.iter_mut()) {
        row.iter_mut()
            .zip(back)
            .for_each(|(sum, back)| *sum += input * back);
    }
    gradient[OUTPUT]
        .iter_mut()
        .zip(units)
        .for_each(|(sum, unit)| *sum += error * unit);
    gradient[OUTPUT_BIAS][0] += error;
}

/// A fit that can go on as more examples come.
#[derive(Clone)]
pub struct Learner {
    standards: [Standard; INPUTS],
    weights: Weights,
}

impl Learner {
    /// Random weights for inputs like those of `examples`. Those in `left_out` are ignored, and only the
    /// first `units` are used.
    pub fn new(examples: &[Example], left_out: &[usize], units: usize, draw: &mut Draw) -> Self {
        let mut standards: [Standard; INPUTS] =
            std::array::from_fn(|input| Standard::of(examples, input));
        left_out
            .iter()
            .for_each(|&input| standards[input].gain = 0.0);
        Self {
            standards,
            weights: ZEROS.map(|_| {
                std::array::from_fn(|unit| {
                    if unit < units {
                        0.15 * draw.normal()
                    } else {
                        0.0
                    }
                })
            }),
        }
    }

    /// Goes on from rounded weights. It undoes `network`.
    pub fn resume(network: &Network) -> Self {
        let standard = |[low, high, mean, gain]: [f32; 4]| Standard {
            range: [low, high],
            mean,
            gain: gain / f32::from(ONE),
        };
        let mut weights = ZEROS;
        for (unit, (inputs, output)) in network.units.iter().enumerate() {
            // Steps are of one size for all weights, so both layers get the same scale.
            let length = inputs
                .iter()
                .map(|&it| f32::from(it).powi(2))
                .sum::<f32>()
                .sqrt();
            let output = output * f32::from(ONE);
            let step = (output.abs() / length).sqrt();
            (0..=BIASES).for_each(|row| weights[row][unit] = f32::from(inputs[row]) * step);
            weights[OUTPUT][unit] = output / step;
        }
        weights[OUTPUT_BIAS][0] = network.bias;
        Self {
            standards: network.inputs.map(standard),
            weights,
        }
    }

    pub fn separation(&self, inputs: &[f32; INPUTS]) -> f32 {
        let inputs = std::array::from_fn(|input| self.standards[input].apply(inputs[input]));
        forward(&self.weights, &inputs).1
    }

    /// Adds normal errors of this many deviations.
    pub fn disturb(&self, inputs: &mut [f32; INPUTS], deviations: f32, draw: &mut Draw) {
        for (input, standard) in inputs.iter_mut().zip(&self.standards) {
            *input += deviations * draw.normal() / standard.gain;
        }
    }

    /// The step size rises quickly to `rate`, and then falls to 0.
    pub fn learn(
        &mut self,
        examples: &[Example],
        (batches, rate): (usize, f32),
        slope: Slope,
        draw: &mut Draw,
    ) {
        let mut examples = examples.to_vec();
        let total_weight = examples
            .iter()
            .map(|example| f64::from(example.weight))
            .sum::<f64>() as f32;
        let unit = examples.len() as f32 / total_weight;
        for example in &mut examples {
            example.inputs =
                std::array::from_fn(|input| self.standards[input].apply(example.inputs[input]));
            example.weight *= unit;
        }
        (1..examples.len()).for_each(|index| examples.swap(index, draw.index(index + 1)));

        let (mut momentum, mut power) = (ZEROS, ZEROS);
        for step in 0..batches {
            let mut gradient = ZEROS;
            let batch = &examples[draw.index(examples.len() - BATCH)..][..BATCH];
            batch
                .iter()
                .for_each(|example| add_gradient(&self.weights, example, slope, &mut gradient));
            let progress = step as f32 / batches as f32;
            let rate = rate * (1.0 - progress) * (30.0 * progress).min(1.0);
            let state = momentum
                .as_flattened_mut()
                .iter_mut()
                .zip(power.as_flattened_mut());
            let slopes = self
                .weights
                .as_flattened_mut()
                .iter_mut()
                .zip(gradient.as_flattened());
            for ((weight, slope), (momentum, power)) in slopes.zip(state) {
                // The constant keeps idle weights' state away from subnormal numbers, which are slow.
                let slope = slope + 1e-9;
                *momentum += 0.1 * (slope - *momentum);
                *power += 0.005 * (slope * slope - *power);
                *weight -= rate * (*momentum / (power.sqrt() + 1e-4) + DECAY * *weight);
            }
        }
    }

    /// With its weights rounded as the library stores them.
    pub fn network(&self) -> Network {
        let short = |value: f32| format!("{value:.3e}").parse::<f32>().unwrap();
        let input =
            |it: Standard| [it.range[0], it.range[1], it.mean, it.gain * f32::from(ONE)].map(short);
        let unit = |index: usize| {
            // A unit's scale can move to its output, so each uses the whole range of a byte.
            let weight = |row: usize| f32::from(row <= BIASES) * self.weights[row][index];
            let step = (0..WIDTH).map(|row| weight(row).abs()).fold(1e-9, f32::max) / 127.0;
            (
                std::array::from_fn(|row| (weight(row) / step).round() as i8),
                short(self.weights[OUTPUT][index] * step / f32::from(ONE)),
            )
        };
        Network {
            inputs: self.standards.map(input),
            units: std::array::from_fn(unit),
            bias: short(self.weights[OUTPUT_BIAS][0]),
        }
    }
}

/// The weighted mean log loss.
pub fn loss(network: &Network, examples: &[Example]) -> f64 {
    let (mut total, mut weight) = (0.0, 0.0);
    for example in examples {
        let lead = f64::from(network.separation(&example.inputs)) * f64::from(example.side());
        total += f64::from(example.weight) * (-lead).exp().ln_1p();
        weight += f64::from(example.weight);
    }
    total / weight
}

/// A score to start from: the weaker the link, the more apart.
pub fn first_guess() -> Network {
    let mut network = Network {
        inputs: [[-30.0, 30.0, 0.0, ONE.into()]; INPUTS],
        units: [([0; WIDTH], 1.0 / f32::from(ONE)); UNITS],
        bias: -3.0,
    };
    network.units[0].0[crate::input_names().position(|name| name == "lc").unwrap()] = -1;
    network
}
