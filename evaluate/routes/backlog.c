#include "evaluate/routes/backlog.h"

#include "common/base/array.h"
#include "common/base/limits.h"

#include <stdlib.h>

enum { MACHINES, ITEMS, MOST_FIELDS = 3 };

/* If `text` starts with `key`, moves past that and the word after it. */
static bool take_word(struct name *text, const char *key, struct name *word)
{
    size_t start = strlen(key), end = start;
    if (text->size < start || memcmp(text->text, key, start) != 0)
        return false;
    while (end < text->size && text->text[end] != ' ')
        end++;
    *word = (struct name){text->text + start, end - start};
    *text = (struct name){text->text + end, text->size - end};
    return true;
}

static bool take_sum(struct name *text, const char *key, uint64_t *sum)
{
    struct name word;
    uint64_t number;
    return take_word(text, key, &word) && name_to_number(word, &number) &&
           !__builtin_add_overflow(*sum, number, sum);
}

static bool read_comment(struct timing *timing, struct line line, struct error *error)
{
    struct name text = {line.text, line.size}, algorithm;
    if (!take_word(&text, "# timing algorithm=", &algorithm))
        return true;
    if (!take_sum(&text, " queries=", &timing->queries) ||
        !take_sum(&text, " route_ns=", &timing->ns))
        return FAIL_AT(error, line.at, "expected '# timing algorithm=NAME queries=N route_ns=T'");

    struct buffer *known = &timing->algorithm;
    if (!timing->seen)
        buffer_add(known, algorithm.text, algorithm.size);
    else if (known->size && !name_equals(algorithm, (struct name){known->bytes, known->size}))
        known->size = 0;
    timing->seen = true;
    return !known->failed || OUT_OF_MEMORY(error);
}

static bool pile_up(struct pile *pile, const struct name *names, size_t count)
{
    size_t room = pile->count + count + 1;
    if (!RESERVE(pile->names, pile->names_capacity, room) ||
        !RESERVE(pile->ids, pile->ids_capacity, room))
        return false;
    memcpy(pile->names + pile->count, names, count * sizeof *names);
    pile->count += count;
    return true;
}

static bool split_route(struct backlog *backlog, struct line line, struct error *error)
{
    struct record *record = &backlog->record;
    record->at = line.at;
    record->count = 0;
    if (!record_split(record, &line.text, error))
        return false;
    if (!record->fields)
        return true;
    if (record->fields == 1 || record->fields > MOST_FIELDS)
        return FAIL_AT(error, line.at, "not a route: expected machines, a tab and items");
    size_t machines = record_field(record, MACHINES).count, items = record->count - machines;
    backlog->routes[backlog->count++] = (struct waiting_route){
        line.at.line, backlog->machines.count,          machines, backlog->items.count,
        items,        record_field(record, ITEMS).count};
    return (pile_up(&backlog->machines, record->names, machines) &&
            pile_up(&backlog->items, record->names + machines, items)) ||
           OUT_OF_MEMORY(error);
}

static bool pile_up_mention(struct backlog *backlog, struct waiting_route *route,
                            struct mention mention)
{
    if (mention.role == MACHINE) {
        route->machines++;
        return pile_up(&backlog->machines, &mention.name, 1);
    }
    if (!RESERVE(backlog->servers, backlog->servers_capacity, backlog->items.count + 1))
        return false;
    backlog->servers[backlog->items.count] = (uint32_t)route->machines - 1;
    route->items++;
    route->served += mention.role == SERVED_ITEM;
    return pile_up(&backlog->items, &mention.name, 1);
}

static bool split_json_route(struct backlog *backlog, struct line line, struct error *error)
{
    struct json_route *json = &backlog->json;
    if (!json_route_parse(json, line.text, line.at, error))
        return false;
    struct waiting_route route = {.line = line.at.line,
                                  .first_machine = backlog->machines.count,
                                  .first_item = backlog->items.count,
                                  .has_servers = true};
    for (int unserved = 0; unserved <= 1; unserved++) /* they come last, as in text */
        for (size_t i = 0; i < json->count; i++)
            if ((json->mentions[i].role == UNSERVED_ITEM) == unserved &&
                !pile_up_mention(backlog, &route, json->mentions[i]))
                return OUT_OF_MEMORY(error);
    if (json->count)
        backlog->routes[backlog->count++] = route;
    return true;
}

static bool split_line(struct backlog *backlog, struct line line, struct error *error)
{
    if (*line.text == '#')
        return read_comment(&backlog->timing, line, error);
    if (*line.text == '{' && line.text[1] == '"')
        return split_json_route(backlog, line, error);
    return split_route(backlog, line, error);
}

static bool split_routes(struct backlog *backlog, struct error *error)
{
    struct block *block = &backlog->block;
    while (backlog->used < block->text.size && backlog->count < ROUTES_AHEAD) {
        char *text = block->text.bytes + backlog->used;
        char *end = memchr(text, '\n', block->text.size - backlog->used);
        struct line line = {text, (size_t)(end - text), block->at};
        backlog->used += line.size + 1;
        block->at.line++;
        if (!split_line(backlog, line, error))
            return false;
        if (backlog->count && backlog->routes[backlog->count - 1].machines > MAX_MACHINES)
            return FAIL_AT(error, line.at, "more than %d machines", MAX_MACHINES);
    }
    return true;
}

enum read backlog_refill(struct backlog *backlog, struct reader *reader, struct error *error)
{
    backlog->count = backlog->machines.count = backlog->items.count = 0;
    while (!backlog->count) {
        if (backlog->used == backlog->block.text.size) {
            backlog->used = 0;
            enum read status = reader_block(reader, &backlog->block, error);
            if (status != READ_OK)
                return status;
        }
        if (!split_routes(backlog, error))
            return READ_FAILED;
    }
    return READ_OK;
}

void backlog_free(struct backlog *backlog)
{
    buffer_free(&backlog->timing.algorithm);
    buffer_free(&backlog->block.text);
    record_free(&backlog->record);
    free(backlog->json.mentions);
    free(backlog->servers);
    free(backlog->machines.names);
    free(backlog->machines.ids);
    free(backlog->items.names);
    free(backlog->items.ids);
}
