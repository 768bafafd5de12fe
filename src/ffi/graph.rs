//! Clustering the caller's own neighbour graph.

use core::ffi::c_void;

use super::model::fit;
use super::pointers::{array, choose, flag, optional_array, read_struct, write, Growable};
use super::result::{dhc_result, dhc_status, status};
use super::{dhc_config, dhc_model};
use crate::api::error::{ErrorKind, Result};
use crate::pipeline::plan::Plan;
use crate::NeighborGraph;

/// The type of a graph's indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[non_exhaustive]
pub enum IndexType {
    /// `int32_t`.
    I32 = 0,
    /// `int64_t`, as FAISS and NumPy give them. It also reads `uint64_t`, such as hnswlib's labels.
    I64 = 1,
}

/// Each row's nearest other rows and its distances to them. Start it as
/// `dhc_graph graph = DHC_STRUCT_INIT(dhc_graph);`, then set `indices`, `distances`, `n` and `k`.
///
/// A row's entries may come in any order. Those that name the row itself, have the index -1 or have an
/// infinite distance are no edges. An edge need not be listed from both ends. A distance from -1e-5 to 0
/// is rounding, and counts as 0. Similarities as an index returns them, falling from each row's own entry,
/// give `DHC_ERROR_SIMILARITIES`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_graph {
    /// `sizeof(dhc_graph)`.
    pub struct_size: usize,
    /// `k` row numbers for each row, counted from 0.
    pub indices: *const c_void,
    /// The distance for each of `indices`.
    pub distances: *const f32,
    /// The number of rows.
    pub n: usize,
    /// The number of entries in a row.
    pub k: usize,
    /// NULL, or `n` weights, as in `dhc_points`.
    pub weights: *const f32,
    /// A `DHC_INDEX_` number.
    pub index_type: u32,
    /// 1 if the distances are squared, as FAISS and hnswlib return them for L2.
    pub squared: u32,
}

// SAFETY: it is made of numbers and pointers, with an even count of 32-bit fields.
unsafe impl Growable for dhc_graph {}

impl dhc_graph {
    /// The caller vouches for the pointers, for as long as it uses the result.
    pub(super) unsafe fn borrow<'a>(self) -> Result<NeighborGraph<'a>> {
        let Self { indices, n, k, .. } = self;
        let types = [IndexType::I32, IndexType::I64];
        let index_type = choose(self.index_type, &types, ErrorKind::BadOption)?;
        let entries = n.saturating_mul(k);
        // SAFETY: the caller vouches for `n` rows of each array, and `n` weights if there are any.
        unsafe {
            let distances = array(self.distances, entries)?;
            let mut graph = match index_type {
                IndexType::I32 => NeighborGraph::new(array(indices.cast(), entries)?, distances, k),
                IndexType::I64 => {
                    NeighborGraph::from_i64(array(indices.cast(), entries)?, distances, k)
                }
            };
            graph.weights = optional_array(self.weights, n)?;
            Ok(if flag(self.squared)? {
                graph.with_squared_distances()
            } else {
                graph
            })
        }
    }
}

/// Writes the bytes of scratch that `dhc_fit_graph` needs for `n` rows of `k` entries. The size never
/// depends on the values, and never falls as `n` grows. `config` may be NULL for the defaults.
#[no_mangle]
pub unsafe extern "C" fn dhc_graph_scratch_size(
    n: usize,
    k: usize,
    config: *const dhc_config,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let given = dhc_config::read(config)?;
        let plan = Plan::for_graph(n, k, &given.to_config()?, given.borrow_known(0)?.as_ref())?;
        write(bytes, plan.scratch_size)
    })
}

/// Like `dhc_fit`, from a neighbour graph. Leave `metric` and `greedy_distance` at their defaults. The
/// model has no coordinates, so it gives labels and can be cut again, but cannot predict or be tracked.
/// A freestanding build needs the cargo feature `graph`.
#[no_mangle]
pub unsafe extern "C" fn dhc_fit_graph(
    graph: *const dhc_graph,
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
                let mut graph = read_struct(graph)?.borrow()?;
                let known = given.borrow_known(graph.len())?;
                graph.known = known.as_ref();
                crate::fit_graph(graph, &given.to_config()?, hooks, scratch)
            },
        )
    }
}
