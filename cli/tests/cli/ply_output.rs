//! Point clouds for a viewer.

use std::fs;

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, Property};

use crate::support::*;

/// The vertices that a run writes. The library's reader of values is not the program's own.
fn vertices(folder: &Folder, flags: &str) -> Vec<DefaultElement> {
    folder.run(&format!("cluster in.csv -k 1 -o out.ply {flags}"));
    let file = fs::read(folder.path("out.ply")).unwrap();
    let cloud = Parser::<DefaultElement>::new().read_ply(&mut &file[..]);
    cloud.unwrap().payload["vertex"].clone()
}

#[test]
fn ply_output_has_a_colour_and_a_label_for_each_point() {
    let text = "name,east,north,red\na,5400000.01,0.1,7\nb,5400000.02,0.2,\n";
    let folder = Folder::with_input(text);
    let run = folder.run("cluster in.csv -k 2 -c east,north -o out.ply");
    run.assert_says("PLY holds only numbers, so it leaves out name");
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 2\nproperty double x\n\
                  property double y\nproperty double z\nproperty float original_red\n\
                  property uchar red\nproperty uchar green\nproperty uchar blue\n\
                  property int cluster\nend_header\n";
    assert!(fs::read(folder.path("out.ply"))
        .unwrap()
        .starts_with(header.as_bytes()));
    let expected = "x,y,z,original_red,red,green,blue,cluster,cluster_2\n\
                    5400000.01,0.1,0.0,7.0,31,119,180,0,0\n5400000.02,0.2,0.0,NaN,255,127,14,1,0\n";
    assert_eq!(folder.run("cluster out.ply -k 1").rows, expected);

    folder.write("in.csv", "1,2,3,4.5\n");
    folder.assert_refuses("cluster in.csv -o wide.ply", "a PLY file needs positions");
}

#[test]
fn a_float_is_written_only_where_it_keeps_the_value() {
    use Property::{Double, Float};
    for (cell, expected) in [
        ("0.1", Float(0.1)),
        ("-1234.567", Float(-1234.567)),
        ("1700003584", Float(1_700_003_584.0)),
        ("-inf", Float(f32::NEG_INFINITY)),
        ("1700003600", Double(1_700_003_600.0)),
        ("1234567.1", Double(1_234_567.1)),
        ("0.123456789", Double(0.123_456_789)),
        ("1e20", Double(1e20)),
        ("1e-50", Double(1e-50)),
        ("1e300", Double(1e300)),
    ] {
        let folder = Folder::with_input(format!("x,y,value\n0,0,1\n0,1,{cell}\n"));
        assert_eq!(vertices(&folder, "-c x,y")[1]["value"], expected);
    }
}

#[test]
fn the_floats_of_a_binary_file_stay_as_they_are() {
    let header = b"FIELDS x y t\nSIZE 4 8 4\nPOINTS 1\nDATA binary\n";
    let (float, double) = (
        1_700_003_584f32.to_le_bytes(),
        5_400_000.01f64.to_le_bytes(),
    );
    let folder = Folder::with_input([&header[..], &float, &double, &float].concat());
    let vertex = &vertices(&folder, "-q")[0];
    assert_eq!(vertex["x"], Property::Double(1_700_003_584.0));
    assert_eq!(vertex["t"], Property::Float(1_700_003_584.0));
}

#[test]
fn a_value_that_ply_cannot_hold_is_warned_of() {
    for (cell, written) in [
        ("1700003600000000001", "1700003600000000000"),
        ("late", "NaN"),
    ] {
        let folder = Folder::with_input(format!("x,y,t\n0,0,1\n1,0,NA\n0,1,{cell}\n"));
        let run = folder.run("cluster in.csv -c x,y -o out.ply -q");
        run.assert_says(&format!(
            "line 4, column 3 (t): PLY cannot hold \"{cell}\", so it is written as {written};"
        ));
    }
}

#[test]
fn normals_get_the_names_that_viewers_know() {
    for names in ["normal_z,normal_y,normal_x", "Nz,Ny,Nx", "nz,ny,nx"] {
        let folder = Folder::with_input(format!("x,y,z,{names}\n1,2,3,0,0.6,0.123456789\n"));
        let vertex = &vertices(&folder, "-c x,y,z")[0];
        let normal = ["nx", "ny", "nz"].map(|name| vertex[name].clone());
        assert_eq!(normal, [0.123_456_789, 0.6, 0.0].map(Property::Double));
        assert_eq!(vertex.len(), 10);
    }
}
