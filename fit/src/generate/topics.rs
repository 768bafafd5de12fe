//! Classes in many dimensions that overlap and share their neighbourhoods, as learned features do.

use super::draw::{along, combine, distance, times, Cloud, Draw, Point};

/// Centres about one unit from the origin. Related classes lie nearer each other than the rest.
fn centres(draw: &mut Draw, classes: usize, dim: usize) -> Cloud {
    let families: Cloud = (0..draw.count(1, classes))
        .map(|_| draw.direction(dim))
        .collect();
    let kinship = draw.between(0.3, 0.8);
    let centre = |_| {
        let family = times(&families[draw.index(families.len())], kinship);
        along(
            &family,
            &draw.direction(dim),
            (1.0 - kinship * kinship).sqrt() * draw.between(0.8, 1.2),
        )
    };
    (0..classes).map(centre).collect()
}

/// Axes whose lengths fall off, and whose squares add up to that of `radius`.
fn falling_axes(draw: &mut Draw, count: usize, dim: usize, radius: f32) -> Cloud {
    let fall = draw.between(0.2, 0.7);
    let lengths: Point = (1..=count).map(|rank| (rank as f32).powf(-fall)).collect();
    let unit = radius
        / lengths
            .iter()
            .map(|length| length * length)
            .sum::<f32>()
            .sqrt();
    lengths
        .iter()
        .map(|length| times(&draw.direction(dim), length * unit))
        .collect()
}

/// The points of one class, around the origin. It varies along axes of its own, and has noise in all directions.
fn class(draw: &mut Draw, points: usize, dim: usize, traits: &Traits) -> Cloud {
    let size = draw.scale(0.75, 1.3);
    let axes = falling_axes(draw, traits.axes, dim, size);
    let mut offsets = Cloud::new();
    for index in 0..points {
        // Some points are variations on an earlier one, as paraphrases are.
        let likeness = if index > 0 {
            draw.between(0.0, traits.clumping)
        } else {
            0.0
        };
        let fresh = times(
            &combine(&draw.normals(traits.axes), &axes),
            (1.0 - likeness * likeness).sqrt(),
        );
        offsets.push(if index > 0 {
            along(&fresh, &offsets[draw.index(index)], likeness)
        } else {
            fresh
        });
    }
    // A class has a few variants, which lie nearer each other than classes do.
    let variants: Cloud = (0..draw.count(1, (points / 15).clamp(5, 16)))
        .map(|_| times(&draw.direction(dim), traits.variety * size))
        .collect();
    let blur = |offset: &Point| {
        let offset = &along(offset, &variants[draw.index(variants.len())], 1.0);
        let offset = along(
            offset,
            &draw.normals(dim),
            traits.noise * size / (dim as f32).sqrt(),
        );
        times(&offset, (traits.unevenness * draw.normal()).exp())
    };
    offsets.iter().map(blur).collect()
}

struct Traits {
    axes: usize,
    noise: f32,
    clumping: f32,
    variety: f32,
    /// The deviation of the log of a point's distance from its centre.
    unevenness: f32,
}

/// The share of some points' nearest neighbours, up to eight, that are of their own class.
fn purity(clouds: &[Cloud]) -> f32 {
    let points: Vec<(usize, &Point)> = clouds
        .iter()
        .enumerate()
        .flat_map(|(class, cloud)| cloud.iter().map(move |point| (class, point)))
        .collect();
    let sample = points.iter().step_by(points.len().div_ceil(60));
    let agreeing = |&(class, point): &(usize, &Point)| {
        let mut others: Vec<(f32, usize)> = points
            .iter()
            .map(|&(class, other)| (distance(point, other), class))
            .collect();
        let near = (clouds[class].len() / 2).clamp(2, 8);
        others.select_nth_unstable_by(near, |a, b| a.0.total_cmp(&b.0));
        let own = others[..=near].iter().filter(|other| other.1 == class);
        own.count().saturating_sub(1) as f32 / near as f32
    };
    sample.clone().map(agreeing).sum::<f32>() / sample.len() as f32
}

/// Draws the classes together until only `wanted` of a point's neighbours are of its class.
fn mingle(draw: &mut Draw, sizes: &[usize], traits: &Traits, wanted: f32) -> Vec<Cloud> {
    let dim = draw.count(if sizes.len() > 16 { 24 } else { 18 }, 56);
    let centres = centres(draw, sizes.len(), dim);
    let classes: Vec<Cloud> = sizes
        .iter()
        .map(|&points| class(draw, points, dim, traits))
        .collect();
    let placed = |apart: f32| -> Vec<Cloud> {
        let place = |(class, centre): (&Cloud, &Point)| {
            class
                .iter()
                .map(|offset| along(offset, centre, apart))
                .collect()
        };
        classes.iter().zip(&centres).map(place).collect()
    };
    let (mut apart, mut step) = (1.0_f32, 1.8_f32);
    for _ in 0..5 {
        apart *= if purity(&placed(apart)) < wanted {
            step
        } else {
            1.0 / step
        };
        step = step.sqrt();
    }
    placed(apart)
}

