//! `include/dhc.h` is what cbindgen makes of the source. `make header` rewrites it.

use std::path::Path;

#[test]
fn the_committed_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap())
        .with_src(root.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    let generated = String::from_utf8(generated).unwrap();
    let path = root.join("include/dhc.h");
    if std::env::var_os("DHC_WRITE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(
        committed == generated,
        "include/dhc.h is stale: run `make header`"
    );
    for line in committed.lines().filter(|line| line.starts_with("#define")) {
        assert!(line.starts_with("#define DHC_"), "{line}");
    }
    assert!(committed.contains(&format!("DHC_VERSION \"{}\"", env!("CARGO_PKG_VERSION"))));
}
