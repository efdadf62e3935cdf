#include "common/cli/unserved.h"

#include <inttypes.h>

void describe_unserved(struct unserved *unserved, struct position at, const struct queries *queries,
                       uint32_t item)
{
    struct name name = queries_item(queries, item);
    if (item < queries->known->count) {
        error_set(&unserved->first, at, "item '%.*s' has no live replica", SHOWN(name));
        return;
    }
    error_set(&unserved->first, at, "item '%.*s' is not in the placement", SHOWN(name));
    for (size_t id = 0; id < queries->known->count; id++) {
        if (name_equals_in_any_case(name, name_at(queries->known, id))) {
            error_set(&unserved->first, at,
                      "item '%.*s' is not in the placement, but '%.*s' is, which differs only in "
                      "letter case",
                      SHOWN(name), SHOWN(name_at(queries->known, id)));
            break;
        }
    }
}

enum status report_unserved(const struct unserved *unserved, uint64_t total, bool allowed)
{
    if (!unserved->queries)
        return STATUS_DONE;
    cli_note("%s", unserved->first.text);
    cli_note("%" PRIu64 " of %" PRIu64 " queries have unserved items%s", unserved->queries, total,
             allowed ? "" : " (--allow-unserved accepts that)");
    return allowed ? STATUS_DONE : STATUS_UNSERVED;
}
