#include "evaluate/routes/checker.h"

#include "common/base/random.h"

#include <stdlib.h>

enum { FEW_NAMES = 256 };

struct seen_item {
    uint64_t route; /* the last that named it; 0 if none has, and then the hash is not set */
    uint64_t hash;
};

bool checker_start(struct checker *checker, const struct placement *placement, uint64_t quorum,
                   struct reader *reader, struct error *error)
{
    *checker = (struct checker){.placement = placement, .quorum = quorum, .reader = reader};
    size_t machines = placement->machines.count;
    checker->reads = calloc(machines + 1, sizeof *checker->reads);
    checker->asked = calloc(machines + 1, sizeof *checker->asked);
    checker->holds = calloc(machines + 1, sizeof *checker->holds);
    checker->shares = calloc(machines + 1, sizeof *checker->shares);
    checker->copies = calloc(machines + 2, sizeof *checker->copies);
    checker->items = calloc(placement->items.count + 1, sizeof *checker->items);
    if (!checker->reads || !checker->asked || !checker->holds || !checker->shares ||
        !checker->copies || !checker->items)
        return OUT_OF_MEMORY(error);
    for (size_t copies = 1; copies <= machines; copies++)
        checker->shares[copies] = (MIN(quorum, copies) * PARTS_OF_READ + copies / 2) / copies;
    return true;
}

void checker_free(struct checker *checker)
{
    backlog_free(&checker->backlog);
    free(checker->reads);
    free(checker->shares);
    free(checker->copies);
    free(checker->pairs);
    free(checker->asked);
    free(checker->holds);
    free(checker->items);
    names_free(&checker->unknown);
}

static void look_up(struct checker *checker)
{
    const struct placement *placement = checker->placement;
    struct pile *items = &checker->backlog.items, *machines = &checker->backlog.machines;
    names_find_all(&placement->items, items->names, items->count, items->ids);
    for (size_t i = 0; i < items->count; i++) {
        __builtin_prefetch(replicas_of(placement, items->ids[i]).ids);
        __builtin_prefetch(&checker->items[MIN(items->ids[i], placement->items.count)]);
    }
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
            reject(checker, route, "machine", names.names[i],
                   "is not in the placement, or is down");
            unknown++;
        } else if (checker->asked[ids[i]] != checker->number) {
            checker->asked[ids[i]] = checker->number;
            ids[kept++] = ids[i];
        }
    }
    route->machines = (struct list){ids, kept};
    route->span = kept + unknown;
}

/* Lists the route's machines that hold the item in `checker->copies`, and returns their number.
 * Also counts the holders that are new. */
static size_t find_copies(struct checker *checker, struct list replicas,
                          struct checked_route *route)
{
    size_t copies = 0, holders = 0;
    uint64_t number = checker->number;
    for (size_t r = 0; r < replicas.count; r++) {
        uint32_t machine = checker->copies[copies] = replicas.ids[r];
        copies += checker->asked[machine] == number;
        holders += checker->holds[machine] != number;
        checker->holds[machine] = number;
    }
    route->holders += holders;
    return copies;
}

/* A text route does not say which copies of an item are read, so they share evenly. Whether there
 * are one or two cannot be predicted, so those take no branch. */
static void share_reads(struct checker *checker, size_t copies)
{
    uint64_t share = checker->shares[copies];
    checker->reads[checker->copies[0]] += share;
    checker->reads[checker->copies[1]] += share * (copies > 1);
    for (size_t i = 2; i < copies; i++)
        checker->reads[checker->copies[i]] += share;
}

/* A JSON route does say, so each read is checked and counted. False if memory ran out. */
static bool check_servers(struct checker *checker, struct waiting_route at,
                          struct checked_route *route)
{
    const struct backlog *backlog = &checker->backlog;
    if (!RESERVE(checker->pairs, checker->pairs_capacity, at.served + 1))
        return false;
    uint64_t *pairs = checker->pairs;
    size_t count = 0;
    for (size_t i = at.first_item; i < at.first_item + at.served; i++) {
        uint32_t item = backlog->items.ids[i];
        uint32_t machine = backlog->machines.ids[at.first_machine + backlog->servers[i]];
        if (index_in(replicas_of(checker->placement, item), machine) != NO_ID)
            pairs[count++] = (uint64_t)item << 32 | machine;
        else if (item != NO_ID && machine != NO_ID)
            reject(checker, route, "item", backlog->items.names[i],
                   "is asked of a machine that does not hold it");
    }

