#include "common/io/lines.h"

#include "common/base/limits.h"
#include "common/base/scan.h"

#include <stdlib.h>

struct lines {
    struct source *source;
    struct decoder decoder;
    struct position next;
    struct buffer partial; /* the start of the next line */
    bool ended;
};

/* All that is learnt in the one pass that clean text needs. */
struct census {
    size_t lines;
    bool tabs, punctuation, unprintable;
};

struct lines *lines_open(const char *path, struct error *error)
{
    struct source *source = source_open(path, error);
    if (!source)
        return NULL;
    struct lines *lines = malloc(sizeof *lines);
    if (!lines) {
        source_close(source);
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    *lines = (struct lines){.source = source, .next = {source_name(source), 1}};
    return lines;
}

void lines_close(struct lines *lines)
{
    if (!lines)
        return;
    source_close(lines->source);
    decoder_free(&lines->decoder);
    buffer_free(&lines->partial);
    free(lines);
}

struct decoder *lines_decoder(struct lines *lines)
{
    return &lines->decoder;
}

static size_t add_lanes(chunk sums)
{
    size_t total = 0;
    for (size_t lane = 0; lane < sizeof sums; lane++)
        total += (size_t)sums[lane];
    return total;
}

/* Counts in bytes, over stretches too short to overflow them. Bytes beyond ASCII are negative, so
 * with the control characters they lie below the space. */
static struct census take_census(struct buffer *text, size_t start)
{
    enum { STEP = BUFFER_SLACK, STRETCH = INT8_MAX * sizeof(chunk) / STEP * STEP };
    const char *next = text->bytes + start, *end = text->bytes + text->size;
    memset(text->bytes + text->size, ' ', STEP);
    chunk any_tabs = {0}, punctuation = {0}, unprintable = {0};
    size_t count = 0;
    while (next < end) {
        chunk line_feeds = {0}, tabs = {0}, low = {0};
        for (const char *stop = next + MIN(end - next, STRETCH); next < stop; next += STEP) {
#pragma GCC unroll 4
            for (size_t i = 0; i < STEP; i += sizeof(chunk)) {
                chunk c = load_chunk(next + i);
                line_feeds -= c == '\n';
                tabs -= c == '\t';
                low -= c < ' ';
                punctuation |= (c == ',') | (c == ';');
            }
        }
        count += add_lanes(line_feeds);
        any_tabs |= tabs != 0;
        unprintable |= low != line_feeds + tabs;
    }
    return (struct census){count, chunk_bits(any_tabs), chunk_bits(punctuation),
                           chunk_bits(unprintable)};
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\r';
}

/* Appends what one read gives. A last line gets the line feed that it lacks. */
static bool read_piece(struct lines *lines, struct buffer *text, struct error *error)
{
    size_t start = text->size, size;
    if (!buffer_reserve(text, BLOCK_SIZE))
        return OUT_OF_MEMORY(error);
    enum read status = source_read(lines->source, text->bytes + start, BLOCK_SIZE, &size, error);
    if (status == READ_FAILED)
        return false;
    lines->ended = status == READ_END;
    text->size += size;
    if ((size || lines->ended) && !decode_piece(&lines->decoder, text, start))
        return OUT_OF_MEMORY(error);
    if (lines->ended && text->size && !ends_line(text->bytes[text->size - 1]))
        buffer_add_char(text, '\n');
    return true;
}

/* Reads until the line at `start` ends, and sets `whole` past the last line that does. */
static bool read_past_line(struct lines *lines, struct buffer *text, size_t start, size_t *whole,
                           bool wait, struct error *error)
{
    *whole = start;
    while (*whole == start && !lines->ended && (wait || source_ready(lines->source))) {
        size_t fresh = text->size;
        if (!read_piece(lines, text, error))
            return false;
        size_t end = fresh;
        while (end < text->size && !ends_line(text->bytes[end]))
            end++;
        if (!decoder_check_text(&lines->decoder, text->bytes + fresh, end - fresh, lines->next,
                                error))
            return false;
        if (end - start > MAX_LINE)
            return FAIL_AT(error, lines->next, "the line is longer than %d MiB", MAX_LINE >> 20);
        if (end < text->size)
            for (*whole = text->size; !ends_line(text->bytes[*whole - 1]);)
                --*whole;
    }
    return true;
}

static bool append_lines(struct lines *lines, struct block *block, bool wait, struct error *error)
{
    struct buffer *text = &block->text, *partial = &lines->partial;
    size_t start = text->size, whole;
    if (!buffer_reserve(text, partial->size))
        return OUT_OF_MEMORY(error);
    buffer_add(text, partial->bytes, partial->size);
    if (!read_past_line(lines, text, start, &whole, wait, error))
        return false;
    partial->size = 0;
    buffer_add(partial, text->bytes + whole, text->size - whole);
    if (text->failed || partial->failed)
        return OUT_OF_MEMORY(error);
    text->size = whole;

    struct census census = take_census(text, start);
    if (census.unprintable) {
        if (!decode_lines(&lines->decoder, text, start, lines->next, error))
            return false;
        census = take_census(text, start);
    }
    lines->next.line += census.lines;
    block->tabs |= census.tabs;
    block->punctuation |= census.punctuation;
    return true;
}

enum read lines_read(struct lines *lines, struct block *block, bool wait, struct error *error)
{
    size_t start = block->text.size;
    if (!start)
        *block = (struct block){block->text, lines->next};
    if (!append_lines(lines, block, wait, error))
        return READ_FAILED;
    bool added = block->text.size > start;
    block->dry = !lines->ended && (!added || !source_ready(lines->source));
    return added || !lines->ended ? READ_OK : READ_END;
}
