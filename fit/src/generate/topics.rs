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
    let variants: Cloud = (0..draw.count(1, 5))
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

/// The share of some points' eight nearest neighbours that are of their own class.
fn purity(clouds: &[Cloud]) -> f32 {
    let points: Vec<(usize, &Point)> = clouds
        .iter()
        .enumerate()
        .flat_map(|(class, cloud)| cloud.iter().map(move |point| (class, point)))
        .collect();
    let sample = points.iter().step_by(points.len() / 40);
    let agreeing = |&(class, point): &(usize, &Point)| {
        let mut others: Vec<(f32, usize)> = points
            .iter()
            .map(|&(class, other)| (distance(point, other), class))
            .collect();
        others.select_nth_unstable_by(9, |a, b| a.0.total_cmp(&b.0));
        others[..9]
            .iter()
            .filter(|other| other.1 == class)
            .count()
            .saturating_sub(1)
    };
    sample.clone().map(agreeing).sum::<usize>() as f32 / (8 * sample.len()) as f32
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
        variety: draw.between(0.0, 0.55),
        unevenness: draw.between(0.1, 0.3),
    };
    let (classes, spread) = (draw.count(15, 150).min(4000 / size), draw.pick(&[1, 1, 3]));
    let sizes: Vec<usize> = (0..classes)
        .map(|_| draw.count((size / spread).max(15), size))
        .collect();
    mingle(draw, &sizes, &traits, wanted)
}

/// One class or a few large ones under heavy noise, such as types of cells.
pub fn populations(draw: &mut Draw) -> Vec<Cloud> {
    let (points, many, wanted) = (
        draw.count(500, 4000),
        draw.count(3, 16),
        draw.between(0.8, 0.99),
    );
    let traits = Traits {
        axes: draw.count(3, 30),
        noise: draw.scale(0.4, 1.6),
        clumping: draw.between(0.0, 0.9),
        variety: draw.between(0.0, 0.45),
        unevenness: draw.between(0.0, 0.35),
    };
    let classes = draw.pick(&[1, many, many, many]);
    let sizes = draw.sizes(points, classes, 15);
    mingle(draw, &sizes, &traits, wanted)
}
