//! NMI, ARI, FMI and purity.

use dhc::metrics::{score, score_owned, scratch_size};
use dhc::ErrorKind;

#[test]
fn agree_with_scikit_learn() {
    // Purity, which scikit-learn lacks, is counted from the labels.
    let cases: [(&[i32], &[i32], [f64; 4]); 7] = [
        (
            &[0, 0, 0, 1, 1, 1, 2, 2, 2, 2],
            &[5, 5, -1, -1, -1, 9, 9, 9, 9, 5],
            [0.442_701_283_346_05, 9.0 / 44.0, 5.0 / 12.0, 0.7],
        ),
        (&[0, 0, 1, 1], &[0, 1, 0, 1], [0.0, -0.5, 0.0, 0.5]),
        (&[0, 0, 0, 0], &[0, 1, 2, 3], [0.0, 0.0, 0.0, 1.0]),
        (&[0, 1, 2, 3], &[0, 0, 0, 0], [0.0, 0.0, 0.0, 0.25]),
        (&[0, 1, 2], &[2, 1, 0], [1.0, 1.0, 0.0, 1.0]),
        (&[3, 3], &[i32::MIN, i32::MIN], [1.0; 4]),
        (&[], &[], [1.0, 1.0, 0.0, 1.0]),
    ];
    for (truth, found, expected) in cases {
        let scores = score_owned(truth, found).unwrap();
        let found = [scores.nmi, scores.ari, scores.fmi, scores.purity];
        assert!(
            found
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() < 1e-12),
            "{truth:?}: {scores:?}"
        );
    }
}

#[test]
fn bad_arguments() {
    let scratch = &mut vec![0; scratch_size(2).unwrap()];
    assert_eq!(
        score(&[0, 1], &[0], scratch).unwrap_err().kind(),
        ErrorKind::BufferLength
    );
    assert_eq!(
        score(&[0, 1], &[0, 1], &mut scratch[1..])
            .unwrap_err()
            .kind(),
        ErrorKind::ScratchTooSmall
    );
    assert_eq!(
        scratch_size(usize::MAX / 4).unwrap_err().kind(),
        ErrorKind::SizeOverflow
    );
}
