use crate::support::*;

#[test]
fn a_class_written_as_numbers_is_not_a_coordinate() {
    let header = "% Three discs\n@RELATION discs\n@attribute x REAL\n@attribute y numeric\n\
                  @attribute class {0,1000}\n\n@data";
    let text = table(header, |i, [x, y]| format!("{x},{y},{}", i % 2 * 1000));
    let folder = Folder::with_input(text);
    let run = folder.run("cluster in.csv");
    assert_eq!(run.labels(), group_labels());
    run.assert_says("read      180 rows, ARFF\nused      x, y\ncarried   class\n");
    folder
        .run("cluster in.csv --truth class")
        .assert_says("NMI 0.0000");
}

const HEADER: &str = "@relation 'a b'\r\n@attribute 'it\\'s x' integer [0,9]\r\n\
                      @attribute\tkind{'c d', e}\r\n@attribute note string\r\n@data\r\n";

#[test]
fn each_way_of_writing_a_row_becomes_csv() {
    let rows = "1, e, 'a, \"b\"' % remark\n% comment\n2\t'c d'\t?\n3,c d,50\n\
                {0 4, 2 \"=f\"}\n{1 e}\n";
    let run = Folder::with_input(HEADER.to_owned() + rows).run("cluster in.csv -k 1");
    let expected = "it's x,kind,note,cluster\n1,e,\"a, \"\"b\"\"\",0\n2,c d,?,0\n3,c d,50,0\n\
                    4,c d,'=f,0\n0,e,?,0\n";
    assert_eq!(run.rows, expected);
}

#[test]
fn a_bad_row_is_named_by_its_line() {
    for (row, message) in [
        ("?,e,a", "line 8, column 1 (it's x): \"?\" is missing"),
        (
            "1,e",
            "line 8: the row has 2 values but the header declares 3",
        ),
        ("1,e,'a", "line 8: a quote is not closed"),
        ("1,e,a,{5}", "line 8: the row ends in a weight"),
        ("{3 1}", "line 8: \"3\" is not the index of an attribute"),
        ("{0 1", "line 8: the brace is not closed"),
    ] {
        let folder = Folder::with_input(format!("{HEADER}1,e,a\n\n{row}\n"));
        folder.assert_refuses("cluster in.csv", message);
    }
    let folder = Folder::with_input("@relation r\n@attribute bag relational\n");
    folder.assert_refuses("cluster in.csv", "line 2: attribute \"bag\" has the type");
}
