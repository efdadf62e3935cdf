#include "tests/support/check.h"
#include "tests/support/sample.h"

minspan_placement *rebuild(const struct placement *placement)
{
    minspan_builder *builder = minspan_builder_new();
    for (uint32_t id = 0; id < placement->items.count; id++) {
        struct name item = name_at(&placement->items, id);
        struct list replicas = replicas_of(placement, id);
        CHECK(minspan_builder_add(builder, item.text, item.size, NULL, 0));
        for (size_t i = replicas.count; i--;) {
            struct name machine = name_at(&placement->machines, replicas.ids[i]);
            CHECK(minspan_builder_add(builder, item.text, item.size, machine.text, machine.size));
        }
    }
    minspan_placement *built = minspan_builder_finish(builder, NULL);
    CHECK(built && minspan_item_count(built) == placement->items.count);
    return built;
}
