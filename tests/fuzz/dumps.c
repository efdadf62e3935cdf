/* What other systems print: the dumps that place imports, and TREC runs with their shards. */
#include "genqueries/search.h"
#include "place/import/import.h"
#include "tests/fuzz/fuzz.h"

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

static bool read_with(bool (*parse)(struct searches *, struct reader *, struct error *),
                      struct searches *searches, struct name text, enum kind kind)
{
    struct error error;
    struct reader *reader = open_as(feed_file(text.text, text.size), kind);
    bool ok = parse(searches, reader, &error);
    reader_close(reader);
    return ok;
}

static void read_searches(struct name shards, struct name run)
{
    struct searches searches = {.top = 2};
    struct buffer out = {0};
    if (read_with(searches_read_shards, &searches, shards, KIND_PLACEMENT) &&
        read_with(searches_read_run, &searches, run, KIND_TEXT))
        for (size_t i = 0; i < searches.ranking_count; i++)
            write_search(&out, &searches, i);
    searches_free(&searches);
    buffer_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *const *paths = feed_file(bytes, size);
    for (const struct import_format *format = import_formats; format->name; format++)
        if (format->read)
            import(format, paths);

    /* A form feed parts the shards from the run. */
    const char *text = (const char *)bytes, *gap = size ? memchr(text, '\f', size) : NULL;
    if (gap)
        read_searches((struct name){text, (size_t)(gap - text)},
                      (struct name){gap + 1, (size_t)(text + size - gap) - 1});
    return 0;
}
