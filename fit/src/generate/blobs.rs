//! Mixtures of convex clouds, in 1 to 80 dimensions.

use super::draw::{along, combine, distance, dot, times, Cloud, Draw, Point};

#[derive(Clone, Copy)]
enum Law {
    Gaussian,
    HeavyTailed,
    Laplace,
    Exponential,
    LogNormal,
    Cube,
    Ball,
}

impl Law {
    fn any(draw: &mut Draw) -> Self {
        use Law::*;
        let other = draw.pick(&[
            HeavyTailed,
            Laplace,
            Exponential,
            LogNormal,
            Cube,
            Cube,
            Ball,
        ]);
        draw.pick(&[Gaussian, other])
    }

    /// A point whose coordinates have a deviation of about 1.
    fn sample(self, draw: &mut Draw, dim: usize) -> Point {
        let mut each = |value: fn(&mut Draw) -> f32| (0..dim).map(|_| value(draw)).collect();
        match self {
            Self::Gaussian => each(Draw::normal),
            Self::Laplace => each(|draw| 0.7 * (draw.exponential() - draw.exponential())),
            Self::Exponential => each(|draw| draw.exponential() - 1.0),
            Self::LogNormal => each(|draw| 1.6 * ((0.5 * draw.normal()).exp() - 1.1)),
            Self::Cube => each(|draw| draw.between(-1.73, 1.73)),
            Self::HeavyTailed => {
                let chi = draw.normals(4);
                times(&draw.normals(dim), 1.6 / dot(&chi, &chi).sqrt())
            }
            Self::Ball => {
                let radius = draw.between(0.0, 1.0).powf(1.0 / dim as f32);
                times(&draw.direction(dim), radius * (dim as f32 + 2.0).sqrt())
            }
        }
    }

    /// How far apart two such clouds must lie to show a dip, against two Gaussians.
    fn breadth(self) -> f32 {
        match self {
            Self::Cube | Self::Ball => 1.25,
            Self::Exponential | Self::LogNormal => 1.15,
            _ => 1.0,
        }
    }
}

struct Blob {
    law: Law,
    centre: Point,
    /// At right angles, each one deviation long.
    axes: Cloud,
}

impl Blob {
    fn new(draw: &mut Draw, law: Law, dim: usize, size: f32, flatness: f32) -> Self {
        let axes = draw.axes(dim, dim);
        let axes = axes
            .iter()
            .map(|axis| times(axis, size / draw.scale(1.0, flatness)))
            .collect();
        Self {
            law,
            centre: vec![0.0; dim],
            axes,
        }
    }

    fn deviation_along(&self, direction: &[f32]) -> f32 {
        self.law.breadth()
            * self
                .axes
                .iter()
                .map(|axis| dot(axis, direction).powi(2))
                .sum::<f32>()
                .sqrt()
    }

    /// The distance of the centres, in mean deviations along the line between them.
    fn deviations_from(&self, other: &Self) -> f32 {
        let line = along(&self.centre, &other.centre, -1.0);
        2.0 * dot(&line, &line)
            / (self.deviation_along(&line) + other.deviation_along(&line) + 1e-9)
    }

    fn sample(&self, draw: &mut Draw, points: usize) -> Cloud {
        let mut point = |_| {
            along(
                &self.centre,
                &combine(&self.law.sample(draw, self.axes.len()), &self.axes),
                1.0,
            )
        };
        (0..points).map(&mut point).collect()
    }
}

pub fn any_dim(draw: &mut Draw) -> usize {
    let (middle, high) = (draw.count(5, 16), draw.count(5, 100));
    draw.pick(&[1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 4, middle, high, high])
}

pub fn single(draw: &mut Draw, points: usize, dim: usize) -> Vec<Cloud> {
    let (law, flatness) = (Law::any(draw), draw.pick(&[1.0, 1.0, 3.0, 10.0]));
    vec![Blob::new(draw, law, dim, 1.0, flatness).sample(draw, points)]
}