/// Many small classes, such as the topics of short texts.
pub fn topics(draw: &mut Draw) -> Vec<Cloud> {
    let (size, wanted) = (draw.count(20, 100), draw.between(0.65, 0.95));
    let traits = Traits {
        axes: draw.count(3, 14),
        noise: draw.scale(0.2, 0.7),
        clumping: draw.between(0.5, 1.0),
        variety: draw.between(0.0, 0.8),
        unevenness: draw.between(0.1, 0.3),
    };
    let (classes, spread) = (draw.count(15, 150).min(4000 / size), draw.pick(&[1, 1, 3]));
    let sizes: Vec<usize> = (0..classes)
        .map(|_| draw.count((size / spread).max(15), size))
        .collect();
    mingle(draw, &sizes, &traits, wanted)
}

/// A few classes that hardly touch, each with clear parts, as the phrasings of a request are.
pub fn themes(draw: &mut Draw) -> Vec<Cloud> {
    let traits = Traits {
        axes: draw.count(3, 14),
        noise: draw.scale(0.2, 0.7),
        clumping: draw.between(0.7, 1.0),
        variety: draw.between(0.4, 1.0),
        unevenness: draw.between(0.1, 0.3),
    };
    let (size, wanted) = (draw.count(60, 300), draw.between(0.95, 1.0));
    let sizes: Vec<usize> = (0..draw.count(2, 12))
        .map(|_| draw.count(size / 2, size))
        .collect();
    mingle(draw, &sizes, &traits, wanted)
}

/// One class or a few large ones under heavy noise, such as types of cells.
pub fn populations(draw: &mut Draw) -> Vec<Cloud> {
    let (points, many, wanted) = (
        draw.count(100, 4000),
        draw.count(3, 16),
        draw.between(0.8, 0.99),
    );
    let traits = Traits {
        axes: draw.count(3, 30),
        noise: draw.scale(0.4, 1.6),
        clumping: draw.between(0.0, 0.9),
        variety: draw.between(0.0, 0.7),
        unevenness: draw.between(0.0, 0.35),
    };
    let classes = draw.pick(&[1, many, many, many]);
    let sizes = draw.sizes(points, classes.min(points / 30), 15);
    mingle(draw, &sizes, &traits, wanted)
}

/// Many classes of a few samples each, such as the faces of people.
pub fn identities(draw: &mut Draw) -> Vec<Cloud> {
    let (size, spread) = (draw.count(3, 20), draw.pick(&[1, 2, 3]));
    let traits = Traits {
        axes: draw.count(3, 20),
        noise: draw.scale(0.5, 3.0),
        clumping: draw.between(0.0, 0.7),
        variety: draw.between(0.0, 0.3),
        unevenness: draw.between(0.0, 0.2),
    };
    let sizes: Vec<usize> = (0..draw.count(4, 1500 / size))
        .map(|_| draw.count((size / spread).max(3), size * spread))
        .collect();
    let wanted = draw.between(0.9, 1.0);
    mingle(draw, &sizes, &traits, wanted)
}

/// Round classes of any size, each a random centre plus noise. Some come as overlapping windows of a
/// recording, so that each point is much like those just before it.
pub fn embeddings(draw: &mut Draw) -> Vec<Cloud> {
    let (dim, size, spread) = (
        draw.count(8, 200),
        draw.count(3, 200),
        draw.pick(&[1, 1, 3]),
    );
    // In fewer dimensions centres come near each other by chance.
    let noise = draw.scale(0.3, 1.0) * (dim as f32 / 60.0).min(1.0).powf(0.7);
    let window = if size > 30 && draw.chance(0.5) {
        draw.count(2, 8)
    } else {
        1
    };
    let classes = draw.count(if size > 10 { 1 } else { 2 }, 1200 / size);
    let class = |_| {
        let (centre, points) = (draw.normals(dim), draw.count((size / spread).max(3), size));
        let mut cloud = Cloud::new();
        while cloud.len() < points {
            let run = if window > 1 {
                draw.count(1, 50)
            } else {
                points
            };
            let frames: Cloud = (1..run + window).map(|_| draw.normals(dim)).collect();
            let shares = vec![1.0 / (window as f32).sqrt(); window];
            let mean = |frames| along(&centre, &combine(&shares, frames), noise);
            cloud.extend(frames.windows(window).map(mean));
        }
        cloud
    };
    (0..classes).map(class).collect()
}
