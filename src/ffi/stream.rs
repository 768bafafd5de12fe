//! Rows for ever, in fixed memory.

use core::ffi::c_void;
use core::ptr::null_mut;

use super::model::fit;
use super::pointers::{array, array_mut, read_struct, write, Growable, Output};
use super::result::{dhc_result, dhc_status, status, status_and_result};
use super::{dhc_config, dhc_model, dhc_points};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Element;
use crate::runtime::scratch::{Arena, ALIGNMENT};
use crate::{Config, Stream, Summary};

/// A view of a stream, which lies wholly in the caller's buffer; there is nothing to free. Start it as
/// `dhc_stream stream = DHC_STRUCT_INIT(dhc_stream);` and let `dhc_stream_init` or `dhc_stream_load` fill
/// it in. The calls keep it up to date. Read its fields but do not change them.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_stream {
    /// `sizeof(dhc_stream)`.
    pub struct_size: usize,
    /// The stream itself. It must stay in place, and only the `dhc_stream_` calls may write to it.
    pub bytes: *mut c_void,
    /// The length of `bytes`.
    pub size: usize,
    /// The most points that a fit sees. Between fits it holds up to twice as many.
    pub capacity: usize,
    /// The number of coordinates in a row.
    pub dim: usize,
    /// The number of clusters in the latest fit.
    pub clusters: usize,
    /// The lasting id of each of them, by its label.
    pub ids: *const i64,
    /// The bytes that `dhc_stream_save` writes now. They are fewer than `size`.
    pub saved_size: usize,
    /// The id that the next new cluster gets.
    pub next_id: i64,
    /// The rows that it has taken, with those of merged streams.
    pub rows: u64,
    /// In rows, or 0 if nothing fades.
    pub half_life: u64,
    /// The `DHC_METRIC_` number that it was started with.
    pub metric: u32,
    /// 1 if it was started with `skip_invalid_rows`.
    pub skip_invalid_rows: u32,
}

// SAFETY: it is made of numbers and pointers, with even counts of sizes and of 32-bit fields.
unsafe impl Growable for dhc_stream {}

/// A build without the feature does not even compile the calls, so they cannot change what it inlines.
macro_rules! require_feature {
    ($result:expr) => {
        if !cfg!(feature = "stream") {
            // SAFETY: the module's contract.
            return unsafe { status_and_result($result, || Err(ErrorKind::NotBuilt.into())) };
        }
    };
}

const WORD: usize = size_of::<u64>();

/// With room to reach an aligned address.
fn bytes_for(words: usize) -> usize {
    words * WORD + (ALIGNMENT - 1)
}

fn stream_config(given: &dhc_config) -> Result<Config> {
    ensure(given.known.is_null(), ErrorKind::StreamKnown)?;
    given.to_config()
}

impl dhc_stream {
    /// `bytes` is the caller's own pointer to the stream, which keeps the right to write.
    fn view(stream: &Stream<&mut [u64]>, bytes: *mut c_void, size: usize) -> Self {
        Self {
            struct_size: size_of::<Self>(),
            bytes,
            size,
            capacity: stream.capacity(),
            dim: stream.dim(),
            clusters: stream.ids().len(),
            ids: bytes.with_addr(stream.ids().as_ptr().addr()).cast(),
            saved_size: stream.saved_size(),
            next_id: stream.next_id(),
            rows: stream.rows(),
            half_life: stream.half_life(),
            metric: stream.metric() as u32,
            skip_invalid_rows: stream.skips_invalid_rows().into(),
        }
    }

    unsafe fn borrow<'a>(&self) -> Result<Stream<&'a [u64]>> {
        // SAFETY: the caller vouches for the view's bytes.
        Stream::reopen(unsafe { array(self.bytes.cast(), self.size / WORD) }?)
    }

