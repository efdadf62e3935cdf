/* The five reports, each in the file of its name. They draw on the other folders: routes/ checks
 * and sums up routes, measure/ has the statistics, and print/ the tables and charts. */
#pragma once

#include "evaluate/print/measures.h"
#include "evaluate/routes/gather.h"

void report_spans(const struct summaries *summaries, enum format format);
void report_load(const struct summaries *summaries, enum format format);
void report_pairwise(struct job *job);
describe describe_clusters, describe_queries;
