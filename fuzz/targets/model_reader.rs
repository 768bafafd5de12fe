//! Opens the input as a model, as it is and with its checksum repaired, and uses what opens.
#![no_main]

use std::path::Path;

use dhc::ffi::{dhc_config, dhc_status};
use dhc::{Config, Contents, ErrorKind, Metric, Points};
use dhc_fuzz::choices::{stretch, Choices};
use dhc_fuzz::model::Model;
use dhc_fuzz::rows::Rows;
use dhc_fuzz::{blank, settings};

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

/// Written from `docs/model-format.md`, as anyone who forges a model would.
fn repaired(bytes: &[u8]) -> Vec<u8> {
    let mut checksum = u32::from_le_bytes(*b"DHCM");
    for word in bytes[12..].chunks_exact(4) {
        checksum ^= u32::from_le_bytes(word.try_into().unwrap());
        checksum = checksum.wrapping_mul(0x9E37_79B1).rotate_left(13);
    }
    [&bytes[..8], &checksum.to_le_bytes(), &bytes[12..]].concat()
}

fn exercise(mut model: Model, choices: &mut Choices<'_>) {
    let mut config = blank!(dhc_config);
    settings::choose_cut(&mut config, choices);
    // A model without points can claim any width.
    let mut rows = Rows::new(model.view().dim.min(64), choices);
    rows.values.truncate(12);
    rows.weights = None;
    let queries = rows.lay_out(0, 0);
    let read = |model: &Model| {
        let copy = model.copy(Contents::Prediction);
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
            model.merges();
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
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/model_reader");
    std::fs::create_dir_all(&folder).unwrap();
    for mut config in [Config::new(), Config::paper()] {
        for metric in [Euclidean, Standardized, Mahalanobis, Cosine, Haversine] {
            for (rows, dim) in [(0, 2), (1, 1), (5, 3), (70, 2), (36, 9)] {
                let dim = if metric == Haversine { 2 } else { dim };
                let noise = stretch(7, rows * dim);
                let place =
                    |index: usize| (index / dim % 3 * 30) as f32 + f32::from(noise[index]) / 32.0;
                let values: Vec<f32> = (0..rows * dim).map(place).collect();
                (config.metric, config.noise, config.skip_invalid_rows) = (metric, dim == 2, true);
                let fitted =
                    dhc::fit_owned(Points::new(&values, dim), &config, dhc::Hooks::new()).unwrap();
                let whole = Model::open(fitted.as_bytes(), 0).unwrap();
                for model in [whole.copy(Contents::Prediction), whole] {
                    assert!(
                        repaired(model.bytes()) == model.bytes(),
                        "the checksum has changed"
                    );
                    let name = format!(
                        "{:?}-{metric:?}-{rows}-{}",
                        config.method,
                        model.view().contents
                    );
                    std::fs::write(folder.join(name), model.bytes()).unwrap();
                }
            }
        }
    }
}
