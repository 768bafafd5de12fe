//! Curves and filled regions, pushed close together.

use std::f32::consts::{PI, TAU};

use super::draw::{along, combine, distance, dot, spacing, times, Cloud, Draw, Point};

/// How points are spread over a shape.
#[derive(Clone, Copy)]
struct Sampling {
    /// 1 for independent points, 0 for a lattice.
    jitter: f32,
}

impl Sampling {
    fn any(draw: &mut Draw) -> Self {
        let uneven = draw.between(0.1, 0.9);
        Self {
            jitter: draw.pick(&[1.0, 1.0, 1.0, 1.0, 1.0, uneven, uneven, 0.0]),
        }
    }

    /// Places from 0 to 1 along a curve.
    fn line(self, draw: &mut Draw, points: usize) -> Point {
        let place = |index: usize| match self.jitter {
            1.0 => draw.between(0.0, 1.0),
            jitter => (index as f32 + draw.between(0.0, jitter)) / points as f32,
        };
        (0..points).map(place).collect()
    }

    /// About that many places in a square or cube from -1 to 1.
    fn cube(self, draw: &mut Draw, points: usize, dim: usize) -> Cloud {
        if self.jitter == 1.0 {
            return (0..points)
                .map(|_| (0..dim).map(|_| draw.between(-1.0, 1.0)).collect())
                .collect();
        }
        let side = (points as f32).powf(1.0 / dim as f32).ceil() as usize;
        let mut place = |cell: usize, axis: u32| {
            2.0 * ((cell / side.pow(axis) % side) as f32 + draw.between(0.0, self.jitter))
                / side as f32
                - 1.0
        };
        (0..side.pow(dim as u32))
            .map(|cell| (0..dim as u32).map(|axis| place(cell, axis)).collect())
            .collect()
    }
}

/// A smooth random function of a point, of size about 1.
struct Wave(Vec<(Point, f32)>);

impl Wave {
    fn new(draw: &mut Draw, dim: usize, frequency: f32) -> Self {
        Self(
            (0..3)
                .map(|_| (times(&draw.normals(dim), frequency), draw.between(0.0, TAU)))
                .collect(),
        )
    }

    fn at(&self, point: &[f32]) -> f32 {
        self.0
            .iter()
            .map(|(vector, phase)| 0.6 * (dot(vector, point) + phase).sin())
            .sum()
    }
}

/// Spreads points across a curve: not at all, as a Gaussian of deviation `width`, or over a band.
fn thicken(draw: &mut Draw, curve: Cloud, width: f32, is_band: bool) -> Cloud {
    let spread = |point: Point| match is_band {
        true => along(
            &point,
            &draw.direction(point.len()),
            2.0 * width * draw.between(0.0, 1.0).sqrt(),
        ),
        false => along(&point, &draw.normals(point.len()), width),
    };
    curve.into_iter().map(spread).collect()
}

/// A line, arc, ring or winding curve of that length, whose density may vary along it.
fn curve(draw: &mut Draw, sampling: Sampling, points: usize, dim: usize, length: f32) -> Cloud {
    const STEPS: usize = 200;
    let arc = draw.between(0.5, 1.5) * PI;
    let (turn, winding) = draw.pick(&[
        (0.0, 0.0),
        (arc, 0.0),
        (PI, 0.0),
        (TAU, 0.0),
        (TAU, 0.0),
        (0.0, 1.2),
        (arc / 2.0, 0.7),
    ]);
    let (wave, climb) = (Wave::new(draw, 1, 6.0), draw.between(0.0, 0.5));
    let mut path = vec![vec![0.0; dim]];
    for step in 0..STEPS {
        let place = step as f32 / STEPS as f32;
        let (sine, cosine) = (turn * place + winding * wave.at(&[place])).sin_cos();
        path.push(along(
            &path[step],
            &[cosine, sine, climb * winding],
            length / STEPS as f32,
        ));
    }
    let (slope, waves) = (
        draw.pick(&[0.0, 0.0, 0.3, 0.6]),
        draw.pick(&[0.5, 1.0, 1.0, 2.0]) * TAU * draw.pick(&[-1.0, 1.0]),
    );
    let slope = slope * draw.pick(&[-1.0, 1.0]);
    let at = |place: f32| {
        let place =
            (place + slope * (waves * place).sin() / waves).clamp(0.0, 0.9999) * STEPS as f32;
        let (from, to) = (&path[place as usize], &path[place as usize + 1]);
        along(from, &along(to, from, -1.0), place.fract())
    };
    sampling.line(draw, points).into_iter().map(at).collect()
}

