//! Loads the input as a stream, as it is and with its checksums repaired, and uses what loads.
#![no_main]

use std::path::Path;

use dhc::ffi::dhc_status;
use dhc::{Config, ErrorKind, Hooks, Metric, Points};
use dhc_fuzz::choices::{stretch, Choices};
use dhc_fuzz::repaired;
use dhc_fuzz::rows::Rows;
use dhc_fuzz::stream::Stream;

const HEADER: usize = 72;

libfuzzer_sys::fuzz_target!(init: write_seeds(), |bytes: &[u8]| {
    if let Err(status) = Stream::load(bytes, 0) {
        assert_refusal(status);
    }
    if bytes.len() >= HEADER {
        // The checksum is about to be replaced, so its bytes are free to steer the calls.
        let steering = stretch(u32::from_le_bytes(Choices(&bytes[8..]).bytes()), 24);
        let (choices, forged) = (&mut Choices(&steering), with_checksums(bytes));
        match Stream::load(&forged, choices.below(8)) {
            Ok(stream) => {
                assert!(stream.save() == forged);
                exercise(stream, choices);
            }
            Err(status) => assert_refusal(status),
        }
    }
});

fn assert_refusal(status: dhc_status) {
    use ErrorKind::*;
    let refusals = [BadStream, StreamVersion, StreamTooSmall, SizeOverflow];
    assert!(
        refusals.map(|kind| kind as i32).contains(&status),
        "{status}"
    );
}

/// That of the model at the end, and then that of the whole.
fn with_checksums(bytes: &[u8]) -> Vec<u8> {
    let model = u32::from_le_bytes(Choices(&bytes[56..]).bytes()) as usize;
    if !(12..=bytes.len() - HEADER).contains(&model) {
        return repaired(bytes);
    }
    let (front, model) = bytes.split_at(bytes.len() - model);
    repaired(&[front, &repaired(model)].concat())
}

fn exercise(mut stream: Stream, choices: &mut Choices<'_>) {
    if choices.one_in(2) {
        stream.merge(&stream.reloaded(0));
    }
    if choices.one_in(2) {
        let _ = stream.add(&Rows::new(stream.view.dim, choices), [0, 0]);
    }
    // A forger can use up the ids.
    let status = stream.fit(None, 0.0).err();
    assert!(
        status.is_none_or(|status| status == ErrorKind::BadIds as i32),
        "{status:?}"
    );
    stream.reloaded(0);
}

/// Puts real streams in the corpus before the fuzzer reads it.
fn write_seeds() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/stream_reader");
    std::fs::create_dir_all(&folder).unwrap();
    for metric in [Metric::Euclidean, Metric::Cosine, Metric::Haversine] {
        for (rows, half_life, is_fitted) in [
            (0, 0, false),
            (9, 4, true),
            (250, 0, false),
            (600, 90, true),
        ] {
            let mut config = Config::new();
            config.metric = metric;
            let noise = stretch(7, 2 * rows).into_iter().zip(0..);
            let place = |(byte, index): (u8, u16)| {
                f32::from(1 + index / 2 % 3 * 30) + f32::from(byte) / 32.0
            };
            let words = vec![0; dhc::stream_words_bound(128, 3)];
            let mut stream = dhc::Stream::new(words, 128, 2, half_life, &config).unwrap();
            stream
                .add(Points::new(&noise.map(place).collect::<Vec<_>>(), 2))
                .unwrap();
            let mut bytes = vec![0; 1 << 16];
            if is_fitted {
                stream.fit(&config, 0.0, Hooks::new(), &mut bytes).unwrap();
            }
            let size = stream.save(&mut bytes).unwrap();
            assert!(
                with_checksums(&bytes[..size]) == bytes[..size],
                "the checksum has changed"
            );
            std::fs::write(folder.join(format!("{metric:?}-{rows}")), &bytes[..size]).unwrap();
        }
    }
}
