//! PLY and PCD files.

use crate::support::*;

/// x, y, z and an intensity that would swamp them.
fn cloud() -> Vec<[f32; 4]> {
    let points = discs(&CENTRES, GROUP_SIZE).into_iter().enumerate();
    Vec::from_iter(points.map(|(i, [x, y])| [x as f32, y as f32, 0.5, (i % 2) as f32 * 900.0]))
}

fn as_text(separator: &str) -> String {
    let line = |point: [f32; 4]| point.map(|value| format!("{value:?}")).join(separator) + "\n";
    cloud().into_iter().map(line).collect()
}

fn as_bytes(to_bytes: fn(f32) -> [u8; 4]) -> Vec<u8> {
    cloud().into_iter().flatten().flat_map(to_bytes).collect()
}

#[track_caller]
fn assert_is_the_cloud(file: Vec<u8>) {
    let run = Folder::with_input(file).run("cluster in.csv");
    let expected = Folder::with_input("x,y,z,intensity\n".to_owned() + &as_text(","));
    assert_eq!(run.rows, expected.run("cluster in.csv -c x,y,z").rows);
    assert_eq!(run.labels(), group_labels());
    run.assert_says("used      x, y, z\ncarried   intensity\n");
    assert!(!run.summary.contains("warning"), "{}", run.summary);
}

const FACE: &str = "element face 1\nproperty list uchar short vertex_indices\n";
const VERTICES: &str = "element vertex 180\nproperty float x\nproperty float y\n\
                        property float32 z\nproperty float intensity\n";

fn ply(format: &str, elements: &[&str], body: &[&[u8]]) -> Vec<u8> {
    let header = format!(
        "ply\r\nformat {format} 1.0\n{}end_header\n",
        elements.concat()
    );
    let (first, rest) = header.as_bytes().split_at(5);
    [first, b"comment caf\xe9\n", rest, &body.concat()].concat()
}

#[test]
fn only_the_vertices_of_a_ply_file_are_points() {
    let face = [3, 0, 0, 0, 0, 0, 0];
    for (format, vertices, face) in [
        ("ascii", as_text(" ").into_bytes(), &b"3 0 1 2\n"[..]),
        ("binary_little_endian", as_bytes(f32::to_le_bytes), &face),
        ("binary_big_endian", as_bytes(f32::to_be_bytes), &face),
    ] {
        assert_is_the_cloud(ply(format, &[VERTICES, FACE], &[&vertices, face]));
        assert_is_the_cloud(ply(format, &[FACE, VERTICES], &[face, &vertices]));
    }
}

#[test]
fn ply_types_beyond_the_specification_are_read() {
    let elements = "element face 1\nproperty list uint64 float16 uv\nelement vertex 1\n\
                    property int64 a\nproperty list uchar int64 b\nproperty uint64 c\n\
                    property float16 d\n";
    let values: [(u64, usize); 7] = [
        (1, 8),
        (0, 2),
        (-5i64 as u64, 8),
        (1, 1),
        (7, 8),
        (u64::MAX, 8),
        (0xc100, 2),
    ];
    let little = values.map(|(bits, size)| bits.to_le_bytes()[..size].to_vec());
    let big = values.map(|(bits, size)| bits.to_be_bytes()[8 - size..].to_vec());
    for (format, body) in [
        ("ascii", b"1 0\n-5 1 7 18446744073709551615 -2.5\n".to_vec()),
        ("binary_little_endian", little.concat()),
        ("binary_big_endian", big.concat()),
    ] {
        let run = Folder::with_input(ply(format, &[elements], &[&body])).run("cluster in.csv");
        assert_eq!(run.rows, "a,c,d,cluster\n-5,18446744073709551615,-2.5,0\n");
    }
}

