//! Random inputs whose answer anyone would agree on, across sizes, counts, dimensions and flaws.
//!
//! Groups lie so far apart that single linkage finds them with room to spare. Each input then gets
//! at most one flaw.

use std::collections::BTreeMap;

use dhc::{Config, NOISE};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::Rng;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

use crate::obvious::Rule;
use crate::shapes::seeded;
use crate::{ari, count, with, Data};

/// Dimensions, each with the least gap between two groups over the longest link within any.
const MARGINS: [(usize, f32); 7] = [
    (1, 6.0),
    (2, 4.0),
    (3, 4.0),
    (8, 2.2),
    (32, 1.5),
    (128, 1.35),
    (512, 1.3),
];
const OTHER_MARGINS: [(usize, f32); 6] = [
    (2, 4.0),
    (4, 3.5),
    (5, 3.0),
    (16, 1.8),
    (64, 1.4),
    (256, 1.35),
];
const MOST_ROWS: f32 = 2500.0;
/// Repeating rows is a flaw only where each group has this many distinct ones. Fewer would be piles.
const LEAST_TO_REPEAT: usize = 15;

/// Which dimensions and shapes the inputs have.
#[derive(Clone, Copy, Debug)]
pub enum Range {
    /// Round, long and even groups.
    Usual,
    /// Flat, skewed and bent groups, in other dimensions.
    Other,
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Round,
    Long,
    Even,
    Flat,
    Skewed,
    Bent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flaw {
    None,
    ConstantColumn,
    Strangers,
    Copies,
    NearCopies,
    OneRowOften,
    Rounded,
}

pub struct Case {
    /// A stranger's label is `NOISE`.
    pub data: Data,
    /// The rows after these are copies, and are not scored.
    pub scored: usize,
    pub noise: bool,
    pub traits: [String; 4],
}

fn log_uniform(random: &mut Pcg64, low: f32, high: f32) -> f32 {
    random.random_range(low.ln()..=high.max(low).ln()).exp()
}

fn distance(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0_f32; 8];
    for (a, b) in a.chunks(8).zip(b.chunks(8)) {
        for (sum, (a, b)) in sums.iter_mut().zip(a.iter().zip(b)) {
            *sum += (a - b) * (a - b);
        }
    }
    sums.iter().sum::<f32>().sqrt()
}

type Cloud = Vec<Vec<f32>>;

fn cloud(random: &mut Pcg64, rows: usize, dim: usize, shape: Shape) -> Cloud {
    let (mut axes, scale) = (Vec::from_iter(0..dim), random.random_range(0.8..1.25));
    axes.shuffle(random);
    let row = |_| {
        let along: f32 = random.random_range(-1.0..1.0);
        let value = |&axis: &usize| {
            let normal: f32 = random.sample(StandardNormal);
            scale
                * match (shape, axis) {
                    (Shape::Long, _) => normal / (1.0 + axis as f32).sqrt(),
                    (Shape::Even, _) => random.random_range(-1.7..1.7),
                    (Shape::Flat, _) if 2 * axis >= dim => 0.25 * normal,
                    (Shape::Skewed, _) => 3.0 * (0.3 * normal).exp() - 3.0,
                    (Shape::Bent, 0) => 3.0 * along,
                    (Shape::Bent, 1) => 2.0 * along * along + 0.7 * normal,
                    _ => normal,
                }
        };
        axes.iter().map(value).collect()
    };
    (0..rows).map(row).collect()
}

/// Takes `steps` of the rows one by one, each the nearest to those so far or each the farthest. Returns
/// them with that distance.
fn grow(rows: &Cloud, steps: usize, is_nearest: bool) -> Vec<(usize, f32)> {
    let mut left: Vec<_> = (0..rows.len()).map(|row| (row, f32::INFINITY)).collect();
    let (mut taken, sign) = (Vec::new(), if is_nearest { 1.0 } else { -1.0 });
    for _ in 0..steps {
        let next =
            (0..left.len()).min_by(|&a, &b| (sign * left[a].1).total_cmp(&(sign * left[b].1)));
        let next = left.swap_remove(next.unwrap());
        for (row, gap) in &mut left {
            *gap = gap.min(distance(&rows[*row], &rows[next.0]));
        }
        taken.push(next);
    }
    taken
}

