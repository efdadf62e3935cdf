#include "common/formats/record.h"

#include "common/base/array.h"
#include "common/base/bits.h"
#include "common/base/limits.h"
#include "common/base/scan.h"

#include <stdlib.h>

enum { WINDOW = 64 };

/* Bit i describes byte i of a window of text. */
struct marks {
    uint64_t spaces, tabs, line_feeds, special;
};

static ALWAYS_INLINE struct marks mark(const char *text)
{
    struct marks marks = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < WINDOW; i += sizeof(chunk)) {
        chunk c = load_chunk(text + i);
        marks.spaces |= chunk_bits(c == ' ') << i;
        marks.tabs |= chunk_bits(c == '\t') << i;
        marks.line_feeds |= chunk_bits(c == '\n') << i;
        marks.special |= chunk_bits((c == '"') | (c == '#') | (c == ',') | (c == ';')) << i;
    }
    return marks;
}

/* The fast way, for a line without quotes or padding, which may end in one space. Returns the next
 * line, or NULL to leave this one, and whatever may be wrong with it, to split_any. */
static char *split_simple(struct record *record, char *line)
{
    size_t count = record->count, fields = 0;
    char *start = line;
    uint64_t after_gap = 1;
    for (char *window = line; window - start <= MAX_NAME - WINDOW; window += WINDOW) {
        struct marks marks = mark(window);
        uint64_t end = marks.line_feeds & -marks.line_feeds, inside = end - 1;
        uint64_t gaps = (marks.spaces | marks.tabs) & inside;
        if ((marks.special & inside) || (gaps & (gaps << 1 | after_gap)) ||
            !RESERVE(record->names, record->capacity, count + WINDOW))
            return NULL;
        after_gap = gaps >> (WINDOW - 1);

        for (uint64_t tabs = marks.tabs & inside; tabs; tabs &= tabs - 1) {
            if (++fields == MAX_FIELDS)
                return NULL;
            record->bounds[fields] = count + count_bits(gaps & (tabs ^ (tabs - 1)));
        }
        struct name *names = record->names;
        for (gaps |= end; gaps; gaps &= gaps - 1) {
            char *stop = window + first_bit(gaps);
            names[count++] = (struct name){start, (size_t)(stop - start)};
            start = stop + 1;
        }
        if (end) {
            record->tidy = names[count - 1].size > 0;
            record->count = count - !record->tidy;
            record->fields = fields + 1;
            return start;
        }
    }
    return NULL;
}

static bool ends_name(char c)
{
    return c == ' ' || c == '\t' || c == '\n';
}

static bool take_quoted(const struct record *record, char **text, struct name *name,
                        struct error *error)
{
    char *from = *text + 1, *to = *text;
    for (; from[0] != '"' || from[1] == '"'; from++) {
        if (*from == '\n')
            return FAIL_AT(error, record->at, UNCLOSED_QUOTE);
        from += *from == '"';
        *to++ = *from;
    }
    *name = (struct name){*text, (size_t)(to - *text)};
    *text = from + 1;
    return ends_name(**text) ||
           FAIL_AT(error, record->at, "text follows the closing quote of '%.*s'", SHOWN(*name));
}

static bool take_bare(const struct record *record, char **text, struct name *name,
                      struct error *error)
{
    char *end = *text;
    for (; !ends_name(*end); end++)
        if (*end == ',' || *end == ';')
            return FAIL_AT(error, record->at, "'%c' outside quotes: quote the name", *end);
    *name = (struct name){*text, (size_t)(end - *text)};
    *text = end;
    return true;
}

static bool split_any(struct record *record, char **text, struct error *error)
{
    record->tidy = false;
    record->fields = 1;
    while (**text != '\n') {
        if (**text == '\t') {
            if (record->fields == MAX_FIELDS)
                return FAIL_AT(error, record->at, "too many fields");
            record->bounds[record->fields++] = record->count;
        }
        if (ends_name(**text)) {
            ++*text;
            continue;
        }
        struct name name;
        if (!(**text == '"' ? take_quoted : take_bare)(record, text, &name, error))
            return false;
        if (name.size > MAX_NAME)
            return FAIL_AT(error, record->at, "a name is longer than %d bytes", MAX_NAME);
        if (!RESERVE(record->names, record->capacity, record->count + 1))
            return OUT_OF_MEMORY(error);
        record->names[record->count] = name;
        record->count += name.size > 0;
    }
    ++*text;
    return true;
}

bool record_split(struct record *record, char **text, struct error *error)
{
    size_t first = record->bounds[0] = record->count;
    if (**text == '#') {
        while (*(*text)++ != '\n')
            continue;
    } else {
        char *next = split_simple(record, *text);
        if (next)
            *text = next;
        else if (!split_any(record, text, error))
            return false;
    }
    if (record->count == first)
        record->fields = 0;
    record->bounds[record->fields] = record->count;
    return true;
}

void record_free(struct record *record)
{
    free(record->names);
    *record = (struct record){0};
}
