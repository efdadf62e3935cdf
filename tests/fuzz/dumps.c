/* What other systems print: the dumps that place imports, TREC runs with their shards, and
 * logs of searches with their aliases. */
#include "genqueries/searches/resolver.h"
#include "genqueries/searches/tables.h"
#include "genqueries/trec.h"
#include "place/import/import.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

static void import(const struct import_format *format, const char *const *paths)
{
    struct error error;
    struct import import = {0};
    struct reader *reader = open_as(paths, KIND_TEXT);
    if (import_read(&import, format, reader, &error))
        for (uint32_t item = 0; item < import.placement.items.count; item++)
            assert(name_at(&import.placement.items, item).size > 0 && import.sizes[item] >= -1);
    import_free(&import);
    reader_close(reader);
}

static bool read_with(bool (*parse)(struct trec *, struct reader *, struct error *),
                      struct trec *trec, struct name text, enum kind kind)
{
    struct error error;
    struct reader *reader = open_as(feed_file(text.text, text.size), kind);
    bool ok = parse(trec, reader, &error);
    reader_close(reader);
    return ok;
}

static void read_trec(struct name shards, struct name run)
{
    struct trec trec = {.top = 2};
    struct buffer out = {0};
    if (read_with(trec_read_shards, &trec, shards, KIND_SHARDS) &&
        read_with(trec_read_run, &trec, run, KIND_TEXT))
        for (size_t i = 0; i < trec.ranking_count; i++)
            trec_write_query(&out, &trec, i);
    trec_free(&trec);
    buffer_free(&out);
}

static void resolve_lines(const struct catalog *catalog, size_t item_count, struct name log)
{
    struct resolver resolver;
    struct error error;
    struct request request;
    struct reader *reader = open_as(feed_file(log.text, log.size), KIND_TEXT);
    if (!resolver_start(&resolver, catalog, item_count))
        abort();
    for (struct line line; reader_line(reader, &line, &error) == READ_OK;)
        if (request_parse(&request, line.text, line.size) == SEARCH &&
            resolve(&resolver, &request) == SEARCH)
            for (size_t i = 0; i < resolver.count; i++)
                assert(resolver.items[i] < item_count &&
                       (!i || resolver.items[i - 1] < resolver.items[i]));
    resolver_free(&resolver);
    reader_close(reader);
}

static bool read_table(bool (*parse)(struct catalog *, struct reader *, struct error *),
                       struct catalog *catalog, struct name text)
{
    struct error error;
    struct reader *reader = open_as(feed_file(text.text, text.size), KIND_TEXT);
    bool ok = parse(catalog, reader, &error);
    reader_close(reader);
    return ok;
}

/* The items are the words of the first line, and the other lines are the aliases. A vertical tab
 * parts them from the settings of the indices. */
static void read_log(struct name cluster, struct name log)
{
    struct names items = {0};
    for (struct name line = cut(&cluster, "\n"), item; (item = cut_word(&line)).size;)
        if (names_add(&items, item) == NO_ID)
            abort();

    struct catalog catalog = {0};
    struct error error;
    struct name aliases = cut(&cluster, "\v");
    bool ok = catalog_add_indices(&catalog, &items, "items", &error) &&
              read_table(read_indices, &catalog, cluster) && catalog_guess_streams(&catalog) &&
              read_table(read_aliases, &catalog, aliases);
    if (ok)
        resolve_lines(&catalog, items.count, log);
    catalog_free(&catalog);
    names_free(&items);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *const *paths = feed_file(bytes, size);
    for (const struct import_format *format = import_formats; format->name; format++)
        if (format->read)
            import(format, paths);

    /* A form feed parts the shards from the run, or the cluster from its log. */
    struct name tail = {(const char *)bytes, size};
    if (size && contains(tail, "\f")) {
        struct name head = cut(&tail, "\f");
        read_trec(head, tail);
        read_log(head, tail);
    }
    return 0;
}
