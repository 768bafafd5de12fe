//! Seeded sets with known clusters, of every kind that the score should handle.

mod blobs;
mod draw;
mod flaws;
mod scans;
mod shapes;
mod topics;

pub use draw::Draw;

use dhc::Config;
use dhc_testkit::Data;
use draw::Cloud;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    OneBlob,
    OneShape,
    Mixture,
    Handfuls,
    Spots,
    Shapes,
    Carved,
    Nested,
    Scanned,
    Returns,
    Piles,
    Histogram,
    Topics,
    Large,
    Tiny,
    Populations,
    Ring,
    Packed,
    Cluttered,
    Line,
}

/// How many of every 78 sets are of each kind.
const SHARES: [(Kind, u64); 20] = [
    (Kind::OneBlob, 7),
    (Kind::OneShape, 4),
    (Kind::Mixture, 13),
    (Kind::Handfuls, 3),
    (Kind::Spots, 3),
    (Kind::Shapes, 8),
    (Kind::Carved, 3),
    (Kind::Nested, 5),
    (Kind::Scanned, 3),
    (Kind::Returns, 3),
    (Kind::Piles, 1),
    (Kind::Histogram, 2),
    (Kind::Topics, 2),
    (Kind::Populations, 3),
    (Kind::Large, 2),
    (Kind::Tiny, 1),
    (Kind::Ring, 3),
    (Kind::Packed, 3),
    (Kind::Cluttered, 4),
    (Kind::Line, 5),
];

/// True labels count from 1. Points labelled 0 are background, and may go with any cluster.
pub struct Set {
    pub kind: Kind,
    pub data: Data,
    pub clusters: usize,
    pub config: Config,
}

fn clouds_of(kind: Kind, draw: &mut Draw) -> Vec<Cloud> {
    let is_large = draw.chance(0.012);
    let (small, usual, large) = (
        draw.count(12, 150),
        draw.count(120, 7000),
        draw.count(6000, 150_000),
    );
    let points = if is_large {
        large
    } else {
        draw.pick(&[small, usual, usual, usual, usual, usual])
    };
    let dim = blobs::any_dim(draw).min(if is_large { 3 } else { 100 });
    let points = points.min(if dim > 4 {
        40_000 / dim.min(20)
    } else {
        usize::MAX
    });
    match kind {
        Kind::OneBlob => blobs::single(draw, points, dim),
        Kind::OneShape => shapes::single(draw, points.max(60)),
        Kind::Mixture => blobs::mixture(draw, points, dim),
        Kind::Handfuls => blobs::handfuls(draw, points.min(6000)),
        Kind::Spots => blobs::spots(draw, usual),
        Kind::Shapes => shapes::pushed_together(draw, usual.max(points)),
        Kind::Carved => shapes::carved(draw, points.max(150)),
        Kind::Nested => shapes::nested(draw, points.min(30_000)),
        Kind::Scanned => scans::scanned(draw, 2 * usual),
        Kind::Returns => scans::sparse_returns(draw),
        Kind::Topics => topics::topics(draw),
        Kind::Populations => topics::populations(draw),
        Kind::Large if draw.chance(0.35) => blobs::small_beside_large(draw),
        Kind::Large if draw.chance(0.5) => blobs::packed(draw, [500, 200_000], 400_000),
        Kind::Large => {
            let (dim, make) = (
                draw.pick(&[1, 2, 2, 3, 5, 8, 8, 16]),
                draw.pick(&[blobs::single, blobs::mixture]),
            );
            let points = draw.count(2500, if dim > 3 { 120_000 / dim } else { 300_000 });
            make(draw, points, dim)
        }
        Kind::Tiny => {
            let mut clouds = blobs::tiny(draw);
            if draw.chance(0.5) {
                flaws::round_to(&mut clouds, draw.scale(0.3, 1.2), usize::MAX);
            }
            clouds
        }
        Kind::Ring => {
            let many = draw.count(6000, 50_000);
            let points = if draw.chance(0.12) { many } else { usual };
            shapes::ring(draw, points)
        }
        Kind::Packed => blobs::packed(draw, [50, 500], 8000),
        Kind::Cluttered => {
            let (points, make) = (
                draw.count(1000, 9000),
                draw.pick(&[shapes::carved, shapes::pushed_together]),
            );
            make(draw, points)
        }
        Kind::Line => {
            let points = draw.count(400, 10_000);
            blobs::on_a_line(draw, points)
        }
        Kind::Piles => flaws::piles(draw),
        Kind::Histogram => {
            let (dim, make) = (
                draw.pick(&[1, 1, 2, 2, 3]),
                draw.pick(&[blobs::single, blobs::mixture, blobs::mixture]),
            );
            let mut clouds = make(draw, 2 * usual, dim);
            flaws::round(draw, &mut clouds, true);
            clouds
        }
    }
}

