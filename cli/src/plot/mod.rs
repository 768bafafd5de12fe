//! Draws the clusters as an SVG scatter plot.

mod axis;
mod projection;
mod svg;

pub use projection::View;
pub use svg::write_svg;