    /// Makes a stream of this many `words` in `buffer`.
    unsafe fn start(
        view: *mut Self,
        (buffer, buffer_bytes): (*mut c_void, usize),
        words: usize,
        make: impl for<'a> FnOnce(&'a mut [u64]) -> Result<Stream<&'a mut [u64]>>,
    ) -> Result<()> {
        // SAFETY: the caller vouches for the view and the buffer.
        let (output, bytes) =
            unsafe { (Output::new(view)?, array_mut(buffer.cast(), buffer_bytes)?) };
        ensure(buffer_bytes >= bytes_for(words), ErrorKind::StreamTooSmall)?;
        let taken: &mut [u64] = Arena::new(bytes).take(words);
        let start = buffer.with_addr(taken.as_ptr().addr());
        output.set(Self::view(&make(taken)?, start, words * WORD));
        Ok(())
    }

    unsafe fn change<T>(
        view: *mut Self,
        call: impl FnOnce(&mut Stream<&mut [u64]>) -> Result<T>,
    ) -> Result<T> {
        // SAFETY: the caller vouches for the view and its bytes.
        unsafe {
            let (Self { bytes, size, .. }, output) = (read_struct(view)?, Output::new(view)?);
            let mut stream = Stream::reopen(array_mut(bytes.cast(), size / WORD)?)?;
            let outcome = call(&mut stream)?;
            output.set(Self::view(&stream, bytes, size));
            Ok(outcome)
        }
    }
}

/// Writes the bytes of the buffer that `dhc_stream_init` needs. `config` may be NULL for the defaults.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_size(
    capacity: usize,
    dim: usize,
    config: *const dhc_config,
    bytes: *mut usize,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let config = stream_config(&dhc_config::read(config)?)?;
        write(
            bytes,
            bytes_for(crate::stream_words(capacity, dim, &config)?),
        )
    })
}

/// Starts a stream in `buffer`, which may be dirty and have any alignment. Up to `capacity` rows, which is
/// 128 or more, it keeps them all. Beyond, it keeps a weighted summary of that many points. A row's weight
/// halves with every `half_life` rows that follow it, or never if that is 0.
///
/// The stream keeps the `metric` and `skip_invalid_rows` of `config`, which may be NULL, and refuses any
/// setting that a summary cannot honour. A freestanding build needs the cargo feature `stream`.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_init(
    capacity: usize,
    dim: usize,
    half_life: u64,
    config: *const dhc_config,
    buffer: *mut c_void,
    buffer_bytes: usize,
    stream: *mut dhc_stream,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let config = stream_config(&dhc_config::read(config)?)?;
        let words = crate::stream_words(capacity, dim, &config)?;
        dhc_stream::start(stream, (buffer, buffer_bytes), words, |words| {
            Stream::new(words, capacity, dim, half_life, &config)
        })
    })
}

/// Adds any number of rows. How they are divided among calls makes no difference. A row of weight 0 is
/// checked and then left out, like a skipped one. On an error none is added. `result` may be NULL, and
/// holds only `bad_row`.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_add(
    stream: *mut dhc_stream,
    points: *const dhc_points,
    result: *mut dhc_result,
) -> dhc_status {
    require_feature!(result);
    // SAFETY: the module's contract.
    unsafe {
        status_and_result(result, || {
            let points = read_struct(points)?.borrow()?;
            dhc_stream::change(stream, |stream| stream.add(points))?;
            Ok(Summary {
                clusters: 0,
                subclusters: 0,
                noise_rows: 0,
                is_crowded: false,
            })
        })
    }
}

/// Adds all that `other` holds. It has the same `dim`, `metric` and `half_life`, and any capacity. The ids
/// stay those of `stream`.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_merge(
    stream: *mut dhc_stream,
    other: *const dhc_stream,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (own, other) = (read_struct(stream)?, read_struct(other)?);
        let other_stream = other.borrow()?;
        ensure(own.bytes != other.bytes, ErrorKind::SameStream)?;
        dhc_stream::change(stream, |stream| stream.merge(&other_stream))
    })
}

