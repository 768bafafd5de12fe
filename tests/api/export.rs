//! Exported models, whole and damaged.

use dhc::{Config, Contents, ErrorKind, FarPoints, Metric, Model};
use dhc_testkit::{shapes, with};

use crate::{fit, labels_of, predict, told};

#[test]
fn an_export_works_in_place_at_any_alignment() {
    let (data, queries) = (shapes::moons(0, 400), shapes::uniform(1, 200, 2));
    let model = fit(
        &data,
        &with(told(Config::new(), 4), |config| config.noise = true),
    );
    for (offset, contents) in (0..8).zip(
        [Contents::Prediction, Contents::Everything]
            .into_iter()
            .cycle(),
    ) {
        let size = model.export_size(contents).unwrap();
        let buffer = &mut vec![0xFF; offset + size][offset..];
        assert_eq!(
            model.export(contents, &mut buffer[1..]).unwrap_err().kind(),
            ErrorKind::BufferLength
        );
        assert_eq!(model.export(contents, buffer), Ok(size));
        let opened = Model::open(&*buffer).unwrap();
        assert_eq!(
            (opened.summary(), opened.contents()),
            (model.summary(), contents)
        );
        assert_eq!(
            predict(&opened, queries.points(), FarPoints::Noise),
            predict(&model, queries.points(), FarPoints::Noise)
        );
    }
}

#[test]
fn only_a_full_export_can_be_cut_again() {
    let data = shapes::moons(2, 400);
    let (model, config) = (fit(&data, &Config::new()), told(Config::new(), 6));
    let mut full = Model::open(model.export_owned(Contents::Everything).unwrap()).unwrap();
    full.cut(&config).unwrap();
    assert_eq!(
        labels_of(&Model::open(full.as_bytes()).unwrap()),
        data.labels(&config)
    );

    let mut small = Model::open(model.export_owned(Contents::Prediction).unwrap()).unwrap();
    assert!(small.as_bytes().len() < full.as_bytes().len());
    let errors = [
        small.cut(&config).err(),
        small.labels(&mut [0; 400]).err(),
        small.merge(0).err(),
        small.export_size(Contents::Everything).err(),
    ];
    assert_eq!(
        errors.map(|error| error.unwrap().kind()),
        [ErrorKind::NoHierarchy; 4]
    );
}

fn small_export() -> Vec<u8> {
    let config = with(told(Config::new(), 3), |config| {
        (config.metric, config.noise) = (Metric::Mahalanobis, true)
    });
    fit(&shapes::moons(3, 40), &config).as_bytes().to_vec()
}

#[test]
fn every_truncation_and_every_flipped_bit_is_an_error() {
    let mut bytes = small_export();
    for len in 0..bytes.len() {
        assert_eq!(
            Model::open(&bytes[..len]).unwrap_err().kind(),
            ErrorKind::BadModel
        );
    }
    for bit in 0..8 * bytes.len() {
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(Model::open(&bytes).is_err(), "bit {bit}");
        bytes[bit / 8] ^= 1 << (bit % 8);
    }
    bytes[4] = 99;
    assert_eq!(
        Model::open(&bytes).unwrap_err().kind(),
        ErrorKind::ModelVersion
    );
}

/// The checksum, as `docs/model-format.md` gives it.
fn reseal(bytes: &mut [u8]) {
    let words = bytes[12..]
        .chunks(4)
        .map(|word| u32::from_le_bytes(word.try_into().unwrap()));
    let checksum = words.fold(
        0x4D43_4844 ^ u32::from(bytes[4].saturating_sub(2)),
        |state: u32, word| (state ^ word).wrapping_mul(0x9E37_79B1).rotate_left(13),
    );
    bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
}

#[test]
fn a_standing_that_no_cut_leaves_is_refused() {
    let model = fit(&shapes::separated_blobs(0, 60, 2), &Config::new());
    let whole = model.export_owned(Contents::Prediction).unwrap();
    // The second word of the last sub-cluster, which has a label and so cannot be dropped.
    let place = whole.len() - 16;
    for (standing, is_valid) in [(0, true), (1, true), (2, false), (3, false), (4, false)] {
        let mut bytes = whole.clone();
        bytes[place] = standing;
        reseal(&mut bytes);
        assert_eq!(Model::open(bytes).is_ok(), is_valid, "{standing}");
    }
}

#[test]
fn bytes_made_to_match_the_checksum_cause_no_panic() {
    let (original, queries) = (small_export(), shapes::moons(4, 10));
    let (mut opened, mut refused) = (0, 0);
    for word in 3..original.len() / 4 {
        for value in [
            0,
            1,
            40,
            0x7F80_0000,
            0x7FC0_0000,
            0x8000_0000,
            u32::MAX - 1,
            u32::MAX,
        ] {
            let mut bytes = original.clone();
            bytes[4 * word..][..4].copy_from_slice(&value.to_le_bytes());
            reseal(&mut bytes);
            let Ok(mut model) = Model::open(bytes) else {
                refused += 1;
                continue;
            };
            opened += 1;
            for config in [Config::new(), told(Config::new(), 2)] {
                let clusters = model.summary().clusters as i32;
                let labels = [
                    labels_of(&model),
                    predict(&model, queries.points(), FarPoints::Noise),
                ]
                .concat();
                assert!(labels.iter().all(|label| (-1..clusters).contains(label)));
                assert_eq!(
                    model.merges().unwrap().count() + 1,
                    model.summary().subclusters
                );
                model.cut(&config).unwrap();
            }
        }
    }
    assert!(opened > 0 && refused > 0);
}
