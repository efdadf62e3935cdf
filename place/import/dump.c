#include "place/import/dump.h"

#include "common/base/array.h"
#include "common/base/limits.h"
#include "common/base/random.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The size of the terminal's colour code that starts the text, or 0. grep --color leaves them. */
static size_t colour_code(struct name text)
{
    if (!name_starts_with(text, "\033["))
        return 0;
    size_t size = 2;
    while (size < text.size && text.text[size] >= '0' && text.text[size] <= ';')
        size++;
    return MIN(size + 1, text.size);
}

/* Drops colours and makes all white space plain, in place. Returns the new size. Web pages and chat
 * programs turn spaces into no-break spaces. */
static size_t clean(char *text, size_t size)
{
    size_t kept = 0;
    for (struct name rest = {text, size}; rest.size;) {
        size_t taken = colour_code(rest);
        if (!taken) {
            taken = name_starts_with(rest, "\xc2\xa0") ? 2 : 1;
            bool space = taken == 2 || (unsigned char)*rest.text < ' ';
            text[kept++] = (char)(space ? ' ' : *rest.text);
        }
        rest = skip(rest, taken);
    }
    return kept;
}

static bool split_words(struct dump *dump, struct line line)
{
    struct name rest = {line.text, clean(line.text, line.size)};
    dump->at = line.at;
    dump->margin = line.text;
    for (dump->count = 0; rest.size;) {
        if (!RESERVE(dump->words, dump->capacity, dump->count + 1))
            return OUT_OF_MEMORY(dump->error);
        struct name word = cut(&rest, " ");
        if (word.size)
            dump->words[dump->count++] = word;
    }
    dump->text = dump_phrase(dump, 0, dump->count);
    return true;
}

bool dump_next(struct dump *dump)
{
    do {
        struct line line;
        enum read status = reader_line(dump->reader, &line, dump->error);
        dump->ended = status == READ_END;
        if (status != READ_OK || !split_words(dump, line))
            return false;
    } while (!dump->count || (name_starts_with(dump->text, "#") && !dump->no_comments));
    return true;
}

void dump_note(struct dump *dump, const char *format, ...)
{
    struct note *note = dump->import->notes;
    while (note->count && note->format != format)
        note++;
    assert(note < dump->import->notes + MAX_NOTES);
    if (note->count++)
        return;

    char text[sizeof note->first.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    note->format = format;
    error_set(&note->first, dump->at, "%s", text);
}

struct name dump_phrase(const struct dump *dump, size_t first, size_t end)
{
    if (first >= end)
        return name_of("");
    struct name head = dump->words[first], tail = dump->words[end - 1];
    return (struct name){head.text, (size_t)(tail.text - head.text) + tail.size};
}

uint32_t dump_add_name(struct dump *dump, struct names *names, struct name head, const char *joint,
                       struct name tail)
{
    struct buffer *name = &dump->scratch;
    name->size = 0;
    buffer_add_name(name, head);
    buffer_add_string(name, joint);
    buffer_add_name(name, tail);
    if (name->size > MAX_NAME) {
        error_set(dump->error, dump->at, "a name is longer than %d bytes", MAX_NAME);
        return NO_ID;
    }
    uint32_t id = name->failed ? NO_ID : names_add(names, (struct name){name->bytes, name->size});
    if (id == NO_ID)
        error_set(dump->error, dump->at, "out of memory");
    return id;
}

bool dump_add_item(struct dump *dump, struct name head, const char *joint, struct name tail)
{
    struct import *import = dump->import;
    size_t known = import->placement.items.count;
    if (!RESERVE(import->sizes, import->sizes_capacity, known + 1))
        return OUT_OF_MEMORY(dump->error);
    import->sizes[known] = -1;
    dump->signature = 0;
    dump->item = dump_add_name(dump, &import->placement.items, head, joint, tail);
    return dump->item != NO_ID && placement_add_ids(&import->placement, dump->item,
                                                    (struct list){0}, dump->at, dump->error);
}

bool dump_add_replica(struct dump *dump, const char *prefix, struct name machine)
{
    struct placement *placement = &dump->import->placement;
    uint32_t id = dump_add_name(dump, &placement->machines, name_of(""), prefix, machine);
    dump->signature += draw(0, id);
    return id != NO_ID &&
           placement_add_ids(placement, dump->item, (struct list){&id, 1}, dump->at, dump->error);
}

bool dump_end_row(struct dump *dump)
{
    if (dump->item < dump->signature_count)
        return dump->signatures[dump->item] == dump->signature || dump_fail_listed_twice(dump);
    assert(dump->item == dump->signature_count);
    if (!RESERVE(dump->signatures, dump->signature_capacity, dump->signature_count + 1))
        return OUT_OF_MEMORY(dump->error);
    dump->signatures[dump->signature_count++] = dump->signature;
    return true;
}

bool dump_fail_listed_twice(struct dump *dump)
{
    return DUMP_FAIL(dump,
                     "'%.*s' is listed twice, with different replicas; import one snapshot of one "
                     "cluster at a time",
                     SHOWN(name_at(&dump->import->placement.items, dump->item)));
}

void dump_free(struct dump *dump)
{
    free(dump->signatures);
    free(dump->words);
    buffer_free(&dump->scratch);
}
