//! Rows for ever, in fixed memory. `docs/streams.md` says what users get.

mod fit;
mod intake;
mod ladder;
mod layout;
mod mean;
mod round;
mod sample;
mod sheets;
mod sizes;
mod spacing;
mod state;
mod stored;
mod summary;
mod thinning;
mod workspace;

use self::layout::{Held, Parts};
use self::state::State;
use crate::api::config::{Config, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Points;
use crate::model::Model;
use crate::runtime::{hooks::Hooks, scratch::Arena};

/// The words that a [`Stream`] needs. Of `config`, only the metric changes it.
pub fn stream_words(capacity: usize, dim: usize, config: &Config) -> Result<usize> {
    Ok(layout::plan(capacity, dim, config)?.words as usize)
}

/// At least [`stream_words`], as a constant. Count haversine as 3 coordinates. It saturates on overflow.
pub const fn stream_words_bound(capacity: usize, dim: usize) -> usize {
    // The twin of `DHC_STREAM_BOUND` in `cbindgen.toml`.
    let per_axis = if dim < 8 { 4 } else { 6 };
    let per_point = dim.saturating_mul(per_axis).saturating_add(26);
    capacity.saturating_add(16).saturating_mul(per_point)
}

/// The words that [`Stream::load`] needs for these bytes.
pub fn saved_stream_words(bytes: &[u8]) -> Result<usize> {
    Ok(stored::read_state(bytes)?.words as usize)
}

/// Takes rows for ever, in words that the caller owns: `[u64; N]`, `&mut [u64]`, `Vec<u64>` and so on.
///
/// Up to its capacity it keeps every row. Beyond, it keeps a weighted summary, in which dense regions
/// are thinned first. A fit gives an ordinary [`Model`], and ids that last from one fit to the next.
///
/// ```
/// use dhc::{Config, FarPoints, Hooks, Points, Stream};
///
/// let config = Config::new();
/// let mut stream = Stream::new([0; dhc::stream_words_bound(128, 1)], 128, 1, 0, &config)?;
/// let mut scratch = [0; dhc::scratch_bound(128, 1)];
///
/// for (start, ids) in [(0.0, &[0][..]), (5000.0, &[0, 1])] {
///     for step in 0..1000 {
///         stream.add(Points::new(&[start + step as f32], 1))?;
///     }
///     stream.fit(&config, 0.0, Hooks::new(), &mut scratch)?;
///     assert_eq!(stream.ids(), ids);
/// }
/// let mut label = [0];
/// stream.model()?.predict(Points::new(&[5500.0], 1), FarPoints::Nearest, &mut label)?;
/// assert_eq!(stream.ids()[label[0] as usize], 1);
/// # Ok::<(), dhc::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream<W> {
    /// They start with a sound `State`, and are as many as it says or more.
    words: W,
}

impl<W: AsRef<[u64]>> core::fmt::Debug for Stream<W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.state().fmt(f)
    }
}

impl<W: AsRef<[u64]> + AsMut<[u64]>> Stream<W> {
    /// Starts a stream of at most `capacity` points, which is 128 or more. `words` may be dirty.
    ///
    /// A row's weight halves with every `half_life` rows that follow it, or never if that is 0. The
    /// stream keeps the `metric` and `skip_invalid_rows` of `config`, and refuses any setting that a
    /// summary cannot honour.
    pub fn new(
        words: W,
        capacity: usize,
        dim: usize,
        half_life: u64,
        config: &Config,
    ) -> Result<Self> {
        let mut state = layout::plan(capacity, dim, config)?;
        state.half_life = half_life;
        Self::with_state(words, state)
    }

    /// Goes on from the bytes of [`Stream::save`], exactly as the saved stream would have. On an error
    /// `words` are untouched.
    pub fn load(words: W, bytes: &[u8]) -> Result<Self> {
        let state = stored::read_state(bytes)?;
        stored::check(bytes, &state)?;
        let mut stream = Self::with_state(words, state)?;
        stored::load(bytes, stream.parts());
        Ok(stream)
    }

    fn with_state(mut words: W, state: State) -> Result<Self> {
        let is_enough = words.as_ref().len() >= state.words as usize;
        ensure(is_enough, ErrorKind::StreamTooSmall)?;
        layout::cast_mut(words.as_mut())[0] = state;
        Ok(Self { words })
    }

