/* Obvious and slow answers about covers with quorums and caps, for up to 20 machines. */
#pragma once

#include "common/base/bits.h"
#include "common/cover/problem.h"

/* By Hall's theorem: however `cover` is parted, the reads that one part cannot serve must fit into
 * the other. SIZE_MAX if it is no cover. */
static inline size_t least_peak(const struct problem *problem, uint64_t cover)
{
    size_t peak = 0;
    for (uint64_t part = 0;; part = (part - cover) & cover) {
        size_t reads = 0, size = count_bits(part);
        for (size_t i = 0; i < problem->count; i++) {
            const struct item *item = &problem->items[i];
            uint64_t elsewhere = bits_of(item->replicas.ids, item->replicas.count) & cover & ~part;
            reads += 1 + item->extra - MIN(1 + item->extra, count_bits(elsewhere));
        }
        if (reads && !size)
            return SIZE_MAX;
        peak = MAX(peak, size ? (reads + size - 1) / size : 0);
        if (part == cover)
            return peak;
    }
}

static inline bool holds_quorums(const struct problem *problem, uint64_t cover)
{
    for (size_t i = 0; i < problem->count; i++) {
        const struct item *item = &problem->items[i];
        if (count_bits(bits_of(item->replicas.ids, item->replicas.count) & cover) <= item->extra)
            return false;
    }
    return true;
}

static inline bool is_cover(const struct problem *problem, uint64_t cover, size_t cap)
{
    return holds_quorums(problem, cover) &&
           (cap >= problem->count || least_peak(problem, cover) <= cap);
}

static inline size_t least_span(const struct problem *problem, size_t machines, size_t cap)
{
    size_t least = SIZE_MAX;
    for (uint64_t cover = 0; cover < bit(machines); cover++)
        if (count_bits(cover) < least && is_cover(problem, cover, cap))
            least = count_bits(cover);
    return least;
}
