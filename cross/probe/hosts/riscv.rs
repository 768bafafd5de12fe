//! Runs the probe as a program of Rust alone, which prints through the emulator's Linux calls.
#![no_std]
#![no_main]

const WRITE: usize = 64;
const EXIT: usize = 93;

unsafe fn system_call(number: usize, [a0, a1, a2]: [usize; 3]) {
    core::arch::asm!("ecall", in("a7") number, inout("a0") a0 => _, in("a1") a1, in("a2") a2);
}

#[no_mangle]
unsafe extern "C" fn probe_print(text: *const u8, len: usize) {
    system_call(WRITE, [1, text as usize, len]);
}

#[no_mangle]
unsafe extern "C" fn _start() {
    probe::probe_run();
    system_call(EXIT, [0; 3]);
}
