#include "common/gcpa/g_parts.h"

#include "common/base/array.h"

#include <stdlib.h>
#include <string.h>

bool g_parts_add(struct g_parts *parts, struct g_part part)
{
    size_t used = parts->items.total;
    if (!RESERVE(parts->depths, parts->depths_capacity, used + part.items.count + 1))
        return false;
    memcpy(parts->depths + used, part.depths, part.items.count * sizeof *part.depths);
    return lists_add(&parts->machines, part.machines) && lists_add(&parts->items, part.items);
}

void g_parts_clear(struct g_parts *parts)
{
    parts->queries = 0;
    lists_clear(&parts->machines);
    lists_clear(&parts->items);
}

void g_parts_free(struct g_parts *parts)
{
    lists_free(&parts->machines);
    lists_free(&parts->items);
    free(parts->depths);
    *parts = (struct g_parts){0};
}
