//! Recognises formats that are not read, so that they are refused by name and never pass for a table.

pub struct Unsupported {
    pub name: &'static str,
    pub remedy: &'static str,
}

const SAVE_AS_CSV: &str = "save the table as CSV in UTF-8";
const UNPACK: &str = "unpack it first";
const SAVE_AS_PLY: &str = "save it as PLY, for instance with MeshLab or CloudCompare";
const SAVE_AS_NPY: &str = "save the array with numpy.save, or as CSV";
const SAVE_AS_WORD2VEC: &str =
    "load it with gensim, and save its vectors with save_word2vec_format";
const UNPICKLE: &str = "load it in Python, and save it with numpy.save, to_csv or gensim's \
                        save_word2vec_format";

/// First bytes, name and remedy.
const SIGNATURES: [(&[u8], &str, &str); 22] = [
    (b"PK\x03\x04", "a spreadsheet or zip archive", SAVE_AS_CSV),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", SAVE_AS_CSV),
    (b"PAR1\x15", "a Parquet file", SAVE_AS_CSV),
    (b"ARROW1\0", "an Arrow or Feather file", SAVE_AS_CSV),
    (b"SQLite format 3\0", "an SQLite database", SAVE_AS_CSV),
    (b"%PDF-", "a PDF document", SAVE_AS_CSV),
    (b"\xff\xfe\0\0", "UTF-32 text", SAVE_AS_CSV),
    (b"\0\0\xfe\xff", "UTF-32 text", SAVE_AS_CSV),
    (b"\x89HDF\r\n", "an HDF5 file", SAVE_AS_NPY),
    (b"MATLAB 5.0 MAT", "a MATLAB file", SAVE_AS_NPY),
    (b"\xba\x16O/", "a fastText model", SAVE_AS_WORD2VEC),
    (b"\x80\x04\x95", "a Python pickle", UNPICKLE),
    (b"\x80\x05\x95", "a Python pickle", UNPICKLE),
    (b"LASF", "a LAS or LAZ point cloud", SAVE_AS_PLY),
    (b"ASTM-E57", "an E57 point cloud", SAVE_AS_PLY),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"\x04\x22\x4d\x18", "compressed with LZ4", UNPACK),
    (b"\x1f\x9d", "compressed with compress", UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (b"\x1f\x8b", "compressed with gzip twice", UNPACK),
];

/// The first lines that are not blank or comments are enough to tell.
const LINES_JUDGED: usize = 50;

pub fn binary_format(start: &[u8]) -> Option<Unsupported> {
    let (name, remedy) = if is_npz(start) {
        let remedy = "unzip it and give one of its .npy files";
        ("a NumPy .npz archive", remedy)
    } else if start.get(257..).is_some_and(is_tar_magic) {
        ("a tar archive", UNPACK)
    } else if is_bzip2(start) {
        ("compressed with bzip2", UNPACK)
    } else {
        let (_, name, remedy) = SIGNATURES.iter().find(|s| start.starts_with(s.0))?;
        (*name, *remedy)
    };
    Some(Unsupported { name, remedy })
}

