//! Fitting a model, and all that can be done with one.

use core::ffi::c_void;
use core::mem::offset_of;

use super::pointers::{array, array_mut, choose, read_struct, write, Growable, Output};
use super::result::{dhc_result, dhc_status, status, status_and_result};
use super::{dhc_config, dhc_points};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::{Contents, FarPoints, Hooks, Model, Points, Summary, NOISE};

/// A view of a fitted model, whose bytes stay in the caller's memory; there is nothing to free. Start
/// it as `dhc_model model = DHC_STRUCT_INIT(dhc_model);` and let `dhc_fit` or `dhc_model_open` fill it
/// in. Read its fields but do not change them. Any number of threads may use a model while none cuts it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_model {
    /// `sizeof(dhc_model)`.
    pub struct_size: usize,
    /// The model itself. It must stay in place and unchanged while the view is used.
    pub bytes: *const c_void,
    /// The length of `bytes`.
    pub size: usize,
    /// The number of rows that it was fitted on.
    pub n: usize,
    /// The number of coordinates in a row, or 0 if it was fitted to a graph.
    pub dim: usize,
    /// The number of clusters in the current cut.
    pub clusters: usize,
    /// The number of sub-clusters. There is one merge fewer.
    pub subclusters: usize,
    /// The `DHC_METHOD_` number that it was fitted with.
    pub method: u32,
    /// The `DHC_METRIC_` number that it was fitted with.
    pub metric: u32,
    /// The `DHC_CONTENTS_` number for what it holds.
    pub contents: u32,
    /// 1 if `dhc_model_cut` may write to `bytes`.
    pub writable: u32,
    /// 1 if the current cut labels outliers `DHC_NOISE`.
    pub noise: u32,
    /// 1 if it was fitted with `skip_invalid_rows`, which `dhc_predict` then follows too.
    pub skip_invalid_rows: u32,
    /// The `join_distance` that it was fitted with, or 0.
    pub join_distance: f32,
    /// The `split_distance` that it was fitted with, or 0.
    pub split_distance: f32,
    /// The `mean_distance` of the current cut, or 0 if it was fitted without one.
    pub mean_distance: f32,
    /// Always 0.
    pub reserved: u32,
}

// SAFETY: it is made of numbers and a pointer, with an even count of 32-bit fields.
unsafe impl Growable for dhc_model {
    const FIRST_SIZE: usize = offset_of!(Self, join_distance);
}

impl dhc_model {
    /// `bytes` is the caller's own pointer to the model, which keeps any right to write.
    pub(super) fn view(
        model: &Model<impl AsRef<[u8]>>,
        bytes: *const c_void,
        writable: bool,
    ) -> Self {
        Self {
            struct_size: size_of::<Self>(),
            bytes,
            size: model.as_bytes().len(),
            n: model.rows(),
            dim: model.dim(),
            clusters: model.summary().clusters,
            subclusters: model.summary().subclusters,
            method: model.method() as u32,
            metric: model.metric() as u32,
            contents: model.contents() as u32,
            writable: writable.into(),
            noise: model.marks_noise().into(),
            skip_invalid_rows: model.skips_invalid_rows().into(),
            join_distance: model.join_distance(),
            split_distance: model.split_distance(),
            mean_distance: model.mean_distance(),
            reserved: 0,
        }
    }

    pub(super) unsafe fn borrow<'a>(view: *const Self) -> Result<Model<&'a [u8]>> {
        // SAFETY: the caller vouches for the view and its bytes.
        unsafe {
            let view = read_struct(view)?;
            Model::reopen(array(view.bytes.cast(), view.size)?)
        }
    }
}

/// One merge of the hierarchy. Start it as `dhc_merge merge = DHC_STRUCT_INIT(dhc_merge);`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_merge {
    /// `sizeof(dhc_merge)`.
    pub struct_size: usize,
    /// What was merged, numbered as in a SciPy linkage matrix: a sub-cluster, or the number of
    /// sub-clusters plus the index of an earlier merge.
    pub children: [u32; 2],
    /// A sub-cluster in each child, where the two touch.
    pub anchors: [u32; 2],
    /// The rows, or the weight, of each child.
    pub sizes: [f32; 2],
    /// What `threshold` is compared with; higher merges sooner. This and the terms below are 0 where
    /// the graph does not connect the children.
    pub score: f32,
    /// S, the ECS similarity. The paper method's score is this alone.
    pub similarity: f32,
    /// LC, link compactness: the weight of the crossing edges over that of the internal ones.
    pub lc: f32,
    /// LS, link similarity: the same ratio for the mean weight of an edge.
    pub ls: f32,
    /// DS, density similarity: the mean density of linkage points over that of internal points.
    pub ds: f32,
    /// 1 if the current cut has the two anchors in different clusters.
    pub is_cut: u32,
}

