/* The table of import formats, and the checks that a dump is of the kind that was named. */
#include "place/import/import.h"

#include <stdlib.h>

const struct import_format import_formats[] = {
    {"elasticsearch", "the output of 'GET _cat/shards'", elasticsearch_read, elasticsearch_is_row,
     .has_sizes = true},
    {"kafka", "the output of 'kafka-topics.sh --describe'", kafka_read, kafka_is_row},
    {"ceph", "the output of 'ceph pg dump pgs_brief'", ceph_read, ceph_is_row},
    {"hdfs", "the output of '" HDFS_COMMAND "'", hdfs_read, hdfs_is_row},
    {"table"},
    {"orlib", "a set cover instance of the OR-Library", orlib_read},
    {"pace", "a hitting set instance of PACE 2025", pace_read, pace_is_row},
    {0},
};

static bool is_json(struct name line)
{
    return name_starts_with(line, "{") || name_starts_with(line, "[{") || equals(line, "[");
}

bool import_pass_over(struct dump *dump)
{
    const struct import_format *wanted = dump->format;
    if (is_json(dump->text))
        return DUMP_FAIL(dump,
                         "this is JSON; give %s as plain text, or convert it with jq as "
                         "docs/operators.md shows",
                         wanted->expected);
    for (const struct import_format *other = import_formats; other->name; other++)
        if (other != wanted && other->is_row && other->is_row(dump))
            return DUMP_FAIL(dump, "this looks like a dump of %s, not of %s; try --import %s",
                             other->name, wanted->name, other->name);
    return true;
}

bool import_read(struct import *import, const struct import_format *format, struct reader *reader,
                 struct error *error)
{
    struct dump dump = {.format = format, .reader = reader, .import = import, .error = error};
    bool ok = format->read(&dump) && dump.ended;
    if (ok && !import->placement.items.count)
        ok = FAIL_AT(error, (struct position){dump.at.file}, "found nothing to import; expected %s",
                     format->expected);
    dump_free(&dump);
    return ok && placement_finish(&import->placement, error);
}

void import_free(struct import *import)
{
    placement_free(&import->placement);
    free(import->sizes);
}
