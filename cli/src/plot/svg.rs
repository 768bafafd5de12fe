//! The picture itself: frame, dots and legend.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use super::axis::Axis;
use super::projection::{Projection, View};
use crate::cluster_sizes::ClusterSizes;
use crate::label_names::ClusterNames;
use crate::output::findings::Findings;
use crate::palette;
use crate::wording::{printable, shortened};

const PAGE_WIDTH: usize = 1000;
const PAGE_HEIGHT: usize = 680;
const LEFT: usize = 110;
const TOP: usize = 50;
const WIDTH: usize = 700;
const HEIGHT: usize = 560;

/// Above this many points, only one is drawn in each square of `THINNING_CELL` pixels.
const MOST_DOTS: usize = 30_000;
const THINNING_CELL: usize = 2;
/// Keeps attributes short enough for every XML parser.
const DOTS_PER_PATH: usize = 2000;
const LEGEND_ENTRIES: usize = 20;
/// As much of a known label as the legend has room for.
const LONGEST_NAME: usize = 12;
/// Shapes are drawn undistorted unless that would squeeze one axis by more than this.
const MOST_SQUEEZE: f64 = 5.0;

/// `names` has one entry for each coordinate of a point.
pub fn write_svg(
    out: &mut dyn Write,
    source: &str,
    coordinates: &[f64],
    names: &[String],
    view: View,
    findings: Findings,
) -> io::Result<()> {
    let labels = findings.labels;
    let projection = Projection::new(coordinates, names, view);
    let frame = Frame::around(&projection);
    let found = ClusterSizes::of(labels);
    let title = escaped(&format!("{}: {}", printable(source), found.headline()));
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{PAGE_WIDTH}" height="{PAGE_HEIGHT}" viewBox="0 0 {PAGE_WIDTH} {PAGE_HEIGHT}" font-family="sans-serif" font-size="13">
<title>{title}</title>
<rect width="100%" height="100%" fill="white"/>
<text x="{LEFT}" y="32" font-size="17">{title}</text>"#
    )?;
    frame.write(out, &projection.axis_titles)?;
    write_dots(out, &frame, &projection.positions, labels)?;
    write_legend(out, &found, findings.names)?;
    writeln!(out, "</svg>")
}

fn is_drawable(position: &[f64; 2]) -> bool {
    position.iter().all(|value| value.is_finite())
}

struct Frame {
    across: Axis,
    up: Axis,
}

impl Frame {
    fn around(projection: &Projection) -> Self {
        let drawable = || projection.positions.iter().filter(|p| is_drawable(p));
        let [mut across, mut up] = [0, 1].map(|i| Axis::covering(drawable().map(|p| p[i])));
        let excess_across = (across.reach / WIDTH as f64) / (up.reach / HEIGHT as f64);
        let is_mild = (1.0 / MOST_SQUEEZE..MOST_SQUEEZE).contains(&excess_across);
        if projection.has_common_unit && is_mild {
            across.reach /= excess_across.min(1.0);
            up.reach *= excess_across.max(1.0);
        }
        Self { across, up }
    }

    fn x(&self, value: f64) -> f64 {
        LEFT as f64 + self.across.fraction(value) * WIDTH as f64
    }

    fn y(&self, value: f64) -> f64 {
        (TOP + HEIGHT) as f64 - self.up.fraction(value) * HEIGHT as f64
    }

    fn write(&self, out: &mut dyn Write, titles: &[String; 2]) -> io::Result<()> {
        let mut label = |x: f64, y: f64, anchor: &str, text: &str, grid_line: String| {
            writeln!(
                out,
                r##"<path d="{grid_line}" stroke="#ececec"/><text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" font-size="11" fill="#555">{text}</text>"##
            )
        };
        for (value, text) in self.across.ticks() {
            let (x, y) = (self.x(value), (TOP + HEIGHT + 18) as f64);
            label(x, y, "middle", &text, format!("M{x:.1} {TOP}v{HEIGHT}"))?;
        }
        for (value, text) in self.up.ticks() {
            let (x, y) = ((LEFT - 7) as f64, self.y(value));
            label(x, y + 4.0, "end", &text, format!("M{LEFT} {y:.1}h{WIDTH}"))?;
        }
        let [across, up] = titles.each_ref().map(|title| escaped(title));
        let (centre, middle, below) = (LEFT + WIDTH / 2, TOP + HEIGHT / 2, TOP + HEIGHT + 46);
        writeln!(
            out,
            r##"<rect x="{LEFT}" y="{TOP}" width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#888"/>
<text x="{centre}" y="{below}" text-anchor="middle">{across}</text>
<text transform="translate(26 {middle}) rotate(-90)" text-anchor="middle">{up}</text>"##
        )
    }
}

