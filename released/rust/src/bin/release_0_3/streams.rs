//! What the cargo feature `stream` adds.

use dhc::{Config, Error, ErrorKind, FarPoints, Hooks, Metric, Model, Points, Stream};

use crate::{centres, groups, has_the_groups, ROWS};

const CAPACITY: usize = 128;
const MANY: usize = 1500;

type Words = [u64; dhc::stream_words_bound(CAPACITY, 2)];
type Scratch = [u8; dhc::scratch_bound(CAPACITY, 2)];

pub fn run() -> Result<(), Error> {
    let stream = grow()?;
    save(&stream)?;
    fade()?;
    refuse()
}

fn start(half_life: u64, config: &Config) -> Result<Stream<Words>, Error> {
    Stream::new(
        [u64::MAX; size_of::<Words>() / 8],
        CAPACITY,
        2,
        half_life,
        config,
    )
}

/// At the centres of the groups, by the model that the stream keeps.
fn ids_of(stream: &Stream<impl AsRef<[u64]>>, shift: f32) -> Result<[i64; 3], Error> {
    let (model, ids): (Model<&[u8]>, &[i64]) = (stream.model()?, stream.ids());
    let mut labels = [0; 3];
    model.predict(
        Points::new(&centres(shift), 2),
        FarPoints::Nearest,
        &mut labels,
    )?;
    Ok(labels.map(|label| ids[label as usize]))
}

fn grow() -> Result<Stream<Words>, Error> {
    let (config, mut scratch) = (Config::new(), [0; size_of::<Scratch>()]);
    let mut stream = start(0, &config)?;
    assert_eq!([stream.capacity(), stream.dim()], [CAPACITY, 2]);
    assert_eq!([stream.rows(), stream.half_life()], [0_u64; 2]);
    assert!(stream.metric() == Metric::Euclidean && !stream.skips_invalid_rows());
    assert_eq!(stream.model().unwrap_err().kind(), ErrorKind::NotFitted);

    // Up to the capacity it is an ordinary fit.
    let few = groups(ROWS, 0.0);
    let () = stream.add(Points::new(&few, 2))?;
    let model: Model<&mut [u8]> = stream.fit(&config, 0_f32, Hooks::new(), &mut scratch)?;
    assert_eq!((stream.ids(), stream.next_id()), (&[0, 1, 2][..], 3_i64));
    assert!(has_the_groups(&model));

    let mut words = vec![0_u64; dhc::stream_words(2 * CAPACITY, 2, &config)?];
    let mut other = Stream::new(&mut words[..], 2 * CAPACITY, 2, 0, &config)?;
    other.add(Points::new(&groups(MANY, 0.0), 2).with_weights(&[2.0; MANY]))?;
    let () = stream.merge(&other)?;
    let model = stream.fit(&config, 0.0, Hooks::new(), &mut scratch)?;
    assert_eq!((ids_of(&stream, 0.0)?, stream.next_id()), ([0, 1, 2], 3));
    assert_eq!(stream.rows() as usize, ROWS + MANY);
    let (values, weights): (&[f64], &[f32]) = stream.points();
    assert_eq!([values.len() / 2, weights.len()], [model.rows(); 2]);
    assert!(model.rows() <= CAPACITY);
    assert_eq!(
        weights.iter().sum::<f32>().round() as usize,
        ROWS + 2 * MANY
    );
    Ok(stream)
}

fn save(stream: &Stream<Words>) -> Result<(), Error> {
    let mut bytes = vec![0_u8; size_of::<Words>()];
    let size: usize = stream.save(&mut bytes)?;
    assert_eq!(size, stream.saved_size());
    let words: usize = dhc::saved_stream_words(&bytes[..size])?;
    assert_eq!(words, dhc::stream_words(CAPACITY, 2, &Config::new())?);
    let mut copy = Stream::load(vec![0; words], &bytes[..size])?;
    assert_eq!(ids_of(&copy, 0.0)?, [0, 1, 2]);

    // It goes on as it would have, however the rows are divided.
    let (mut original, rows) = (stream.clone(), groups(MANY, 0.0));
    original.add(Points::new(&rows, 2))?;
    for batch in rows.chunks(14) {
        copy.add(Points::new(batch, 2))?;
    }
    assert_eq!(copy.points(), original.points());
    let error = Stream::load(vec![0; words], &bytes[..size - 1]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadStream);
    Ok(())
}

/// The groups jump by 8, and their old rows fade away.
fn fade() -> Result<(), Error> {
    let (config, mut scratch) = (Config::new(), [0; size_of::<Scratch>()]);
    for (max_move, expected) in [(12.0, [0, 1, 2]), (0.0, [3, 4, 5])] {
        let mut stream = start(100, &config)?;
        for (rows, shift) in [(ROWS, 0.0), (MANY, 8.0)] {
            stream.add(Points::new(&groups(rows, shift), 2))?;
            stream.fit(&config, max_move, Hooks::new(), &mut scratch)?;
        }
        let mut ids = ids_of(&stream, 8.0)?;
        ids.sort_unstable();
        assert_eq!((ids, stream.ids().len()), (expected, 3));
    }
    Ok(())
}

fn refuse() -> Result<(), Error> {
    let mut config = Config::new();
    let (mut stream, flawed) = (
        start(0, &config)?,
        Points::new(&[0.0, 0.0, f32::NAN, 0.0], 2),
    );
    let error = stream.add(flawed).unwrap_err();
    assert_eq!((error.row(), stream.rows()), (Some(1), 0));
    let outcome = stream.add(Points::new(&[0.0], 1));
    assert_eq!(outcome, Err(ErrorKind::StreamDim.into()));
    let outcome = stream.merge(&start(100, &config)?);
    assert_eq!(outcome, Err(ErrorKind::StreamMismatch.into()));
    let error = Stream::new([0; 4], CAPACITY, 2, 0, &config).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::StreamTooSmall);

    config.skip_invalid_rows = true;
    let mut stream = start(0, &config)?;
    stream.add(flawed)?;
    assert!(stream.skips_invalid_rows() && stream.rows() == 1);
    Ok(())
}
