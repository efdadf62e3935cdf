/* A file's first lines are held until its layout is settled, and all are then translated by it.
 *
 * Where the input pauses before that, its writer may be waiting for answers. So the lines held are
 * given by the layout that they show alone. Each later layout must translate them the same, or the
 * file is refused. A pause can thus end a run, but never change its result. */
#include "common/reader/reader.h"

#include "common/reader/translation.h"

#include <assert.h>
#include <stdlib.h>

struct file {
    struct lines *lines;
    bool busy; /* more input was at hand after the last read */
    bool ended, noted_legacy;
    struct buffer head;    /* the lines so far, until the layout is settled */
    size_t told;           /* the size of the head when it was last told */
    struct buffer answers; /* the translation of those that were given early */
    struct translation translation;
};

struct reader {
    const char *const *paths; /* those not yet opened */
    struct reading reading;
    struct reading quiet; /* the same without notes, for a layout that may yet change */
    struct file file;
    bool flush_pending; /* the last block did not say that the input was dry */
    bool failed;        /* the failure waits until the lines before it have been given */
    struct error error;

    struct block block; /* for reading by the line */
    size_t used;        /* of its text */
};

struct reader *reader_open(const char *const *paths, struct reading reading, struct error *error)
{
    struct reader *reader = malloc(sizeof *reader);
    struct reading quiet = reading;
    quiet.note = NULL;
    if (reader)
        *reader = (struct reader){paths, reading, quiet};
    else
        (void)OUT_OF_MEMORY(error);
    return reader;
}

static bool open_file(struct reader *reader)
{
    const struct reading *reading = &reader->reading;
    struct lines *lines = reader->file.lines = lines_open(*reader->paths++, &reader->error);
    if (!lines)
        return false;
    lines_decoder(lines)->mixed = reading->kind == KIND_TEXT;
    if (reading->form == FORM_LINES) /* telling UTF-16 would wait for a second byte */
        lines_decoder(lines)->encoding = ASCII;
    if (reading->form == FORM_LINES || reading->kind >= KIND_PLAN)
        reader->file.translation.layout = (struct layout){SETTLED, FORM_LINES};
    return true;
}

static void close_file(struct file *file)
{
    lines_close(file->lines);
    buffer_free(&file->head);
    buffer_free(&file->answers);
    translation_free(&file->translation);
    *file = (struct file){0};
}

void reader_close(struct reader *reader)
{
    if (!reader)
        return;
    close_file(&reader->file);
    buffer_free(&reader->block.text);
    free(reader);
}

/* Takes the answers off the front of the head's translation, which must start with them. */
static bool drop_answers(struct reader *reader, struct block *block)
{
    const struct buffer *answers = &reader->file.answers;
    const struct layout *layout = &reader->file.translation.layout;
    struct buffer *text = &block->text;
    size_t same = 0;
    while (same < MIN(answers->size, text->size) && text->bytes[same] == answers->bytes[same])
        block->at.line += text->bytes[same++] == '\n';
    text->size = same == answers->size ? text->size - same : 0;
    if (text->size)
        memmove(text->bytes, text->bytes + same, text->size);
    bool sets = !layout->headed && layout->form <= FORM_SETS;
    return same == answers->size ||
           FAIL_AT(&reader->error, block->at,
                   "this line was answered during a pause, but later lines show that it was "
                   "misread: give %s%s",
                   flags_of(layout, MAX_COLUMNS).text,
                   sets ? "" : "; or --input sets --header 0 if each row is a query");
}

/* Tells the layout anew, and leaves in the block what can be given by it. */
static bool tell(struct reader *reader, struct block *block, bool paused)
{
    struct file *file = &reader->file;
    struct translation *translation = &file->translation;
    struct layout *layout = &translation->layout;
    translation_free(translation);
    *translation = (struct translation){.reading = &reader->quiet, .error = &reader->error};
    block->at.line = 1;
    block->text.size = 0;
    file->told = file->head.size;
    struct rows text = rows_of(&file->head, block->at);
    bool ok = tell_layout(layout, text, file->ended, &reader->quiet, &reader->error);
    assert(layout->outlook == SETTLED || !file->ended);
    if (layout->outlook == SETTLED) { /* once more, aloud */
        translation->reading = &reader->reading;
        ok = ok && tell_layout(layout, text, file->ended, &reader->reading, &reader->error);
    } else if (!file->answers.size && !(paused && layout->outlook == OPEN)) {
        return true;
    }
    if (!ok)
        return false;

    buffer_add_name(&block->text, name_in_buffer(&file->head));
    if (layout->outlook == SETTLED)
        buffer_free(&file->head);
    ok = block->text.failed ? OUT_OF_MEMORY(&reader->error) : translate(translation, block);
    if (layout->outlook != SETTLED && !translation->rows && !file->answers.size)
        block->text.size = 0; /* nothing asks for an answer yet */
    return !block->text.failed && drop_answers(reader, block) && ok;
}

/* Each telling costs the size of the head, so that doubles between them unless an answer is due. */
static bool extend_head(struct reader *reader, struct block *block)
{
    struct file *file = &reader->file;
    bool paused = reader->reading.prompt && block->dry, early = file->answers.size;
    buffer_add_name(&file->head, name_in_buffer(&block->text));
    if (file->head.failed || file->answers.failed) {
        block->text.size = 0;
        return OUT_OF_MEMORY(&reader->error);
    }
    bool due = file->ended || file->head.size > MIN(2 * file->told, MAX_HEAD) ||
               (paused && !early && file->translation.layout.outlook == OPEN);

    /* Only a first block may pass as clean. Lines to be compared must be spelt one way. */
    block->punctuation |= paused || file->head.size > block->text.size;
    if (!due && !early)
        block->text.size = 0;
    else if ((due || !translate(&file->translation, block)) && !tell(reader, block, paused))
        return false;
    if (file->translation.layout.outlook != SETTLED)
        buffer_add_name(&file->answers, name_in_buffer(&block->text));
    return true;
}

/* The next block of the open file, which may be empty. It sets `failed` if only some lines are
 * good. */
static enum read read_file(struct reader *reader, struct block *block)
{
    struct file *file = &reader->file;
    struct translation *translation = &file->translation;
    if (file->ended) {
        const char *remedy = reader->reading.form ? "" : "; if they are a query, give --input sets";
        if (!hmetis_finish(&translation->hmetis, remedy, &reader->error))
            return READ_FAILED;
        return long_form_read(&translation->long_form, block, &reader->error);
    }

    enum read status = lines_read(file->lines, block, !file->busy, &reader->error);
    if (status == READ_FAILED)
        return status;
    file->ended = status == READ_END;
    file->busy = !block->dry;
    block->empty_queries = reader->reading.form == FORM_LINES && reader->reading.empty_queries;
    reader->failed = translation->layout.outlook == SETTLED ? !translate(translation, block)
                                                            : !extend_head(reader, block);
    if (translation->layout.form == FORM_PAIRS)
        block->text.size = 0;
    struct position legacy = {block->at.file, lines_decoder(file->lines)->legacy_line};
    if (legacy.line && !file->noted_legacy)
        note_at(&reader->reading, legacy, "this is not UTF-8, so it is read as Windows-1252");
    file->noted_legacy = legacy.line;
    return READ_OK;
}

enum read reader_block(struct reader *reader, struct block *block, struct error *error)
{
    while (!reader->failed && (reader->file.lines || *reader->paths)) {
        block->text.size = 0;
        enum read status =
            reader->file.lines || open_file(reader) ? read_file(reader, block) : READ_FAILED;
        if (status == READ_END) {
            close_file(&reader->file);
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
