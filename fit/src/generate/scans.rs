//! Solid objects as a range sensor sees them: one side only, in scan lines, sparser with distance.

use std::collections::BTreeMap;

use super::draw::{along, distance, dot, times, Cloud, Draw, Point};

/// An upright box or a rounded one, on the ground.
struct Solid {
    centre: Point,
    half: [f32; 3],
    heading: f32,
    is_round: bool,
}

impl Solid {
    /// A vector in the frame where the solid is a unit cube or ball.
    fn local(&self, vector: &[f32]) -> [f32; 3] {
        let (sine, cosine) = self.heading.sin_cos();
        let turned = [
            cosine * vector[0] + sine * vector[1],
            cosine * vector[1] - sine * vector[0],
            vector[2],
        ];
        [0, 1, 2].map(|axis| turned[axis] / self.half[axis])
    }

    /// How far a ray goes before it hits.
    fn range(&self, eye: &[f32], ray: &[f32]) -> Option<f32> {
        let (start, step) = (self.local(&along(eye, &self.centre, -1.0)), self.local(ray));
        let slab = |axis: usize| {
            let [a, b] = [-1.0, 1.0].map(|face| (face - start[axis]) / step[axis]);
            (a.min(b), a.max(b))
        };
        let sides = if self.is_round {
            let (a, b) = (dot(&step[..2], &step[..2]), dot(&start[..2], &step[..2]));
            let root = Some(b * b - a * (dot(&start[..2], &start[..2]) - 1.0))
                .filter(|&square| square > 0.0)?
                .sqrt();
            ((-b - root) / a, (-b + root) / a)
        } else {
            (slab(0).0.max(slab(1).0), slab(0).1.min(slab(1).1))
        };
        let (enters, leaves) = (sides.0.max(slab(2).0), sides.1.min(slab(2).1));
        (enters > 0.0 && enters < leaves).then_some(enters)
    }

    /// How far it reaches from its centre along a level unit vector.
    fn reach(&self, direction: &[f32]) -> f32 {
        let local = self.local(direction);
        let [a, b] = [0, 1].map(|axis| (local[axis] * self.half[axis].powi(2)).abs());
        if self.is_round {
            a.hypot(b)
        } else {
            a + b
        }
    }

    /// Slides straight towards `other`, as one thing is parked or put down next to another.
    fn move_beside(&mut self, other: &Self, gap: f32) {
        for _ in 0..4 {
            let line = along(&other.centre[..2], &self.centre, -1.0);
            let share = (self.gap_to(other) - gap) / dot(&line, &line).sqrt().max(1e-3);
            (0..2).for_each(|axis| self.centre[axis] += share * line[axis]);
        }
    }

    fn gap_to(&self, other: &Self) -> f32 {
        let line = along(&self.centre[..2], &other.centre, -1.0);
        let gap_along = |step: usize| {
            let (sine, cosine) = (step as f32 * std::f32::consts::PI / 12.0).sin_cos();
            let direction = [cosine, sine, 0.0];
            dot(&line, &direction).abs() - self.reach(&direction) - other.reach(&direction)
        };
        (0..12).map(gap_along).fold(f32::MIN, f32::max)
    }
}

/// Solids of size about 1, at least `gap` apart, between the distances `near` and `far`.
/// The share `large` are walls and trees instead.
fn scene(
    draw: &mut Draw,
    (count, large): (usize, f32),
    gap: f32,
    [near, far]: [f32; 2],
    view: f32,
) -> Vec<Solid> {
    let (mut solids, huddling) = (Vec::<Solid>::new(), draw.between(0.2, 0.9));
    for _ in 0..4 * count {
        let (range, bearing) = (draw.between(near, far), draw.between(-view, view));
        let size = if draw.chance(large) {
            draw.scale(1.5, 5.0).min(range / 5.0)
        } else {
            1.0
        };
        let half =
            [[0.15, 1.6], [0.15, 0.7], [0.3, 0.8]].map(|[low, high]| size * draw.scale(low, high));
        let centre = vec![range * bearing.cos(), range * bearing.sin(), half[2]];
        let mut solid = Solid {
            centre,
            half,
            heading: draw.between(0.0, 3.2),
            is_round: draw.chance(if size > 1.0 { 0.6 } else { 0.3 }),
        };
        if !solids.is_empty() && draw.chance(huddling) {
            solid.move_beside(
                &solids[draw.index(solids.len())],
                gap * draw.scale(1.05, 2.0),
            );
        }
        if solids.len() < count && solids.iter().all(|other| solid.gap_to(other) > gap) {
            solids.push(solid);
        }
    }
    solids
}

