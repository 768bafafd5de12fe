use crate::support::*;

#[test]
fn each_cluster_is_described_under_the_users_column_names() {
    let text = "name;\"=a,b\";y;w\np;0;1;1\nq;1;1;2\nr;2;1;1\ns;50;7;1\nt;51;8;1\nu;52;9;1\n";
    let folder = Folder::with_input(text);
    folder.run("cluster in.csv -k 2 --weights w --cluster-table t.csv");
    let expected = "cluster,size,exemplar_row,\"'=a,b_centroid\",y_centroid,\"'=a,b_min\",y_min,\
                    \"'=a,b_max\",y_max\n0,4,2,1.0,1.0,0.0,1.0,2.0,1.0\n1,3,5,51.0,8.0,50.0,7.0,52.0,9.0\n";
    assert_eq!(folder.read("t.csv"), expected);
}

#[test]
fn membership_strengths_are_the_librarys_and_no_coordinate_of_a_second_run() {
    let points = discs(&CENTRES, GROUP_SIZE);
    let values = dhc::Points::from_f64(points.as_flattened(), 2);
    let model = dhc::fit_owned(values, &dhc::Config::new(), dhc::Hooks::new()).unwrap();
    let mut strengths = [0.0; 180];
    model.strengths(&mut strengths).unwrap();
    let folder = Folder::with_input(table("x,y", |_, [x, y]| format!("{x},{y}")));
    folder.run("cluster in.csv --membership-strengths -o out.csv");
    let expected = table("x,y,cluster,membership_strength", |i, [x, y]| {
        format!("{x},{y},{},{}", i / GROUP_SIZE, strengths[i])
    });
    assert_eq!(folder.read("out.csv"), expected);
    folder
        .run("cluster out.csv")
        .assert_says("used      x, y\n");
}
