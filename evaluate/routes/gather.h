/* Gets summaries of the job's inputs: from routes, or from the text of earlier summaries. */
#pragma once

#include "evaluate/job.h"
#include "evaluate/routes/summary.h"

struct summaries {
    struct summary *each;
    size_t count, capacity;
};

/* One summary for each input. */
void summarize_routes(struct job *job, struct summaries *summaries);

/* One summary for each label, and one for all that have none. */
void merge_summaries(struct job *job, struct summaries *summaries);

/* A checker with a reader of its own. Closing it hands its fault to the job. */
void open_routes(const struct job *job, const struct input *input, struct checker *checker);
void close_routes(struct job *job, struct checker *checker);

/* Routes from standard input are named for their algorithm, if they say which it was. */
struct name name_of_routes(const struct input *input, const struct checker *checker);