/// A rectangle, ellipse, thick arc or lobed region of about that many points, at one to a unit of area.
fn region(draw: &mut Draw, sampling: Sampling, points: usize, dim: usize) -> Cloud {
    let (kind, aspect) = (draw.index(5), draw.scale(1.0, 6.0));
    let (hole, opening, wave) = (
        draw.between(0.4, 0.85),
        draw.between(-1.5, 0.3),
        Wave::new(draw, dim, 1.5),
    );
    let is_inside = |point: &Point| {
        let (radius, flat) = (dot(point, point).sqrt(), point[1] * aspect);
        match kind {
            0 => flat.abs() < 1.0,
            1 => radius * radius - point[1] * point[1] + flat * flat < 1.0,
            2 => radius < 1.0,
            3 => radius < 1.0 && radius > hole && point[0] > opening,
            _ => radius < 0.65 + 0.2 * wave.at(&times(point, 1.0 / radius)),
        }
    };
    let share = Sampling { jitter: 1.0 }
        .cube(draw, 300, dim)
        .into_iter()
        .filter(is_inside)
        .count()
        .max(15) as f32
        / 300.0;
    let (total, slope) = (
        points as f32 / share,
        draw.pick(&[0.0, 0.0, 0.3, 0.8]) * sampling.jitter.floor(),
    );
    let mut cloud = sampling.cube(draw, (total * (1.0 + slope)) as usize, dim);
    cloud.retain(|point| is_inside(point) && draw.chance((1.0 + slope * point[0]) / (1.0 + slope)));
    cloud
        .iter()
        .map(|point| times(point, total.powf(1.0 / dim as f32) / 2.0))
        .collect()
}

/// A shape at about one point to a unit of area, and the gap that it takes to tell it from another.
fn shape(
    draw: &mut Draw,
    sampling: Sampling,
    points: usize,
    dim: usize,
    curve_share: f32,
) -> (Cloud, f32) {
    let (cloud, gap) = if draw.chance(curve_share) {
        let across = draw.scale(0.15, (points as f32).sqrt() / 2.5);
        let length = points as f32 / across.max(1.0);
        let (curve, is_band) = (curve(draw, sampling, points, dim, length), draw.chance(0.3));
        // Points at random along a thin curve leave long gaps by chance.
        let chance_gap = 1.0 + 2.0 * sampling.jitter.powi(2) / across.max(1.0);
        let gap = chance_gap * if is_band || across < 2.0 { 1.8 } else { 1.0 };
        // A gap must also show beside the length of the curve.
        (
            thicken(draw, curve, across / 3.5, is_band),
            gap.max(length / 80.0),
        )
    } else if dim == 3 && draw.chance(0.3) {
        let (radius, width) = ((points as f32 / (2.0 * TAU)).sqrt(), draw.scale(0.01, 0.7));
        let shell = (0..points)
            .map(|_| times(&draw.direction(3), radius))
            .collect();
        (thicken(draw, shell, width, false), 2.0)
    } else {
        // Regions that touch are told apart by the neck between them.
        (
            region(draw, sampling, points, dim),
            if points >= 120 {
                draw.pick(&[0.3, 1.6, 1.6])
            } else {
                1.9
            },
        )
    };
    let axes = draw.axes(dim, dim);
    (
        cloud.iter().map(|point| combine(point, &axes)).collect(),
        gap,
    )
}

pub fn single(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let (sampling, dim) = (Sampling::any(draw), draw.pick(&[2, 2, 3]));
    vec![shape(draw, sampling, points, dim, 0.65).0]
}

/// A closed ring with a Gaussian cross-section, whose chance necks look most like those of a chain of blobs.
pub fn ring(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let (turn, width, oval) = (
        draw.pick(&[TAU, TAU, TAU, PI]),
        draw.scale(0.02, 0.2),
        draw.pick(&[1.0, 1.0, 0.6]),
    );
    let at = |place: f32| vec![(turn * place).cos(), oval * (turn * place).sin()];
    let places = Sampling {
        jitter: draw.pick(&[1.0, 1.0, 1.0, 0.0]),
    }
    .line(draw, points);
    vec![thicken(
        draw,
        places.into_iter().map(at).collect(),
        width,
        false,
    )]
}