/// A spinning scanner far from its objects, or a depth camera above a few.
pub fn scanned(draw: &mut Draw, points: usize) -> Vec<Cloud> {
    let is_camera = draw.chance(0.4);
    let (count, depth, view, height) = match is_camera {
        true => (
            draw.count(2, 12),
            [8.0, draw.between(10.0, 14.0)],
            0.25,
            draw.between(3.0, 10.0),
        ),
        false => (
            draw.count(8, 120),
            [3.0, draw.scale(15.0, 60.0)],
            0.7,
            draw.between(0.6, 1.5),
        ),
    };
    let gap = if is_camera {
        draw.scale(0.01, 0.15)
    } else {
        draw.scale(0.15, 0.7)
    };
    let solids = scene(
        draw,
        (count, if is_camera { 0.0 } else { 0.25 }),
        gap,
        depth,
        view,
    );
    let (eye, aspect) = (
        [0.0, 0.0, height],
        if is_camera {
            1.0
        } else {
            draw.scale(2.0, 12.0)
        },
    );
    let covered: f32 = solids
        .iter()
        .map(|solid| {
            3.0 * (solid.half[0] + solid.half[1]) * solid.half[2]
                / distance(&solid.centre, &eye).powi(2)
        })
        .sum();
    let step = (covered / aspect / points.clamp(1000, 8000) as f32).sqrt();
    let (blur, dropout) = (
        step * depth[1] * draw.scale(0.03, 0.6),
        draw.pick(&[0.0, 0.05, 0.2]),
    );
    let voxel =
        draw.pick(&[1e-3, 1.0]) * step * draw.between(0.5, 1.5) * (depth[0] + depth[1]) / 2.0;
    let mut clouds = Vec::new();
    for solid in &solids {
        let line = along(&solid.centre, &eye, -1.0);
        let radius = 1.2 * dot(&solid.half, &solid.half).sqrt() / line[0].hypot(line[1]);
        let steps = |middle: f32, step: f32| {
            ((middle - radius) / step) as i32..((middle + radius) / step) as i32
        };
        // A beam goes some way into a bush.
        let is_bush = !is_camera && solid.is_round && draw.chance(0.6);
        let foliage = if is_bush {
            0.5 * solid.half[1].min(solid.half[0])
        } else {
            0.0
        };
        let mut voxels: BTreeMap<[i64; 3], (Point, f32)> = BTreeMap::new();
        for row in steps(line[2].atan2(line[0].hypot(line[1])), step * aspect) {
            for column in steps(line[1].atan2(line[0]), step) {
                let ((up, level), (sine, cosine)) = (
                    (row as f32 * step * aspect).sin_cos(),
                    (column as f32 * step).sin_cos(),
                );
                let ray = [level * cosine, level * sine, up];
                let Some(range) = solid.range(&eye, &ray) else {
                    continue;
                };
                let is_hidden = solids
                    .iter()
                    .any(|other| other.range(&eye, &ray).is_some_and(|nearer| nearer < range));
                if !is_hidden && !draw.chance(dropout) {
                    let range = range + blur * draw.normal() + foliage * draw.exponential();
                    let point = along(&eye, &ray, range);
                    let cell =
                        voxels.entry([0, 1, 2].map(|axis| (point[axis] / voxel).floor() as i64));
                    let (sum, hits) = cell.or_insert((vec![0.0; 3], 0.0));
                    (*sum, *hits) = (along(sum, &point, 1.0), *hits + 1.0);
                }
            }
        }
        clouds.push(
            voxels
                .values()
                .map(|(sum, hits)| times(sum, 1.0 / hits))
                .collect::<Cloud>(),
        );
    }
    clouds.retain(|cloud| cloud.len() >= 3);
    clouds
}

/// A few returns from each object, which bunch at its bright spots, and a third value such as a speed.
pub fn sparse_returns(draw: &mut Draw) -> Vec<Cloud> {
    let (count, far, gap, brightness) = (
        draw.count(2, 20),
        draw.scale(15.0, 60.0),
        draw.scale(0.8, 3.0),
        draw.scale(6.0, 80.0),
    );
    let (dim, blur) = (draw.pick(&[2, 3, 3]), draw.scale(0.01, 0.3));
    let resolution = draw.scale(0.01, 0.3);
    let returns = |solid: &Solid| {
        let (sine, cosine) = solid.heading.sin_cos();
        let inside = |draw: &mut Draw| {
            let [a, b] = [0, 1].map(|axis| solid.half[axis] * draw.between(-1.0, 1.0));
            along(
                &solid.centre[..2],
                &[cosine * a - sine * b, sine * a + cosine * b],
                1.0,
            )
        };
        let spots: Cloud = (0..draw.count(1, 8)).map(|_| inside(draw)).collect();
        let (bunched, speed, bunch) = (
            draw.between(0.2, 1.0),
            draw.pick(&[0.0, 2.0]) * draw.normal(),
            draw.scale(0.02, 0.2),
        );
        let points = brightness * draw.scale(0.3, 2.0) * 10.0 / solid.centre[0];
        let point = |_| {
            let mut point = match draw.chance(bunched) {
                true => along(&spots[draw.index(spots.len())], &draw.normals(2), bunch),
                false => inside(draw),
            };
            let speed = ((speed + blur * draw.normal()) / resolution).round() * resolution;
            point.extend((dim == 3).then_some(speed));
            point
        };
        (0..(points as usize).clamp(3, 300)).map(point).collect()
    };
    scene(
        &mut Draw::new(count as u64 ^ u64::from(far.to_bits())),
        (count, 0.0),
        gap,
        [3.0, far],
        0.7,
    )
    .iter()
    .map(returns)
    .collect()
}

/// Stray returns among a scan's objects, singly or in twos: poles, kerbs and what is left of the ground.
pub fn strays(draw: &mut Draw, clouds: &[Cloud]) -> Cloud {
    let (reach, mut strays) = (draw.scale(1.0, 6.0), Cloud::new());
    for _ in 0..draw.count(1, 8) * clouds.len() {
        let cloud = &clouds[draw.index(clouds.len())];
        let mut point = cloud[draw.index(cloud.len())].clone();
        (0..2).for_each(|axis| point[axis] += reach * draw.normal());
        if draw.chance(0.4) {
            strays.push(along(&point, &draw.normals(3), 0.07));
        }
        strays.push(point);
    }
    strays
}
