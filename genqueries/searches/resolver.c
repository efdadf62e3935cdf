#include "genqueries/searches/resolver.h"

#include "common/base/find.h"

#include <stdlib.h>

static void set_presence(struct selection *selection, uint32_t id, enum presence presence)
{
    if (selection->presence[id] == NEVER)
        selection->ids[selection->count++] = id;
    selection->presence[id] = presence;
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
        const char *found = find_bytes(name.text, name.size, piece.text, piece.size);
        if (!found)
            return false;
        name = skip(name, (size_t)(found - name.text) + piece.size);
    }
    return name.size >= pattern.size && name_equals(skip(name, name.size - pattern.size), pattern);
}

/* Adds or removes the indices behind each name that matches. Returns whether any name did. A hidden
 * name needs a pattern that starts with its dot. */
static bool expand_wildcard(struct resolver *resolver, const struct request *request,
                            struct name pattern, bool aliases, enum presence presence,
                            struct selection *selection)
{
    const struct catalog *catalog = resolver->catalog;
    bool any = false;
    for (uint32_t id = 0; id < catalog->names.count; id++) {
        const struct entry *entry = &catalog->entries[id];
        struct name name = name_at(&catalog->names, id);
        if (entry->kind == LOST || (entry->kind == ALIAS && !aliases) || !matches(pattern, name))
            continue;
        any = true;
        if (entry->hidden && !request->expand_hidden && *pattern.text != '.')
            continue;
        for (size_t i = 0; i < entry->member_count; i++) {
            const struct entry *index = &catalog->entries[entry->members[i].index];
            resolver->assumed[OPEN_AND_VISIBLE] |= !index->described;
            if (!index->closed || request->expand_closed)
                set_presence(selection, entry->members[i].index, presence);
        }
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
            found = expand_wildcard(resolver, request, part, !all, excluded ? REMOVED : PRESENT,
                                    selection) ||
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
        for (uint32_t offset = 0; offset < index->routing.partition_size; offset++)
            take(resolver, request, index,
                 shard_of_routing(value, offset, index->routing, index->shard_count));
        resolver->assumed[DEFAULT_ROUTING] |= !index->described && index->shard_count > 1;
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

static enum outcome add_index(struct resolver *resolver, const struct request *request, uint32_t id)
{
    const struct entry *index = &resolver->catalog->entries[id];
    if (index->closed && request->ignore_unavailable)
        return SEARCH;
    if (index->closed || !index->shards) {
        resolver->culprit = name_at(&resolver->catalog->names, id);
        return index->closed ? CLOSED_INDEX : index->kind == LOST ? NO_SUCH_INDEX : MISSING_SHARDS;
    }
    set_presence(&resolver->indices, id, PRESENT);
    resolver->reach[id] = WHOLE;
    resolver->assumed[RENAMED_IN_STREAM] |= index->renamed;
    return SEARCH;
}

/* Gathers the indices behind the names. */
static enum outcome find_indices(struct resolver *resolver, const struct request *request)
{
    const struct selection *named = &resolver->named;
    for (size_t i = 0; i < resolver->indices.count; i++)
        resolver->reach[resolver->indices.ids[i]] = UNREAD;
    clear(&resolver->indices);

    enum outcome outcome = SEARCH;
    for (size_t i = 0; i < named->count; i++) {
        const struct entry *entry = &resolver->catalog->entries[named->ids[i]];
        if (named->presence[named->ids[i]] == PRESENT)
            for (size_t j = 0; j < entry->member_count && outcome == SEARCH; j++)
                outcome = add_index(resolver, request, entry->members[j].index);
    }
    return outcome;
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
    memset(resolver->assumed, 0, sizeof resolver->assumed);

    enum outcome outcome = expand(resolver, request, &resolver->named);
    if (outcome == SEARCH)
        outcome = find_indices(resolver, request);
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
