#include "genqueries/searches/resolver.h"

#include "genqueries/searches/routing.h"

#include <stdlib.h>

static void set_presence(struct selection *selection, uint32_t id, enum presence presence)
{
    if (selection->presence[id] == NEVER)
        selection->ids[selection->count++] = id;
    selection->presence[id] = presence;
}

static void set_members(struct selection *selection, const struct entry *entry,
                        enum presence presence)
{
    for (size_t i = 0; i < entry->member_count; i++)
        set_presence(selection, entry->members[i].index, presence);
}

static void clear(struct selection *selection)
{
    while (selection->count)
        selection->presence[selection->ids[--selection->count]] = NEVER;
}

/* The pattern holds a star. Each piece between stars is best matched as early as it can be. */
static bool matches(struct name pattern, struct name name)
{
    struct name head = cut(&pattern, "*");
    if (name.size < head.size || memcmp(name.text, head.text, head.size) != 0)
        return false;
    name = skip(name, head.size);
    while (contains(pattern, "*")) {
        struct name piece = cut(&pattern, "*");
        const char *found = memmem(name.text, name.size, piece.text, piece.size);
        if (!found)
            return false;
        name = skip(name, (size_t)(found - name.text) + piece.size);
    }
    return name.size >= pattern.size && name_equals(skip(name, name.size - pattern.size), pattern);
}

/* Adds or removes the indices behind each name that matches. Returns whether any name did. */
static bool expand_wildcard(const struct catalog *catalog, struct name pattern, bool hidden,
                            bool aliases, enum presence presence, struct selection *selection)
{
    bool any = false;
    for (uint32_t id = 0; id < catalog->names.count; id++) {
        const struct entry *entry = &catalog->entries[id];
        struct name name = name_at(&catalog->names, id);
        if (entry->kind == LOST || (entry->kind == ALIAS && !aliases) || !matches(pattern, name))
            continue;
        any = true;
        if (hidden || *name.text != '.' || *pattern.text == '.')
            set_members(selection, entry, presence);
    }
    return any;
}

/* An alias that is named in full stays an alias, so that no exclusion of an index touches it. A
 * dash excludes only after a wildcard. */
static enum outcome expand(struct resolver *resolver, const struct request *request,
                           struct selection *selection)
{
    const struct catalog *catalog = resolver->catalog;
    struct name rest = request->indices;
    bool all = !rest.size || equals(rest, "_all") || equals(rest, "*"), wildcard_seen = false;
    clear(selection);
    for (rest = all ? name_of("*") : rest; rest.size;) {
        struct name part = cut(&rest, ",");
        bool excluded = wildcard_seen && name_starts_with(part, "-");
        bool valid = part.size && *part.text != '_', found;
        part = skip(part, excluded);
        if (contains(part, "*")) {
            if (!request->expand_open)
                return NOT_OPEN;
            wildcard_seen = true;
            found = expand_wildcard(catalog, part, request->expand_hidden, !all,
                                    excluded ? REMOVED : PRESENT, selection) ||
                    request->allow_no_indices;
        } else {
            uint32_t id = names_find(&catalog->names, part);
            found = id != NO_ID && catalog->entries[id].kind != LOST;
            if (found)
                set_presence(selection, id, excluded ? REMOVED : PRESENT);
            found |= request->ignore_unavailable;
        }
        if (!found || !valid) {
            resolver->culprit = part;
            return NO_SUCH_INDEX;
        }
    }
    return SEARCH;
}

static void take(struct resolver *resolver, const struct request *request,
                 const struct entry *index, uint32_t shard)
{
    bool wanted = !request->has_shards;
    uint64_t number;
    for (struct name rest = request->shards; !wanted && rest.size;)
        wanted = name_to_number(cut(&rest, ","), &number) && number == shard;

    uint32_t item = index->shards[shard];
    if (wanted && !resolver->taken[item]) {
        resolver->taken[item] = true;
        resolver->items[resolver->count++] = item;
    }
}

/* Takes the shards of the values, or of those among them that are also `allowed`, if that is given.
 * Returns whether there were any. */
static bool take_routed(struct resolver *resolver, const struct request *request,
                        const struct entry *index, struct name values, const struct name *allowed)
{
    bool any = false;
    while (values.size) {
        struct name value = cut(&values, ",");
        if (allowed && !is_among(value, *allowed, ","))
            continue;
        take(resolver, request, index, shard_of_routing(value, index->shard_count));
        any = true;
    }
    return any;
}

/* Routes the indices that the names reach with a routing of an alias, or else without one. Aliases
 * count only for an index that nothing reaches without. The name of a data stream routes nothing.
 */
