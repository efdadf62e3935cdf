/* Reads a placement from what other programs print: a cluster's own tools, or the makers of set
 * cover instances. Nothing here prints or exits. */
#pragma once

#include "place/import/dump.h"

/* To add a format, write its file, and name its functions here and in import.c. */
struct import_format {
    const char *name;
    const char *expected; /* what a user should give, for messages */

    /* Takes lines until dump_next has no more. NULL for a table, which common/reader takes. */
    bool (*read)(struct dump *dump);

    /* Whether the present line is of this format, and surely of no other. May be NULL. */
    bool (*is_row)(const struct dump *dump);

    bool has_sizes;
};

bool elasticsearch_is_row(const struct dump *dump), elasticsearch_read(struct dump *dump);
bool kafka_is_row(const struct dump *dump), kafka_read(struct dump *dump);
bool ceph_is_row(const struct dump *dump), ceph_read(struct dump *dump);
bool hdfs_is_row(const struct dump *dump), hdfs_read(struct dump *dump);
bool pace_is_row(const struct dump *dump), pace_read(struct dump *dump);
bool orlib_read(struct dump *dump);

/* Ends with a row that has no name. */
extern const struct import_format import_formats[];

/* Fills a zeroed import from a reader of KIND_TEXT. Free it even after a failure. */
MUST_CHECK bool import_read(struct import *import, const struct import_format *format,
                            struct reader *reader, struct error *error);
void import_free(struct import *import);

/* For a line in which the format sees no row. Fails if it is JSON, or a row of another format. */
MUST_CHECK bool import_pass_over(struct dump *dump);