fn write_dots(
    out: &mut dyn Write,
    frame: &Frame,
    positions: &[[f64; 2]],
    labels: &[i32],
) -> io::Result<()> {
    let diameter = match positions.len() {
        0..=500 => 7,
        501..=5000 => 5,
        5001..=MOST_DOTS => 3,
        // Wide enough to close the gaps that thinning leaves.
        _ => 4,
    };
    for (label, dots) in visible_dots(frame, positions, labels) {
        let colour = colour(label);
        for dots in dots.chunks(DOTS_PER_PATH) {
            write!(
                out,
                r#"<path class="cluster{label}" stroke="{colour}" stroke-width="{diameter}" stroke-linecap="round" d=""#
            )?;
            // A stroke of no length with round ends is the shortest way to write a dot.
            for [x, y] in dots {
                write!(out, "M{x:.1} {y:.1}h0")?;
            }
            writeln!(out, r#""/>"#)?;
        }
    }
    Ok(())
}

/// The dots by label, noise first so that it lies underneath. Every cluster keeps at least one.
fn visible_dots(
    frame: &Frame,
    positions: &[[f64; 2]],
    labels: &[i32],
) -> BTreeMap<i32, Vec<[f64; 2]>> {
    let cells_across = PAGE_WIDTH / THINNING_CELL;
    let mut is_covered = vec![false; cells_across * (PAGE_HEIGHT / THINNING_CELL)];
    let mut dots = BTreeMap::<i32, Vec<_>>::new();
    for (position, &label) in positions.iter().zip(labels).filter(|p| is_drawable(p.0)) {
        let [x, y] = [frame.x(position[0]), frame.y(position[1])];
        let cell = y as usize / THINNING_CELL * cells_across + x as usize / THINNING_CELL;
        let was_covered = std::mem::replace(&mut is_covered[cell], true);
        let cluster = dots.entry(label).or_default();
        if positions.len() <= MOST_DOTS || !was_covered || cluster.is_empty() {
            cluster.push([x, y]);
        }
    }
    dots
}

fn write_legend(
    out: &mut dyn Write,
    found: &ClusterSizes,
    names: Option<&ClusterNames>,
) -> io::Result<()> {
    let mut largest = found.sizes.clone();
    largest.sort_by_key(|&(_, size)| Reverse(size));
    largest.truncate(LEGEND_ENTRIES);
    largest.sort();
    let entry = |&(label, size): &(i32, usize)| {
        let name = names.and_then(|names| names.get(&label));
        let name = name.map(|name| format!(" {}", escaped(&shortened(name, LONGEST_NAME))));
        (
            colour(label),
            format!("{label}{} ({size})", name.unwrap_or_default()),
        )
    };
    let mut entries = vec![("none".to_owned(), "cluster (rows)".to_owned())];
    entries.extend(largest.iter().map(entry));
    if found.sizes.len() > largest.len() {
        let smaller = found.sizes.len() - largest.len();
        entries.push(("none".to_owned(), format!("and {smaller} more")));
    }
    if found.unassigned > 0 {
        entries.push(entry(&(-1, found.unassigned)));
    }
    for (index, (colour, text)) in entries.iter().enumerate() {
        let (x, y) = (LEFT + WIDTH + 26, TOP + 10 + 22 * index);
        writeln!(
            out,
            r#"<circle cx="{x}" cy="{y}" r="5" fill="{colour}"/><text x="{x}" y="{y}" dx="12" dy="4.5">{text}</text>"#
        )?;
    }
    Ok(())
}

fn colour(label: i32) -> String {
    let [red, green, blue] = palette::colour(label);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn escaped(text: &str) -> String {
    (text.replace('&', "&amp;").replace('<', "&lt;")).replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plot(coordinates: &[f64], labels: &[i32]) -> String {
        let names = ["<b>x</b>".to_owned(), "R&D".to_owned()];
        let mut out = Vec::new();
        let found = Findings {
            labels,
            names: None,
            measures: &[],
        };
        write_svg(&mut out, "a<\0", coordinates, &names, View::Plain, found).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn dots_stand_where_their_points_are_and_names_stay_text() {
        let svg = plot(&[0., 0., 10., 8., f64::NAN, 1.], &[0, 1, -1]);
        assert!(svg.contains(r#"d="M135.9 589.3h0""#), "{svg}");
        assert!(svg.contains(r#"d="M784.1 70.7h0""#), "{svg}");
        assert_eq!(svg.matches("h0").count(), 2);
        assert!(svg.contains(">&lt;b&gt;x&lt;/b&gt;<") && svg.contains(">R&amp;D<"));
        assert!(svg.contains("<title>a&lt;\\u{0}: 2 clusters"));
    }

    #[test]
    fn a_million_points_make_a_small_file_that_shows_every_cluster() {
        let lattice = (0..1_000_000).flat_map(|i| [f64::from(i % 1000), f64::from(i / 1000)]);
        let mut labels = vec![0; 1_000_000];
        labels[500_501] = 1;
        let svg = plot(&lattice.collect::<Vec<_>>(), &labels);
        assert!(svg.len() < 1_500_000, "{} bytes", svg.len());
        assert!(svg.contains(r#"class="cluster1""#));
    }
}
