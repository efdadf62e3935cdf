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
    struct name text = {line.text, line.size}, rest;
    if (*line.text == '{' && take_word(&text, "{\"machines\":", &rest))
        return FAIL_AT(error, line.at, "these routes are JSON: leave out rtroute's --format json");
    record->at = line.at;
    record->count = 0;
    if (!record_split(record, &line.text, error))
        return false;
    if (!record->fields)
        return true;
    if (record->fields == 1 || record->fields > MOST_FIELDS)
        return FAIL_AT(error, line.at, "not a route: expected machines, a tab and items");
    size_t machines = record_field(record, MACHINES).count, items = record->count - machines;
    if (machines > MAX_MACHINES)
        return FAIL_AT(error, line.at, "more than %d machines", MAX_MACHINES);

    backlog->routes[backlog->count++] = (struct waiting_route){
        line.at.line, backlog->machines.count,          machines, backlog->items.count,
        items,        record_field(record, ITEMS).count};
    return (pile_up(&backlog->machines, record->names, machines) &&
            pile_up(&backlog->items, record->names + machines, items)) ||
           OUT_OF_MEMORY(error);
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
        if (*text == '#' ? !read_comment(&backlog->timing, line, error)
                         : !split_route(backlog, line, error))
            return false;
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
    free(backlog->machines.names);
    free(backlog->machines.ids);
    free(backlog->items.names);
    free(backlog->items.ids);
}
