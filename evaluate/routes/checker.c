#include "evaluate/routes/checker.h"

#include <stdlib.h>

bool checker_start(struct checker *checker, const struct placement *placement,
                   struct reader *reader, struct error *error)
{
    *checker = (struct checker){.placement = placement, .reader = reader};
    checker->asked = calloc(placement->machines.count + 1, sizeof *checker->asked);
    checker->holds = calloc(placement->machines.count + 1, sizeof *checker->holds);
    return (checker->asked && checker->holds) || OUT_OF_MEMORY(error);
}

void checker_free(struct checker *checker)
{
    backlog_free(&checker->backlog);
    free(checker->asked);
    free(checker->holds);
}

static void look_up(struct checker *checker)
{
    const struct placement *placement = checker->placement;
    struct pile *items = &checker->backlog.items, *machines = &checker->backlog.machines;
    names_find_all(&placement->items, items->names, items->count, items->ids);
    for (size_t i = 0; i < items->count; i++)
        __builtin_prefetch(replicas_of(placement, items->ids[i]).ids);
    names_find_all(&placement->machines, machines->names, machines->count, machines->ids);
}

static void reject(struct checker *checker, struct checked_route *route, const char *what,
                   struct name name, const char *why)
{
    if (!*checker->fault.text)
        error_set(&checker->fault, route->at, "%s '%.*s' %s", what, SHOWN(name), why);
    route->valid = false;
}

static void check_machines(struct checker *checker, struct waiting_route at,
                           struct checked_route *route)
{
    struct field names = {checker->backlog.machines.names + at.first_machine, at.machines};
    uint32_t *ids = checker->backlog.machines.ids + at.first_machine;
    size_t kept = 0, unknown = 0;
    for (size_t i = 0; i < names.count; i++) {
        if (ids[i] == NO_ID) {
            reject(checker, route, "machine", names.names[i], "is not in the placement");
            unknown++;
        } else if (checker->asked[ids[i]] != checker->number) {
            checker->asked[ids[i]] = checker->number;
            ids[kept++] = ids[i];
        }
    }
    route->machines = (struct list){ids, kept};
    route->span = kept + unknown;
}

static const char *fault_of(uint32_t item, bool said_served)
{
    if (item == NO_ID)
        return "is not in the placement";
    return said_served ? "is on none of the route's machines"
                       : "is listed as unserved, but a machine of the route holds it";
}

static void check_items(struct checker *checker, struct checked_route *route)
{
    const uint32_t *ids = route->served.ids;
    for (size_t i = 0; i < route->items.count; i++) {
        struct list replicas = replicas_of(checker->placement, ids[i]);
        bool covered = false, said_served = i < route->served.count;
        for (size_t r = 0; r < replicas.count; r++) {
            covered |= checker->asked[replicas.ids[r]] == checker->number;
            route->holders += checker->holds[replicas.ids[r]] != checker->number;
            checker->holds[replicas.ids[r]] = checker->number;
        }
        if (covered != said_served)
            reject(checker, route, "item", route->items.names[i], fault_of(ids[i], said_served));
    }
}

enum read checker_next(struct checker *checker, struct checked_route *route, struct error *error)
{
    if (checker->next == checker->backlog.count) {
        checker->next = 0;
        enum read status = backlog_refill(&checker->backlog, checker->reader, error);
        if (status != READ_OK)
            return status;
        look_up(checker);
    }
    struct waiting_route waiting = checker->backlog.routes[checker->next++];
    checker->number++;
    *route = (struct checked_route){
        .at = {checker->backlog.block.at.file, waiting.line},
        .items = {checker->backlog.items.names + waiting.first_item, waiting.items},
        .served = {checker->backlog.items.ids + waiting.first_item, waiting.served},
        .valid = true,
        .unserved = waiting.served < waiting.items,
    };
    check_machines(checker, waiting, route);
    check_items(checker, route);
    return READ_OK;
}
