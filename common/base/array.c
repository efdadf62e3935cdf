#include "common/base/array.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, LARGE = 256 << 10, HUGE_PAGE = 2 << 20 };

/* Huge pages spare most page faults, which are dear in a virtual machine, and most TLB misses.
 * `*bytes` is rounded up to what was allocated. */
static void *allocate_aligned(size_t *bytes)
{
    size_t unit = *bytes > LARGE ? HUGE_PAGE : CACHE_LINE;
    if (*bytes > SIZE_MAX / 2)
        return NULL;
    *bytes = (*bytes + unit - 1) / unit * unit;
    void *memory = aligned_alloc(unit, *bytes);
#ifdef MADV_HUGEPAGE
    if (memory && unit == HUGE_PAGE)
        madvise(memory, *bytes, MADV_HUGEPAGE);
#endif
    return memory;
}

bool array_grow(void *array_address, size_t *capacity, size_t needed, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(MAX(needed + needed / 8, *capacity * 2 + 8), size, &bytes))
        return false;

    void *old, *array;
    memcpy(&old, array_address, sizeof old);
    if (bytes <= LARGE) {
        array = realloc(old, bytes);
    } else if ((array = allocate_aligned(&bytes)) && old) {
        memcpy(array, old, *capacity * size);
        free(old);
    }
    if (!array)
        return false;
    memcpy(array_address, &array, sizeof array);
    *capacity = bytes / size;
    return true;
}

void *table_allocate(size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(MAX(count, 1), size, &bytes))
        return NULL;
    void *table = allocate_aligned(&bytes);
    return table ? memset(table, 0, count * size) : NULL;
}
