//! Writes a network as Rust source.

use dhc::trial::Network;

use crate::input_names;

pub fn of(network: &Network) -> String {
    let line = |(row, name)| format!("        {row:?}, // {name}\n");
    format!(
        "//! The weights of the separation score. `make fit-score` writes this file; do not edit it.

use super::network::Network;

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub(super) static FITTED: Network = Network {{
    inputs: [
{}    ],
    units: {:?},
    bias: {:?},
}};
",
        network.inputs.iter().zip(input_names()).map(line).collect::<String>(),
        network.units,
        network.bias
    )
}
