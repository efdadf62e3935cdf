/* Usage: reading queries|placement FILE
 * Prints the CPU time, in nanoseconds a line, in which a clean file is read and parsed: by the
 * source and a bare splitter of lines, and by the whole reader. The two take turns, and the round
 * with the median ratio counts, since a busy machine slows both passes of a round alike. */
#include "common/base/scan.h"
#include "common/placement/placement.h"
#include "common/reader/load.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 51 };

/* What the tools would need if every file were clean. */
struct bare_reader {
    struct source *source;
    struct buffer partial;
    struct position next;
};

struct parser {
    enum kind kind;
    struct queries queries;
    struct record record;
    struct placement placement;
};

struct round {
    double bare, whole;
};

static struct error error;

static void require(bool ok)
{
    if (!ok) {
        fprintf(stderr, "reading: %s\n", *error.text ? error.text : "out of memory");
        exit(EXIT_FAILURE);
    }
}

/* Messages need line numbers, so even the bare reader counts them. */
static size_t count_lines(const struct buffer *text)
{
    size_t count = 0;
    for (size_t i = 0; i < text->size;) {
        chunk sums = {0};
        for (size_t stop = MIN(text->size, i + INT8_MAX * sizeof sums); i < stop; i += sizeof sums)
            sums -= load_chunk(text->bytes + i) == '\n';
        for (size_t lane = 0; lane < sizeof sums; lane++)
            count += (size_t)sums[lane];
    }
    return count;
}

static enum read read_bare(struct bare_reader *bare, struct block *block)
{
    struct buffer *text = &block->text;
    size_t size;
    text->size = 0;
    require(buffer_reserve(text, bare->partial.size + BLOCK_SIZE));
    buffer_add(text, bare->partial.bytes, bare->partial.size);
    enum read status =
        source_read(bare->source, text->bytes + text->size, BLOCK_SIZE, &size, &error);
    if (status != READ_OK)
        return status;

    size_t end = text->size += size;
    while (text->size && text->bytes[text->size - 1] != '\n')
        text->size--;
    bare->partial.size = 0;
    buffer_add(&bare->partial, text->bytes + text->size, end - text->size);
    memset(text->bytes + text->size, 0, BUFFER_SLACK);
    block->at = bare->next;
    bare->next.line += count_lines(text);
    return READ_OK;
}

static void parse(struct parser *parser, struct block *block)
{
    if (parser->kind == KIND_QUERIES) {
        lists_clear(&parser->queries.lists);
        require(queries_parse(&parser->queries, block, &error));
        return;
    }
    struct record *record = &parser->record;
    for (char *line = block->text.bytes; line < block->text.bytes + block->text.size;) {
        record->count = 0;
        require(record_split(record, &line, &error) &&
                placement_add(&parser->placement, record->names[0], record_field(record, 1),
                              block->at, &error));
    }
}

static double cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static double time_pass(struct parser *parser, const char *path, bool whole, uint64_t *lines)
{
    const char *paths[] = {path, NULL};
    struct bare_reader bare = {0};
    struct reader *reader = NULL;
    struct block block = {0};
    enum read status;
    double start = cpu_ns();
    if (whole)
        reader = reader_open(paths, (struct reading){parser->kind}, &error);
    else
        bare.source = source_open(path, &error);
    require((reader || bare.source) && buffer_grow(&block.text, BLOCK_SIZE) &&
            buffer_grow(&bare.partial, 0));
    while ((status = whole ? reader_block(reader, &block, &error) : read_bare(&bare, &block)) ==
           READ_OK)
        parse(parser, &block);
    double time = cpu_ns() - start;

    require(status == READ_END);
    *lines = MAX(*lines, bare.next.line);
    reader_close(reader);
    source_close(bare.source);
    buffer_free(&bare.partial);
    buffer_free(&block.text);
    placement_free(&parser->placement);
    return time;
}

static int compare_ratios(const void *left, const void *right)
{
    const struct round *a = left, *b = right;
    double x = a->whole / a->bare, y = b->whole / b->bare;
    return (x > y) - (x < y);
}

int main(int argc, char **argv)
{
    require(argc == 3 || FAIL(&error, "usage: reading queries|placement FILE"));
    struct parser parser = {strcmp(argv[1], "queries") ? KIND_PLACEMENT : KIND_QUERIES};
    struct round rounds[ROUNDS];
    uint64_t lines = 1;
    for (size_t i = 0; i < ROUNDS; i++) {
        rounds[i].bare = time_pass(&parser, argv[2], false, &lines);
        rounds[i].whole = time_pass(&parser, argv[2], true, &lines);
    }
    qsort(rounds, ROUNDS, sizeof *rounds, compare_ratios);
    struct round median = rounds[ROUNDS / 2];
    printf("%.1f\t%.1f\n", median.bare / (double)lines, median.whole / (double)lines);
    queries_free(&parser.queries);
    record_free(&parser.record);
    return 0;
}
