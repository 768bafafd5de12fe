/* Assertions and checked allocation, for C and C++. The first failure ends the program. */
#ifndef CHECK_H
#define CHECK_H

#include <dhc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check_at(__FILE__, __LINE__, #condition, !!(condition))
#define CHECK_STATUS(expected, call) check_status_at(__FILE__, __LINE__, #call, expected, call)
#define CHECK_OK(call) CHECK_STATUS(DHC_OK, call)
#define CHECK_SAME(a, b, count) CHECK(memcmp(a, b, (count) * sizeof *(a)) == 0)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline void check_at(const char *file, int line, const char *text, int holds) {
    if (!holds) {
        fprintf(stderr, "%s:%d: false: %s\n", file, line, text);
        exit(EXIT_FAILURE);
    }
}

static inline void check_status_at(const char *file, int line, const char *text, dhc_status expected,
                                   dhc_status found) {
    if (found != expected) {
        fprintf(stderr, "%s:%d: %s\n  expected: %s\n  found: %s\n", file, line, text,
                dhc_status_message(expected), dhc_status_message(found));
        exit(EXIT_FAILURE);
    }
}

/* Exact and uninitialised, so that a memory checker sees an overrun or a read before a write. */
static inline void *allocate(size_t bytes) {
    void *memory = malloc(bytes);
    CHECK(memory != NULL || bytes == 0);
    return memory;
}

/* The byte that fills what a call must not write. */
enum { UNTOUCHED = 0x5a };

static inline int is_filled_with(int byte, const void *memory, size_t bytes) {
    for (size_t i = 0; i < bytes; i++) {
        if (((const unsigned char *)memory)[i] != byte) return 0;
    }
    return 1;
}

#endif
