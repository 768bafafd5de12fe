//! Writes a network as Rust source.

use dhc::trial::{Network, INPUT_NAMES, WEIGHT_STEP};

fn by_input<T: std::fmt::Debug>(rows: &[T]) -> String {
    let line = |(row, name): (&T, &str)| format!("        {row:?}, // {name}\n");
    rows.iter().zip(INPUT_NAMES).map(line).collect()
}

pub fn of(network: &Network) -> String {
    format!(
        "//! The weights of the separation score. `make fit-score` writes this file; do not edit it.

use super::network::{{in_steps, Network}};

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub(super) static FITTED: Network = Network {{
    ranges: [
{}    ],
    hidden: in_steps([
{}    ]),
    hidden_bias: {:?},
    output: {:?},
    output_bias: {:?},
}};
",
        by_input(&network.ranges),
        by_input(&network.hidden.map(|row| row.map(|weight| (weight / WEIGHT_STEP) as i16))),
        network.hidden_bias,
        network.output,
        network.output_bias
    )
}
