//! Writes a network as Rust source.

use dhc::trial::{Network, INPUT_NAMES};

fn list(values: &[f32]) -> String {
    let numbers: Vec<String> = values.iter().map(|value| format!("{value:.4}")).collect();
    format!("[{}]", numbers.join(", "))
}

fn by_input<const N: usize>(rows: &[[f32; N]]) -> String {
    let line = |(row, name): (&[f32; N], &str)| format!("        {}, // {name}\n", list(row));
    rows.iter().zip(INPUT_NAMES).map(line).collect()
}

pub fn of(network: &Network) -> String {
    format!(
        "//! The weights of the separation score. `make fit-score` writes this file; do not edit it.

use super::network::Network;

#[rustfmt::skip]
#[allow(clippy::approx_constant, clippy::excessive_precision)]
pub(super) static FITTED: Network = Network {{
    ranges: [
{}    ],
    hidden: [
{}    ],
    hidden_bias: {},
    output: {},
    output_bias: {:.4},
}};
",
        by_input(&network.ranges),
        by_input(&network.hidden),
        list(&network.hidden_bias),
        list(&network.output),
        network.output_bias
    )
}
