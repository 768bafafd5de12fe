//! A second Rust static library, which uses the allocator, threads and unwinding of its own `std`.

#[no_mangle]
pub extern "C" fn other_catches_a_panic() -> i32 {
    std::panic::set_hook(Box::new(|_| {}));
    let thread = std::thread::spawn(|| panic!("{}", "on purpose".repeat(2)));
    thread.join().is_err().into()
}
