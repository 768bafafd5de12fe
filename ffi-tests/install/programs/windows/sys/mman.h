/* The part of <sys/mman.h> that the tests use to make memory read-only, for Windows. */
#ifndef SYS_MMAN_H
#define SYS_MMAN_H

#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#include <stddef.h>

enum { PROT_READ = 1, PROT_WRITE = 2, MAP_PRIVATE = 0, MAP_ANON = 0 };
#define MAP_FAILED NULL

static inline DWORD page_protection(int protection) {
    return protection & PROT_WRITE ? PAGE_READWRITE : PAGE_READONLY;
}

static inline void *mmap(void *address, size_t size, int protection, int flags, int file, long offset) {
    (void)flags, (void)file, (void)offset;
    return VirtualAlloc(address, size, MEM_RESERVE | MEM_COMMIT, page_protection(protection));
}

static inline int mprotect(void *address, size_t size, int protection) {
    DWORD before;
    return VirtualProtect(address, size, page_protection(protection), &before) ? 0 : -1;
}

static inline int munmap(void *address, size_t size) {
    (void)size;
    return VirtualFree(address, 0, MEM_RELEASE) ? 0 : -1;
}

#endif
