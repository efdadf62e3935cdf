#include "genqueries/searches/catalog.h"

#include "common/base/find.h"
#include "common/formats/text.h"

#include <stdlib.h>

bool catalog_add_member(struct catalog *catalog, uint32_t id, struct member member)
{
    struct entry *entry = &catalog->entries[id];
    if (!RESERVE(entry->members, entry->capacity, entry->member_count + 1))
        return false;
    entry->members[entry->member_count++] = member;
    return true;
}

uint32_t catalog_add_entry(struct catalog *catalog, struct name name, enum entry_kind kind)
{
    size_t known = catalog->names.count;
    if (!RESERVE(catalog->entries, catalog->capacity, known + 1))
        return NO_ID;
    catalog->entries[known] = (struct entry){kind, .hidden = name_starts_with(name, ".")};
    uint32_t id = names_add(&catalog->names, name);
    bool new_index = id == known && (kind == INDEX || kind == LOST);
    return !new_index || catalog_add_member(catalog, id, (struct member){id, NO_ID}) ? id : NO_ID;
}

/* Splits at the last `separator`, and leaves the head in `text`. The tail is empty without one. */
static struct name cut_last(struct name *text, char separator)
{
    const char *found = find_last_byte(text->text, separator, text->size);
    struct name whole = *text;
    text->size = found ? (size_t)(found - text->text) : text->size;
    return skip(whole, text->size + (found != NULL));
}

bool catalog_join_stream(struct catalog *catalog, struct name name, uint32_t index)
{
    uint32_t stream = catalog_add_entry(catalog, name, DATA_STREAM);
    return stream != NO_ID && (catalog->entries[stream].kind != DATA_STREAM ||
                               catalog_add_member(catalog, stream, (struct member){index, NO_ID}));
}

/* What follows "ds-" in the name of a data stream's index, or nothing. Lifecycle management puts
 * prefixes such as shrink-k3tq- or partial-restored- before .ds-, and an upgrade makes that
 * .migrated-ds-. */
static struct name backing_part(struct name index)
{
    struct name dotted = name_starts_with(index, ".") ? skip(index, 1) : after(index, "-.");
    while (!name_starts_with(dotted, "ds-") && contains(dotted, "-."))
        dotted = after(dotted, "-.");
    while (name_starts_with(dotted, "migrated-"))
        dotted = after(dotted, "-");
    return name_starts_with(dotted, "ds-") ? after(dotted, "-") : name_of("");
}

/* From STREAM-000001, or in Elasticsearch STREAM-2026.01.31-000001. Empty for anything else. */
static struct name stream_of(struct name part)
{
    struct name generation = cut_last(&part, '-'), undated = part;
    if (generation.size < 6 || !is_number(generation))
        return name_of("");
    struct name date = cut_last(&undated, '-');
    bool dated = date.size == 10 && count_of(date, '.') == 2 && made_of(date, "0123456789.");
    return dated ? undated : part;
}

/* A renamed copy takes the place of its source, which is then deleted. So of the indices of one
 * generation, the one with the shortest name is in the stream. `chosen` is by generation. */
static bool choose_indices(const struct catalog *catalog, struct names *generations,
                           uint32_t *chosen)
{
    for (uint32_t id = 0; id < catalog->names.count; id++) {
        struct name index = name_at(&catalog->names, id), part = backing_part(index);
        const struct entry *entry = &catalog->entries[id];
        if (entry->kind != INDEX || entry->described || !stream_of(part).size)
            continue;
        size_t known = generations->count;
        uint32_t generation = names_add(generations, part);
        if (generation == NO_ID)
            return false;
        if (generation == known || index.size < name_at(&catalog->names, chosen[generation]).size)
            chosen[generation] = id;
    }
    return true;
}

bool catalog_guess_streams(struct catalog *catalog)
{
    struct names generations = {0};
    uint32_t *chosen = calloc(catalog->names.count + 1, sizeof *chosen);
    bool ok = chosen && choose_indices(catalog, &generations, chosen);
    for (size_t i = 0; ok && i < generations.count; i++) {
        struct entry *index = &catalog->entries[chosen[i]];
        index->hidden = true;
        index->renamed = !name_starts_with(name_at(&catalog->names, chosen[i]), ".ds-");
        ok = catalog_join_stream(catalog, stream_of(name_at(&generations, i)), chosen[i]);
    }
    names_free(&generations);
    free(chosen);
    return ok;
}

/* An index of N items is whole if they are its shards 0 to N - 1. */
static bool find_shards(struct catalog *catalog, const struct names *items)
{
    uint32_t *next = catalog->shards = calloc(items->count + 1, sizeof *next);
    struct buffer item = {0};
    bool ok = next;
    for (uint32_t id = 0; ok && id < catalog->names.count; id++) {
        struct entry *index = &catalog->entries[id];
        index->shards = next;
        index->routing = default_routing(index->shard_count);
        for (uint32_t shard = 0; shard < index->shard_count; shard++, next++) {
            item.size = 0;
            buffer_printf(&item, "%s/%u", name_at(&catalog->names, id).text, shard);
            *next = item.failed ? NO_ID : names_find(items, (struct name){item.bytes, item.size});
            if (*next == NO_ID)
                index->shards = NULL;
        }
        ok = !item.failed;
    }
    buffer_free(&item);
    return ok;
}

bool catalog_add_indices(struct catalog *catalog, const struct names *items, const char *path,
                         struct error *error)
{
    for (uint32_t item = 0; item < items->count; item++) {
        struct name index = name_at(items, item);
        if (!is_number(cut_last(&index, '/')) || !index.size)
            return FAIL_AT(error, (struct position){path},
                           "item '%.*s' is not INDEX/SHARD, as place --import elasticsearch "
                           "writes them",
                           SHOWN(name_at(items, item)));
        uint32_t id = catalog_add_entry(catalog, index, INDEX);
        if (id == NO_ID)
            return OUT_OF_MEMORY(error);
        catalog->entries[id].shard_count++;
    }
    return find_shards(catalog, items) || OUT_OF_MEMORY(error);
}

void catalog_free(struct catalog *catalog)
{
    for (size_t id = 0; id < catalog->names.count; id++)
        free(catalog->entries[id].members);
    free(catalog->entries);
    free(catalog->shards);
    names_free(&catalog->names);
    names_free(&catalog->routings);
}
