//! Tables of points in which ties, repeats and extreme values are common.

use dhc::ffi::dhc_points;

use crate::blank;
use crate::choices::{stretch, Choices};

pub const MAX_ROWS: usize = 400;
const MAX_VALUES: usize = 4000;

#[derive(Clone, Debug)]
pub struct Rows {
    pub values: Vec<Vec<f64>>,
    pub dim: usize,
    pub weights: Option<Vec<f32>>,
    pub is_f64: bool,
}

impl Rows {
    /// Takes all the choices that are left.
    pub fn new(dim: usize, choices: &mut Choices<'_>) -> Self {
        Self::with_cloud(dim, 0, [0; 2], choices)
    }

    /// The same, followed by `count` rows that a k-d tree cannot tell apart.
    pub fn with_cloud(dim: usize, count: usize, cloud: [u8; 2], choices: &mut Choices<'_>) -> Self {
        let is_f64 = choices.one_in(4);
        let weighting = choices.one_in(3).then(|| (choices.byte(), choices.byte()));
        let most = MAX_ROWS.min(MAX_VALUES / dim);
        let mut values = Vec::new();
        while !choices.is_spent() && values.len() < most {
            add_group(&mut values, dim, choices);
        }
        values.truncate(most);
        add_cloud(&mut values, dim, count, cloud);
        if !is_f64 {
            let narrow = |value: &mut f64| *value = f64::from(*value as f32);
            values.iter_mut().flatten().for_each(narrow);
        }
        Self {
            weights: weighting.map(|(kind, seed)| weights(kind, seed, values.len())),
            values,
            dim,
            is_f64,
        }
    }

    /// The rows as a C caller holds them, `offset` bytes into a buffer and `gap` bytes apart. With an
    /// odd offset it is the columns that lie one after another.
    pub fn lay_out(&self, offset: usize, gap: usize) -> Layout {
        let (size, by_column) = (if self.is_f64 { 8 } else { 4 }, offset % 2 == 1);
        let (stride, column_stride) = match by_column {
            true => (size, self.values.len().max(1) * size + gap),
            false => (self.dim * size + gap, size),
        };
        let place = |row, column| offset + row * stride + column * column_stride;
        let last = self.values.len().checked_sub(1);
        let mut bytes = vec![0xFF; last.map_or(offset, |row| place(row, self.dim - 1) + size)];
        for (row, values) in self.values.iter().enumerate() {
            for (column, &value) in values.iter().enumerate() {
                let cell = &mut bytes[place(row, column)..][..size];
                match self.is_f64 {
                    true => cell.copy_from_slice(&value.to_ne_bytes()),
                    false => cell.copy_from_slice(&(value as f32).to_ne_bytes()),
                }
            }
        }
        let weights = self.weights.clone();
        let points = dhc_points {
            data: bytes[offset..].as_ptr().cast(),
            n: self.values.len(),
            dim: self.dim,
            stride: if gap == 0 { 0 } else { stride },
            column_stride: if by_column { column_stride } else { 0 },
            weights: weights.as_ref().map_or(std::ptr::null(), Vec::as_ptr),
            element: self.is_f64.into(),
            ..blank!(dhc_points)
        };
        Layout {
            points,
            _buffers: (bytes, weights),
        }
    }
}

pub struct Layout {
    pub points: dhc_points,
    _buffers: (Vec<u8>, Option<Vec<f32>>),
}

fn add_group(rows: &mut Vec<Vec<f64>>, dim: usize, choices: &mut Choices<'_>) {
    let (kind, count) = (choices.below(8), choices.below(96) + 1);
    let centre = [number(choices), number(choices), number(choices)];
    if kind == 7 {
        return rows.push((0..dim).map(|axis| centre[axis % 3]).collect());
    }
    let seed = choices.byte();
    let noise = stretch(seed.into(), 2 * count * dim);
    let mut noise = Choices(&noise);
    if kind == 6 && !rows.is_empty() {
        return (0..count).for_each(|_| rows.push(rows[noise.below(rows.len())].clone()));
    }
    let scale = if choices.one_in(4) {
        number(choices)
    } else {
        1.0
    };
    let side = usize::from(seed % 8) + 2;
    for index in 0..count {
        let mut offset = |axis: usize| match kind {
            0 | 1 => (f64::from(noise.byte()) - f64::from(noise.byte())) / 64.0,
            2 => noise.below(side) as f64,
            3 => [index % side, index / side, 0][axis.min(2)] as f64,
            4 => (index * (axis + 1)) as f64,
            _ => 0.5_f64.powi((index + noise.below(2)) as i32),
        };
        rows.push(
            (0..dim)
                .map(|axis| centre[axis % 3] + scale * offset(axis))
                .collect(),
        );
    }
}

fn add_cloud(rows: &mut Vec<Vec<f64>>, dim: usize, count: usize, [kind, seed]: [u8; 2]) {
    let noise = stretch(seed.into(), count * dim);
    for (index, noise) in noise.chunks(dim).enumerate() {
        let value = |(axis, &byte): (usize, &u8)| {
            let even = f64::from(byte) / 64.0 - 2.0;
            match kind % 6 {
                0 => even,
                // Corners of a cube, whose distances tie.
                1 => f64::from(byte % 2),
                // Mostly zeros.
                2 => f64::from(byte.saturating_sub(220)),
                // A small group far from the rest.
                3 => even + if index % 16 == 0 { 1e4 } else { 0.0 },
                // One wide column, or rows of many lengths, leave few steps of a code to the others.
                4 => even * if axis == 0 { 20.0 } else { 1.0 },
                _ => even * 0.5_f64.powi((index % 24) as i32),
            }
        };
        rows.push(noise.iter().enumerate().map(value).collect());
    }
}

fn number(choices: &mut Choices<'_>) -> f64 {
    let sign = |choices: &mut Choices<'_>| choices.among(&[1.0, -1.0]);
    match choices.byte() {
        small @ 0..=180 => f64::from((i32::from(small) + 90) % 181 - 90),
        181..=220 => sign(choices) * 2_f64.powi(i32::from(choices.byte() as i8)),
        221..=244 => {
            let limits = [
                0.0,
                90.0,
                180.0,
                16_777_216.0,
                1e-45,
                1e-30,
                1e30,
                f32::MAX.into(),
            ];
            sign(choices) * choices.among(&limits)
        }
        245..=249 => sign(choices) * choices.among(&[5e-324, 1e-300, 1e150, 1e300, f64::MAX]),
        250..=253 => f64::from_le_bytes(choices.bytes()),
        _ => sign(choices) * choices.among(&[f64::NAN, f64::INFINITY]),
    }
}

pub fn weights(kind: u8, seed: u8, count: usize) -> Vec<f32> {
    let palette: &[f32] = match kind % 16 {
        0..=3 => &[1.0, 2.0, 3.0],
        4..=6 => &[0.0, 1.0, 0.1, 7.5],
        7..=8 => &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.0, 1.0],
        9..=11 => &[1e-45, 1e-30, 1.0, 1e30, f32::MAX],
        12 => &[1e-45, 3e-45],
        13 => &[f32::MAX],
        14 => &[1.0, 1e8],
        _ => &[1.0, 1.0, 1.0, 1.0, -1.0, f32::NAN, f32::INFINITY],
    };
    let noise = stretch(seed.into(), count);
    let mut noise = Choices(&noise);
    (0..count).map(|_| noise.among(palette)).collect()
}
