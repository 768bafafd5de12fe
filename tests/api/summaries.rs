//! Each cluster's size, exemplar, centroid and box, and each row's strength.

use dhc::{ClusterTable, Config, Contents, Error, ErrorKind, Hooks, Metric, Model, Points, NOISE};
use dhc_testkit::{shapes, with, Data};

use crate::{both_methods, fit, labels_of, told};

const UNTOUCHED: f64 = -77.0;

#[derive(Clone, Debug, PartialEq)]
struct Table {
    sizes: Vec<f64>,
    exemplars: Vec<usize>,
    centroids: Vec<f64>,
    boxes: Vec<f64>,
}

impl Table {
    fn new(clusters: usize, dim: usize) -> Self {
        Self {
            sizes: vec![UNTOUCHED; clusters],
            exemplars: vec![77; clusters],
            centroids: vec![UNTOUCHED; clusters * dim],
            boxes: vec![UNTOUCHED; clusters * 2 * dim],
        }
    }

    fn fill(&mut self, model: &Model<Vec<u8>>, points: Option<Points<'_>>) -> Result<(), Error> {
        let table = ClusterTable {
            sizes: &mut self.sizes,
            exemplars: &mut self.exemplars,
            centroids: &mut self.centroids,
            boxes: &mut self.boxes,
        };
        model.summarize(points, table)
    }

    fn of(model: &Model<Vec<u8>>, points: Points<'_>) -> Self {
        let mut table = Self::new(model.summary().clusters, points.dim());
        table.fill(model, Some(points)).unwrap();
        table
    }

    /// Of all the rows as one cluster.
    fn of_whole(values: &[f64], dim: usize, metric: Metric) -> Self {
        let points = Points::from_f64(values, dim);
        let config = with(told(Config::new(), 1), |config| config.metric = metric);
        Self::of(
            &dhc::fit_owned(points, &config, Hooks::new()).unwrap(),
            points,
        )
    }
}

fn strengths_of(model: &Model<Vec<u8>>) -> Vec<f32> {
    let mut strengths = vec![f32::NAN; model.rows()];
    model.strengths(&mut strengths).unwrap();
    strengths
}

fn noisy_blobs() -> Data {
    let centres = [
        vec![40.0, 5.0, 1.0],
        vec![5.0, 40.0, 9.0],
        vec![-30.0, -30.0, 20.0],
    ];
    let mut data = shapes::with_background(2, shapes::blobs_at(1, 600, &centres, 1.0), 30, 60.0);
    data.push(&[f32::NAN, 0.0, 0.0], NOISE);
    data
}

fn with_noise(base: Config) -> Config {
    with(base, |config| {
        (config.noise, config.skip_invalid_rows) = (true, true)
    })
}

#[test]
fn the_table_is_that_of_the_labelled_rows_under_every_flat_metric() {
    use Metric::*;
    let data = noisy_blobs();
    let weights: Vec<f32> = (0..data.rows()).map(|row| (row % 4) as f32 / 2.0).collect();
    let points = data.points().with_weights(&weights);
    for method in both_methods() {
        for metric in [Euclidean, Standardized, Mahalanobis, Cosine] {
            let config = with(with_noise(method), |config| config.metric = metric);
            let model = dhc::fit_owned(points, &config, Hooks::new()).unwrap();
            let (table, labels) = (Table::of(&model, points), labels_of(&model));
            assert!(table.sizes.len() >= 3 && model.summary().noise_rows > 1);
            for (cluster, &size) in table.sizes.iter().enumerate() {
                let is_member = |&row: &usize| labels[row] == cluster as i32 && weights[row] > 0.0;
                let rows = (0..data.rows()).filter(is_member);
                let weights = rows.clone().map(|row| f64::from(weights[row]));
                assert_eq!(size, weights.clone().sum::<f64>());
                assert!(is_member(&table.exemplars[cluster]));
                for column in 0..3 {
                    let values = rows.clone().map(|row| f64::from(data.row(row)[column]));
                    let sum: f64 = values
                        .clone()
                        .zip(weights.clone())
                        .map(|(x, w)| x * w)
                        .sum();
                    assert!((table.centroids[3 * cluster + column] - sum / size).abs() < 1e-9);
                    let bounds = &table.boxes[6 * cluster + column..];
                    assert_eq!(Some(bounds[0]), values.clone().reduce(f64::min));
                    assert_eq!(Some(bounds[3]), values.reduce(f64::max));
                }
            }
        }
    }
}

