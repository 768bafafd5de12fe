//! What the name of an output file asks for.

use std::path::{Path, PathBuf};

/// A program that goes by the extension would fail on text under one of these names.
const OTHER_FORMATS: [&str; 40] = [
    "xlsx", "xlsm", "xlsb", "xls", "ods", "numbers", "parquet", "feather", "arrow", "json",
    "jsonl", "ndjson", "geojson", "xml", "html", "kml", "gpx", "shp", "gpkg", "sqlite", "arff",
    "npy", "npz", "h5", "hdf5", "mat", "pkl", "rds", "pcd", "las", "laz", "obj", "stl", "svg",
    "png", "pdf", "zip", "zst", "xz", "bz2",
];

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Like [`has_extension`], but looks behind a final `.gz`.
pub fn has_format(path: &Path, wanted: &str) -> bool {
    match path.file_stem() {
        Some(stem) if has_extension(path, "gz") => has_extension(Path::new(stem), wanted),
        _ => has_extension(path, wanted),
    }
}

pub fn rows_path(path: PathBuf) -> Result<PathBuf, String> {
    match OTHER_FORMATS.iter().find(|other| has_format(&path, other)) {
        Some(other) => Err(format!(
            "dhc does not write .{other} files; end the name in .csv for a table or .ply for a \
             point cloud"
        )),
        None => Ok(path),
    }
}

pub fn csv_path(path: PathBuf) -> Result<PathBuf, String> {
    let mut others = OTHER_FORMATS.iter().chain(&["ply", "tsv"]);
    if others.any(|other| has_format(&path, other)) {
        return Err("this table is CSV, so its name should end in .csv".to_owned());
    }
    Ok(path)
}

pub fn svg_path(path: PathBuf) -> Result<PathBuf, String> {
    if path.extension().is_some() && !has_extension(&path, "svg") {
        return Err("the plot is SVG, so its name should end in .svg".to_owned());
    }
    Ok(path)
}