#[test]
fn a_ply_file_that_breaks_its_header_is_refused() {
    let (text, bytes) = (as_text(" "), as_bytes(f32::to_le_bytes));
    let (text, binary) = (text.as_bytes(), "binary_little_endian");
    for (file, message) in [
        (
            ply(binary, &[VERTICES], &[&bytes[..100]]),
            "declares 180 points but it holds 6",
        ),
        (
            ply(binary, &[VERTICES], &[&bytes, &bytes]),
            "more follows the 180 vertices",
        ),
        (
            ply("ascii", &[VERTICES], &[b"1 2 3\n"]),
            "line 10: the number of values",
        ),
        (
            ply("ascii", &[VERTICES, FACE], &[b"\n1 two 3 4\n", text]),
            "line 13, column 2 (y)",
        ),
        (
            ply("ascii", &[VERTICES, "property float x\n"], &[]),
            "declares a name twice",
        ),
        (
            ply("ascii", &[VERTICES, "property int24 w\n"], &[]),
            "line 9 has \"property int24 w\"",
        ),
        (b"ply\nformat ascii 1.0\n".to_vec(), "it has no end_header"),
        (ply("ascii", &[FACE], &[]), "no element named vertex"),
        (
            ply("ascii", &["element vertex many\n"], &[]),
            "the PLY header is damaged",
        ),
    ] {
        Folder::with_input(file).assert_refuses("cluster in.csv", message);
    }
}

const FIELDS: &str = "FIELDS x y z intensity\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 1";

fn pcd(fields: &str, points: usize, format: &str, body: &[u8]) -> Vec<u8> {
    let header = format!(
        "# .PCD v0.7\nVERSION 0.7\n{fields}\nWIDTH {points}\nHEIGHT 1\nPOINTS {points}\nDATA {format}\n"
    );
    [header.as_bytes(), body].concat()
}

/// One field after another, in LZF: runs of up to 32 plain bytes, and references back for the z's.
fn compressed() -> Vec<u8> {
    let field = |f: usize| Vec::from_iter(cloud().iter().flat_map(|p| p[f].to_le_bytes()));
    let plain = |bytes: &[u8]| {
        Vec::from_iter(
            bytes
                .chunks(32)
                .flat_map(|run| [&[run.len() as u8 - 1], run].concat()),
        )
    };
    let repeat_last_four = [2 << 5, 3].repeat(179);
    let z = [plain(&field(2)[..4]), repeat_last_four].concat();
    let packed = [plain(&field(0)), plain(&field(1)), z, plain(&field(3))].concat();
    let sizes = [packed.len() as u32, 180 * 16].map(u32::to_le_bytes);
    [sizes.concat(), packed].concat()
}

#[test]
fn each_kind_of_pcd_file_is_read() {
    assert_is_the_cloud(pcd(FIELDS, 180, "ascii", as_text(" ").as_bytes()));
    let padded = [as_bytes(f32::to_le_bytes), vec![0; 99]].concat();
    assert_is_the_cloud(pcd(FIELDS, 180, "binary", &padded));
    assert_is_the_cloud(pcd(FIELDS, 180, "binary_compressed", &compressed()));
}