/// Thins the stream to its capacity, fits its points as `dhc_fit` does, and moves `stream->ids` on to that
/// model. `scratch` is sized for as many rows as the capacity. `max_move` is that of `dhc_track`, and 0 is
/// the default. `config` has the stream's metric, or is NULL for the defaults with it. `result` may be NULL.
///
/// On an error the stream stays as it was. The ids do not follow `dhc_model_cut`; fit again instead.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_fit(
    stream: *mut dhc_stream,
    config: *const dhc_config,
    max_move: f32,
    scratch: *mut c_void,
    scratch_bytes: usize,
    model: *mut dhc_model,
    result: *mut dhc_result,
) -> dhc_status {
    require_feature!(result);
    // SAFETY: the module's contract.
    unsafe {
        fit(
            config,
            scratch,
            scratch_bytes,
            model,
            result,
            |given, hooks, scratch| {
                dhc_stream::change(stream, |stream| {
                    let mut settings = stream_config(given)?;
                    if config.is_null() {
                        settings.metric = stream.metric();
                        settings.skip_invalid_rows = stream.skips_invalid_rows();
                    }
                    stream.fit(&settings, max_move, hooks, scratch)
                })
            },
        )
    }
}

/// Views the model of the latest fit, which the stream keeps as an export for prediction. It outlasts the
/// fit's scratch and is saved with the stream. The view is good until the next fit.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_model(
    stream: *const dhc_stream,
    model: *mut dhc_model,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (view, output) = (read_struct(stream)?, Output::new(model)?);
        let stream = view.borrow()?;
        let model = stream.model()?;
        let bytes = view.bytes.with_addr(model.as_bytes().as_ptr().addr());
        output.set(dhc_model::view(&model, bytes, false));
        Ok(())
    })
}

/// Views the points that the stream holds, as doubles, with what each weighs now. Just after a fit they
/// stand for the model's rows, in order, for `dhc_model_summarize`. The view is good until the next call that
/// can change the stream, and must not be given to that call.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_points(
    stream: *mut dhc_stream,
    points: *mut dhc_points,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (bytes, output) = (read_struct(stream)?.bytes, Output::new(points)?);
        dhc_stream::change(stream, |stream| {
            let (dim, (rows, weights)) = (stream.dim(), stream.points());
            let data = bytes.with_addr(rows.as_ptr().addr()).cast();
            output.set(dhc_points {
                weights: bytes.with_addr(weights.as_ptr().addr()).cast(),
                element: Element::F64 as u32,
                ..dhc_points::packed(data, weights.len(), dim)
            });
            Ok(())
        })
    })
}

/// Writes the stream, with its ids and latest model, to the front of `buffer`, as `stream->saved_size`
/// bytes that every platform and every later version of the library loads.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_save(
    stream: *const dhc_stream,
    buffer: *mut c_void,
    buffer_bytes: usize,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let stream = read_struct(stream)?.borrow()?;
        stream
            .save(array_mut(buffer.cast(), buffer_bytes)?)
            .map(drop)
    })
}

/// Writes the bytes of the buffer that `dhc_stream_load` needs for a saved stream. It is the
/// `dhc_stream_size` of that stream.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_load_size(
    saved: *const c_void,
    size: usize,
    bytes: *mut usize,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let words = crate::saved_stream_words(array(saved.cast(), size)?)?;
        write(bytes, bytes_for(words))
    })
}

/// Copies a saved stream to `buffer`, where it goes on exactly as it would have. `size` is its exact
/// length, and truncated or altered bytes give an error. `buffer` is then untouched.
#[no_mangle]
pub unsafe extern "C" fn dhc_stream_load(
    saved: *const c_void,
    size: usize,
    buffer: *mut c_void,
    buffer_bytes: usize,
    stream: *mut dhc_stream,
) -> dhc_status {
    require_feature!(null_mut());
    // SAFETY: the module's contract.
    status(|| unsafe {
        let saved = array(saved.cast(), size)?;
        let words = crate::saved_stream_words(saved)?;
        dhc_stream::start(stream, (buffer, buffer_bytes), words, |words| {
            Stream::load(words, saved)
        })
    })
}