#[test]
fn the_exemplar_is_the_strong_row_nearest_to_the_centre() {
    // The stray in the middle of the ring is the nearest of all, and must not be chosen.
    let mut data = shapes::noisy_ring(3, 500);
    data.push(&[0.0, 0.0], 0);
    let model = fit(&data, &told(Config::new(), 1));
    let (table, strengths) = (Table::of(&model, data.points()), strengths_of(&model));
    let distance = |row: usize| {
        let offset = |column: usize| f64::from(data.row(row)[column]) - table.centroids[column];
        offset(0).hypot(offset(1))
    };
    let nearest = |least_strength: f32| {
        let rows = (0..data.rows()).filter(|&row| strengths[row] >= least_strength);
        rows.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            .unwrap()
    };
    assert_eq!(nearest(0.0), 500);
    assert_eq!(table.exemplars, [nearest(1.0)]);
    assert_ne!(table.exemplars, [500]);
}

#[test]
fn the_exemplar_does_not_depend_on_the_order_of_the_rows() {
    let data = shapes::lattices(8);
    let exemplars = |data: &Data| {
        let table = Table::of(&fit(data, &Config::new()), data.points());
        let mut rows: Vec<_> = table
            .exemplars
            .iter()
            .map(|&row| data.row(row).to_vec())
            .collect();
        rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
        rows
    };
    let shuffled = data.select(shapes::permutation(1, data.rows()));
    assert_eq!(exemplars(&data), exemplars(&shuffled));
}

#[test]
fn doubles_keep_their_digits_and_cannot_overflow() {
    let values = [6e6 + 0.001, 0.1, 6e6 + 0.002, 0.1, 6e6 + 0.006, 0.1];
    let table = Table::of_whole(&values, 2, Metric::Euclidean);
    assert!((table.centroids[0] - (6e6 + 0.003)).abs() < 1e-8);
    assert_eq!(table.centroids[1], 0.1);
    assert_eq!(table.boxes, [6e6 + 0.001, 0.1, 6e6 + 0.006, 0.1]);

    let huge = Table::of_whole(&[1.0e308, 1.2e308, 1.7e308], 1, Metric::Euclidean);
    assert!((huge.centroids[0] / 1.3e308 - 1.0).abs() < 1e-12);
}

#[test]
fn centroids_and_boxes_are_right_on_the_globe() {
    let check = |places: &[f64], centroid: [f64; 2], bounds: [f64; 4]| {
        let table = Table::of_whole(places, 2, Metric::Haversine);
        let error = |axis: usize| (table.centroids[axis] - centroid[axis]).abs();
        assert!(error(0) < 1e-3 && error(1) < 1e-3, "{table:?}");
        assert_eq!(table.boxes, bounds);
    };
    let square = |west, east| [-1.0, west, -1.0, east, 1.0, west, 1.0, east];
    check(&square(10.0, 14.0), [0.0, 12.0], [-1.0, 10.0, 1.0, 14.0]);
    check(
        &square(179.0, -177.0),
        [0.0, -179.0],
        [-1.0, 179.0, 1.0, -177.0],
    );
    check(
        &square(200.0, 204.0),
        [0.0, 202.0],
        [-1.0, 200.0, 1.0, 204.0],
    );
    check(&square(357.0, 1.0), [0.0, 359.0], [-1.0, 357.0, 1.0, 1.0]);
    // The great circle between two places bends towards the pole: tan(latitude) = tan 60° / cos 45°.
    check(
        &[60.0, 0.0, 60.0, 90.0],
        [67.7923, 45.0],
        [60.0, 0.0, 60.0, 90.0],
    );

    let around_the_pole = [89.0, -135.0, 89.0, -45.0, 89.0, 45.0, 89.0, 135.0];
    let table = Table::of_whole(&around_the_pole, 2, Metric::Haversine);
    assert!(table.centroids[0] > 89.9999);

    // Longer than half the equator, and heavy at its eastern end.
    let longitudes = (-100..170)
        .map(f64::from)
        .chain((0..900).map(|i| 160.0 + f64::from(i) / 100.0));
    let band: Vec<f64> = longitudes.flat_map(|longitude| [0.0, longitude]).collect();
    assert_eq!(
        Table::of_whole(&band, 2, Metric::Haversine).boxes,
        [0.0, -100.0, 0.0, 169.0]
    );
}