// SAFETY: it is made of numbers, with an even count of 32-bit ones.
unsafe impl Growable for dhc_merge {}

fn to_contents(number: u32) -> Result<Contents> {
    choose(
        number,
        &[Contents::Prediction, Contents::Everything],
        ErrorKind::BadOption,
    )
}

/// Fits a model and cuts it as `config` says. The model lies at the front of `scratch`, which is sized
/// as for `dhc_cluster`, and does not refer to the points. `config` and `result` may be NULL.
#[no_mangle]
pub unsafe extern "C" fn dhc_fit(
    points: *const dhc_points,
    config: *const dhc_config,
    scratch: *mut c_void,
    scratch_bytes: usize,
    model: *mut dhc_model,
    result: *mut dhc_result,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe {
        fit(
            config,
            scratch,
            scratch_bytes,
            model,
            result,
            |given, hooks, scratch| {
                let mut points = read_struct(points)?.borrow()?;
                let known = given.borrow_known(points.len())?;
                points.known = known.as_ref();
                crate::fit_with(points, &given.to_config()?, hooks, scratch)
            },
        )
    }
}

/// What a fit to points and a fit to a graph share.
pub(super) unsafe fn fit(
    config: *const dhc_config,
    scratch: *mut c_void,
    scratch_bytes: usize,
    model: *mut dhc_model,
    result: *mut dhc_result,
    run: impl for<'a> FnOnce(&dhc_config, Hooks<'_>, &'a mut [u8]) -> Result<Model<&'a mut [u8]>>,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe {
        status_and_result(result, || {
            let given = dhc_config::read(config)?;
            let (buffer, output) = (
                array_mut(scratch.cast(), scratch_bytes)?,
                Output::new(model)?,
            );
            let model = given.with_hooks(|hooks| run(&given, hooks, buffer))?;
            output.set(dhc_model::view(
                &model,
                scratch.with_addr(model.as_bytes().as_ptr().addr()),
                true,
            ));
            Ok(model.summary())
        })
    }
}

/// Cuts the model again by the `clusters`, `level`, `min_clusters`, `max_clusters`, `threshold`,
/// `min_cluster_size`, `max_cluster_size` and `noise` of `config`.
/// Labels, prediction and export then follow the new cut. The distances of the fit still
/// hold, and in `config` each must be 0 or the same. `config` may be NULL for the default cut of the
/// model's method, and `result` may be NULL.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_cut(
    model: *mut dhc_model,
    config: *const dhc_config,
    result: *mut dhc_result,
) -> dhc_status {
    // SAFETY: the module's contract, and a writable view was made from a writable pointer.
    unsafe {
        status_and_result(result, || {
            let (view, output) = (read_struct(model)?, Output::new(model)?);
            ensure(view.writable == 1, ErrorKind::ReadOnly)?;
            let mut model =
                Model::reopen(array_mut(view.bytes.cast_mut().cast::<u8>(), view.size)?)?;
            let summary = model.cut(&dhc_config::read(config)?.to_config()?)?;
            output.set(dhc_model::view(&model, view.bytes, true));
            Ok(summary)
        })
    }
}

/// Writes the label of each row that the model was fitted on. `n` is `model->n`.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_labels(
    model: *const dhc_model,
    labels: *mut i32,
    n: usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { dhc_model::borrow(model)?.labels(array_mut(labels, n)?) })
}

/// Writes each row's sub-cluster, or -1 for an invalid row that was skipped. `n` is `model->n`.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_subclusters(
    model: *const dhc_model,
    subclusters: *mut i32,
    n: usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { dhc_model::borrow(model)?.subclusters(array_mut(subclusters, n)?) })
}

/// Writes each row's outlier score: 1 for a typical member of its cluster, and above 4 for a stray, in
/// any dimension. A skipped row scores infinity. `n` is `model->n`.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_outlier_scores(
    model: *const dhc_model,
    scores: *mut f32,
    n: usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { dhc_model::borrow(model)?.outlier_scores(array_mut(scores, n)?) })
}

/// Writes how firmly each row belongs to its cluster: one over its outlier score, and at most 1. It
/// is 0 for noise, and only then. `n` is `model->n`.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_strengths(
    model: *const dhc_model,
    strengths: *mut f32,
    n: usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { dhc_model::borrow(model)?.strengths(array_mut(strengths, n)?) })
}

