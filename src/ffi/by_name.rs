//! A `dhc_config` for bindings that do not declare its fields.

use core::ffi::{c_char, c_void, CStr};
use core::mem::offset_of;

use super::dhc_config;
use super::pointers::Growable;
use super::result::{dhc_status, DHC_OK};
use crate::api::config::PAPER_THRESHOLD;
use crate::{ErrorKind, Method};

/// A C string in a section of its own. Literals share theirs, which a firmware keeps or drops whole.
macro_rules! text {
    ($text:expr) => {{
        static BYTES: [u8; $text.len() + 1] = {
            let mut bytes = [0; $text.len() + 1];
            let mut index = 0;
            while index < $text.len() {
                bytes[index] = $text.as_bytes()[index];
                index += 1;
            }
            bytes
        };
        &BYTES
    }};
}

/// A status, and a C string that says more than the status's own message.
struct Refusal(ErrorKind, &'static [u8]);

macro_rules! refusal {
    ($kind:ident, $text:literal) => {
        Refusal(ErrorKind::$kind, text!($text))
    };
}

type Outcome<T> = Result<T, Refusal>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Count,
    Flag,
    Amount,
    Distance,
    Method,
    Metric,
    GreedyDistance,
    Pointer,
}

macro_rules! fields {
    ($($kind:ident: $($name:ident),+;)+) => {
        [$($((text!(stringify!($name)), offset_of!(dhc_config, $name), Kind::$kind)),+),+]
    };
}

static FIELDS: &[(&[u8], usize, Kind)] = &fields! {
    Count: neighbors, subclusters, clusters, min_cluster_size, max_cluster_size, min_clusters,
        max_clusters, level, threads;
    Flag: noise, skip_invalid_rows, exact_neighbors;
    Amount: threshold, randomness;
    Distance: join_distance, split_distance, mean_distance;
    Method: method;
    Metric: metric;
    GreedyDistance: greedy_distance;
    Pointer: progress, progress_user, parallel_for, parallel_for_user, known;
};

impl Kind {
    /// In the order of their numbers.
    fn choices(self) -> &'static [&'static [u8]] {
        static METHODS: [&[u8]; 2] = [text!("adaptive"), text!("paper")];
        static METRICS: [&[u8]; 5] = [
            text!("euclidean"),
            text!("standardized"),
            text!("mahalanobis"),
            text!("cosine"),
            text!("haversine"),
        ];
        static GREEDY_DISTANCES: [&[u8]; 2] = [text!("geodesic"), text!("direct")];
        match self {
            Self::Method => &METHODS,
            Self::Metric => &METRICS,
            Self::GreedyDistance => &GREEDY_DISTANCES,
            _ => &[],
        }
    }

    fn refusal(self) -> Refusal {
        match self {
            Self::Count => refusal!(BadOption, "give a whole number from 0 to 4294967295"),
            Self::Flag => refusal!(BadOption, "give the number 0 or 1"),
            Self::Amount | Self::Distance => refusal!(BadOption, "give a number from 0 to 3.4e38"),
            Self::Method => refusal!(BadMethod, "give adaptive or paper"),
            Self::Metric => refusal!(
                BadMetric,
                "give euclidean, standardized, mahalanobis, cosine or haversine"
            ),
            Self::GreedyDistance => refusal!(BadGreedyDistance, "give geodesic or direct"),
            Self::Pointer => refusal!(BadOption, "give a pointer, with dhc_config_set_pointer"),
        }
    }

    /// What a field of this kind holds for `value`, if it takes it.
    fn bits_of(self, value: f64) -> Option<u32> {
        let whole = Some(value as u32).filter(|&whole| f64::from(whole) == value);
        let nearest = (0.0..=f32::MAX.into())
            .contains(&value)
            .then_some((value as f32).abs());
        match self {
            Self::Count => whole,
            Self::Flag => whole.filter(|&whole| whole <= 1),
            Self::Amount => nearest.map(f32::to_bits),
            Self::Distance => nearest.map(|it| it.to_bits() + u32::from(f64::from(it) < value)),
            _ => whole.filter(|&whole| (whole as usize) < self.choices().len()),
        }
    }
}

unsafe fn bytes_of<'a>(text: *const c_char) -> Outcome<&'a [u8]> {
    if text.is_null() {
        return Err(refusal!(NullPointer, "the name or the choice is NULL"));
    }
    // SAFETY: the caller vouches for a C string.
    Ok(unsafe { CStr::from_ptr(text) }.to_bytes_with_nul())
}

/// A field that lies inside a caller's struct.
struct Field {
    config: *mut dhc_config,
    offset: usize,
    kind: Kind,
}