#[test]
fn without_points_there_are_counts_and_the_densest_rows() {
    let data = shapes::separated_blobs(4, 300, 3);
    let model = fit(&data, &told(Config::new(), 3));
    let mut table = Table::new(3, 0);
    table.fill(&model, None).unwrap();
    assert_eq!(table.sizes, [100.0; 3]);
    let mut scores = vec![0.0; 300];
    model.outlier_scores(&mut scores).unwrap();
    for (cluster, &exemplar) in table.exemplars.iter().enumerate() {
        let least = scores[cluster..]
            .iter()
            .step_by(3)
            .copied()
            .reduce(f32::min);
        assert_eq!((exemplar % 3, Some(scores[exemplar])), (cluster, least));
    }
}

#[test]
fn spare_room_is_left_alone_and_an_error_writes_nothing() {
    let mut data = shapes::separated_blobs(4, 300, 3);
    let model = fit(&data, &told(Config::new(), 3));
    let mut roomy = Table::new(4, 2);
    roomy.fill(&model, Some(data.points())).unwrap();
    assert_eq!(roomy.boxes[..12], Table::of(&model, data.points()).boxes);
    assert_eq!(
        (roomy.sizes[3], roomy.centroids[6], roomy.boxes[12]),
        (UNTOUCHED, UNTOUCHED, UNTOUCHED)
    );

    let refusal = |model: &Model<Vec<u8>>, points: Points<'_>, mut table: Table| {
        let before = table.clone();
        let error = table.fill(model, Some(points)).unwrap_err();
        assert_eq!(table, before);
        (error.kind(), error.row())
    };
    let shorten: [fn(&mut Table); 4] = [
        |table| table.sizes.truncate(2),
        |table| table.exemplars.truncate(2),
        |table| table.centroids.truncate(5),
        |table| table.boxes.truncate(11),
    ];
    for shorten in shorten {
        let mut table = Table::new(3, 2);
        shorten(&mut table);
        assert_eq!(
            refusal(&model, data.points(), table),
            (ErrorKind::BufferLength, None)
        );
    }
    let of = |points: Points<'_>| refusal(&model, points, Table::new(3, 2));
    assert_eq!(
        of(Points::new(&data.values[2..], 2)),
        (ErrorKind::BufferLength, None)
    );
    assert_eq!(
        of(Points::new(&data.values[..300], 1)),
        (ErrorKind::DimMismatch, None)
    );
    assert_eq!(
        of(data.points().with_weights(&[-1.0; 300])),
        (ErrorKind::BadWeight, Some(0))
    );
    let export = Model::open(model.export_owned(Contents::Prediction).unwrap()).unwrap();
    assert_eq!(
        refusal(&export, data.points(), Table::new(3, 2)).0,
        ErrorKind::NoHierarchy
    );
    data.values[15] = f32::NAN;
    assert_eq!(of(data.points()), (ErrorKind::NonFinite, Some(7)));
}

#[test]
fn strength_falls_with_the_outlier_score_and_is_0_for_noise_alone() {
    let stored = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/v1-adaptive-whole.dhc"
    );
    let version_1 = Model::open(std::fs::read(stored).unwrap()).unwrap();
    let fitted = both_methods().map(|method| fit(&noisy_blobs(), &with_noise(method)));
    for model in fitted.iter().chain([&version_1]) {
        let (strengths, mut scores) = (strengths_of(model), vec![0.0; model.rows()]);
        model.outlier_scores(&mut scores).unwrap();
        for ((&strength, score), label) in strengths.iter().zip(scores).zip(labels_of(model)) {
            assert_eq!(strength == 0.0, label == NOISE);
            assert!(label == NOISE || (strength - score.recip().min(1.0)).abs() < 1e-4);
        }
        assert!(strengths.contains(&0.0) && strengths.contains(&1.0));
        assert!(strengths
            .iter()
            .any(|strength| (0.1..0.9).contains(strength)));
    }
}

#[test]
fn a_lone_point_is_a_full_member_of_its_cluster() {
    let points = Points::new(&[3.0, 4.0, 3.0, 4.0], 2);
    let model = dhc::fit_owned(points, &Config::new(), Hooks::new()).unwrap();
    assert_eq!(strengths_of(&model), [1.0, 1.0]);
    let table = Table::of(&model, points);
    assert_eq!(
        (table.sizes, table.exemplars, table.centroids),
        (vec![2.0], vec![0], vec![3.0, 4.0])
    );
}
