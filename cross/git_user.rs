//! The least program that uses the library. It would not link if the library needed an allocator.
#![no_std]
#![no_main]

#[no_mangle]
extern "C" fn _start() -> bool {
    let (mut scratch, mut labels) = ([0; dhc::scratch_bound(3, 1)], [0; 3]);
    let points = dhc::Points::new(&[1.0, 2.0, 9.0], 1);
    dhc::cluster(points, &dhc::Config::new(), &mut scratch, &mut labels).is_ok()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
