#include "common/reader/reader.h"

#include "common/reader/layout.h"

#include <stdlib.h>
#include <time.h>

/* How long the first answer may wait for more of the file, in all. A writer that has sent a header,
 * or a hundred rows of hMETIS, is hardly waiting for one, so its pauses may be longer. */
enum { GRACE_MS = 50, PAUSE_MS = 2000 };

struct reader {
    const char *const *paths; /* those not yet opened */
    struct reading reading;
    bool flush_pending; /* the last block did not say that the input was dry */
    bool failed;        /* the failure waits until the lines before it have been given */
    struct error error;

    /* The open file. */
    struct lines *lines;
    struct layout layout;
    bool noted_legacy, ended;

    struct block block; /* for reading by the line */
    size_t used;        /* of its text */
};

struct reader *reader_open(const char *const *paths, struct reading reading, struct error *error)
{
    struct reader *reader = malloc(sizeof *reader);
    if (reader)
        *reader = (struct reader){.paths = paths, .reading = reading};
    else
        (void)OUT_OF_MEMORY(error);
    return reader;
}

static bool open_file(struct reader *reader)
{
    reader->lines = lines_open(*reader->paths++, &reader->error);
    if (!reader->lines)
        return false;
    lines_decoder(reader->lines)->mixed = reader->reading.kind == KIND_TEXT;
    if (reader->reading.form == FORM_LINES) /* telling UTF-16 would wait for a second byte */
        lines_decoder(reader->lines)->encoding = ASCII;
    reader->layout = layout_start(reader->reading);
    reader->noted_legacy = reader->ended = false;
    return true;
}

static void close_file(struct reader *reader)
{
    lines_close(reader->lines);
    reader->lines = NULL;
    layout_free(&reader->layout);
}

void reader_close(struct reader *reader)
{
    if (!reader)
        return;
    close_file(reader);
    buffer_free(&reader->block.text);
    free(reader);
}

static int64_t now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static int patience(const struct reader *reader, enum lookahead lookahead, int64_t deadline)
{
    if (reader->reading.patient || reader->reading.kind != KIND_QUERIES)
        return WAIT_FOREVER;
    int64_t left = deadline - now_ms();
    return lookahead == HEAD_IN_DOUBT ? PAUSE_MS : (int)MAX(left, 0);
}

/* Extends the first block for the survey. Each look at it costs its size, so it doubles between
 * looks. */
static enum read read_ahead(struct reader *reader, struct block *head)
{
    int64_t deadline = now_ms() + GRACE_MS;
    for (size_t seen = 0; seen < head->text.size && head->text.size < MAX_HEAD;) {
        enum lookahead lookahead = layout_lookahead(&reader->layout, head);
        if (lookahead == HEAD_ENOUGH)
            break;
        seen = head->text.size;
        for (size_t size = 0;
             size < head->text.size && head->text.size < MIN(2 * seen, MAX_HEAD);) {
            size = head->text.size;
            enum read status = lines_read(reader->lines, head,
                                          patience(reader, lookahead, deadline), &reader->error);
            if (status != READ_OK)
                return status;
        }
    }
    return READ_OK;
}

static bool translate(struct reader *reader, struct block *block)
{
    struct layout *layout = &reader->layout;
    block->empty_queries = layout->form == FORM_LINES && reader->reading.empty_queries;
    if (reader->reading.kind >= KIND_PLAN || layout->form == FORM_LINES)
        return true;
    if (!layout->surveyed) {
        enum read status = read_ahead(reader, block);
        if (status == READ_FAILED ||
            !layout_survey(layout, block, status == READ_END, &reader->error))
            return false;
    }
    reader->failed = layout->form != FORM_LINES && !layout_rewrite(layout, block, &reader->error);
    if (layout->form == FORM_PAIRS)
        block->text.size = 0;
    return true;
}

static void note_legacy(struct reader *reader, const char *file)
{
    struct position at = {file, lines_decoder(reader->lines)->legacy_line};
    if (at.line && !reader->noted_legacy)
        layout_note(&reader->layout, at, "this is not UTF-8, so it is read as Windows-1252");
    reader->noted_legacy = at.line > 0;
}

/* The next block of the open file, which may be empty. */
static enum read read_file(struct reader *reader, struct block *block)
{
    if (!reader->ended) {
        int wait = reader->flush_pending ? 0 : WAIT_FOREVER;
        enum read status = lines_read(reader->lines, block, wait, &reader->error);
        if (status == READ_FAILED || (block->text.size && !translate(reader, block)))
            return READ_FAILED;
        note_legacy(reader, block->at.file);
        reader->ended = status == READ_END;
        if (!reader->ended)
            return READ_OK;
        if (!layout_finish(&reader->layout, &reader->error))
            return READ_FAILED;
    }
    return long_form_read(&reader->layout.long_form, block, &reader->error);
}

enum read reader_block(struct reader *reader, struct block *block, struct error *error)
{
    while (!reader->failed && (reader->lines || *reader->paths)) {
        block->text.size = 0;
        enum read status =
            reader->lines || open_file(reader) ? read_file(reader, block) : READ_FAILED;
        if (status == READ_END) {
            close_file(reader);
            block->dry = *reader->paths; /* even opening the next file may wait */
        }
        if (status == READ_FAILED) {
            reader->failed = true;
        } else if (block->text.size || (block->dry && reader->flush_pending)) {
            reader->flush_pending = !block->dry;
            return READ_OK;
        }
    }
    block->text.size = 0;
    if (reader->failed)
        *error = reader->error;
    return reader->failed ? READ_FAILED : READ_END;
}

enum read reader_line(struct reader *reader, struct line *line, struct error *error)
{
    struct block *block = &reader->block;
    while (reader->used == block->text.size) {
        reader->used = 0;
        enum read status = reader_block(reader, block, error);
        if (status != READ_OK)
            return status;
    }
    char *text = block->text.bytes + reader->used;
    char *end = memchr(text, '\n', block->text.size - reader->used);
    *line = (struct line){text, (size_t)(end - text), block->at};
    reader->used += line->size + 1;
    block->at.line++;
    return READ_OK;
}

enum read reader_record(struct reader *reader, struct record *record, struct error *error)
{
    for (record->count = 0; !record->count;) {
        struct line line;
        enum read status = reader_line(reader, &line, error);
        if (status != READ_OK)
            return status;
        record->at = line.at;
        if (!record_split(record, &line.text, error))
            return READ_FAILED;
    }
    return READ_OK;
}

static enum read next_record(void *reader, struct record *record, struct error *error)
{
    return reader_record(reader, record, error);
}

struct records reader_records(struct reader *reader)
{
    return (struct records){next_record, reader};
}
