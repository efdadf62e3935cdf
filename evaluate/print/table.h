/* Every report is made of tables, and all its text goes out through here: aligned for a person, as
 * TSV, or as a JSON array with an object for each row. */
#pragma once

#include "common/formats/name.h"
#include "evaluate/measure/histogram.h"

enum format { FORMAT_TABLE, FORMAT_TSV, FORMAT_JSON, FORMAT_COUNTS };

enum { MAX_COLUMNS = 24 };

/* Set the format and the headings, add the cells row by row, and print it. */
struct table {
    enum format format;
    const char *headings[MAX_COLUMNS];

    struct buffer cells; /* each ends with a NUL */
    size_t cell_count;
    bool flush_left[MAX_COLUMNS];
};

/* A zeroed name is one that is not known. */
void table_name(struct table *table, struct name name);
void table_count(struct table *table, uint64_t count);

/* NaN stands for a figure that is not known. Only a person gets it cut to `decimals`. */
void table_real(struct table *table, double value, int decimals);

/* A JSON array. */
void table_counts(struct table *table, const struct histogram *histogram);

/* As it is, in every format. */
void table_text(struct table *table, const char *format, ...) PRINTF_LIKE(2, 3);

/* These three are for a person. A remark is flush left, and a bar is full at 1. */
void table_remark(struct table *table, const char *format, ...) PRINTF_LIKE(2, 3);
void table_percent(struct table *table, double share);
void table_bar(struct table *table, double share);

/* Also frees the cells. */
void table_print(struct table *table);

/* A line between tables, which starts with `subject`. */
void print_caption(struct name subject, const char *format, ...) PRINTF_LIKE(2, 3);
void print_blank_line(void);
