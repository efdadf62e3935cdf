/* The public face of placements. */
#include "common/api/handles.h"
#include "common/base/limits.h"
#include "common/reader/load.h"

#include <stdio.h>
#include <stdlib.h>

struct minspan_builder {
    minspan_placement *placement;
    bool failed;
    struct error error;
};

const char *minspan_version(void)
{
    return MINSPAN_VERSION;
}

void *refuse(minspan_error *error, const char *reason)
{
    if (error)
        snprintf(error->message, sizeof error->message, "%s", reason);
    return NULL;
}

minspan_placement *minspan_placement_load(const char *path, minspan_error *error)
{
    struct error cause;
    minspan_placement *placement = calloc(1, sizeof *placement);
    if (!placement)
        return refuse(error, "out of memory");
    if (placement_load(&placement->inner, path, (struct reading){0}, &cause))
        return placement;
    minspan_placement_free(placement);
    return refuse(error, cause.text);
}

minspan_builder *minspan_builder_new(void)
{
    minspan_builder *builder = calloc(1, sizeof *builder);
    if (builder && (builder->placement = calloc(1, sizeof *builder->placement)))
        return builder;
    free(builder);
    return NULL;
}

static bool check_size(size_t size, struct error *error)
{
    return (size && size <= MAX_NAME) || FAIL(error, "a name must have 1 to %d bytes", MAX_NAME);
}

bool minspan_builder_add(minspan_builder *builder, const char *item, size_t item_size,
                         const char *machine, size_t machine_size)
{
    if (!builder || builder->failed)
        return false;
    struct name name = {machine, machine_size};
    builder->failed = !check_size(item_size, &builder->error) ||
                      (machine && !check_size(machine_size, &builder->error)) ||
                      !placement_add(&builder->placement->inner, (struct name){item, item_size},
                                     (struct field){&name, machine != NULL}, (struct position){0},
                                     &builder->error);
    return !builder->failed;
}

minspan_placement *minspan_builder_finish(minspan_builder *builder, minspan_error *error)
{
    if (!builder)
        return refuse(error, "out of memory");
    minspan_placement *placement = builder->placement;
    if (builder->failed || !placement_finish(&placement->inner, &builder->error)) {
        minspan_placement_free(placement);
        placement = refuse(error, builder->error.text);
    }
    free(builder);
    return placement;
}

void minspan_placement_free(minspan_placement *placement)
{
    if (placement)
        placement_free(&placement->inner);
    free(placement);
}

static const char *text_at(const struct names *names, uint32_t id)
{
    return id < names->count ? name_at(names, id).text : NULL;
}

size_t minspan_item_count(const minspan_placement *placement)
{
    return placement->inner.items.count;
}

uint32_t minspan_item_find(const minspan_placement *placement, const char *name, size_t size)
{
    return names_find(&placement->inner.items, (struct name){name, size});
}

const char *minspan_item_name(const minspan_placement *placement, uint32_t item)
{
    return text_at(&placement->inner.items, item);
}

size_t minspan_machine_count(const minspan_placement *placement)
{
    return placement->inner.machines.count;
}

uint32_t minspan_machine_find(const minspan_placement *placement, const char *name, size_t size)
{
    return names_find(&placement->inner.machines, (struct name){name, size});
}

const char *minspan_machine_name(const minspan_placement *placement, uint32_t machine)
{
    return text_at(&placement->inner.machines, machine);
}

const uint32_t *minspan_item_replicas(const minspan_placement *placement, uint32_t item,
                                      size_t *count)
{
    struct list replicas = replicas_of(&placement->inner, item);
    *count = replicas.count;
    return replicas.ids;
}