/// Moves the clouds apart until they have the margin. Their centres are about evenly spread, so that
/// most gaps are near the least one.
fn place(random: &mut Pcg64, clouds: Vec<Cloud>, dim: usize, margin: f32) -> Vec<Cloud> {
    if clouds.len() == 1 {
        return clouds;
    }
    let links = clouds
        .iter()
        .flat_map(|it| grow(it, it.len(), true).split_off(1));
    let gap = links.map(|it| it.1).fold(0.0, f32::max) * margin * log_uniform(random, 1.0, 3.0);
    let site = |_| (0..dim).map(|_| random.random()).collect();
    let sites: Cloud = (0..4 * clouds.len()).map(site).collect();
    let centres = grow(&sites, clouds.len(), false);
    let mut scale = 0.7 * gap / centres[centres.len() - 1].1;
    loop {
        let moved = |(cloud, &(site, _)): (&Cloud, &(usize, f32))| -> Cloud {
            let row = |row: &Vec<f32>| {
                row.iter()
                    .zip(&sites[site])
                    .map(|(x, at)| x + scale * at)
                    .collect()
            };
            cloud.iter().map(row).collect()
        };
        let placed: Vec<Cloud> = clouds.iter().zip(&centres).map(moved).collect();
        let is_clear = |(index, cloud): (usize, &Cloud)| {
            let mut earlier = placed[..index].iter().flatten();
            earlier.all(|a| cloud.iter().all(|b| distance(a, b) >= gap))
        };
        if placed.iter().enumerate().all(is_clear) {
            return placed;
        }
        scale *= 1.2;
    }
}

fn add_flaw(random: &mut Pcg64, data: &mut Data, flaw: Flaw) {
    let rows = data.rows();
    match flaw {
        Flaw::Copies | Flaw::NearCopies => {
            let times =
                1 + log_uniform(random, 1.0, (8000.0 / rows as f32).clamp(2.0, 30.0)) as usize;
            *data = data.select((0..times).flat_map(|_| 0..rows));
            let jitter = if flaw == Flaw::Copies { 0.0 } else { 1e-4 };
            for value in &mut data.values[rows * data.dim..] {
                *value += jitter * random.sample::<f32, _>(StandardNormal);
            }
        }
        Flaw::OneRowOften => {
            let (row, times) = (
                random.random_range(0..rows),
                log_uniform(random, 10.0, 1000.0),
            );
            *data = data.select((0..rows).chain(std::iter::repeat_n(row, times as usize)));
        }
        Flaw::Rounded => {
            let step = log_uniform(random, 0.02, 0.3);
            *data = data.map(|value| (value / step).round() * step);
        }
        Flaw::ConstantColumn => {
            let rows = data.values.chunks(data.dim);
            data.values = rows
                .flat_map(|row| row.iter().copied().chain([7.0]))
                .collect();
            data.dim += 1;
        }
        Flaw::None | Flaw::Strangers => {}
    }
}

fn group_sizes(random: &mut Pcg64) -> Vec<usize> {
    if random.random_bool(0.15) {
        return vec![log_uniform(random, 100.0, MOST_ROWS) as usize];
    }
    let typical = log_uniform(random, 3.0, 300.0);
    let groups = log_uniform(random, 2.0, MOST_ROWS / typical / 1.6) as usize;
    let spread = if random.random() { 0.7 } else { 0.0 };
    let size = |_| typical * (spread * random.sample::<f32, _>(StandardNormal)).exp();
    (0..groups.max(2))
        .map(size)
        .map(|size| (size as usize).max(3))
        .collect()
}

impl Case {
    /// The input of this seed, if it is one that runs with this `noise`.
    pub fn new(range: Range, seed: u64, noise: bool) -> Option<Self> {
        Self::fitting(range, seed, noise, [usize::MAX; 2])
    }

