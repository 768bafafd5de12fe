use crate::support::*;

#[test]
fn both_methods_write_each_row_back_with_its_group() {
    let expected = table("x,y,cluster", |i, [x, y]| {
        format!("{x:.4},{y:.4},{}", i / GROUP_SIZE)
    });
    let folder = Folder::with_input(clean_table());
    for flags in ["--threads 1", "--threads 3", "--method paper -k 3"] {
        let run = folder.run(&format!("cluster in.csv {flags}"));
        assert_eq!(run.rows, expected, "{flags}");
    }
}

#[test]
fn a_count_joins_the_nearest_groups() {
    let run = Folder::with_input(clean_table()).run("cluster in.csv -k 2");
    let joined: Vec<i32> = group_labels().iter().map(|label| label / 2).collect();
    assert_eq!(run.labels(), joined);
}

#[test]
fn one_row_is_one_cluster() {
    let folder = Folder::with_input("1.5,2\n");
    assert_eq!(folder.run("cluster in.csv --plot p.svg").rows, "1.5,2,0\n");
    folder.assert_refuses("cluster in.csv -k 2", "fewer distinct points");
}

#[test]
fn truth_is_scored_and_not_clustered() {
    // Two classes against three clusters: the figures follow from the table of 60, 60 and 60.
    let class = |i: usize| 1_000_000 * (i / (2 * GROUP_SIZE));
    let text = table("x,y,class", |i, [x, y]| format!("{x},{y},{}", class(i)));
    let run = Folder::with_input(text + "0,0,\n").run("cluster in.csv --truth class");
    run.assert_says("used      x, y\n");
    run.assert_says("NMI 0.7337  ARI 0.5687  FMI 0.7720  purity 1.0000  (without 1 row of");
}

#[test]
fn noise_and_outlier_scores_are_the_librarys() {
    let mut points = discs(&CENTRES, GROUP_SIZE);
    points.extend([[2.5, 0.0], [20.0, -20.0]]);
    let mut config = dhc::Config::new();
    config.noise = true;
    let values = dhc::Points::from_f64(points.as_flattened(), 2);
    let model = dhc::fit_owned(values, &config, dhc::Hooks::new()).unwrap();
    let (mut labels, mut scores) = ([0; 182], [0.0; 182]);
    model.labels(&mut labels).unwrap();
    model.outlier_scores(&mut scores).unwrap();

    let mut input = String::from("x,y\n");
    let mut expected = String::from("x,y,cluster,outlier_score\n");
    for (row, [x, y]) in points.iter().enumerate() {
        input += &format!("{x},{y}\n");
        expected += &format!("{x},{y},{},{}\n", labels[row], scores[row]);
    }
    let run = Folder::with_input(input).run("cluster in.csv --noise --outlier-scores");
    assert_eq!(run.rows, expected);
}

#[test]
fn rows_without_weight_form_no_cluster() {
    let weight = |i: usize| if i < 2 * GROUP_SIZE { 2 } else { 0 };
    let text = table("x,y,w", |i, [x, y]| format!("{x},{y},{}", weight(i)));
    let folder = Folder::with_input(&text);
    let run = folder.run("cluster in.csv --weights w");
    run.assert_says("used      x, y\nweights   w\n");
    run.assert_says("sizes     0: 120, 1: 60\n");
    folder.write("in.csv", text + "1,1,-2\n");
    let message = "line 182, column 3 (w): a weight has to lie between";
    folder.assert_refuses("cluster in.csv --weights w", message);
}

#[test]
fn map_coordinates_keep_their_centimetres() {
    let far = |value: f64| 5_400_000.0 + value / 1000.0;
    let text = table("east,north", |_, [x, y]| format!("{},{}", far(x), far(y)));
    let run = Folder::with_input(text).run("cluster in.csv");
    assert_eq!(run.labels(), group_labels());
}

#[test]
fn haversine_wants_latitude_first() {
    let folder = Folder::with_input(table("lon,lat", |_, [x, y]| format!("{x},{y}")));
    let command = "cluster in.csv --metric haversine";
    folder.assert_refuses(command, "pass --columns 2,1");
    let run = folder.run(&format!("{command} --columns 2,1"));
    assert_eq!(run.labels(), group_labels());
    folder.assert_refuses(&format!("{command} -c lat"), "not 1 column (lat)");
}

#[test]
fn a_row_that_the_library_refuses_is_named_by_its_line() {
    let folder = Folder::with_input("# note\na,b\n1,2\n\n0,0\n95,1\n");
    let zero = "in.csv: line 5: a, b are all zero";
    folder.assert_refuses("cluster in.csv --metric cosine", zero);
    let latitude = "in.csv: line 6: column 1 (a) is not a latitude";
    folder.assert_refuses("cluster in.csv --metric haversine", latitude);
}

#[test]
fn a_second_run_keeps_the_first_labels_and_does_not_cluster_them() {
    let folder = Folder::with_input(clean_table());
    folder.run("cluster in.csv -o first.csv");
    let run = folder.run("cluster first.csv --truth cluster");
    assert!(run.rows.starts_with("x,y,cluster,cluster_2\n"));
    run.assert_says("ARI 1.0000");
    let run = folder.run("cluster first.csv");
    run.assert_says("used      x, y\ncarried   cluster\n");
    run.assert_says("written to column cluster_2");
}

#[test]
fn haversine_finds_its_two_columns_by_name_or_asks() {
    let depth = |i: usize| if i == 7 { "" } else { "500" };
    let rows = |header| table(header, |i, [x, y]| format!("{},{x},{y}", depth(i)));
    let folder = Folder::with_input(rows("depth,Longitude,Latitude"));
    let run = folder.run("cluster in.csv --metric haversine --save-model model");
    run.assert_says("used      Latitude, Longitude\ncarried   depth\n");
    assert_eq!(run.labels(), group_labels());
    assert_eq!(folder.run("predict model in.csv").labels(), group_labels());
    folder.write("in.csv", rows("depth,a,b"));
    let message = "not 3 columns (depth, a, b); choose the two with --columns\n";
    folder.assert_refuses("cluster in.csv --metric haversine", message);
}

#[test]
fn distances_and_a_largest_size_bound_the_clusters() {
    // The second disc is about 38 from the first, and the third about 59.
    let folder = Folder::with_input(clean_table());
    let joined: Vec<i32> = group_labels().iter().map(|label| label / 2).collect();
    let run = folder.run("cluster in.csv --join-distance 45 --split-distance 45");
    assert_eq!(run.labels(), joined);
    let labels = folder.run("cluster in.csv --max-cluster-size 40").labels();
    assert!((0..180).all(|label| labels.iter().filter(|&&l| l == label).count() <= 40));
    let too_few = "--join-distance leaves fewer groups than --clusters";
    folder.assert_refuses("cluster in.csv --join-distance 45 -k 3", too_few);
    let too_many = "--split-distance or --max-cluster-size leaves more groups than --clusters";
    folder.assert_refuses("cluster in.csv --split-distance 45 -k 1", too_many);
}

#[test]
fn too_many_columns_for_mahalanobis_are_refused_by_its_flag() {
    let folder = Folder::with_input("1.5,".repeat(512) + "2\n");
    let message = "--metric mahalanobis takes at most 512 columns, not 513";
    folder.assert_refuses("cluster in.csv --metric mahalanobis", message);
}