/// Adds flaws to the clouds, and returns the background.
fn roughen(kind: Kind, draw: &mut Draw, clouds: &mut Vec<Cloud>) -> Cloud {
    use Kind::*;
    let (points, dim) = (
        clouds.iter().map(Vec::len).sum::<usize>(),
        clouds[0][0].len(),
    );
    let is_blobs = matches!(kind, OneBlob | Mixture);
    let mut background = Cloud::new();
    if matches!(
        kind,
        Line | Ring | Scanned | Returns | Piles | Histogram | Topics | Populations | Large | Tiny
    ) {
        return background;
    }
    if kind == Spots {
        let count = points as f32 * draw.scale(0.5, 6.0);
        return flaws::background(draw, clouds, count as usize);
    }
    if kind == Cluttered {
        let count = points as f32 * draw.scale(0.03, 0.25);
        background = flaws::background(draw, clouds, count as usize);
        for _ in 0..draw.index(3) {
            background.extend(flaws::bridges(draw, clouds));
        }
        return background;
    }
    let roll = draw.index(100);
    match roll {
        0..=5 if dim <= 4 && points < 3000 => shapes::bend(draw, clouds),
        6..=10 => flaws::round(draw, clouds, is_blobs),
        11..=14 if is_blobs => flaws::clip(draw, clouds),
        15..=19 | 64..=74 if points < 40 || roll < 20 => flaws::repeat(draw, clouds),
        20..=21 => {
            let pile = flaws::far_pile(draw, clouds);
            clouds.push(pile);
        }
        22..=43 | 75..=99
            if kind == Shapes && roll.is_multiple_of(2) || kind != Handfuls && roll < 44 =>
        {
            let count = points as f32 * draw.scale(0.01, 0.5);
            background = flaws::background(draw, clouds, count as usize);
            if dim > 1 && draw.chance(0.3) {
                background.extend(flaws::bridges(draw, clouds));
            }
        }
        44..=53 if dim > 1 => background = flaws::bridges(draw, clouds),
        54..=63 if (2..=3).contains(&dim) && (200..4000).contains(&points) && kind != Handfuls => {
            flaws::even_out(draw, clouds)
        }
        _ => {}
    }
    background
}

pub fn set(seed: u64) -> Set {
    let kinds = SHARES
        .iter()
        .flat_map(|&(kind, share)| (0..share).map(move |_| kind));
    let kind = kinds.clone().nth(seed as usize % kinds.count()).unwrap();
    let draw = &mut Draw::new(seed);
    let mut clouds = Vec::new();
    while clouds.is_empty() || clouds.iter().any(Vec::is_empty) {
        clouds = clouds_of(kind, draw);
    }
    let background = roughen(kind, draw, &mut clouds);
    let mut data = Data {
        dim: clouds[0][0].len(),
        ..Data::default()
    };
    for (label, cloud) in (0..).zip([&background].into_iter().chain(&clouds)) {
        cloud.iter().for_each(|point| data.push(point, label));
    }
    let mut config = Config::new();
    if draw.chance(0.06) {
        config.neighbors = draw.count(6, 32);
    }
    Set {
        kind,
        data,
        clusters: clouds.len(),
        config,
    }
}