    /// The same, if it has at most these rows and columns before its flaw.
    pub fn fitting(
        range: Range,
        seed: u64,
        noise: bool,
        [rows, columns]: [usize; 2],
    ) -> Option<Self> {
        let random = &mut seeded(seed);
        let (margins, shapes) = match range {
            Range::Usual => (&MARGINS[..], [Shape::Round, Shape::Long, Shape::Even]),
            Range::Other => (
                &OTHER_MARGINS[..],
                [Shape::Flat, Shape::Skewed, Shape::Bent],
            ),
        };
        let (&(dim, margin), &shape) = (margins.choose(random)?, shapes.choose(random)?);
        let mut sizes = group_sizes(random);
        if sizes.iter().sum::<usize>() > rows || dim > columns {
            return None;
        }
        sizes.sort_unstable();
        let mut flaws = vec![Flaw::None, Flaw::None, Flaw::ConstantColumn];
        if sizes.len() > 1 {
            flaws.extend([Flaw::Strangers; 2]);
        }
        if sizes[0] >= LEAST_TO_REPEAT {
            flaws.extend([
                Flaw::Copies,
                Flaw::NearCopies,
                Flaw::OneRowOften,
                Flaw::Rounded,
            ]);
        }
        let flaw = *flaws.choose(random)?;
        if noise != (flaw == Flaw::Strangers || (sizes.len() > 1 && random.random_bool(0.25))) {
            return None;
        }
        let mut groups: Vec<(i32, usize)> = (0..).zip(sizes.iter().copied()).collect();
        if flaw == Flaw::Strangers {
            let most = (sizes.iter().sum::<usize>() as f32 / 2.0).min(200.0);
            groups.extend(vec![(NOISE, 1); log_uniform(random, 1.0, most) as usize]);
        }
        groups.shuffle(random);
        let clouds = groups
            .iter()
            .map(|it| cloud(random, it.1, dim, shape))
            .collect();
        let mut data = Data {
            dim,
            ..Data::default()
        };
        for (cloud, &(label, _)) in place(random, clouds, dim, margin).iter().zip(&groups) {
            cloud.iter().for_each(|row| data.push(row, label));
        }
        let scored = data.rows();
        add_flaw(random, &mut data, flaw);
        let band = |value, edges: [usize; 4]| edges.into_iter().rfind(|&edge| edge <= value);
        let traits = [
            format!("dimension {dim:3}"),
            format!("groups from {:3}", band(sizes.len(), [1, 2, 10, 100])?),
            format!(
                "rows a group from {:2}",
                band(sizes[sizes.len() / 2], [3, 6, 15, 50])?
            ),
            format!("flaw {flaw:?}"),
        ];
        Some(Self {
            data,
            scored,
            noise,
            traits,
        })
    }

    pub fn config(&self) -> Config {
        with(Config::new(), |config| config.noise = self.noise)
    }

    /// Whether a plain fit gives labels that it `accepts`.
    pub fn is_right(&self) -> bool {
        self.accepts(&self.data.labels(&self.config()))
    }

    /// One cloud stays 98% whole. Groups reach an ARI of 0.9 with at most a tenth called noise, and
    /// 80% of strangers are noise.
    pub fn accepts(&self, found: &[i32]) -> bool {
        let (truth, found) = (&self.data.truth[..self.scored], &found[..self.scored]);
        if count(truth) == 1 {
            return Rule::OneCluster.judge(truth, found).passed;
        }
        let pairs = truth.iter().copied().zip(found.iter().copied());
        let (strangers, members): (Vec<_>, Vec<_>) = pairs.partition(|it| it.0 == NOISE);
        let kept = members.iter().copied().filter(|it| it.1 != NOISE);
        let (truth, found): (Vec<_>, Vec<_>) = kept.unzip();
        let marked = strangers.iter().filter(|it| it.1 == NOISE).count();
        10 * found.len() >= 9 * members.len()
            && 5 * marked >= 4 * strangers.len()
            && ari(&truth, &found) >= 0.9
    }
}

/// The name under which `shares` has all inputs.
pub const ALL: &str = "all";

/// For each value of each trait, the share of its inputs that come out right, and their number.
pub fn shares(
    range: Range,
    seeds: std::ops::Range<u64>,
    noise: bool,
) -> BTreeMap<String, (f64, usize)> {
    let mut tally = BTreeMap::<String, (f64, usize)>::new();
    for case in seeds.filter_map(|seed| Case::new(range, seed, noise)) {
        let is_right = case.is_right();
        for name in case.traits.into_iter().chain([ALL.into()]) {
            let (right, all) = tally.entry(name).or_default();
            (*right, *all) = (*right + f64::from(is_right), *all + 1);
        }
    }
    tally
        .values_mut()
        .for_each(|(right, all)| *right /= *all as f64);
    tally
}
