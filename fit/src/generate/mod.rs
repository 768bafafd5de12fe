//! Seeded sets with known clusters, of every kind that the score should handle.

mod blobs;
mod draw;
mod flaws;
mod scans;
mod shapes;
mod topics;

pub use draw::Draw;

use dhc::trial::{self, Event, Network};
use dhc::{Config, Hooks, Model};
use dhc_testkit::graphs::Found;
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
    Identities,
    Embeddings,
    Histogram,
    Topics,
    Themes,
    Large,
    Tiny,
    Populations,
    Ring,
    Packed,
    Cluttered,
    Littered,
    Line,
    Ruled,
    Medley,
    Bins,
    Sparse,
    Buried,
    Hoop,
    Vast,
}

/// How many of every 121 sets are of each kind.
const SHARES: [(Kind, u64); 25] = [
    (Kind::OneBlob, 7),
    (Kind::OneShape, 5),
    (Kind::Mixture, 13),
    (Kind::Handfuls, 5),
    (Kind::Spots, 3),
    (Kind::Shapes, 8),
    (Kind::Carved, 3),
    (Kind::Nested, 5),
    (Kind::Scanned, 7),
    (Kind::Returns, 5),
    (Kind::Identities, 3),
    (Kind::Embeddings, 3),
    (Kind::Histogram, 3),
    (Kind::Topics, 3),
    (Kind::Themes, 3),
    (Kind::Populations, 5),
    (Kind::Large, 2),
    (Kind::Tiny, 2),
    (Kind::Ring, 5),
    (Kind::Packed, 3),
    (Kind::Cluttered, 4),
    (Kind::Littered, 8),
    (Kind::Line, 7),
    (Kind::Ruled, 1),
    (Kind::Medley, 8),
];

/// True labels count from 1. Points labelled 0 are background, and may go with any cluster.
pub struct Set {
    pub kind: Kind,
    pub data: Data,
    pub clusters: usize,
    pub config: Config,
    /// If the set is given as a graph.
    graph: Option<Found>,
    /// Empty, or one for each row. They vary at random, and say nothing of the clusters.
    weights: Vec<f32>,
}

impl Set {
    /// The model that `networks` give, and what they were asked.
    pub fn fit(&self, networks: [&Network; 2]) -> (Model<Vec<u8>>, Vec<Event>) {
        let mut points = self.data.points();
        if !self.weights.is_empty() {
            points = points.with_weights(&self.weights);
        }
        trial::run(networks, || match &self.graph {
            Some(found) => dhc::fit_graph_owned(found.graph(), &self.config, Hooks::new()).unwrap(),
            None => dhc::fit_owned(points, &self.config, Hooks::new()).unwrap(),
        })
    }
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
        Kind::Themes => topics::themes(draw),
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
        Kind::Littered => {
            let points = draw.count(300, 6000);
            draw.pick(&[shapes::nested, shapes::nested, shapes::ring, shapes::single])(draw, points)
        }
        Kind::Ruled => shapes::ruled(draw),
        Kind::Medley => medley(draw),
        Kind::Line => {
            let points = draw.count(400, 10_000);
            blobs::on_a_line(draw, points, 7.0)
        }
        Kind::Identities => topics::identities(draw),
        Kind::Embeddings => topics::embeddings(draw),
        Kind::Bins => {
            let points = draw.count(150, 20_000);
            let mut clouds = blobs::on_a_line(draw, points, 10.0);
            flaws::round_to(&mut clouds, draw.scale(0.3, 1.2), 1);
            clouds
        }
        Kind::Buried => {
            let (points, dim) = (draw.count(100, 1000), draw.pick(&[2, 2, 3]));
            blobs::single(draw, points, dim)
        }
        Kind::Hoop => {
            let points = draw.count(150, 1000);
            shapes::ring(draw, points)
        }
        Kind::Vast => {
            let (points, dim) = (draw.count(1500, 80_000), draw.count(5, 23));
            blobs::few_and_large(draw, points, dim)
        }
        Kind::Sparse => {
            let points = draw.count(100, 2500);
            shapes::nested(draw, points)
        }
        Kind::Histogram => {
            let (dim, make) = (
                draw.pick(&[1, 1, 2, 2, 3]),
                draw.pick(&[blobs::single, blobs::mixture, blobs::mixture]),
            );
            let mut clouds = make(draw, usual, dim);
            flaws::round(draw, &mut clouds, true);
            clouds
        }
    }
}

