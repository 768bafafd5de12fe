//! A folder to run the program in, and tables whose clusters are beyond doubt.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use flate2::{write::GzEncoder, Compression};
use tempfile::TempDir;

pub const GROUP_SIZE: usize = 60;
pub const CENTRES: [[f64; 2]; 3] = [[0.0, 0.0], [40.0, 5.0], [10.0, -60.0]];

/// Points spread evenly over a disc of radius 1 round each centre, one disc after another.
pub fn discs(centres: &[[f64; 2]], size: usize) -> Vec<[f64; 2]> {
    let point = |[x, y]: [f64; 2], index: usize| {
        let radius = ((index as f64 + 0.5) / size as f64).sqrt();
        let (sin, cos) = (index as f64 * 2.399_963).sin_cos();
        [x + radius * cos, y + radius * sin]
    };
    let disc = |&centre| (0..size).map(move |index| point(centre, index));
    centres.iter().flat_map(disc).collect()
}

/// A table of the three groups; `row` is given the index and the point.
pub fn table(header: &str, row: impl Fn(usize, [f64; 2]) -> String) -> String {
    let points = discs(&CENTRES, GROUP_SIZE).into_iter().enumerate();
    let rows = points.map(|(index, point)| row(index, point) + "\n");
    format!("{header}\n") + &rows.collect::<String>()
}

pub fn clean_table() -> String {
    table("x,y", |_, [x, y]| format!("{x:.4},{y:.4}"))
}

/// The three groups with names `p1`, `p2` and so on, and with these cells in the column `who`. The
/// rows are counted from 1.
pub fn taught_table(cells: &[(usize, &str)]) -> String {
    table("name,x,y,who", |index, [x, y]| {
        let cell = cells.iter().find(|(row, _)| *row == index + 1);
        format!(
            "p{},{x:.4},{y:.4},{}",
            index + 1,
            cell.map_or("", |it| it.1)
        )
    })
}

pub fn group_labels() -> Vec<i32> {
    (0..3).flat_map(|label| [label; GROUP_SIZE]).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub struct Folder(TempDir);

impl Folder {
    /// A new folder that holds `in.csv`.
    pub fn with_input(contents: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("in.csv", contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn file_names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<String> = names.collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dhc"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Output {
        self.shell_command(script).output().unwrap()
    }

    /// A shell script in which `dhc` and `$0` are the program.
    #[cfg(unix)]
    pub fn shell_command(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        let script = format!("dhc() {{ \"$0\" \"$@\"; }}; {script}");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_dhc")]);
        command.current_dir(&self.0);
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Run {
        Run::succeeded(self.command(arguments).output().unwrap())
    }

    #[track_caller]
    pub fn run_with_stdin(&self, arguments: &str, input: &[u8]) -> Run {
        let mut child = (self.command(arguments).stdin(Stdio::piped()).spawn()).unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        Run::succeeded(child.wait_with_output().unwrap())
    }

    /// Asserts that the run fails with this in its message, and writes no rows.
    #[track_caller]
    pub fn assert_refuses(&self, arguments: &str, message: &str) {
        let output = self.command(arguments).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{stderr}");
        assert!(stderr.contains(message), "{stderr}");
        assert_eq!(output.stdout, b"");
    }
}

pub struct Run {
    pub rows: String,
    pub summary: String,
}

impl Run {
    #[track_caller]
    pub fn succeeded(output: Output) -> Self {
        let summary = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{summary}");
        let rows = String::from_utf8_lossy(&output.stdout).into_owned();
        Self { rows, summary }
    }

    /// How the first row of each of the three groups ends, after its first `skipped` cells.
    pub fn group_endings(&self, skipped: usize) -> Vec<&str> {
        let rows = self.rows.lines().skip(1).step_by(GROUP_SIZE);
        Vec::from_iter(rows.filter_map(|row| row.splitn(skipped + 1, ',').last()))
    }

    /// The last cell of each line where that is an integer.
    pub fn labels(&self) -> Vec<i32> {
        let label = |line: &str| line.rsplit([',', ';', '\t', ' ', '|']).next()?.parse().ok();
        self.rows.lines().filter_map(label).collect()
    }

    #[track_caller]
    pub fn assert_says(&self, text: &str) {
        assert!(self.summary.contains(text), "{}", self.summary);
    }
}