    sort_words(pairs, count);
    for (size_t i = 0; i < count;) {
        uint64_t item = pairs[i] >> 32, servers = 0;
        for (; i < count && pairs[i] >> 32 == item; i++) {
            bool repeated = servers && pairs[i] == pairs[i - 1];
            checker->reads[(uint32_t)pairs[i]] += repeated ? 0 : PARTS_OF_READ;
            servers += !repeated;
        }
        if (servers < checker->quorum)
            reject(checker, route, "item", name_at(&checker->placement->items, item),
                   "is asked of fewer machines than the quorum");
    }
    return true;
}

static const char *fault_of(uint32_t item, size_t copies, bool said_served)
{
    if (item == NO_ID)
        return "is not in the placement";
    if (said_served)
        return copies ? "is on fewer of the route's machines than the quorum"
                      : "is on none of the route's machines";
    return copies == 1 ? "is listed as unserved, but a machine of the route holds it"
                       : "is listed as unserved, but enough machines of the route hold it";
}

/* Whether the route names the item for the first time; if so, sets `hash`. */
static bool is_first_mention(struct checker *checker, uint32_t item, struct name name,
                             uint64_t *hash, bool *out_of_memory)
{
    if (item == NO_ID) {
        size_t before = checker->unknown.count;
        *out_of_memory |= names_add(&checker->unknown, name) == NO_ID;
        *hash = name_hash(name);
        return checker->unknown.count > before;
    }
    struct seen_item seen = checker->items[item];
    *hash = seen.route ? seen.hash : name_hash(name);
    checker->items[item] = (struct seen_item){checker->number, *hash};
    return seen.route != checker->number;
}

/* Clearing costs as much as the table is large, so one long route must not leave it large. */
static void forget_unknown(struct checker *checker)
{
    if (checker->unknown.count > FEW_NAMES)
        names_free(&checker->unknown);
    else if (checker->unknown.count)
        names_clear(&checker->unknown);
}

/* False if memory ran out. */
static bool check_items(struct checker *checker, struct waiting_route at,
                        struct checked_route *route)
{
    const struct name *names = checker->backlog.items.names + at.first_item;
    uint32_t *ids = checker->backlog.items.ids + at.first_item;
    uint64_t asked = 0, served = 0, hash;
    size_t kept = 0;
    bool out_of_memory = false;
    for (size_t i = 0; i < at.items; i++) {
        struct list replicas = replicas_of(checker->placement, ids[i]);
        size_t copies = find_copies(checker, replicas, route);
        bool said_served = i < at.served;
        if (said_served != (copies >= checker->quorum))
            reject(checker, route, "item", names[i], fault_of(ids[i], copies, said_served));
        if (!is_first_mention(checker, ids[i], names[i], &hash, &out_of_memory))
            continue;
        asked += hash;
        served += said_served ? hash : 0;
        if (said_served && !at.has_servers)
            share_reads(checker, copies);
        if (said_served && ids[i] != NO_ID)
            ids[kept++] = ids[i];
        else if (!said_served && replicas.count >= checker->quorum)
            route->unserved_with_replicas++;
        else if (!said_served)
            route->unserved_without_replicas++;
    }
    route->served = (struct list){ids, kept};
    route->digests = (struct digests){mix(asked), draw(mix(asked), served)};
    forget_unknown(checker);
    return !out_of_memory;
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
    *route =
        (struct checked_route){.at = {checker->backlog.block.at.file, waiting.line}, .valid = true};
    /* The servers come first, since the other two checks drop ids from the backlog. */
    bool ok = !waiting.has_servers || check_servers(checker, waiting, route);
    check_machines(checker, waiting, route);
    return (ok && check_items(checker, waiting, route)) || OUT_OF_MEMORY(error) ? READ_OK
                                                                                : READ_FAILED;
}
