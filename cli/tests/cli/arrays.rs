//! NumPy's .npy files.

use crate::support::*;

fn npy(kind: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\0", &length[..], header.as_bytes(), data].concat()
}

fn rows_of(file: Vec<u8>) -> String {
    Folder::with_input(file).run("cluster in.csv -k 1").rows
}

#[test]
fn every_type_byte_order_and_layout_gives_the_same_table() {
    // The bits of 1, 2, 3 and 6.
    let extended = [0x3fff_8000, 0x4000_8000, 0x4000_c000, 0x4001_c000].map(|v: u128| v << 48);
    let quadruple = [0x3fff_0000, 0x4000_0000, 0x4000_8000, 0x4001_8000].map(|v: u128| v << 96);
    let whole = [1, 2, 3, 6];
    let mut types = vec![
        ('f', 2, [0x3c00, 0x4000, 0x4200, 0x4600]),
        ('f', 4, whole.map(|v| (v as f32).to_bits().into())),
        ('f', 8, whole.map(|v| (v as f64).to_bits().into())),
        ('f', 16, extended),
        ('f', 16, quadruple),
    ];
    types.extend(
        [1, 2, 4, 8]
            .iter()
            .flat_map(|&size| [('i', size, whole), ('u', size, whole)]),
    );
    for (letter, size, [a, b, c, d]) in types {
        for (order, is_fortran) in [('<', false), ('<', true), ('>', false), ('>', true)] {
            let bytes = |bits: u128| match order {
                '<' => bits.to_le_bytes()[..size].to_vec(),
                _ => bits.to_be_bytes()[16 - size..].to_vec(),
            };
            let values = if is_fortran {
                [a, c, d, b, d, a]
            } else {
                [a, b, c, d, d, a]
            };
            let kind = format!("'{order}{letter}{size}'");
            let rows = rows_of(npy(
                &kind,
                is_fortran,
                "(3, 2)",
                &values.map(bytes).concat(),
            ));
            let expected = "x1,x2,cluster\n1,2,0\n3,6,0\n6,1,0\n";
            assert_eq!(rows.replace(".0", ""), expected, "{kind} {is_fortran}");
        }
    }
}

#[test]
fn a_vector_is_one_column_and_records_keep_their_names() {
    assert_eq!(
        rows_of(npy("'|i1'", false, "(2,)", &[255, 7])),
        "x1,cluster\n-1,0\n7,0\n"
    );
    let fields = "[('a', '|u1'), ('', '|V1'), ('b', '>i2', (2,))]";
    let records = npy(fields, false, "(1,)", &[9, 0, 1, 0, 255, 254]);
    assert_eq!(rows_of(records), "a,b_1,b_2,cluster\n9,256,-2,0\n");
    let mut latin_1 = npy("[('#', '|u1')]", false, "(1,)", &[9]);
    latin_1
        .iter_mut()
        .filter(|byte| **byte == b'#')
        .for_each(|byte| *byte = 0xe9);
    assert_eq!(rows_of(latin_1), "é,cluster\n9,0\n");
}

#[test]
fn fields_with_titles_go_by_their_names() {
    let fields =
        r"[(('East, in (m)', 'a'), '|u1', (2,)), ((5, 'b'), [(('It\'s', '\xe9'), '|u1')])]";
    let records = npy(fields, false, "(1,)", &[7, 8, 9]);
    assert_eq!(rows_of(records), "a_1,a_2,é,cluster\n7,8,9,0\n");
}

#[test]
fn headers_from_python_2_are_read() {
    let matrix = npy("'|u1'", false, "(2L, 1L)", &[3, 4]);
    assert_eq!(rows_of(matrix), "x1,cluster\n3,0\n4,0\n");
    let fields = r"[(u'5L', '|u1', (2L,)), ('u\'2L', '|u1')]";
    let records = npy(fields, false, "(1L,)", &[7, 8, 9]);
    assert_eq!(rows_of(records), "5L_1,5L_2,u'2L,cluster\n7,8,9,0\n");
}

#[test]
fn single_precision_values_reach_the_library_unchanged() {
    let points = discs(&CENTRES, GROUP_SIZE);
    let values = Vec::from_iter(points.as_flattened().iter().map(|&v| (v + 9000.0) as f32));
    let data = Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
    let folder = Folder::with_input(gzip(&npy("'<f4'", false, "(180, 2)", &data)));
    let run = folder.run("cluster in.csv --save-model model");
    assert_eq!(run.labels(), group_labels());
    let config = dhc::Config::new();
    let model = dhc::fit_owned(dhc::Points::new(&values, 2), &config, dhc::Hooks::new()).unwrap();
    let expected = model.export_owned(dhc::Contents::Prediction).unwrap();
    assert!(std::fs::read(folder.path("model")).unwrap() == expected);
}

#[test]
fn an_array_that_is_not_a_table_of_numbers_is_explained() {
    let nested = "[".repeat(20_000);
    let not_a_number = [1.0, f32::NAN].map(f32::to_le_bytes).concat();
    for (file, message) in [
        (npy("'|u1'", false, "(1, 2, 2)", &[0; 4]), "shape [1, 2, 2]"),
        (
            npy("'<c8'", false, "(1,)", &[0; 8]),
            "holds complex numbers",
        ),
        (npy("'|O'", false, "(1,)", &[0; 8]), "holds Python objects"),
        (
            npy("'|u1'", false, "(9999999999, 2)", &[0; 5]),
            "9999999999 rows but it holds 2",
        ),
        (
            npy("'|u1'", false, "(1, 2)", &[0; 5]),
            "more follows the array",
        ),
        (npy("'|u1'", false, "(0, 2)", &[]), "has no rows"),
        (npy("'|u1'", false, "(2, 0)", &[]), "has no columns"),
        (
            npy("'|u1'", false, "(0, 100001)", &[]),
            "more than 100000 columns",
        ),
        (npy(&nested, false, "(1,)", &[]), "header is damaged"),
        (
            npy("'<f4'", false, "(2,)", &not_a_number),
            "row 2, column 1 (x1): \"NaN\"",
        ),
    ] {
        Folder::with_input(file).assert_refuses("cluster in.csv", message);
    }
}