static void route(struct resolver *resolver, const struct request *request,
                  const struct selection *names, bool by_alias)
{
    const struct catalog *catalog = resolver->catalog;
    const struct name *asked = request->has_routing ? &request->routing : NULL;
    for (size_t i = 0; i < names->count; i++) {
        const struct entry *entry = &catalog->entries[names->ids[i]];
        if (names->presence[names->ids[i]] != PRESENT || entry->kind == DATA_STREAM)
            continue;
        for (size_t j = 0; j < entry->member_count; j++) {
            struct member member = entry->members[j];
            const struct entry *index = &catalog->entries[member.index];
            enum reach *reach = &resolver->reach[member.index];
            if ((member.routing != NO_ID) != by_alias || (*reach != WHOLE && *reach != BY_ALIAS))
                continue;
            if (!by_alias)
                *reach = asked ? BY_REQUEST : UNROUTED;
            else if (take_routed(resolver, request, index,
                                 name_at(&catalog->routings, member.routing), asked))
                *reach = BY_ALIAS;
        }
    }
}

/* Gathers the indices behind the names. */
static enum outcome find_indices(struct resolver *resolver)
{
    const struct catalog *catalog = resolver->catalog;
    const struct selection *named = &resolver->named;
    struct selection *indices = &resolver->indices;
    for (size_t i = 0; i < indices->count; i++)
        resolver->reach[indices->ids[i]] = UNREAD;
    clear(indices);
    for (size_t i = 0; i < named->count; i++)
        if (named->presence[named->ids[i]] == PRESENT)
            set_members(indices, &catalog->entries[named->ids[i]], PRESENT);

    for (size_t i = 0; i < indices->count; i++) {
        const struct entry *index = &catalog->entries[indices->ids[i]];
        if (!index->shards) {
            resolver->culprit = name_at(&catalog->names, indices->ids[i]);
            return index->kind == LOST ? NO_SUCH_INDEX : MISSING_SHARDS;
        }
        resolver->reach[indices->ids[i]] = WHOLE;
    }
    return SEARCH;
}

/* For routing, the server expands the expression again, and then without hidden indices. */
static void take_shards(struct resolver *resolver, const struct request *request)
{
    const struct selection *names = &resolver->named;
    if (request->expand_hidden) {
        struct request visible = {request->indices, .ignore_unavailable = true,
                                  .allow_no_indices = true, .expand_open = true};
        expand(resolver, &visible, &resolver->visible);
        for (size_t i = 0; i < resolver->visible.count; i++)
            if (resolver->visible.presence[resolver->visible.ids[i]] == PRESENT)
                names = &resolver->visible;
    }
    route(resolver, request, names, false);
    route(resolver, request, names, true);

    for (size_t i = 0; i < resolver->indices.count; i++) {
        const struct entry *index = &resolver->catalog->entries[resolver->indices.ids[i]];
        enum reach reach = resolver->reach[resolver->indices.ids[i]];
        if (reach == BY_REQUEST)
            take_routed(resolver, request, index, request->routing, NULL);
        else if (reach != BY_ALIAS)
            for (uint32_t shard = 0; shard < index->shard_count; shard++)
                take(resolver, request, index, shard);
    }
}

enum outcome resolve(struct resolver *resolver, const struct request *request)
{
    while (resolver->count)
        resolver->taken[resolver->items[--resolver->count]] = false;
    resolver->culprit = name_of("");

    enum outcome outcome = expand(resolver, request, &resolver->named);
    if (outcome == SEARCH)
        outcome = find_indices(resolver);
    if (outcome != SEARCH)
        return outcome;
    take_shards(resolver, request);
    sort_ids(resolver->items, resolver->count);
    return resolver->count ? SEARCH : NO_SHARDS;
}

static bool start_selection(struct selection *selection, size_t size)
{
    selection->ids = calloc(size, sizeof *selection->ids);
    selection->presence = calloc(size, sizeof *selection->presence);
    return selection->ids && selection->presence;
}

bool resolver_start(struct resolver *resolver, const struct catalog *catalog, size_t item_count)
{
    size_t size = catalog->names.count + 1;
    *resolver = (struct resolver){.catalog = catalog,
                                  .reach = calloc(size, sizeof *resolver->reach),
                                  .items = calloc(item_count + 1, sizeof *resolver->items),
                                  .taken = calloc(item_count + 1, sizeof *resolver->taken)};
    return resolver->reach && resolver->items && resolver->taken &&
           start_selection(&resolver->named, size) && start_selection(&resolver->visible, size) &&
           start_selection(&resolver->indices, size);
}

static void free_selection(struct selection *selection)
{
    free(selection->ids);
    free(selection->presence);
}

void resolver_free(struct resolver *resolver)
{
    free_selection(&resolver->named);
    free_selection(&resolver->visible);
    free_selection(&resolver->indices);
    free(resolver->reach);
    free(resolver->items);
    free(resolver->taken);
}
