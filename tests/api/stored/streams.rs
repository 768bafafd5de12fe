//! Streams that release 0.3.0 saved, with a capacity of 128. Their clusters are unit Gaussians.
//!
//! | Name | Its history |
//! |---|---|
//! | `three-blobs` | Past its capacity, with a half-life, and never fitted |
//! | `few-places` | Haversine, with `skip_invalid_rows`. It holds every row, and was fitted. |
//! | `merged-cosine` | Two streams past their capacity, merged and fitted. More rows came after. |
//! | `faded-weighted` | Uneven weights and a half-life. Of three fits with `noise`, the last lost the id 1. More rows came after. |

use dhc::{Config, FarPoints, Model, Stream};
use dhc_testkit::streams::{fitted_ids, Owned};
use dhc_testkit::{shapes, with};

use super::transcript::spelled;
use super::transcript_0_2::{code, digest, predictions, Rows};
use super::transcript_0_3::predicted_strengths;
use super::{assert_as_recorded, read};

type Centres = [[f32; 2]; 3];

/// Each fitted stream, with the centres of its clusters and their ids.
const FITTED: [(&str, Centres, [i32; 3]); 3] = [
    (
        "v1-few-places",
        [[0.0, 0.0], [40.0, 170.0], [-30.0, -90.0]],
        [0, 1, 2],
    ),
    (
        "v1-merged-cosine",
        [[50.0, 0.0], [0.0, 50.0], [-40.0, -40.0]],
        [0, 1, 2],
    ),
    (
        "v1-faded-weighted",
        [[0.0, 0.0], [0.0, 30.0], [30.0, 30.0]],
        [0, 2, 3],
    ),
];

fn load(bytes: &[u8]) -> Owned {
    let words = vec![u64::MAX; dhc::saved_stream_words(bytes).unwrap()];
    Stream::load(words, bytes).unwrap()
}

/// All that it tells without a new fit. Release 0.3.0 ran this to write the `.answers` fixtures.
fn answers(stream: &mut Owned) -> Vec<String> {
    let mut lines = vec![
        format!(
            "{:?}, {} x {}",
            stream.metric(),
            stream.capacity(),
            stream.dim()
        ),
        format!("skips invalid rows: {}", stream.skips_invalid_rows()),
        format!("{} rows, half-life {}", stream.rows(), stream.half_life()),
        format!("ids {:?}, then {}", stream.ids(), stream.next_id()),
    ];
    let (values, weights) = stream.points();
    let total: f64 = weights.iter().copied().map(f64::from).sum();
    lines.extend([
        format!("{} points that weigh {total}", weights.len()),
        format!("points: {}", digest(values.iter().map(|it| it.to_bits()))),
        format!(
            "weights: {}",
            digest(weights.iter().map(|it| it.to_bits().into()))
        ),
    ]);
    let rows = Rows {
        values: values.iter().map(|&value| value as f32).collect(),
        weights: None,
    };
    let model = match stream.model() {
        Ok(model) => Model::open(model.as_bytes().to_vec()).unwrap(),
        Err(error) => return [lines, vec![format!("model: {}", code(error))]].concat(),
    };
    lines.push(format!("{} clusters", model.summary().clusters));
    for far in [FarPoints::Nearest, FarPoints::Noise] {
        let labels = predictions(&model, &rows, far);
        lines.push(format!(
            "{far:?}: {}",
            labels.map_or_else(code, |it| spelled(&it))
        ));
    }
    lines.push(format!(
        "predicted strengths: {}",
        predicted_strengths(&model, &rows)
    ));
    lines
}

#[test]
fn it_keeps_its_answers_even_when_it_is_saved_again() {
    for name in FITTED.map(|it| it.0).into_iter().chain(["v1-three-blobs"]) {
        let mut stream = load(&read(&format!("{name}.dhcs")));
        assert_as_recorded(name, &answers(&mut stream));
        let mut bytes = vec![0; stream.saved_size()];
        stream.save(&mut bytes).unwrap();
        assert_as_recorded(name, &answers(&mut load(&bytes)));
    }
}

#[test]
fn it_goes_on_with_its_ids() {
    for (name, centres, ids) in FITTED {
        let mut stream = load(&read(&format!("{name}.dhcs")));
        let config = with(Config::new(), |config| config.metric = stream.metric());
        let (rows, next_id) = (stream.rows(), stream.next_id());
        let mut all = Vec::from(centres.map(Vec::from));
        all.push(vec![60.0, -60.0]);
        stream
            .add(shapes::blobs_at(9, 400, &all, 1.0).points())
            .unwrap();

        let found = fitted_ids(&mut stream, &config, &shapes::blobs_at(9, 4, &all, 0.0));
        assert_eq!(
            (&found[..3], i64::from(found[3])),
            (&ids[..], next_id),
            "{name}"
        );
        assert_eq!(
            (stream.rows(), stream.next_id()),
            (rows + 400, next_id + 1),
            "{name}"
        );
    }
}