/// Clouds that each lie beside an earlier one, at least `apart` deviations from all.
fn place(draw: &mut Draw, sizes: &[usize], dim: usize, apart: f32) -> Vec<Cloud> {
    let (common_law, is_mixed) = (Law::any(draw), draw.chance(0.25));
    let (spread, flatness) = (
        draw.pick(&[1.0, 1.0, 1.0, 2.0, 4.0, 8.0]),
        draw.pick(&[1.0, 1.0, 1.0, 2.0, 4.0, 10.0]),
    );
    let (slack, keeps_density) = (draw.pick(&[1.05, 1.05, 1.3, 2.0, 3.0]), draw.chance(0.3));
    let mut blobs: Vec<Blob> = Vec::new();
    for &points in sizes {
        let law = if is_mixed { Law::any(draw) } else { common_law };
        let size = if keeps_density {
            (points as f32).powf(1.0 / dim.max(2) as f32)
        } else {
            draw.scale(1.0, spread)
        };
        let mut blob = Blob::new(draw, law, dim, size, flatness);
        // A cloud of few points shows no dip unless it lies farther off.
        let apart = apart.max(2.3 + 10.0 / (points as f32).sqrt());
        for attempt in (0..).take_while(|_| !blobs.is_empty()) {
            let (host, direction) = (&blobs[draw.index(blobs.len())], draw.direction(dim));
            let deviation =
                (host.deviation_along(&direction) + blob.deviation_along(&direction)) / 2.0;
            let steps =
                apart * draw.scale(1.0, slack) * deviation * (1.0 + (attempt / 20) as f32 * 0.2);
            blob.centre = along(&host.centre, &direction, steps);
            if blobs
                .iter()
                .all(|other| blob.deviations_from(other) >= 0.99 * apart)
            {
                break;
            }
        }
        blobs.push(blob);
    }
    blobs
        .iter()
        .zip(sizes)
        .map(|(blob, &points)| blob.sample(draw, points))
        .collect()
}

pub fn mixture(draw: &mut Draw, points: usize, dim: usize) -> Vec<Cloud> {
    let most = draw
        .pick(&[4, 10, 80])
        .min(points / 20)
        .min(if dim == 1 { 8 } else { 600 / dim });
    let clusters = draw.count(2, most);
    let apart = if draw.chance(0.75) {
        draw.scale(2.9, 5.0)
    } else {
        draw.scale(5.0, 15.0)
    };
    let sizes = draw.sizes(points, clusters, 4);
    place(
        draw,
        &sizes,
        dim,
        apart + 0.35 * (dim as f32 / 2.0).ln().abs(),
    )
}

/// Clouds of thousands of points each, mostly far enough apart for an exact search to be quick.
pub fn few_and_large(draw: &mut Draw, points: usize, dim: usize) -> Vec<Cloud> {
    let clusters = draw.count(points / 10_000 + 1, points / 3000 + 1);
    let (near, sizes) = (draw.scale(4.5, 7.0), draw.sizes(points, clusters, 500));
    let apart = if points < 30_000 && draw.chance(0.6) {
        near
    } else {
        30.0
    };
    place(draw, &sizes, dim, apart)
}

/// One to three clouds of one column, where chance gaps are at their deepest.
pub fn on_a_line(draw: &mut Draw, points: usize, most_apart: f32) -> Vec<Cloud> {
    let count = draw.pick(&[1, 1, 2, 2, 3]);
    let (any, apart) = (Law::any(draw), draw.scale(4.0, most_apart));
    let law = if count == 1 {
        draw.pick(&[any, Law::Exponential, Law::Cube])
    } else {
        Law::Gaussian
    };
    let cloud = |(index, points): (usize, usize)| {
        let centre = vec![apart * index as f32];
        Blob {
            centre,
            ..Blob::new(draw, law, 1, 1.0, 1.0)
        }
        .sample(draw, points)
    };
    vec![points / count; count]
        .into_iter()
        .enumerate()
        .map(cloud)
        .collect()
}

