#include "genqueries/searches/log.h"

#include "common/cli/cli.h"
#include "genqueries/searches/tables.h"
#include "genqueries/searches/tallies.h"

static void load_table(struct catalog *catalog, const char *path,
                       bool (*read)(struct catalog *, struct reader *, struct error *))
{
    if (!path)
        return;
    struct error error;
    const char *paths[] = {path, NULL};
    struct reader *reader = cli_open(paths, KIND_TEXT);
    cli_check(read(catalog, reader, &error), &error);
    reader_close(reader);
}

static void load_catalog(struct catalog *catalog, const struct placement *placement,
                         const struct search_log *log)
{
    struct error error;
    cli_check(catalog_add_indices(catalog, &placement->items, log->placement, &error), &error);
    load_table(catalog, log->indices, read_indices);
    cli_check_memory(catalog_guess_streams(catalog));
    load_table(catalog, log->aliases, read_aliases);
}

/* The next line, together with those that a backslash joins to it, as in a long curl command. */
static bool read_joined(struct reader *reader, struct buffer *text, struct position *at)
{
    size_t parts = 0;
    text->size = 0;
    cli_check_memory(buffer_reserve(text, 1));
    for (struct line line; cli_read_line(reader, &line);) {
        bool goes_on = ends_with((struct name){line.text, line.size}, " \\");
        if (!parts++)
            *at = line.at;
        buffer_add(text, line.text, line.size - goes_on);
        if (!goes_on)
            break;
    }
    cli_check_memory(!text->failed);
    return parts;
}

/* Once a client has opened a point in time, a search that names no index is likely to use it. */
static bool resolve_line(struct tallies *tallies, struct resolver *resolver,
                         struct request *request, struct buffer *text, struct position at)
{
    struct name culprit = {0};
    enum outcome outcome = request_parse(request, text->bytes, text->size);
    if (outcome == SEARCH && request->may_be_point_in_time &&
        tallies->outcomes[OPENS_POINT_IN_TIME].count)
        outcome = POINT_IN_TIME;
    if (outcome == SEARCH) {
        outcome = resolve(resolver, request);
        culprit = resolver->culprit;
    }
    tally_line(&tallies->outcomes[outcome], at, culprit);
    if (outcome != SEARCH)
        return false;

    if (request->may_be_point_in_time)
        tally_line(&tallies->whole_cluster, at, culprit);
    for (enum assumption assumption = 0; assumption < ASSUMPTIONS; assumption++)
        if (resolver->assumed[assumption])
            tally_line(&tallies->assumptions[assumption], at, culprit);
    return true;
}

/* A log may hold any bytes. Those that could end a field, or a string in a proxy's settings, are
 * written as %HH. */
static void write_escaped(struct buffer *out, struct name text)
{
    for (size_t i = 0; i < text.size; i++) {
        unsigned char c = (unsigned char)text.text[i];
        if (c <= ' ' || c == 0x7f || strchr("\"\\%", c))
            buffer_printf(out, "%%%02X", c);
        else
            buffer_add_char(out, (char)c);
    }
}

static void write_expression(struct buffer *out, const struct request *request)
{
    write_escaped(out, request->indices);
    buffer_add_char(out, '\t');
    write_escaped(out, request->routing);
}

void write_search_log(const struct search_log *log)
{
    struct placement placement = {0};
    struct catalog catalog = {0};
    struct resolver resolver;
    cli_load_placement(&placement, log->placement);
    load_catalog(&catalog, &placement, log);
    cli_check_memory(resolver_start(&resolver, &catalog, placement.items.count));

    const char *paths[] = {log->path, NULL};
    struct reader *reader = cli_open(paths, KIND_TEXT);
    struct tallies tallies = {0};
    struct buffer text = {0}, query = {0};
    const uint64_t *resolved = &tallies.outcomes[SEARCH].count;
    for (struct position at = {0}; read_joined(reader, &text, &at);) {
        struct request request;
        cli_progress("lines", at.line, 0);
        if (!resolve_line(&tallies, &resolver, &request, &text, at) || *resolved <= log->skip)
            continue;
        if (*resolved - log->skip > log->count)
            break;
        if (log->expressions)
            write_expression(&query, &request);
        else
            write_names(&query, &placement.items, (struct list){resolver.items, resolver.count});
        buffer_add_char(&query, '\n');
        cli_write(&query);
    }
    tallies_report(&tallies, strcmp(log->path, "-") ? log->path : "stdin");

    buffer_free(&text);
    buffer_free(&query);
    reader_close(reader);
    resolver_free(&resolver);
    catalog_free(&catalog);
    placement_free(&placement);
}
