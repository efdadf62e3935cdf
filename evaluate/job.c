#include "evaluate/job.h"

#include <unistd.h>

static bool is_stdin(const char *path)
{
    return !strcmp(path, "-");
}

const char *input_file(const struct input *input)
{
    return is_stdin(*input->paths) ? "stdin" : *input->paths;
}

/* The name of a file that exists is taken whole, even if it holds a '='. */
static struct input parse_operand(const char *operand)
{
    const char *equals = strchr(operand, '=');
    if (strpbrk(operand, "\r\n"))
        cli_usage_error("a label or file name holds a line break: '%s'", operand);
    if (equals && equals > operand && equals[1] && access(operand, F_OK) != 0)
        return (struct input){{operand, (size_t)(equals - operand)}, true, {equals + 1}};
    return (struct input){name_of(is_stdin(operand) ? "stdin" : operand), false, {operand}};
}

/* Each -p serves the inputs from there to the next -p. A lone one serves all. */
static size_t first_input_of(const struct job *job, const struct repeats *paths, size_t index)
{
    if (index == paths->count)
        return job->input_count;
    return paths->count == 1 ? 0 : paths->values[index].operands_before;
}

static void assign_placements(struct job *job, const struct repeats *paths,
                              const struct placement *placements)
{
    if (paths->count && first_input_of(job, paths, 0))
        cli_usage_error("no -p stands before %s: with several, put each before its files",
                        input_file(job->inputs));
    for (size_t p = 0; p < paths->count; p++) {
        size_t first = first_input_of(job, paths, p), end = first_input_of(job, paths, p + 1);
        if (first == job->input_count)
            cli_usage_error("no file follows -p %s: with several, put each before its files",
                            paths->values[p].text);
        if (first == end)
            cli_note("-p %s is not used, since another -p comes before the next file",
                     paths->values[p].text);
        for (size_t i = first; i < end; i++)
            job->inputs[i].placement = &placements[p];
    }
}

void job_set_inputs(struct job *job, struct arguments arguments,
                    const struct repeats *placement_paths, const struct placement *placements)
{
    job->input_count = MAX(arguments.file_count, 1);
    job->inputs = cli_allocate(job->input_count, sizeof *job->inputs);
    size_t from_stdin = 0;
    for (size_t i = 0; i < job->input_count; i++) {
        job->inputs[i] = parse_operand(arguments.files[i]);
        from_stdin += is_stdin(*job->inputs[i].paths);
    }
    for (size_t p = 0; p < placement_paths->count; p++)
        from_stdin += is_stdin(placement_paths->values[p].text);
    if (from_stdin > 1)
        cli_usage_error("standard input can be read only once");

    assign_placements(job, placement_paths, placements);
}