/// Describes one merge. They are numbered from 0, and a merge comes after those within it.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_merge(
    model: *const dhc_model,
    index: usize,
    merge: *mut dhc_merge,
) -> dhc_status {
    status(|| {
        // SAFETY: the module's contract.
        let (model, output) = unsafe { (dhc_model::borrow(model)?, Output::new(merge)?) };
        let merge = model.merge(index)?;
        output.set(dhc_merge {
            struct_size: size_of::<dhc_merge>(),
            children: merge.children.map(|child| child as u32),
            anchors: merge.anchors.map(|anchor| anchor as u32),
            sizes: merge.sizes,
            score: merge.score,
            similarity: merge.similarity,
            lc: merge.lc,
            ls: merge.ls,
            ds: merge.ds,
            is_cut: merge.is_cut.into(),
        });
        Ok(())
    })
}

/// Writes `points->n` labels, each that of the nearest fitted point, so fitted rows get their own
/// labels back, but for near copies of a point that another lies nearer to.
/// `far_points` is a `DHC_FAR_` number. It needs no scratch and ignores weights. `result`
/// may be NULL; its `noise_rows` counts among these points.
#[no_mangle]
pub unsafe extern "C" fn dhc_predict(
    model: *const dhc_model,
    points: *const dhc_points,
    far_points: u32,
    labels: *mut i32,
    result: *mut dhc_result,
) -> dhc_status {
    let call: Prediction<'_> = &|model, points, far, labels| model.predict(points, far, labels);
    // SAFETY: the module's contract.
    unsafe { predict(model, points, far_points, labels, call, result) }
}

/// Like `dhc_predict`, and writes how firmly each point belongs to its cluster, on the scale of
/// `dhc_model_strengths`. A far point has less than 0.25, or 0 as noise.
#[no_mangle]
pub unsafe extern "C" fn dhc_predict_strengths(
    model: *const dhc_model,
    points: *const dhc_points,
    far_points: u32,
    labels: *mut i32,
    strengths: *mut f32,
    result: *mut dhc_result,
) -> dhc_status {
    let call: Prediction<'_> = &|model, points, far, labels| {
        // SAFETY: the module's contract.
        let strengths = unsafe { array_mut(strengths, labels.len()) }?;
        model.predict_with_strengths(points, far, labels, strengths)
    };
    // SAFETY: the module's contract.
    unsafe { predict(model, points, far_points, labels, call, result) }
}

/// Passed in, so that a program which asks for no strengths links none of their code.
type Prediction<'a> = &'a dyn Fn(&Model<&[u8]>, Points<'_>, FarPoints, &mut [i32]) -> Result<()>;

unsafe fn predict(
    model: *const dhc_model,
    points: *const dhc_points,
    far_points: u32,
    labels: *mut i32,
    call: Prediction<'_>,
    result: *mut dhc_result,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe {
        status_and_result(result, || {
            let (model, points) = (dhc_model::borrow(model)?, read_struct(points)?.borrow()?);
            let far = choose(
                far_points,
                &[FarPoints::Nearest, FarPoints::Noise],
                ErrorKind::BadOption,
            )?;
            let labels = array_mut(labels, points.len())?;
            call(&model, points, far, labels)?;
            let noise_rows = labels.iter().filter(|&&label| label == NOISE).count();
            Ok(Summary {
                noise_rows,
                ..model.summary()
            })
        })
    }
}

/// Writes the size of an export. `contents` is a `DHC_CONTENTS_` number.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_export_size(
    model: *const dhc_model,
    contents: u32,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        write(
            bytes,
            dhc_model::borrow(model)?.export_size(to_contents(contents)?)?,
        )
    })
}

/// Writes the model to the front of `buffer`, as `dhc_model_export_size` bytes that every platform and
/// every later version of the library opens. `buffer` must not overlap the model.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_export(
    model: *const dhc_model,
    contents: u32,
    buffer: *mut c_void,
    buffer_bytes: usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        dhc_model::borrow(model)?
            .export(
                to_contents(contents)?,
                array_mut(buffer.cast(), buffer_bytes)?,
            )
            .map(drop)
    })
}

unsafe fn open(
    bytes: *const c_void,
    size: usize,
    writable: bool,
    model: *mut dhc_model,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let output = Output::new(model)?;
        output.set(dhc_model::view(
            &Model::open(array::<u8>(bytes.cast(), size)?)?,
            bytes,
            writable,
        ));
        Ok(())
    })
}

/// Uses an exported model in place and read-only, as from flash, at any alignment. `size` is its exact
/// length. Every byte is read once, and truncated or altered bytes give an error.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_open(
    bytes: *const c_void,
    size: usize,
    model: *mut dhc_model,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe { open(bytes, size, false, model) }
}

/// Like `dhc_model_open`, but the model can be cut again. After a cut the bytes are still a valid export.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_open_writable(
    bytes: *mut c_void,
    size: usize,
    model: *mut dhc_model,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe { open(bytes, size, true, model) }
}