    /// Adds any number of rows. How they are divided among calls makes no difference.
    ///
    /// A row of weight 0 is checked and then left out, like a skipped one. On an error, which names
    /// the first bad row, none is added.
    pub fn add(&mut self, points: Points<'_>) -> Result<()> {
        self.parts().add(&points)
    }

    /// Adds all that `other` holds. It has the same `dim`, metric and half-life, and any capacity. The
    /// ids stay those of this stream.
    pub fn merge(&mut self, other: &Stream<impl AsRef<[u64]>>) -> Result<()> {
        self.parts().merge(&other.held())
    }

    /// Thins the stream to its capacity, fits [`Stream::points`], and moves the ids on to that model.
    ///
    /// `scratch` has the [`scratch_size`](crate::scratch_size) of as many rows as the capacity.
    /// `max_move` is that of [`Tracks::follow`](crate::Tracks::follow), and 0 is the default. On an
    /// error the stream stays as it was.
    pub fn fit<'a>(
        &mut self,
        config: &Config,
        max_move: f32,
        hooks: Hooks<'_>,
        scratch: &'a mut [u8],
    ) -> Result<Model<&'a mut [u8]>> {
        fit::run(self.parts(), config, max_move, hooks, scratch)
    }

    /// The points that it holds, row by row, and what each weighs now. Just after a fit they stand for
    /// the model's rows, in order, for [`Model::summarize`].
    pub fn points(&mut self) -> (&[f64], &[f32]) {
        let Parts { summary, work, .. } = self.parts();
        let (weights, dim) = (
            summary.current_weights(&mut Arena::new(work)),
            summary.state.dim(),
        );
        (&summary.rows[..weights.len() * dim], weights)
    }

    fn parts(&mut self) -> Parts<'_> {
        Parts::of(self.words.as_mut())
    }
}

impl<W: AsRef<[u64]>> Stream<W> {
    /// For words in which a stream was started or loaded.
    #[cfg(feature = "capi")]
    pub(crate) fn reopen(words: W) -> Result<Self> {
        let given = words.as_ref();
        let is_started = given.len() > layout::STATE_WORDS
            && (1..=given.len() as u64).contains(&layout::state_of(given).words);
        ensure(is_started, ErrorKind::BadStream)?;
        Ok(Self { words })
    }

    /// The model of the latest fit, as an export for prediction.
    pub fn model(&self) -> Result<Model<&[u8]>> {
        ensure(self.state().model_bytes > 0, ErrorKind::NotFitted)?;
        Model::reopen(self.held().model)
    }

    /// The lasting id of each cluster of the latest fit, by its label.
    pub fn ids(&self) -> &[i64] {
        self.held().ids
    }

    /// The id that the next new cluster gets. Every id given so far is below it.
    pub fn next_id(&self) -> i64 {
        self.state().next_id
    }

    /// The rows that it has taken, with those of merged streams.
    pub fn rows(&self) -> u64 {
        self.state().rows
    }

    /// The most points that a fit sees. Between fits it holds up to twice as many.
    pub fn capacity(&self) -> usize {
        self.state().capacity()
    }

    /// The number of coordinates in a row.
    pub fn dim(&self) -> usize {
        self.state().dim()
    }

    /// In rows, or 0 if nothing fades.
    pub fn half_life(&self) -> u64 {
        self.state().half_life
    }

    /// The metric that it was started with.
    pub fn metric(&self) -> Metric {
        self.state().metric()
    }

    /// Whether it was started with `skip_invalid_rows`.
    pub fn skips_invalid_rows(&self) -> bool {
        self.state().skips_invalid_rows()
    }

    /// The bytes that [`Stream::save`] writes now. They are fewer than those of its words.
    pub fn saved_size(&self) -> usize {
        stored::size(self.state())
    }

    /// Writes the stream, with its ids and latest model, to the front of `buffer` and returns the size.
    /// Every platform and every later version of the library loads these bytes.
    pub fn save(&self, buffer: &mut [u8]) -> Result<usize> {
        stored::save(&self.held(), buffer)
    }

    fn state(&self) -> &State {
        layout::state_of(self.words.as_ref())
    }

    fn held(&self) -> Held<'_> {
        Held::of(self.words.as_ref())
    }
}