/// Slides each shape towards an earlier one until only a gap is left.
pub fn pushed_together(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let (sampling, dim, count) = (
        Sampling::any(draw),
        draw.pick(&[2, 2, 2, 3]),
        draw.count(2, 10.min(points / 25)),
    );
    let (spread, curve_share, room) = (
        draw.pick(&[1.0, 1.0, 2.0, 4.0]),
        draw.pick(&[0.0, 0.5, 0.5, 1.0]),
        draw.scale(1.0, 8.0),
    );
    let (mut placed, mut gaps): (Vec<Cloud>, Point) = Default::default();
    for points in draw.sizes(points.min(9000), count, 15) {
        let size = draw.scale(1.0, spread);
        let (cloud, gap) = shape(draw, sampling, points, dim, curve_share);
        if cloud.len() < 5 {
            continue;
        }
        let (mut cloud, gap): (Cloud, f32) = (
            cloud.iter().map(|point| times(point, size)).collect(),
            gap * size * room,
        );
        if !placed.is_empty() {
            let host = &placed[draw.index(placed.len())];
            let offset = along(
                &host[draw.index(host.len())],
                &cloud[draw.index(cloud.len())],
                -1.0,
            );
            let direction = draw.direction(dim);
            cloud = cloud
                .iter()
                .map(|point| along(point, &offset, 1.0))
                .collect();
            let clearances = placed.iter().zip(&gaps).map(|(other, other_gap)| {
                clearance(
                    &cloud,
                    other,
                    &direction,
                    0.7 * gap.max(*other_gap) + 0.3 * gap.min(*other_gap),
                )
            });
            let steps = clearances.fold(0.0, f32::max);
            cloud = cloud
                .iter()
                .map(|point| along(point, &direction, steps))
                .collect();
        }
        placed.push(cloud);
        gaps.push(gap);
    }
    placed
}

/// How far `moving` must go along `direction` to be `gap` clear of `fixed`.
fn clearance(moving: &Cloud, fixed: &Cloud, direction: &[f32], gap: f32) -> f32 {
    let split = |point: &Point| {
        let across = along(point, direction, -dot(point, direction));
        [
            dot(point, direction),
            across[0],
            across[1],
            *across.get(2).unwrap_or(&0.0),
        ]
    };
    let (fixed, mut steps) = (fixed.iter().map(split).collect::<Vec<_>>(), 0.0_f32);
    for point in moving.iter().map(split) {
        for other in &fixed {
            let room = gap * gap
                - (1..4)
                    .map(|axis| (point[axis] - other[axis]).powi(2))
                    .sum::<f32>();
            if room > 0.0 {
                steps = steps.max(other[0] - point[0] + room.sqrt());
            }
        }
    }
    steps
}

/// One filled area, cut along crooked lines by thin clean gaps. The parts can differ in density.
pub fn carved(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let (sampling, dim, count) = (
        Sampling::any(draw),
        draw.pick(&[2, 2, 3]),
        draw.count(2, 8.min(points / 60)),
    );
    let (step, bend) = (
        2.0 / (points as f32).powf(1.0 / dim as f32),
        draw.between(0.0, 0.2),
    );
    let thinning = if sampling.jitter == 1.0 {
        draw.pick(&[1.0, 1.0, 3.0, 10.0])
    } else {
        1.0
    };
    let keep: Point = (0..count)
        .map(|_| 1.0 / draw.scale(1.0, thinning))
        .collect();
    let (gap, centres) = (
        step * draw.scale(1.5, 4.0 + 0.07 * (points.min(9000) as f32).sqrt()),
        Sampling { jitter: 1.0 }.cube(draw, count, dim),
    );
    let waves: Vec<Wave> = (0..dim).map(|_| Wave::new(draw, dim, 2.0)).collect();
    let mut parts = vec![Cloud::new(); count];
    for point in sampling.cube(draw, points, dim) {
        let bent = along(
            &point,
            &waves.iter().map(|wave| wave.at(&point)).collect::<Point>(),
            bend,
        );
        let squared = |part: usize| distance(&bent, &centres[part]).powi(2);
        let own = (0..count)
            .min_by(|&a, &b| squared(a).total_cmp(&squared(b)))
            .unwrap();
        let is_clear = |other: usize| {
            let to_border =
                (squared(other) - squared(own)) / (2.0 * distance(&centres[own], &centres[other]));
            other == own
                || 2.0 * to_border > gap / keep[own].max(keep[other]).powf(1.0 / dim as f32)
        };
        if (0..count).all(is_clear) && draw.chance(keep[own]) {
            parts[own].push(point);
        }
    }
    parts.retain(|part| part.len() >= 10);
    parts
}

