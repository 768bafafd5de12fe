//! Opens the input as a model, as it is and with its checksum repaired, and uses what opens.
#![no_main]

use std::path::Path;

use dhc::ffi::{dhc_config, dhc_status};
use dhc::{Config, Contents, ErrorKind, Hooks, Known, Metric, NeighborGraph, Points};
use dhc_fuzz::choices::{stretch, Choices};
use dhc_fuzz::clusters::{summarize, track};
use dhc_fuzz::model::Model;
use dhc_fuzz::rows::Rows;
use dhc_fuzz::{blank, repaired, settings};

libfuzzer_sys::fuzz_target!(init: write_seeds(), |bytes: &[u8]| {
    if let Err(status) = Model::open(bytes, 0) {
        assert_refusal(status);
    }
    if bytes.len() >= 12 {
        // The checksum is about to be replaced, so its bytes are free to steer the calls.
        let steering = stretch(u32::from_le_bytes(Choices(&bytes[8..]).bytes()), 48);
        let choices = &mut Choices(&steering);
        match Model::open(&repaired(bytes), choices.below(8)) {
            Ok(model) => exercise(model, choices),
            Err(status) => assert_refusal(status),
        }
    }
});

fn assert_refusal(status: dhc_status) {
    assert!([ErrorKind::BadModel as i32, ErrorKind::ModelVersion as i32].contains(&status));
}

fn exercise(mut model: Model, choices: &mut Choices<'_>) {
    let mut config = blank!(dhc_config);
    settings::choose_cut(&mut config, choices);
    // A model without points can claim any width.
    let dim = model.view().dim.clamp(1, 64);
    let max_move = settings::distance(choices);
    let mut rows = Rows::new(dim, choices);
    rows.weights = None;
    // They stand in for the fitted rows, which a forger need not have.
    let mut fitted = rows.clone();
    let stand_ins = rows.values.iter().cloned().chain([vec![1.0; dim]]).cycle();
    fitted.values = stand_ins.take(model.view().n.min(1000)).collect();
    let fitted = fitted.lay_out(0, 0);
    rows.values.truncate(12);
    let queries = rows.lay_out(0, 0);
    let read = |model: &Model| {
        let copy = model.copy(Contents::Prediction);
        assert_eq!(model.known_labels(), copy.known_labels());
        for far in 0..2 {
            // SAFETY: the layout is alive.
            let [own, copied] =
                [model, &copy].map(|model| unsafe { model.predict(&queries.points, far) });
            assert_eq!(own, copied);
        }
        if model.has_hierarchy() {
            assert!(model.copy(Contents::Everything).bytes() == model.bytes());
            model.labels();
            model.subclusters();
            model.outlier_scores();
            model.strengths();
            model.merges();
            model.questions();
            let _ = model.suggest(None);
            // SAFETY: the layout is alive.
            unsafe {
                summarize(model, None).unwrap();
                let _ = summarize(model, Some(&fitted.points));
                let _ = track(&copy, model, &fitted.points, max_move);
            }
        }
    };
    read(&model);
    if model.cut(&config).is_ok() {
        read(&model);
    }
}

/// Puts real models in the corpus before the fuzzer reads it.
fn write_seeds() {
    use Metric::*;
    for mut config in [Config::new(), Config::paper()] {
        let method = config.method;
        let next_rows: Vec<i32> = (0..120)
            .map(|entry| (entry / 4 + 3 * (entry % 4)) % 30)
            .collect();
        let graph = NeighborGraph::new(&next_rows, &[1.0; 120], 4);
        let fitted = dhc::fit_graph_owned(graph, &config, Hooks::new()).unwrap();
        write_seed(&format!("{method:?}-graph"), fitted.as_bytes());

        let values = groups(70, 2);
        let labels = Vec::from_iter((0..70).map(|row| if row < 5 { row } else { -1 }));
        let known = Known::new().with_labels(&labels).with_must_link(&[[8, 9]]);
        let points = Points::new(&values, 2).with_known(&known);
        let fitted = dhc::fit_owned(points, &config, Hooks::new()).unwrap();
        write_seed(&format!("{method:?}-taught"), fitted.as_bytes());

        for (index, limits) in [(2.0, 2.0, 0), (1.0, 4.0, 0), (0.0, 0.0, 10)]
            .into_iter()
            .enumerate()
        {
            let mut config = config;
            (
                config.join_distance,
                config.split_distance,
                config.max_cluster_size,
            ) = limits;
            let fitted = dhc::fit_owned(Points::new(&values, 2), &config, Hooks::new()).unwrap();
            write_seed(&format!("{method:?}-limits-{index}"), fitted.as_bytes());
        }

        for metric in [Euclidean, Standardized, Mahalanobis, Cosine, Haversine] {
            for (rows, dim) in [(0, 2), (1, 1), (5, 3), (70, 2), (36, 9)] {
                let dim = if metric == Haversine { 2 } else { dim };
                let values = groups(rows, dim);
                (config.metric, config.noise, config.skip_invalid_rows) = (metric, dim == 2, true);
                let fitted =
                    dhc::fit_owned(Points::new(&values, dim), &config, Hooks::new()).unwrap();
                write_seed(&format!("{method:?}-{metric:?}-{rows}"), fitted.as_bytes());
            }
        }
    }
    let (mut linked, values) = (Config::new(), groups(40, 2));
    linked.mean_distance = 9.0;
    let fitted = dhc::fit_owned(Points::new(&values, 2), &linked, Hooks::new()).unwrap();
    write_seed("linked", fitted.as_bytes());
    // A fit writes only the newest version.
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures");
    for path in fixtures
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.extension().is_some_and(|extension| extension == "dhc") {
            let name = path.file_stem().unwrap().to_str().unwrap();
            write_seed(name, &std::fs::read(&path).unwrap());
        }
    }
}

fn groups(rows: usize, dim: usize) -> Vec<f32> {
    let noise = stretch(7, rows * dim);
    let place = |index: usize| (index / dim % 3 * 30) as f32 + f32::from(noise[index]) / 32.0;
    (0..rows * dim).map(place).collect()
}

fn write_seed(name: &str, bytes: &[u8]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/model_reader");
    std::fs::create_dir_all(&folder).unwrap();
    let whole = Model::open(bytes, 0).unwrap();
    for model in [whole.copy(Contents::Prediction), whole] {
        assert!(
            repaired(model.bytes()) == model.bytes(),
            "the checksum has changed"
        );
        let path = folder.join(format!("{name}-{}", model.view().contents));
        std::fs::write(path, model.bytes()).unwrap();
    }
}
