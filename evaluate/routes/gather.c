#include "evaluate/routes/gather.h"

#include "common/base/array.h"
#include "evaluate/routes/counts.h"

#include <inttypes.h>

void open_routes(const struct job *job, const struct input *input, struct checker *checker)
{
    struct error error;
    struct reader *reader = cli_open(input->paths, KIND_ROUTES);
    cli_check(checker_start(checker, input->placement, job->quorum, reader, &error), &error);
}

void close_routes(struct job *job, struct checker *checker)
{
    if (!*job->fault.text)
        job->fault = checker->fault;
    reader_close(checker->reader);
    checker_free(checker);
}

struct name name_of_routes(const struct input *input, const struct checker *checker)
{
    const struct buffer *algorithm = &checker->backlog.timing.algorithm;
    if (input->labelled || strcmp(input->paths[0], "-") != 0 || !algorithm->size)
        return input->name;
    return (struct name){algorithm->bytes, algorithm->size};
}

static void append(struct summaries *summaries, struct summary summary)
{
    cli_check_memory(RESERVE(summaries->each, summaries->capacity, summaries->count + 1));
    summaries->each[summaries->count++] = summary;
}

void summarize_routes(struct job *job, struct summaries *summaries)
{
    for (size_t i = 0; i < job->input_count; i++) {
        const struct input *input = &job->inputs[i];
        struct summary summary = {
            .labelled = input->labelled,
            .file = input_file(input),
            .fingerprint =
                job->format == FORMAT_COUNTS ? placement_fingerprint(input->placement) : 0,
            .has_items = job->load,
        };
        struct checker checker;
        struct error error;
        open_routes(job, input, &checker);
        cli_check(summary_tally(&summary, &checker, cli_progress, &error), &error);
        cli_check_memory(summary_rename(&summary, name_of_routes(input, &checker)));
        close_routes(job, &checker);
        append(summaries, summary);
    }
}

static struct summary *find_sum(const struct summaries *summaries, const struct summary *part)
{
    for (size_t i = 0; i < summaries->count; i++) {
        struct summary *sum = &summaries->each[i];
        if (sum->labelled == part->labelled &&
            (!sum->labelled || name_equals(summary_name(sum), summary_name(part))))
            return sum;
    }
    return NULL;
}

/* Takes the part over. */
static void merge_part(struct summaries *summaries, struct summary *part, struct position at)
{
    struct summary *sum = find_sum(summaries, part);
    if (!sum) {
        append(summaries, *part);
        return;
    }
    struct error error;
    if (sum->fingerprint != part->fingerprint)
        cli_fail_at(at, "the summary is for another placement or --down than those before it");
    if (sum->quorum != part->quorum)
        cli_fail_at(at, "the summary is for another quorum than those before it");
    if (!summary_add(sum, part, &error))
        cli_fail_at(at, "%s", error.text);
    if (!name_equals(summary_name(sum), summary_name(part)))
        cli_check_memory(summary_rename(sum, name_of("merged")));
    summary_free(part);
}

static void merge_input(struct job *job, const struct input *input, uint64_t fingerprint,
                        struct summaries *summaries)
{
    struct reader *reader = cli_open(input->paths, KIND_TEXT);
    for (bool first = true;; first = false) {
        struct summary part = {.file = input_file(input)};
        struct position at;
        struct error error;
        enum read status = counts_read(&part, reader, &at, &error);
        cli_check(status != READ_FAILED, &error);
        if (status == READ_END && first)
            cli_fail("%s: holds no summary", part.file);
        if (status == READ_END)
            break;

        if (input->placement && part.fingerprint != fingerprint)
            cli_fail_at(at, "the summary is for another placement or --down");
        if (job->quorum_given && part.quorum != job->quorum)
            cli_fail_at(at, "the summary is for --quorum %" PRIu64, part.quorum);
        if (part.totals[INVALID] && !*job->fault.text)
            error_set(&job->fault, at, "the summary counts invalid routes: %" PRIu64,
                      part.totals[INVALID]);
        part.labelled |= input->labelled;
        cli_check_memory(!input->labelled || summary_rename(&part, input->name));
        merge_part(summaries, &part, at);
    }
    reader_close(reader);
}

void merge_summaries(struct job *job, struct summaries *summaries)
{
    uint64_t fingerprint = 0;
    for (size_t i = 0; i < job->input_count; i++) {
        const struct input *input = &job->inputs[i];
        if (input->placement && (!i || input->placement != input[-1].placement))
            fingerprint = placement_fingerprint(input->placement);
        merge_input(job, input, fingerprint, summaries);
    }
}
