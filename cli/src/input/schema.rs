//! What a file such as ARFF or PLY declares about its columns, so that nothing has to be guessed.

pub struct Schema {
    /// As the summary names it.
    pub format: &'static str,
    pub columns: Vec<Declared>,
    /// Whether the file is text, so that messages can point at its lines.
    pub has_lines: bool,
    /// Whether NaN is the format's own way to say that a sensor measured no point here.
    pub has_holes: bool,
}

impl Schema {
    pub fn text(format: &'static str, columns: Vec<Declared>) -> Self {
        Self {
            has_lines: true,
            ..Self::binary(format, columns)
        }
    }

    pub fn point_cloud(format: &'static str, columns: Vec<Declared>, is_text: bool) -> Self {
        Self {
            format,
            columns,
            has_lines: is_text,
            has_holes: true,
        }
    }

    pub fn binary(format: &'static str, columns: Vec<Declared>) -> Self {
        Self {
            format,
            columns,
            has_lines: false,
            has_holes: false,
        }
    }
}

#[derive(Clone)]
pub struct Declared {
    pub name: String,
    pub is_number: bool,
    /// Clustered unless the flags say otherwise.
    pub is_coordinate: bool,
    /// Its digits stand for the nearest `f32`, which is not quite the nearest `f64`.
    pub is_f32: bool,
}

impl Declared {
    pub fn number(name: &str, is_f32: bool) -> Self {
        Self {
            name: name.to_owned(),
            is_number: true,
            is_coordinate: true,
            is_f32,
        }
    }

    pub fn text(name: &str) -> Self {
        Self {
            is_number: false,
            is_coordinate: false,
            ..Self::number(name, false)
        }
    }
}
