//! Writes the networks as Rust source.

use dhc::trial::Network;

use crate::input_names;

pub fn of([general, smoothed]: [&Network; 2]) -> String {
    format!(
        "//! The weights of the separation score. `make fit-score` writes this file; do not edit it.

use super::network::Network;
{}{}",
        item("GENERAL", general),
        item("SMOOTHED", smoothed)
    )
}

fn item(name: &str, network: &Network) -> String {
    let line = |(row, name)| format!("        {row:?}, // {name}\n");
    let inputs: String = network.inputs.iter().zip(input_names()).map(line).collect();
    format!(
        "
#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub(super) static {name}: Network = Network {{
    inputs: [
{inputs}    ],
    units: {:?},
    bias: {:?},
}};
",
        network.units, network.bias
    )
}
