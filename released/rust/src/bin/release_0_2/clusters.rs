//! Summaries, strengths and lasting ids, which need no feature.

use dhc::{ClusterTable, Config, Error, ErrorKind, Model, Points, Tracks};

use crate::{squares_at, ROWS};

type Scratch = [u8; dhc::tight_scratch_bound(ROWS, 2)];

pub fn run() -> Result<(), Error> {
    describe()?;
    track()
}

fn fit<'a>(rows: &[[f32; 2]], scratch: &'a mut Scratch) -> Result<Model<&'a mut [u8]>, Error> {
    dhc::fit(Points::new(rows.as_flattened(), 2), &Config::new(), scratch)
}

fn describe() -> Result<(), Error> {
    let (rows, mut scratch) = (squares_at([0.0, 50.0]), [0; size_of::<Scratch>()]);
    let model = fit(&rows, &mut scratch)?;
    assert_eq!([model.join_distance(), model.split_distance()], [0_f32; 2]);
    let mut strengths = [0_f32; ROWS];
    let () = model.strengths(&mut strengths)?;
    assert!(strengths.iter().all(|&value| value > 0.0 && value <= 1.0));

    let (mut centroids, mut boxes) = ([0_f64; 4], [0_f64; 8]);
    for points in [None, Some(Points::new(rows.as_flattened(), 2))] {
        let (mut sizes, mut exemplars) = ([0_f64; 2], [0_usize; 2]);
        let table = ClusterTable {
            sizes: &mut sizes,
            exemplars: &mut exemplars,
            centroids: &mut centroids,
            boxes: &mut boxes,
        };
        let () = model.summarize(points, table)?;
        assert_eq!((sizes, exemplars.map(|row| row % 2)), ([36.0; 2], [0, 1]));
    }
    assert_eq!(centroids.map(|x| x as f32), [0.625, 0.625, 50.625, 0.625]);
    assert_eq!(boxes, [0.0, 0.0, 1.25, 1.25, 50.0, 0.0, 51.25, 1.25]);
    Ok(())
}

fn track() -> Result<(), Error> {
    const EMPTY: Tracks<[i64; 4]> = Tracks::new([0; 4]);
    let [mut first, mut second] = [[0; size_of::<Scratch>()]; 2];
    let previous = fit(&squares_at([0.0, 50.0]), &mut first)?;
    // The squares come in the other order, and the first has moved by 8.
    let rows = squares_at([50.0, 8.0]);
    let (model, points) = (
        fit(&rows, &mut second)?,
        Points::new(rows.as_flattened(), 2),
    );
    let mut scratch = vec![0_u8; dhc::track_scratch_size(ROWS, 2)?];

    let mut tracks = EMPTY;
    let () = tracks.start(&previous)?;
    assert_eq!((tracks.ids(), tracks.next_id()), (&[0_i64, 1][..], 2_i64));
    let () = tracks.follow(&previous, &model, points, 0.0, &mut scratch)?;
    assert_eq!((tracks.ids(), tracks.next_id()), (&[1, 2][..], 3));

    let mut resumed = Tracks::resume(vec![7, 4, 0], 2, 9)?;
    resumed.follow(&previous, &model, points, 12.0, &mut scratch)?;
    assert_eq!((resumed.ids(), resumed.next_id()), (&[4, 7][..], 9));
    let error = Tracks::resume([7, 4], 2, 7).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadIds);
    Ok(())
}
