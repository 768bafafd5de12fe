//! The folders of `src/` import only those below them, so there is no cycle.

use std::fs;
use std::path::Path;

/// From the top down.
const FOLDERS: [&str; 26] = [
    "ffi",
    "small",
    "owned",
    "stream",
    "pipeline",
    "tracks",
    "query",
    "known",
    "noise",
    "cut",
    "model",
    "levels",
    "hierarchy",
    "linkage",
    "caller_graph",
    "limits",
    "adaptive",
    "paper",
    "ecs",
    "neighbors",
    "input",
    "tree",
    "support",
    "lanes",
    "runtime",
    "api",
];

/// The code in a folder, without its tests.
fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .map(|entry| code_in(&entry.unwrap().path()))
            .collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let is_test = path.to_string_lossy().ends_with("tests.rs");
    let end = if is_test {
        0
    } else {
        text.find("#[cfg(test)]\nmod tests").unwrap_or(text.len())
    };
    text[..end].into()
}

#[test]
fn no_folder_imports_one_above_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let entries = fs::read_dir(&source).unwrap();
    let folders = entries.filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(folders.count(), FOLDERS.len(), "a folder is not listed");
    for (place, folder) in FOLDERS.iter().enumerate() {
        let code = code_in(&source.join(folder));
        for above in &FOLDERS[..place] {
            let imports = ["::", ";"]
                .iter()
                .any(|end| code.contains(&format!("crate::{above}{end}")));
            assert!(!imports, "{folder} imports {above}");
        }
    }
}

#[test]
fn no_file_of_the_pipeline_imports_one_above_it() {
    const FILES: [&str; 14] = [
        "mod", "bound", "rows", "graph", "stages", "plan", "outliers", "merge", "copies", "source",
        "link", "teach", "fit", "settings",
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/pipeline");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), FILES.len());
    for (place, file) in FILES.iter().enumerate() {
        let code = code_in(&folder.join(format!("{file}.rs")));
        for above in &FILES[..place] {
            assert!(
                !code.contains(&format!("super::{above}")),
                "{file} imports {above}"
            );
        }
    }
}
