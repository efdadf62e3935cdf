/* A report on clusters or queries has several measures, which share one table in TSV and JSON: a
 * row is a point of one measure. */
#pragma once

#include "evaluate/job.h"

/* Adds rows to `measures` or, if that is NULL, prints for a person. */
typedef void describe(const struct job *job, const struct input *input, struct table *measures);

void print_measures(const struct job *job, describe *describe_input);

void add_measure(struct table *measures, struct name name, const char *measure, double x,
                 uint64_t count, double value);
