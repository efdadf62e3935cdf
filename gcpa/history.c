#include "gcpa/history.h"

#include "common/base/array.h"
#include "common/cli/cli.h"

#include <stdlib.h>

static bool add_record(struct history *history, struct names *clusters, const struct record *record,
                       struct error *error)
{
    if (record->fields != 2 || record_field(record, 0).count != 1 || record->count == 1)
        return FAIL_AT(error, record->at,
                       "expected a cluster, a tab, and the items of a query, as cluster writes");
    size_t q = history->clusters.count;
    if (q == UINT32_MAX - 1)
        return FAIL_AT(error, record->at, "too many queries for one plan");

    uint32_t cluster = names_add(clusters, record->names[0]);
    if (cluster == NO_ID || !lists_add(&history->clusters, (struct list){&cluster, 1}) ||
        !RESERVE(history->positions, history->positions_capacity, q + 1))
        return OUT_OF_MEMORY(error);
    history->positions[q] = record->at;
    cli_progress("queries read", q + 1, 0);
    return queries_add(&history->queries, record_field(record, 1), error);
}

bool history_read(struct history *history, struct reader *reader, struct error *error)
{
    struct names clusters = {0};
    struct record record = {0};
    enum read status;
    do
        status = reader_record(reader, &record, error);
    while (status == READ_OK && add_record(history, &clusters, &record, error));

    size_t count = clusters.count;
    names_free(&clusters);
    record_free(&record);
    return status == READ_END &&
           (lists_invert(&history->clusters, count, &history->members) || OUT_OF_MEMORY(error));
}

void history_free(struct history *history)
{
    queries_free(&history->queries);
    lists_free(&history->clusters);
    lists_free(&history->members);
    free(history->positions);
}
