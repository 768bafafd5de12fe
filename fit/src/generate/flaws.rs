//! What real data adds to clean clusters: background, bridges, rounding, clipping and repeats.

use super::draw::{along, distance, extent, spacing, Cloud, Draw, Point};

/// Up to `count` uniform points in and around the clouds' box, fewer if they would rival a cloud's density.
pub fn background(draw: &mut Draw, clouds: &[Cloud], count: usize) -> Cloud {
    let dim = clouds[0][0].len();
    let sparsest = clouds
        .iter()
        .map(|cloud| spacing(cloud))
        .fold(0.0, f32::max);
    let margin = sparsest * draw.scale(1.0, 20.0);
    let ranges: Vec<_> = (0..dim)
        .map(|axis| extent(clouds.iter().flatten(), axis))
        .map(|(low, high)| (low - margin, high + margin))
        .collect();
    let room = ranges
        .iter()
        .map(|(low, high)| (high - low) / sparsest)
        .product::<f32>()
        / draw.scale(3.5, 15.0);
    let point = |_| {
        ranges
            .iter()
            .map(|&(low, high)| draw.between(low, high))
            .collect()
    };
    (0..count.min(room as usize)).map(point).collect()
}

/// Thin trails of points from some clouds to a nearby one.
pub fn bridges(draw: &mut Draw, clouds: &[Cloud]) -> Cloud {
    let mut trails = Cloud::new();
    for _ in 0..draw.count(1, clouds.len()) {
        let own = draw.index(clouds.len());
        let (from, others) = (
            &clouds[own][draw.index(clouds[own].len())],
            clouds.iter().enumerate(),
        );
        let others = others
            .filter(|(index, cloud)| *index != own && cloud.len().min(clouds[own].len()) >= 60);
        let ends = others.flat_map(|(_, cloud)| cloud);
        let Some(to) = ends.min_by(|a, b| distance(a, from).total_cmp(&distance(b, from))) else {
            continue;
        };
        let step = spacing(&clouds[own]) * draw.scale(0.3, 1.5);
        let (points, line) = (
            ((distance(from, to) / step) as usize).min(clouds[own].len() / 5),
            along(to, from, -1.0),
        );
        for index in 0..points {
            trails.push(along(
                &along(from, &line, index as f32 / points as f32),
                &draw.normals(from.len()),
                0.3 * step,
            ));
        }
    }
    trails
}

/// Rounds all columns, or the first, to a step well below the smallest cloud's size.
pub fn round(draw: &mut Draw, clouds: &mut [Cloud], is_blobs: bool) {
    let dim = clouds[0][0].len();
    let width = |cloud: &Cloud| {
        (0..dim)
            .map(|axis| extent(cloud, axis))
            .map(|(low, high)| high - low)
            .fold(f32::MAX, f32::min)
    };
    let step = match is_blobs {
        true => {
            clouds.iter().map(width).fold(f32::MAX, f32::min)
                / draw.scale(6.0, if dim == 1 { 400.0 } else { 40.0 })
        }
        false => spacing(&clouds[0]) * draw.scale(0.2, 0.8),
    };
    round_to(clouds, step, draw.pick(&[1, dim, dim, dim]));
}

pub fn round_to(clouds: &mut [Cloud], step: f32, columns: usize) {
    for value in clouds
        .iter_mut()
        .flatten()
        .flat_map(|point| point.iter_mut().take(columns))
        .filter(|_| step > 0.0)
    {
        *value = (*value / step).round() * step;
    }
}

/// Cuts each column off at a floor that the lowest cloud's bulk just clears.
pub fn clip(draw: &mut Draw, clouds: &mut [Cloud]) {
    for axis in 0..draw.count(1, clouds[0][0].len().min(6)) {
        let share = draw.between(0.05, 0.45);
        let quantile = |cloud: &Cloud| {
            let mut values: Point = cloud.iter().map(|point| point[axis]).collect();
            *values
                .select_nth_unstable_by((share * cloud.len() as f32) as usize, f32::total_cmp)
                .1
        };
        let floor = clouds.iter().map(quantile).fold(f32::MAX, f32::min);
        clouds
            .iter_mut()
            .flatten()
            .for_each(|point| point[axis] = point[axis].max(floor));
    }
}

/// Drops the points that crowd another, as in data that was drawn by hand or thinned on a grid.
pub fn even_out(draw: &mut Draw, clouds: &mut [Cloud]) {
    let least = clouds
        .iter()
        .map(|cloud| spacing(cloud))
        .fold(f32::MAX, f32::min)
        * draw.scale(0.5, 1.3);
    let mut kept = Cloud::new();
    for cloud in clouds {
        let start = kept.len();
        for (index, point) in cloud.iter().enumerate() {
            if index < 5
                || kept
                    .iter()
                    .rev()
                    .all(|other| distance(point, other) > least)
            {
                kept.push(point.clone());
            }
        }
        *cloud = kept[start..].to_vec();
    }
}

/// Repeats most rows a few times, or a few rows very often.
pub fn repeat(draw: &mut Draw, clouds: &mut [Cloud]) {
    let (is_general, most) = (
        draw.chance(0.6) || clouds.iter().any(|cloud| cloud.len() < 70),
        draw.count(2, 6),
    );
    for cloud in clouds {
        let (len, piles) = (cloud.len(), draw.pick(&[0, 1, 1, 3]));
        for index in 0..if is_general { len } else { piles } {
            let (index, copies) = match is_general {
                true => (index, draw.count(1, if len < 70 { 5 } else { most }) - 1),
                false => (draw.index(len), draw.count(5, 3000)),
            };
            cloud.extend(vec![cloud[index].clone(); copies]);
        }
    }
}

/// Measures every point twice, with an error that is too large for the two to be near copies.
pub fn measure_twice(draw: &mut Draw, clouds: &mut [Cloud]) {
    let error = spacing(&clouds[0]) * draw.scale(0.05, 0.5);
    for cloud in clouds {
        for index in 0..cloud.len() {
            let direction = draw.direction(cloud[index].len());
            cloud.push(along(
                &cloud[index],
                &direction,
                error * draw.scale(0.5, 2.0),
            ));
        }
    }
}

/// A pile of equal rows well outside the clouds.
pub fn far_pile(draw: &mut Draw, clouds: &[Cloud]) -> Cloud {
    let mut place = clouds[0][0].clone();
    let (low, high) = extent(clouds.iter().flatten(), 0);
    place[0] = high + (high - low) * draw.scale(0.3, 2.0);
    vec![place; draw.count(10, 5000)]
}
