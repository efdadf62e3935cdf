#include "genqueries/searches/tallies.h"

#include "common/cli/cli.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const reasons[OUTCOMES] = {
    [OTHER_REQUEST] = "not a search",
    [OPENS_POINT_IN_TIME] = "it opens a point in time, and is not a search",
    [REFUSED] = "the server refused it, by its status",
    [UNKNOWN_FORM] = "neither a request nor an index expression",
    [BAD_ESCAPE] = "an escape is cut short, or is not UTF-8",
    [LONG_PATH] = "the path has a prefix or a type",
    [MULTI_SEARCH] = "_msearch names its indices in the body",
    [POINT_IN_TIME] = "its target is probably a point in time, which is named in the body",
    [DATE_MATH] = "date math depends on the time of the search",
    [REMOTE_CLUSTER] = "a remote cluster is searched",
    [NOT_OPEN] = "expand_wildcards leaves out the open indices",
    [NO_SUCH_INDEX] = "no such index in the placement, or alias in --aliases",
    [CLOSED_INDEX] = "the index is closed",
    [MISSING_SHARDS] = "the placement lacks a shard of the index",
    [NO_SHARDS] = "no shard matches",
};

static const char *const assumptions[ASSUMPTIONS] = {
    [OPEN_AND_VISIBLE] = "a wildcard meets no closed index, and no hidden one without a dot",
    [DEFAULT_ROUTING] = "no routed index is shrunk, split, partitioned or of Elasticsearch 9.4 on",
    [RENAMED_IN_STREAM] = "an index such as shrink-.ds-NAME is still in its data stream",
};

void tally_line(struct tally *tally, struct position at, struct name culprit)
{
    if (tally->count++)
        return;
    tally->first = at;
    if (culprit.size)
        snprintf(tally->culprit, sizeof tally->culprit, ": '%.*s'", SHOWN(culprit));
}

static void note_tally(const struct tally *tally, const char *verb, const char *remark)
{
    if (tally->count)
        cli_note("%s:%" PRIu64 ": %s %" PRIu64 " %s: %s%s", tally->first.file, tally->first.line,
                 verb, tally->count,
                 tally->count == 1 ? "line" : "lines, of which this is the first", remark,
                 tally->culprit);
}

void tallies_report(const struct tallies *tallies, const char *path)
{
    uint64_t resolved = tallies->outcomes[SEARCH].count, unresolved = 0;
    for (enum outcome outcome = OTHER_REQUEST; outcome < OUTCOMES; outcome++) {
        note_tally(&tallies->outcomes[outcome], "skipped", reasons[outcome]);
        unresolved += outcome > UNKNOWN_FORM ? tallies->outcomes[outcome].count : 0;
    }
    for (enum assumption assumption = 0; assumption < ASSUMPTIONS; assumption++)
        note_tally(&tallies->assumptions[assumption],
                   "with no settings from --indices, assumed for", assumptions[assumption]);
    note_tally(&tallies->whole_cluster, "took the whole cluster for",
               "no index is named, but the body may name a point in time");

    if (!resolved && !unresolved && !tallies->outcomes[REFUSED].count)
        cli_fail("%s: found no search; expected lines such as 'logs-*' or 'GET /logs-*/_search'",
                 path);
    if (!resolved)
        cli_fail("%s: found no search whose shards can be told", path);
    if (unresolved)
        cli_note("%s: resolved %" PRIu64 " of %" PRIu64 " searches", path, resolved,
                 resolved + unresolved);
}
