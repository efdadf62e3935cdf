#include "genqueries/searches/log.h"

#include "common/cli/cli.h"
#include "genqueries/searches/resolver.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const reasons[OUTCOMES] = {
    [OTHER_REQUEST] = "not a search",
    [UNKNOWN_FORM] = "neither a request nor an index expression",
    [BAD_ESCAPE] = "an escape is cut short, or is not UTF-8",
    [LONG_PATH] = "the path has a prefix or a type",
    [MULTI_SEARCH] = "_msearch names its indices in the body",
    [DATE_MATH] = "date math depends on the time of the search",
    [REMOTE_CLUSTER] = "a remote cluster is searched",
    [NOT_OPEN] = "expand_wildcards leaves out the open indices",
    [NO_SUCH_INDEX] = "no such index in the placement, or alias in --aliases",
    [MISSING_SHARDS] = "the placement lacks a shard of the index",
    [NO_SHARDS] = "no shard matches",
};

/* The lines with one outcome. */
struct tally {
    uint64_t count;
    struct position first;
    char culprit[128];
};

static void load_catalog(struct catalog *catalog, const struct placement *placement,
                         const struct search_log *log)
{
    struct error error;
    cli_check(catalog_add_indices(catalog, &placement->items, log->placement, &error), &error);
    if (!log->aliases)
        return;
    const char *paths[] = {log->aliases, NULL};
    struct reader *reader = cli_open(paths, KIND_TEXT);
    cli_check(catalog_read_aliases(catalog, reader, &error), &error);
    reader_close(reader);
}

static enum outcome tally_line(struct tally *tallies, struct resolver *resolver, struct line line)
{
    struct request request;
    struct name culprit = {0};
    enum outcome outcome = request_parse(&request, line.text, line.size);
    if (outcome == SEARCH) {
        outcome = resolve(resolver, &request);
        culprit = resolver->culprit;
    }
    struct tally *tally = &tallies[outcome];
    if (!tally->count++) {
        tally->first = line.at;
        if (culprit.size)
            snprintf(tally->culprit, sizeof tally->culprit, ": '%.*s'", SHOWN(culprit));
    }
    return outcome;
}

static void report(const struct tally *tallies, const char *path)
{
    uint64_t unresolved = 0;
    for (enum outcome outcome = OTHER_REQUEST; outcome < OUTCOMES; outcome++) {
        const struct tally *tally = &tallies[outcome];
        if (tally->count)
            cli_note("%s:%" PRIu64 ": skipped %" PRIu64 " %s: %s%s", tally->first.file,
                     tally->first.line, tally->count,
                     tally->count == 1 ? "line" : "lines, of which this is the first",
                     reasons[outcome], tally->culprit);
        unresolved += outcome > UNKNOWN_FORM ? tally->count : 0;
    }
    if (!tallies[SEARCH].count && !unresolved)
        cli_fail("%s: found no search; expected lines such as 'logs-*' or 'GET /logs-*/_search'",
                 path);
    if (!tallies[SEARCH].count)
        cli_fail("%s: found no search whose shards can be told", path);
    if (unresolved)
        cli_note("%s: resolved %" PRIu64 " of %" PRIu64 " searches", path, tallies[SEARCH].count,
                 tallies[SEARCH].count + unresolved);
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
    struct tally tallies[OUTCOMES] = {0};
    struct buffer query = {0};
    for (struct line line; cli_read_line(reader, &line);) {
        cli_progress("lines", line.at.line, 0);
        if (tally_line(tallies, &resolver, line) != SEARCH || tallies[SEARCH].count <= log->skip)
            continue;
        if (tallies[SEARCH].count - log->skip > log->count)
            break;
        write_names(&query, &placement.items, (struct list){resolver.items, resolver.count});
        buffer_add_char(&query, '\n');
        cli_write(&query);
    }
    report(tallies, strcmp(log->path, "-") ? log->path : "stdin");

    buffer_free(&query);
    reader_close(reader);
    resolver_free(&resolver);
    catalog_free(&catalog);
    placement_free(&placement);
}
