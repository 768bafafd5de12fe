//! Similarities in a caller's graph, and the distances that look like them.

use dhc::{Config, ErrorKind, Hooks};
use dhc_testkit::{graphs::Found, shapes, with};

const K: usize = 9;

/// Each row's nearest, itself first, after `change` has had the row's number and its entries.
fn changed(change: impl Fn(usize, &mut [i32], &mut [f32])) -> Found {
    let mut found = Found::exact(&shapes::separated_blobs(0, 150, 3), K);
    let rows = (found.indices.chunks_mut(K)).zip(found.distances.chunks_mut(K));
    for (row, (indices, entries)) in rows.enumerate() {
        change(row, indices, entries);
    }
    found
}

fn invert(entries: &mut [f32]) {
    entries.iter_mut().for_each(|it| *it = 1.0 / (1.0 + *it));
}

#[test]
fn similarities_are_refused_and_never_skipped() {
    let graphs = [
        changed(|_, _, entries| invert(entries)),
        // The last of each row is below 0.
        changed(|_, _, entries| {
            invert(entries);
            entries[K - 1] = -0.5;
        }),
        // FAISS pads inner products with the lowest float.
        changed(|row, indices, entries| {
            invert(entries);
            indices[K - row % K..].fill(-1);
            entries[K - row % K..].fill(f32::MIN);
        }),
        // A copy comes before the row itself.
        changed(|_, indices, entries| {
            invert(entries);
            indices.swap(0, 1);
            entries[1] = entries[0];
        }),
        // Among vectors of unequal lengths, only the long ones are their own best match.
        changed(|row, indices, entries| {
            invert(entries);
            indices.swap(0, row % 3);
        }),
    ];
    let model = dhc::fit_graph_owned(changed(|_, _, _| {}).graph(), &Config::new(), Hooks::new());
    let model = model.unwrap();
    let skipping = with(Config::new(), |config| config.skip_invalid_rows = true);
    for found in graphs {
        let errors = [
            dhc::fit_graph_owned(found.graph(), &skipping, Hooks::new()).unwrap_err(),
            (model.suggest_mean_distance_owned(Some(&found.graph()))).unwrap_err(),
        ];
        let expected = (ErrorKind::Similarities, Some(0));
        assert_eq!(errors.map(|it| (it.kind(), it.row())), [expected; 2]);
    }
}

#[test]
fn distances_may_hold_anything_for_the_row_itself_in_any_order() {
    let expected = changed(|_, _, _| {}).labels(&Config::new());
    for own in [1e-3, 1.0, 5.0, 1e9, f32::MAX, f32::INFINITY, f32::NAN] {
        for is_reversed in [false, true] {
            let found = changed(|_, indices, entries| {
                entries[0] = own;
                if is_reversed {
                    indices.reverse();
                    entries.reverse();
                }
            });
            assert_eq!(found.labels(&Config::new()), expected, "{own}");
        }
    }
    let masked_then_farthest_first = changed(|_, indices, entries| {
        entries[0] = 1e9;
        indices[1..].reverse();
        entries[1..].reverse();
    });
    assert_eq!(masked_then_farthest_first.labels(&Config::new()), expected);
}

#[test]
fn rounding_among_copies_shows_nothing() {
    // Farthest first, so the rounding on a few rows' own distances leads.
    let found = changed(|row, indices, entries| match row < 5 {
        true => entries.copy_from_slice(&[2e-7, 1e-7, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]),
        false => {
            indices.reverse();
            entries.reverse();
        }
    });
    assert_eq!(dhc_testkit::count(&found.labels(&Config::new())), 3);
}
