//! Prints a report that must be the same on every platform. It has neither `std` nor an allocator,
//! and each program in `hosts/` gives it a way to print.
#![no_std]

/// Prints a line of the report.
macro_rules! report {
    ($($argument:tt)*) => {
        core::fmt::Write::write_fmt(&mut $crate::Host, format_args!("{}\n", format_args!($($argument)*))).unwrap()
    };
}

mod digest;
mod fits;
mod inputs;
mod options;
mod sizes;
mod small;
mod streams;

#[cfg_attr(target_arch = "wasm32", link(wasm_import_module = "host"))]
extern "C" {
    fn probe_print(text: *const u8, len: usize);
}

struct Host;

impl core::fmt::Write for Host {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        // SAFETY: the host only reads the text.
        unsafe { probe_print(text.as_ptr(), text.len()) };
        Ok(())
    }
}

/// # Safety
/// One call at a time, as the buffers are static.
#[no_mangle]
pub unsafe extern "C" fn probe_run() {
    static mut BUFFERS: fits::Buffers = fits::Buffers::new();
    #[export_name = "probe_clusterer"]
    static mut CLUSTERER: fits::Clusterer = fits::Clusterer::new();
    let (buffers, clusterer) = (&raw mut BUFFERS, &raw mut CLUSTERER);
    fits::report_all(&mut *buffers);
    options::report_all(&mut *buffers);
    small::report_all(&mut *buffers);
    streams::report_all(&mut *buffers);
    fits::report_clusterer(&mut *clusterer);
    sizes::report_scratch();
    sizes::report_forged_headers();
    report!("end");
}

/// For comparing with the C macro.
#[no_mangle]
pub extern "C" fn probe_scratch_bound(rows: usize, dim: usize) -> usize {
    dhc::scratch_bound(rows, dim)
}

/// The same for the tight bound.
#[no_mangle]
pub extern "C" fn probe_tight_scratch_bound(rows: usize, dim: usize) -> usize {
    dhc::tight_scratch_bound(rows, dim)
}