#[test]
fn a_text_cloud_may_have_been_saved_again_in_another_way() {
    let text = as_text(" ");
    let ply = ply("ascii", &[VERTICES, FACE], &[text.as_bytes(), b"3 0 1 2\n"]);
    let pcd = [
        b"# caf\xe9\n".to_vec(),
        pcd(FIELDS, 180, "ascii", text.as_bytes()),
    ]
    .concat();
    for file in [ply, pcd] {
        let text = String::from_utf8_lossy(&file).replace("\r\n", "\n");
        assert_is_the_cloud(text.replace('\n', "\r").into_bytes());
        assert_is_the_cloud(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        assert_is_the_cloud(file);
    }
}

#[test]
fn pcd_colours_are_unpacked_and_holes_are_labelled_minus_one() {
    let fields = "FIELDS x y _ rgb h\nSIZE 4 4 1 4 1\nTYPE F F U F I\nCOUNT 1 1 2 1 2";
    let point = |x: f32| [&x.to_le_bytes()[..], &[0; 6], &[3, 2, 0x81, 0xff, 255, 5]].concat();
    let text = "1.5 0.0 0 0 4286644739 -1 5\nNaN 0.0 0 0 1.18475007e-38 -1 5\n";
    for file in [
        pcd(fields, 2, "binary", &[point(1.5), point(f32::NAN)].concat()),
        pcd(fields, 2, "ascii", text.as_bytes()),
    ] {
        let expected = "x,y,red,green,blue,h_1,h_2,cluster\n1.5,0.0,129,2,3,-1,5,0\n\
                        NaN,0.0,129,2,3,-1,5,-1\n";
        let run = Folder::with_input(file).run("cluster in.csv");
        assert_eq!(run.rows, expected);
        run.assert_says("such rows are labelled -1");
    }
}

#[test]
fn a_pcd_file_that_breaks_its_header_is_refused() {
    let (packed, kind) = (compressed(), "binary_compressed");
    let mut scrambled = packed.clone();
    scrambled[8] = 0xff;
    for (file, message) in [
        (
            pcd(FIELDS, 181, "binary", &as_bytes(f32::to_le_bytes)),
            "181 points but it holds 180",
        ),
        (
            pcd(FIELDS, 179, "ascii", as_text(" ").as_bytes()),
            "more follows the 179 points",
        ),
        (
            pcd(FIELDS, 1, "ascii", b"1 2 3 4 5\n"),
            "line 11: the number of values",
        ),
        (pcd(FIELDS, 181, kind, &packed), "not of the size"),
        (pcd(FIELDS, 180, kind, &packed[..500]), "is cut short"),
        (
            pcd(FIELDS, 180, kind, &scrambled),
            "the PCD data is damaged",
        ),
        (
            pcd("FIELDS x y\nSIZE 4", 1, "ascii", b"1 2\n"),
            "the PCD header is damaged: SIZE entry conflicts",
        ),
        (
            b"FIELDS x y\nDATA ascii\n1 2\n".to_vec(),
            "neither POINTS nor WIDTH",
        ),
    ] {
        Folder::with_input(file).assert_refuses("cluster in.csv", message);
    }
}

#[test]
fn a_pcd_header_needs_only_what_pcl_needs() {
    let (text, bytes) = (as_text(" ").into_bytes(), as_bytes(f32::to_le_bytes));
    for (format, body) in [
        ("ascii", text),
        ("binary", bytes),
        ("binary_compressed", compressed()),
    ] {
        for entries in [
            "POINTS 180",
            "VERSION .5\nWIDTH 180\nPOINTS 180",
            "VERSION 0.8\nHEIGHT 1\nPOINTS 180",
            "WIDTH 180",
            "WIDTH 60\nHEIGHT 3",
        ] {
            for fields in [FIELDS, "FIELDS x y z intensity"] {
                let header = format!("{fields}\n{entries}\nDATA {format}\n");
                assert_is_the_cloud([header.as_bytes(), &body].concat());
            }
        }
    }
}

#[test]
fn pcd_padding_may_be_of_any_type() {
    let fields = "FIELDS _ x y _\nSIZE 1 4 4 3\nTYPE F F F F\nCOUNT 1 1 1 2";
    let point = |x: f32| [&[9][..], &x.to_le_bytes(), &2f32.to_le_bytes(), &[9; 6]].concat();
    for file in [
        pcd(fields, 2, "binary", &[point(1.5), point(2.5)].concat()),
        pcd(fields, 2, "ascii", b"9 1.5 2.0 9 9\n9 2.5 2.0 9 9\n"),
    ] {
        let run = Folder::with_input(file).run("cluster in.csv -k 1");
        assert_eq!(run.rows, "x,y,cluster\n1.5,2.0,0\n2.5,2.0,0\n");
    }
}

#[test]
fn points_beyond_the_declared_ones_are_warned_of() {
    let (text, bytes) = (as_text(" ").into_bytes(), as_bytes(f32::to_le_bytes));
    let too_few = [&VERTICES.replace("180", "170"), FACE];
    for file in [
        pcd(FIELDS, 170, "binary", &bytes),
        ply("ascii", &too_few, &[&text, b"3 0 1 2\n"]),
        ply(
            "binary_little_endian",
            &too_few,
            &[&bytes, &[3, 0, 0, 0, 0, 0, 0]],
        ),
    ] {
        let run = Folder::with_input(file).run("cluster in.csv -q");
        run.assert_says("warning: what follows the first 170 points does not match");
    }
}