/// Many round Gaussians of about one size, packed so that their tails overlap.
pub fn packed(draw: &mut Draw, [least, most]: [usize; 2], most_points: usize) -> Vec<Cloud> {
    let (size, dim) = (draw.count(least, most), draw.pick(&[2, 2, 2, 3]));
    let (count, apart) = (
        draw.count(2, (most_points / size).min(120)),
        draw.between(3.1, 4.5)
            .max(2.5 + 10.0 / (size as f32).sqrt()),
    );
    let (mut blobs, mut side): (Vec<Blob>, f32) =
        (Vec::new(), apart * (count as f32).powf(1.0 / dim as f32));
    while blobs.len() < count {
        let deviation = draw.scale(0.85, 1.15);
        let mut blob = Blob::new(draw, Law::Gaussian, dim, deviation, 1.2);
        blob.centre = (0..dim).map(|_| draw.between(0.0, side)).collect();
        if blobs
            .iter()
            .all(|other| blob.deviations_from(other) >= apart)
        {
            blobs.push(blob);
        }
        side *= 1.0 + 0.02 / count as f32;
    }
    blobs.iter().map(|blob| blob.sample(draw, size)).collect()
}

/// One very large cloud, and far from it some small ones that touch each other.
pub fn small_beside_large(draw: &mut Draw) -> Vec<Cloud> {
    let (mut clouds, points) = (
        packed(draw, [200, 1500], 12_000),
        draw.count(20_000, 400_000),
    );
    let dim = clouds[0][0].len();
    let mut large = Blob::new(draw, Law::Gaussian, dim, 1.0, 1.0);
    large.centre[0] = -20.0;
    clouds.push(large.sample(draw, points));
    clouds
}

/// Many groups of a handful, at times beside large clouds.
pub fn handfuls(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let (dim, size) = (any_dim(draw).min(20), draw.count(2, 25));
    let spread = draw.pick(&[1, 2, 3]);
    let groups = (points / size).clamp(2, if dim == 1 { 100 } else { 300 });
    let mut sizes: Vec<usize> = (0..groups)
        .map(|_| draw.count((size / spread).max(size.min(3)), size * spread))
        .collect();
    if draw.chance(0.35) {
        sizes.truncate(draw.count(1, 8));
        sizes.insert(0, points);
    }
    let apart = draw.scale(7.0, 40.0) * (1.0 + 0.05 * dim as f32);
    place(draw, &sizes, dim, apart)
}

/// Two to six groups of a few points each.
pub fn tiny(draw: &mut Draw) -> Vec<Cloud> {
    let (dim, apart) = (draw.pick(&[1, 1, 2, 2, 3, 8]), draw.scale(9.0, 100.0));
    let sizes: Vec<usize> = (0..draw.count(2, 6)).map(|_| draw.count(3, 10)).collect();
    place(draw, &sizes, dim, apart)
}

/// Small dense clouds scattered over a field, which background will fill.
pub fn spots(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let (dim, size, spread) = (
        draw.pick(&[2, 2, 2, 3]),
        draw.count(8, 150),
        draw.pick(&[1.0, 1.0, 2.0]),
    );
    let count = (points / size / 2).clamp(1, 120);
    let side = draw.scale(8.0, 35.0) * (count as f32).powf(1.0 / dim as f32);
    let mut blobs: Vec<Blob> = Vec::new();
    while blobs.len() < count {
        let (law, deviation) = (
            draw.pick(&[Law::Gaussian, Law::Gaussian, Law::Ball]),
            1.0 / draw.scale(1.0, spread),
        );
        let mut blob = Blob::new(draw, law, dim, deviation, spread);
        blob.centre = (0..dim).map(|_| draw.between(0.0, side)).collect();
        if blobs
            .iter()
            .all(|other| distance(&blob.centre, &other.centre) > 4.0)
        {
            blobs.push(blob);
        }
    }
    let mut sample = |blob: &Blob| {
        let points = size as f32 * draw.scale(1.0, spread);
        blob.sample(draw, points as usize)
    };
    blobs.iter().map(&mut sample).collect()
}