/// Rings within rings, spiral arms, stripes or interlocked moons, one unit apart.
pub fn nested(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let (sampling, kind, is_band) = (Sampling::any(draw), draw.index(4), draw.chance(0.3));
    let count = if kind == 3 { 2 } else { draw.count(2, 5) };
    let (turns, length, sway) = (
        draw.between(0.7, 2.5),
        draw.scale(3.0, 30.0),
        draw.pick(&[0.0, 0.5, 1.0]),
    );
    let (inner, evenness) = (draw.pick(&[0.0, 0.5, 1.0, 2.0]), draw.pick(&[0.5, 1.0]));
    let at = |arm: f32, place: f32| {
        let polar = |radius: f32, angle: f32| vec![radius * angle.cos(), radius * angle.sin()];
        let outward = (0.05 + place).powf(evenness) * turns;
        match kind {
            0 => polar(arm + inner, TAU * place),
            1 => polar(
                0.5 + outward * count as f32,
                TAU * (outward + arm / count as f32),
            ),
            2 => vec![length * place, arm + sway * (0.5 * length * place).sin()],
            _ => along(&[2.0 * arm, arm], &polar(2.0, PI * (place + arm)), 1.0),
        }
    };
    let width = draw.scale(0.02, 0.19);
    // Enough points that the arms lie farther apart than the points along them.
    let longest = 50.0 * distance(&at(count as f32 - 1.0, 0.9), &at(count as f32 - 1.0, 0.92));
    let least = longest * (2.0 + 4.0 * sampling.jitter + 50.0 * width) * draw.scale(1.0, 2.0);
    let arm = |arm: usize| {
        let places = sampling.line(draw, (points / count).max(least as usize));
        thicken(
            draw,
            places
                .into_iter()
                .map(|place| at(arm as f32, place))
                .collect(),
            width,
            is_band,
        )
    };
    (0..count).map(arm).collect()
}

/// Bends the clouds into more dimensions, and blurs them a little there.
pub fn bend(draw: &mut Draw, clouds: &mut [Cloud]) {
    let (dim, wide) = (clouds[0][0].len(), draw.count(6, 40));
    let first = clouds[0][0].clone();
    let size = clouds
        .iter()
        .flatten()
        .map(|point| distance(point, &first))
        .fold(1e-6, f32::max);
    let blur = spacing(&clouds[0]) * draw.scale(0.05, 1.0) / (wide as f32).sqrt();
    let waves: Vec<Wave> = (0..wide)
        .map(|_| Wave::new(draw, dim, 2.0 / size))
        .collect();
    for point in clouds.iter_mut().flatten() {
        let bent: Point = waves
            .iter()
            .map(|wave| wave.at(point) * size / (2.0 * wide as f32).sqrt())
            .collect();
        point.extend(bent);
        *point = along(point, &draw.normals(dim + wide), blur);
    }
}

/// Parallel lines of evenly spaced points.
pub fn ruled(draw: &mut Draw) -> Vec<Cloud> {
    let (points, apart) = (draw.count(15, 200), draw.scale(3.0, 15.0));
    let (jitter, stagger) = (draw.pick(&[0.0, 0.001, 0.03, 0.1]), draw.pick(&[0.0, 1.0]));
    let lines = draw.count(2, 40);
    let line = |line: usize| {
        let (start, y) = (stagger * draw.normal(), apart * line as f32);
        let point = |step: usize| along(&[start + step as f32, y], &draw.normals(2), jitter);
        (0..points).map(point).collect()
    };
    (0..lines).map(line).collect()
}