/// Sets of two or three kinds side by side, since what holds for most of a set need not hold for all.
fn medley(draw: &mut Draw) -> Vec<Cloud> {
    use Kind::*;
    let (mut all, parts) = (Vec::<Cloud>::new(), draw.count(2, 3));
    let (mut start, mut found) = (0.0, 0);
    while found < parts {
        let kind = draw.pick(&[
            OneBlob, OneShape, Mixture, Handfuls, Shapes, Nested, Returns, Tiny,
        ]);
        let mut clouds = clouds_of(kind, draw);
        clouds.retain(|cloud| !cloud.is_empty());
        let points: usize = clouds.iter().map(Vec::len).sum();
        if !(1..4000).contains(&points) || clouds[0][0].len() > 3 || clouds[0].len() < 3 {
            continue;
        }
        let (low, high) = draw::extent(clouds.iter().flatten(), 0);
        let scale = draw.scale(1.0, 3.0) / (draw::spacing(&clouds[0]) + 1e-3 * (high - low) + 1e-6);
        for point in clouds.iter_mut().flatten() {
            point[0] -= low;
            *point = draw::times(point, scale);
            point[0] += start;
            point.resize(3, 0.0);
        }
        start += (high - low) * scale + 100.0;
        all.extend(clouds);
        found += 1;
    }
    all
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
    if kind == Scanned && draw.chance(0.5) {
        return scans::strays(draw, clouds);
    }
    if matches!(
        kind,
        Medley
            | Line
            | Ruled
            | Ring
            | Scanned
            | Returns
            | Identities
            | Embeddings
            | Histogram
            | Topics
            | Themes
            | Populations
            | Large
            | Tiny
            | Bins
            | Sparse
            | Hoop
            | Vast
    ) {
        return background;
    }
    if kind == Buried {
        let (count, reach) = (points as f32 * draw.scale(1.0, 6.0), draw.scale(10.0, 40.0));
        let point = |_| (0..dim).map(|_| draw.between(-reach, reach)).collect();
        return (0..count as usize).map(point).collect();
    }
    if matches!(kind, Spots | Littered) {
        let (least, most) = if kind == Spots {
            (0.5, 6.0)
        } else {
            (0.08, 1.5)
        };
        let count = points as f32 * draw.scale(least, most);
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
        93..=99 if is_blobs && (60..3000).contains(&points) => flaws::measure_twice(draw, clouds),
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
    set_among(&SHARES.map(|share| share.0), seed)
}

/// Each of these kinds keeps its share.
pub fn set_among(kinds: &[Kind], seed: u64) -> Set {
    let shares = SHARES.iter().filter(|share| kinds.contains(&share.0));
    let turns = Vec::from_iter(shares.flat_map(|&(kind, share)| (0..share).map(move |_| kind)));
    set_of(turns[seed as usize % turns.len()], seed)
}

/// Of a kind that gives so few pairs, or is so slow, that the others would drown it.
pub fn slight_set(seed: u64) -> Set {
    use Kind::*;
    const KINDS: [Kind; 12] = [
        Bins, Sparse, Buried, Bins, Sparse, Buried, Bins, Sparse, Buried, Hoop, Hoop, Vast,
    ];
    set_of(KINDS[seed as usize % KINDS.len()], seed)
}

/// One of the kinds that `set` draws from.
pub fn kind_named(name: &str) -> Option<Kind> {
    let mut kinds = SHARES.iter().map(|share| share.0);
    kinds.find(|kind| format!("{kind:?}") == name)
}

fn set_of(kind: Kind, seed: u64) -> Set {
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
    // So that the weights do not change with the approximate search.
    config.exact_neighbors = true;
    if draw.chance(0.06) {
        config.neighbors = draw.count(6, 32);
    }
    let smallest = clouds.iter().map(Vec::len).min().unwrap_or(0);
    if smallest == 2 || draw.chance(0.03) {
        config.min_cluster_size = 2;
    }
    let is_graph = data.dim > 8 && data.rows() <= 2500 && draw.chance(0.3);
    let mut weights = Vec::new();
    if smallest >= 30 && draw.chance(0.06) {
        let (spread, logs) = (draw.between(0.3, 2.2), draw.normals(data.rows()));
        weights.extend(logs.iter().map(|log| (spread * log).exp()));
    }
    Set {
        weights,
        graph: is_graph.then(|| Found::exact(&data, 17)),
        kind,
        data,
        clusters: clouds.len(),
        config,
    }
}
