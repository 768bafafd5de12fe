/* What Microsoft's msvcrt.lib links into each program and DLL, as far as the tests need it. */

/* The loader sets up thread-local storage from _tls_used. The linker sorts sections by what follows the $. */
typedef void (*tls_callback)(void *module, unsigned long reason, void *reserved);
__attribute__((section(".tls"))) char _tls_start = 0;
__attribute__((section(".tls$ZZZ"))) char _tls_end = 0;
__attribute__((section(".CRT$XLA"))) const tls_callback before_tls_callbacks = 0;
__attribute__((section(".CRT$XLZ"), used)) const tls_callback after_tls_callbacks = 0;
unsigned long _tls_index;
const struct {
    const void *start, *end, *index, *callbacks;
    unsigned long zero_fill, flags;
} _tls_used = {&_tls_start, &_tls_end, &_tls_index, &before_tls_callbacks + 1, 0, 0};

/* Code that uses floats refers to this. */
int _fltused;

/* A Rust panic is a C++ exception, whose type points to the methods of type_info. None is called. */
const void *const type_info_methods[1] __asm__("??_7type_info@@6B@") = {0};

int _DllMainCRTStartup(void *module, unsigned long reason, void *reserved) {
    (void)module, (void)reason, (void)reserved;
    return 1;
}
