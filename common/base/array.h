/* Arrays that grow. */
#pragma once

#include "common/base/compiler.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Makes room for `needed` elements, of which the new ones are not initialised. Yields false if
 * memory ran out, and then the array is as it was. */
#define RESERVE(array, capacity, needed) \
    ((needed) <= (capacity) || array_grow(&(array), &(capacity), needed, sizeof *(array)))

MUST_CHECK bool array_grow(void *array_address, size_t *capacity, size_t needed, size_t size);

/* Like calloc, for a table that is probed at random: it starts on a cache line. */
void *table_allocate(size_t count, size_t size);

void sort_ids(uint32_t *ids, size_t count);
void sort_words(uint64_t *numbers, size_t count);

/* Negative if `left` goes first, and positive if `right` does. On 0, the lower id goes first. */
typedef int id_order(uint32_t left, uint32_t right, const void *context);

void sort_ids_by(uint32_t *ids, size_t count, id_order *order, const void *context);
