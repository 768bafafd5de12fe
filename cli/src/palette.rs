//! The colour of each cluster, in plots and point clouds.

const NOISE_COLOUR: [u8; 3] = [0xb0; 3];
const PALETTE: [u32; 18] = [
    0x1f77b4, 0xff7f0e, 0x2ca02c, 0xd62728, 0x9467bd, 0x8c564b, 0xe377c2, 0xbcbd22, 0x17becf,
    0x393b79, 0x9ecae1, 0xffbb78, 0x98df8a, 0xff9896, 0xc5b0d5, 0x006d4f, 0xffd92f, 0x222222,
];

/// Red, green and blue.
pub fn colour(label: i32) -> [u8; 3] {
    let Ok(index) = usize::try_from(label) else {
        return NOISE_COLOUR;
    };
    if let Some([_, channels @ ..]) = PALETTE.get(index).map(|colour| colour.to_be_bytes()) {
        return channels;
    }
    // Steps of the golden angle round the colour wheel never return to a hue.
    let hue = index as f64 * 2.399_963;
    let brightness = [110.0, 140.0, 165.0][index % 3];
    [0.0, 1.0, 2.0]
        .map(|third| (brightness + 85.0 * (hue - third * std::f64::consts::TAU / 3.0).cos()) as u8)
}