/// The level is followed by the mark of a block, or of the end if there is nothing in it.
fn is_bzip2(start: &[u8]) -> bool {
    matches!(start, [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
        if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90"))
}

fn is_tar_magic(bytes: &[u8]) -> bool {
    bytes.starts_with(b"ustar\0") || bytes.starts_with(b"ustar  \0")
}

/// A zip archive gives the length of its first file's name at byte 26, and the name at byte 30.
fn is_npz(start: &[u8]) -> bool {
    let name = || {
        let length = u16::from_le_bytes(*start.get(26..)?.first_chunk()?);
        start.get(30..30 + usize::from(length))
    };
    start.starts_with(b"PK\x03\x04") && name().is_some_and(|name| name.ends_with(b".npy"))
}

/// `start` is the beginning of the file, and may end in the middle of a line.
pub fn text_format(start: &str) -> Option<Unsupported> {
    let start = start.trim_start();
    let lines: Vec<&str> = (start.split(['\r', '\n']).map(str::trim))
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .take(LINES_JUDGED)
        .collect();
    let first = *lines.first()?;
    let (name, remedy) = if is_json(start, first) {
        json_flavour(start, &lines)
    } else if is_obj(&lines) {
        let remedy = "save it as PLY, or take its vertices with: grep '^v ' FILE | cut -c3-";
        ("a Wavefront OBJ model", remedy)
    } else if is_libsvm(&lines) {
        let remedy = "load it with scikit-learn's load_svmlight_file, and save X.toarray() with \
                      numpy.save";
        ("a sparse table in libsvm format", remedy)
    } else if start.starts_with("%%MatrixMarket") {
        let remedy = "load it with scipy.io.mmread, and save it as a dense array with numpy.save";
        ("a Matrix Market file", remedy)
    } else if is_markup(first) {
        ("XML or HTML", SAVE_AS_CSV)
    } else if first.starts_with("solid") && lines.get(1)?.starts_with("facet") {
        ("an STL model", SAVE_AS_PLY)
    } else if ["OFF", "COFF", "NOFF"].contains(&first) {
        ("an OFF model", SAVE_AS_PLY)
    } else if start.starts_with("# vtk DataFile") {
        ("a VTK file", SAVE_AS_PLY)
    } else {
        return None;
    };
    Some(Unsupported { name, remedy })
}

/// Tables start with brackets too: `[Data]`, `[m],[s]`, `[12:00] 1 2` and `{4F-A1},1,2`.
fn is_json(start: &str, first_line: &str) -> bool {
    let inside = start.get(1..).unwrap_or_default().trim_start();
    match start.as_bytes()[0] {
        b'{' => inside.starts_with(['"', '\'']),
        b'[' if inside.starts_with(['[', '{']) => true,
        b'[' => {
            let is_value = inside.starts_with(|c: char| c.is_ascii_digit() || "-\"".contains(c))
                || inside.starts_with("null")
                || inside.starts_with("NaN");
            let after_array = first_line.split_once(']').map_or("", |(_, after)| after);
            is_value && after_array.trim_matches(',').is_empty()
        }
        _ => false,
    }
}

fn json_flavour(start: &str, lines: &[&str]) -> (&'static str, &'static str) {
    let is_whole_value = |line: &&str| line.starts_with(['{', '[']) && line.ends_with(['}', ']']);
    let is_geographic = ["\"FeatureCollection\"", "\"Feature\"", "\"coordinates\""];
    if start.contains("\"type\"") && is_geographic.iter().any(|word| start.contains(word)) {
        let remedy = "convert it with: ogr2ogr -lco GEOMETRY=AS_XY points.csv FILE";
        ("GeoJSON", remedy)
    } else if lines.len() > 1 && is_whole_value(&lines[0]) {
        let remedy = "convert it with pandas: read_json(FILE, lines=True).to_csv(\"points.csv\")";
        ("JSON lines", remedy)
    } else {
        let remedy = "convert it with pandas: read_json(FILE).to_csv(\"points.csv\")";
        ("JSON", remedy)
    }
}

fn is_obj(lines: &[&str]) -> bool {
    const KEYWORDS: [&str; 12] = [
        "v", "vn", "vt", "vp", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl",
    ];
    let has_keyword = |line: &&str| {
        let first_word = line.split_whitespace().next();
        first_word.is_some_and(|word| KEYWORDS.contains(&word))
    };
    let is_vertex = |line: &&str| {
        let mut words = line.split_whitespace();
        words.next() == Some("v") && words.filter(|w| w.parse::<f64>().is_ok()).count() >= 3
    };
    lines.iter().all(has_keyword) && lines.iter().any(is_vertex)
}

/// A class, then `index:value` for each value that is not zero.
fn is_libsvm(lines: &[&str]) -> bool {
    // The last line may be cut short.
    let whole = &lines[..lines.len().saturating_sub(1).max(1)];
    let words = whole.iter().flat_map(|line| {
        let words = line.split_whitespace().skip(1);
        words.take_while(|word| !word.starts_with('#')).take(100)
    });
    let mut has_more_than_times = false;
    for word in words {
        let Some((index, value)) = word.split_once(':') else {
            return false;
        };
        if (index != "qid" && index.parse::<u32>().is_err()) || value.parse::<f64>().is_err() {
            return false;
        }
        let could_be_time = index.len() <= 2 && value.len() == 2;
        has_more_than_times |= !could_be_time;
    }
    has_more_than_times && whole.iter().all(|line| starts_with_class(line))
}

fn starts_with_class(line: &str) -> bool {
    let first_word = line.split_whitespace().next().unwrap_or_default();
    first_word
        .split([',', ':'])
        .all(|c| c.parse::<f64>().is_ok())
}

fn is_markup(first_line: &str) -> bool {
    let line = first_line.to_lowercase();
    let openings = ["<?xml", "<!doctype", "<html", "<table", "<kml", "<gpx"];
    openings.iter().any(|opening| line.starts_with(opening))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_are_known_by_their_first_lines() {
        for (text, name) in [
            ("[[1, 2], [3, 4]]", "JSON"),
            ("[\n  1.5,\n  2\n]\n", "JSON"),
            ("[\n{\"x\": 1},\n{\"x\": 2}\n]", "JSON"),
            (" {\n \"x\": [1, 2]\n}", "JSON"),
            ("[1, 2]\n[3, 4]\n", "JSON lines"),
            ("{\"x\":1}\r\n{\"x\":2}\r\n", "JSON lines"),
            ("{\"type\":\"FeatureCollection\",\"features\":[", "GeoJSON"),
            ("# cube\no a\nv 1 2 3\nvn 0 0 1\nf 1//1", "a Wavefront OBJ"),
            ("+1 1:0.5 7:-2 # note\n-1\n-1 2:1e3\n", "a sparse table"),
            ("2,5 qid:3 10:1\n", "a sparse table"),
            ("%%MatrixMarket matrix\n2 2 1\n1 1 5\n", "a Matrix Market"),
            ("<?xml version=\"1.0\"?>\n<gpx>", "XML"),
            ("solid a\n facet normal 0 0 1\n", "an STL"),
            ("OFF\n3 1 0\n", "an OFF"),
        ] {
            let found = text_format(text).expect(text).name;
            let is_json_lines = |name| name == "JSON lines";
            assert!(found.starts_with(name), "{text}: {found}");
            assert_eq!(is_json_lines(found), is_json_lines(name), "{text}");
        }
    }

    #[test]
    fn tables_that_resemble_them_are_left_alone() {
        for text in [
            "",
            "[Data]\nx,y\n1,2\n",
            "[m],[s]\n1,2\n",
            "[12:00] 1 2\n[12:01] 3 4\n",
            "{4F-A1},1,2\n",
            "v 1 2 3\nw 4 5 6\n",
            "v s\n1 2\n",
            "1.5 10:30\n2.5 11:45\n3 12:00\n",
            "1.5 10:30:15\n2.5 11:45:00\n",
            "1,2\n3,4\n",
            "solid,liquid\n1,2\n",
        ] {
            assert!(text_format(text).is_none(), "{text}");
        }
    }
}
