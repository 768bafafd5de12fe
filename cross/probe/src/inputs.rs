//! Seeded inputs. They are made from integers, so every platform starts from the same bits.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Groups that overlap, and one far off.
    Blobs,
    /// Two grids, in which most distances tie.
    Lattices,
    /// Few values, so that rows repeat.
    Repeats,
    /// Blobs that are subnormal as `f32`.
    Tiny,
    /// Blobs whose squares overflow `f32`.
    Huge,
}

/// Some coordinate of some row. Unless the shape is huge, it is a valid latitude.
pub fn value(shape: Shape, row: usize, axis: usize) -> f64 {
    let bits = mix((row * 1000 + axis) as u64);
    let bell: u64 = (0..4).map(|part| bits >> (16 * part) & 0xFFFF).sum();
    let centre = [[-20, 10, 0], [-12, 14, 3], [-19, 21, -2], [60, -45, 30]][row % 4][axis % 3];
    let blob = f64::from(centre) + bell as f64 / 17_000.0;
    match shape {
        Shape::Blobs => blob,
        Shape::Lattices => {
            [row / 2 % 16 + row % 2 * 40 + 1, row / 32, row / 2 % 2][axis % 3] as f64
        }
        Shape::Repeats => f64::from(centre) + (bits % 5) as f64 + 0.5,
        Shape::Tiny => blob * 1e-40,
        Shape::Huge => blob * 1e35,
    }
}

pub fn weight(row: usize) -> f32 {
    [1.0, 0.0, 2.5, 0.1, 7.0][(mix(!(row as u64)) % 5) as usize]
}

fn mix(seed: u64) -> u64 {
    (0..3).fold(seed ^ 0x5EED, |state, _| {
        (state ^ state >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    })
}
