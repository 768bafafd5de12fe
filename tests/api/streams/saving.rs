//! Saved streams.

use dhc::{Config, ErrorKind, Model, Stream};
use dhc_testkit::streams::{self, fitted_ids, try_fit, Owned};
use dhc_testkit::{ari, shapes};

use super::{saved, total_weight, under, METRICS};

const RELEASED_MODEL: &[u8] = include_bytes!("../../fixtures/v2-background-prediction.dhc");

fn load(bytes: &[u8]) -> Result<Owned, dhc::Error> {
    Stream::load(vec![u64::MAX; dhc::saved_stream_words(bytes)?], bytes)
}

/// Version 1, written from `docs/model-format.md` alone. Never change what it writes.
struct Written {
    flags: u32,
    rows: [f64; 4],
    weights: [f64; 2],
    kinds: [u8; 8],
    ids: Vec<i64>,
    next_id: i64,
    model: &'static [u8],
}

impl Written {
    fn new() -> Self {
        let clusters = Model::open(RELEASED_MODEL).unwrap().summary().clusters as i64;
        Self {
            flags: 1,
            rows: [1.5, -2.0, 7.0, 0.25],
            weights: [8.0, 3.0],
            kinds: [1, 0, 0, 0, 0, 0, 0, 0],
            ids: (0..clusters).map(|label| 90 - label).collect(),
            next_id: 1 << 40,
            model: RELEASED_MODEL,
        }
    }

    fn bytes(&self) -> Vec<u8> {
        let (half_life, clock) = (50, 1 << 33);
        let mut body = [self.flags, 0, 2, 512, 2].map(u32::to_le_bytes).concat();
        body.extend(
            [half_life, clock, self.next_id, self.model.len() as i64]
                .map(i64::to_le_bytes)
                .concat(),
        );
        body.extend([self.ids.len() as u32, 0].map(u32::to_le_bytes).concat());
        body.extend(
            self.rows
                .iter()
                .chain(&self.weights)
                .flat_map(|value| value.to_le_bytes()),
        );
        body.extend(
            [clock - 100, clock]
                .iter()
                .chain(&self.ids)
                .flat_map(|value| value.to_le_bytes()),
        );
        body.extend(self.kinds.iter().chain(self.model));
        let words = body
            .chunks(4)
            .map(|word| u32::from_le_bytes(word.try_into().unwrap()));
        let checksum = words.fold(u32::from_le_bytes(*b"DHCM"), |state, word| {
            (state ^ word).wrapping_mul(0x9E37_79B1).rotate_left(13)
        });
        [&b"DHCS\x01\0\0\0"[..], &checksum.to_le_bytes(), &body].concat()
    }
}

#[test]
fn the_format_is_as_documented() {
    let written = Written::new();
    let mut stream = load(&written.bytes()).unwrap();
    // Version 2 has scatters in place of the kinds.
    let (mut expected, again) = (written.bytes(), saved(&stream));
    let kinds = expected.len() - RELEASED_MODEL.len() - 8;
    expected[kinds..][..4].copy_from_slice(&f32::MIN_POSITIVE.to_le_bytes());
    assert!(again[4] == 2 && again[12..] == expected[12..]);
    assert!(saved(&load(&again).unwrap()) == again);
    assert_eq!(
        (stream.capacity(), stream.dim(), stream.half_life()),
        (512, 2, 50)
    );
    assert_eq!((stream.rows(), stream.next_id()), (1 << 33, 1 << 40));
    assert!(stream.skips_invalid_rows() && stream.ids() == written.ids);
    assert!(stream.model().unwrap().as_bytes() == RELEASED_MODEL);
    assert_eq!(stream.points(), (&written.rows[..], &[2.0, 3.0][..]));
    assert_eq!(try_fit(&mut stream, &Config::new()).unwrap().rows(), 2);
}

/// The library wrote it after 3,000 rows of three unit Gaussians. The file never changes.
#[test]
fn a_stored_stream_of_version_1_goes_on() {
    let mut stream = load(include_bytes!("../../fixtures/v1-three-blobs.dhcs")).unwrap();
    assert_eq!((stream.capacity(), stream.dim()), (128, 2));
    assert_eq!((stream.rows(), stream.half_life()), (3000, 5000));
    assert_eq!(total_weight(&mut stream).round(), 2455.0);

    let centres = [[0.0, 0.0], [20.0, 0.0], [0.0, 20.0], [20.0, 20.0]].map(Vec::from);
    let added = shapes::blobs_at(1, 1000, &centres[3..], 1.0);
    stream.add(added.points()).unwrap();
    let asked = shapes::blobs_at(2, 400, &centres, 1.0);
    let ids = fitted_ids(&mut stream, &Config::new(), &asked);
    assert_eq!(ari(&asked.truth, &ids), 1.0);
}

#[test]
fn unsound_contents_are_refused_despite_their_checksum() {
    let flaws: [fn(&mut Written); 11] = [
        |it| it.flags = 2,
        |it| it.rows[3] = f64::NAN,
        |it| it.weights[0] = 0.0,
        |it| it.weights[1] = f64::INFINITY,
        |it| it.kinds[1] = 2,
        |it| it.kinds[7] = 1,
        |it| it.ids[1] = it.ids[0],
        |it| it.ids.push(0),
        |it| it.next_id = 90,
        |it| it.model = &[],
        |it| it.model = &RELEASED_MODEL[4..],
    ];
    for (index, flaw) in flaws.into_iter().enumerate() {
        let mut written = Written::new();
        flaw(&mut written);
        let error = load(&written.bytes()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadStream, "flaw {index}");
    }
}

#[test]
fn every_truncation_and_changed_byte_is_refused() {
    let mut bytes = Written::new().bytes();
    for index in 0..bytes.len() {
        assert_eq!(
            load(&bytes[..index]).unwrap_err().kind(),
            ErrorKind::BadStream
        );
        bytes[index] ^= 0x10;
        let expected =
            [ErrorKind::BadStream, ErrorKind::StreamVersion][usize::from(index / 4 == 1)];
        assert_eq!(load(&bytes).unwrap_err().kind(), expected, "byte {index}");
        bytes[index] ^= 0x10;
    }
    bytes.push(0);
    assert_eq!(load(&bytes).unwrap_err().kind(), ErrorKind::BadStream);
}

#[test]
fn a_stream_that_is_saved_and_loaded_at_each_step_is_the_same() {
    for (metric, half_life) in METRICS.into_iter().zip([400, 0, 900]) {
        let config = under(metric);
        let mut stream = streams::start(128, 2, half_life, &config);
        let mut copy = stream.clone();
        for step in 0..8 {
            copy = load(&saved(&copy)).unwrap();
            for stream in [&mut stream, &mut copy] {
                stream
                    .add(shapes::separated_blobs(step, 333, 1 + step as usize).points())
                    .unwrap();
                if step % 3 == 1 {
                    try_fit(stream, &config).unwrap();
                }
            }
            assert!(saved(&copy) == saved(&stream), "{metric:?}, step {step}");
        }
    }
}
