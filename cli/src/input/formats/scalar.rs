//! The types of number in binary files, and how each is written as text.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    /// With its size in bytes, at most 8.
    Signed(usize),
    Unsigned(usize),
    Half,
    Single,
    Double,
    /// The `long double` of x86: 80 bits, padded to 16 bytes.
    Extended,
    /// The `long double` of most other 64-bit processors.
    Quadruple,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Up to 16 bytes as one number.
    pub fn bits(self, bytes: &[u8]) -> u128 {
        let push = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }
}

impl Scalar {
    pub fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Half => 2,
            Self::Single => 4,
            Self::Double => 8,
            Self::Extended | Self::Quadruple => 16,
        }
    }

    pub fn is_written_as_f32(self) -> bool {
        matches!(self, Self::Half | Self::Single)
    }

    /// Writes the fewest digits that give the value back.
    pub fn write(self, bits: u128, text: &mut String) {
        let (mut whole, mut float) = (itoa::Buffer::new(), ryu::Buffer::new());
        text.push_str(match self {
            Self::Signed(size) => {
                // Shifting up and down again spreads the sign bit.
                let unused = 64 - 8 * size;
                whole.format((bits as i64) << unused >> unused)
            }
            Self::Unsigned(_) => whole.format(bits as u64),
            Self::Half => float.format(half::f16::from_bits(bits as u16).to_f32()),
            Self::Single => float.format(f32::from_bits(bits as u32)),
            Self::Double => float.format(f64::from_bits(bits as u64)),
            Self::Extended => float.format(long_double((bits >> 64) as u16, bits << 49)),
            Self::Quadruple => float.format(long_double((bits >> 112) as u16, bits)),
        });
    }
}

/// Both kinds have a sign, 15 bits of exponent, and a fraction: the low 112 bits of `fraction`.
fn long_double(sign_and_exponent: u16, fraction: u128) -> f64 {
    const BIAS: i32 = 16383;
    let fraction = fraction & ((1 << 112) - 1);
    let magnitude = match i32::from(sign_and_exponent & 0x7fff) {
        0 => 0.0,
        0x7fff if fraction != 0 => f64::NAN,
        exponent => (1.0 + fraction as f64 / 2f64.powi(112)) * 2f64.powi(exponent - BIAS),
    };
    match sign_and_exponent >> 15 {
        0 => magnitude,
        _ => -magnitude,
    }
}

#[cfg(test)]
mod tests {
    use super::Scalar::*;

    #[test]
    fn each_type_gives_its_value() {
        for (scalar, bits, expected) in [
            (Signed(1), 0xfe, "-2"),
            (Signed(8), 1 << 63, "-9223372036854775808"),
            (Unsigned(2), 0xfffe, "65534"),
            (Half, 0xc100, "-2.5"),
            (Single, 0.1f32.to_bits().into(), "0.1"),
            (Double, 1e-9f64.to_bits().into(), "1e-9"),
            // The padding of an extended float may hold anything.
            (Extended, 0xdead_c000_a000_0000_0000_0000, "-2.5"),
            (Extended, 0x7fff_c000_0000_0000_0000, "NaN"),
            (Quadruple, 0xc000_4000 << 96, "-2.5"),
            (Quadruple, 0x7fff << 112, "inf"),
        ] {
            let mut text = String::new();
            scalar.write(bits, &mut text);
            assert_eq!(text, expected, "{scalar:?}");
        }
    }
}