impl Field {
    unsafe fn find(config: *mut dhc_config, name: *const c_char) -> Outcome<Self> {
        if config.is_null() {
            return Err(refusal!(NullPointer, "the configuration is NULL"));
        }
        if !config.is_aligned() {
            return Err(refusal!(Misaligned, "align the configuration as a pointer"));
        }
        // SAFETY: the caller vouches for the name, and for a struct that starts with its size.
        let (name, size) = unsafe { (bytes_of(name)?, config.cast::<usize>().read()) };
        // Not `Output::with_size`, which a firmware would no longer inline if it had another caller.
        if size < dhc_config::FIRST_SIZE {
            return Err(refusal!(StructSize, "call dhc_config_init first"));
        }
        let Some(&(_, offset, kind)) = FIELDS.iter().find(|it| it.0 == name) else {
            return Err(refusal!(
                BadOption,
                "no setting has this name; use that of a field of dhc_config"
            ));
        };
        let width = match kind {
            Kind::Pointer => size_of::<*mut c_void>(),
            _ => size_of::<u32>(),
        };
        if offset + width > size {
            return Err(refusal!(
                StructSize,
                "the configuration is too short for this setting; size it with dhc_config_size"
            ));
        }
        Ok(Self {
            config,
            offset,
            kind,
        })
    }

    fn set_number(&self, value: f64) -> Outcome<()> {
        let bits = self.kind.bits_of(value).ok_or(self.kind.refusal())?;
        let usual_threshold = |method: u32| match method == Method::Paper as u32 {
            true => PAPER_THRESHOLD,
            false => 0.0,
        };
        // SAFETY: `find` checked that the struct has this field, which is 32 bits wide as it takes a
        // number. Every version has `method` and `threshold`.
        unsafe {
            let (method, threshold) = ((*self.config).method, (*self.config).threshold);
            if self.kind == Kind::Method && threshold == usual_threshold(method) {
                (*self.config).threshold = usual_threshold(bits);
            }
            self.config.byte_add(self.offset).cast::<u32>().write(bits);
        }
        Ok(())
    }
}

unsafe fn report(problem: *mut *const c_char, call: impl FnOnce() -> Outcome<()>) -> dhc_status {
    let Err(Refusal(kind, text)) = call() else {
        return DHC_OK;
    };
    if !problem.is_null() {
        // SAFETY: the caller vouches for `problem`.
        unsafe { problem.write_unaligned(text.as_ptr().cast()) };
    }
    kind as dhc_status
}

/// `sizeof(dhc_config)` in the linked library, for a binding that does not declare the struct. Give that
/// many bytes, aligned as a pointer, to `dhc_config_init`, and then set fields by name.
#[no_mangle]
pub extern "C" fn dhc_config_size() -> usize {
    size_of::<dhc_config>()
}

/// Sets the field of `config` that has this `name`, such as "min_cluster_size", to a number. A distance is
/// rounded up to a float, so that points exactly that far apart are within it. A `threshold` that is at its
/// default follows `method`. Whether the settings go together is checked by the call that uses them.
///
/// An unknown name, or a value that the field cannot hold, leaves `config` as it was. Unless `problem` is
/// NULL, it is then set to a static string that says more than `dhc_status_message`.
#[no_mangle]
pub unsafe extern "C" fn dhc_config_set(
    config: *mut dhc_config,
    name: *const c_char,
    value: f64,
    problem: *mut *const c_char,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe { report(problem, || Field::find(config, name)?.set_number(value)) }
}

/// Like `dhc_config_set`, for `method`, `metric` and `greedy_distance`. `choice` is the end of the constant's
/// name in lower case, such as "cosine".
#[no_mangle]
pub unsafe extern "C" fn dhc_config_set_choice(
    config: *mut dhc_config,
    name: *const c_char,
    choice: *const c_char,
    problem: *mut *const c_char,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe {
        report(problem, || {
            let (field, choice) = (Field::find(config, name)?, bytes_of(choice)?);
            let mut choices = field.kind.choices().iter();
            let number = choices.position(|&known| known == choice);
            field.set_number(number.ok_or(field.kind.refusal())? as f64)
        })
    }
}

/// Like `dhc_config_set`, for `known`, the callbacks and their user pointers. `value` may be NULL.
#[no_mangle]
pub unsafe extern "C" fn dhc_config_set_pointer(
    config: *mut dhc_config,
    name: *const c_char,
    value: *mut c_void,
    problem: *mut *const c_char,
) -> dhc_status {
    // SAFETY: the module's contract, and `find` checked that the struct has this field.
    unsafe {
        report(problem, || {
            let field = Field::find(config, name)?;
            if field.kind != Kind::Pointer {
                return Err(field.kind.refusal());
            }
            let place = config.byte_add(field.offset);
            place.cast::<*mut c_void>().write(value);
            Ok(())
        })
    }
}
