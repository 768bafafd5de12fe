//! The flags that say how to read a table.

use clap::Args;

use super::number::DecimalMark;
use super::records::Separator;

#[derive(Args, Default)]
#[command(next_help_heading = "Columns (by name, or by number from 1)")]
pub struct Selection {
    /// The columns to use, in order, such as x,y or 2-5 [default: all that hold numbers, or
    /// x,y,z in a point cloud]
    #[arg(short, long, value_name = "COLUMNS")]
    pub columns: Vec<String>,

    /// Columns to carry through without using them
    #[arg(long, value_name = "COLUMNS")]
    pub ignore: Vec<String>,

    /// Known classes: print NMI, ARI, FMI and purity against them
    #[arg(long, value_name = "COLUMN")]
    pub truth: Option<String>,

    /// Label a row with a missing or bad value -1 instead of stopping
    #[arg(long)]
    pub skip_invalid: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Input format (found from the file unless given)")]
pub struct Format {
    /// What stands between cells
    #[arg(long, value_name = "NAME")]
    pub separator: Option<Separator>,

    /// The decimal mark
    #[arg(long, value_name = "NAME")]
    pub decimal: Option<DecimalMark>,

    /// Lines to pass over at the top
    #[arg(long, value_name = "N", default_value_t, hide_default_value = true)]
    pub skip_lines: usize,

    /// Lines of header: 0 for none, 1 for names, 2 for names and units
    #[arg(long, value_name = "N")]
    pub header_lines: Option<usize>,
}

impl Format {
    pub fn is_given(&self) -> bool {
        self.separator.is_some()
            || self.decimal.is_some()
            || self.skip_lines > 0
            || self.header_lines.is_some()
    }
}

/// What the command, its metric or its model asks of the table.
#[derive(Default)]
pub struct Needs<'a> {
    /// The column of `--weights`.
    pub weights: Option<&'a str>,
    /// The column of `--known-labels`.
    pub known_labels: Option<&'a str>,
    /// The column of `--row-names`.
    pub row_names: Option<&'a str>,
    /// The coordinates have to be latitude and longitude.
    pub is_geographic: bool,
    /// How many columns the model was fitted on, when predicting.
    pub model_columns: Option<usize>,
    pub is_model_from_first_release: bool,
}
