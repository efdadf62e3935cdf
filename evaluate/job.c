#include "evaluate/job.h"

#include <stdlib.h>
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
static size_t first_input_of(const struct job *job, size_t index)
{
    const struct repeats *paths = &job->placement_paths;
    if (index == paths->count)
        return job->input_count;
    return paths->count == 1 ? 0 : paths->values[index].operands_before;
}

static void assign_placements(struct job *job)
{
    const struct repeats *paths = &job->placement_paths;
    job->placements = cli_allocate(paths->count, sizeof *job->placements);
    if (paths->count && first_input_of(job, 0))
        cli_usage_error("no -p stands before %s: with several, put each before its files",
                        input_file(job->inputs));
    for (size_t p = 0; p < paths->count; p++) {
        size_t first = first_input_of(job, p), end = first_input_of(job, p + 1);
        if (first == job->input_count)
            cli_usage_error("no file follows -p %s: with several, put each before its files",
                            paths->values[p].text);
        if (first == end)
            cli_note("-p %s is not used, since another -p comes before the next file",
                     paths->values[p].text);
        for (size_t i = first; i < end; i++)
            job->inputs[i].placement = &job->placements[p];
    }
}

void job_set_inputs(struct job *job, struct arguments arguments)
{
    job->input_count = MAX(arguments.file_count, 1);
    job->inputs = cli_allocate(job->input_count, sizeof *job->inputs);
    size_t from_stdin = 0;
    for (size_t i = 0; i < job->input_count; i++) {
        job->inputs[i] = parse_operand(arguments.files[i]);
        from_stdin += is_stdin(*job->inputs[i].paths);
    }
    for (size_t p = 0; p < job->placement_paths.count; p++)
        from_stdin += is_stdin(job->placement_paths.values[p].text);
    if (from_stdin > 1)
        cli_usage_error("standard input can be read only once");

    assign_placements(job);
}

/* With the machines that are down taken out, no figure and no check needs to know of them. */
static void remove_machines(struct placement *placement, const struct names *down)
{
    struct placement live = {0};
    struct name *machines = cli_allocate(placement->machines.count, sizeof *machines);
    struct error error;
    for (uint32_t item = 0; item < placement->items.count; item++) {
        struct list replicas = replicas_of(placement, item);
        size_t count = 0;
        for (size_t r = 0; r < replicas.count; r++) {
            machines[count] = name_at(&placement->machines, replicas.ids[r]);
            count += names_find(down, machines[count]) == NO_ID;
        }
        cli_check(placement_add(&live, name_at(&placement->items, item),
                                (struct field){machines, count}, (struct position){0}, &error),
                  &error);
    }
    cli_check(placement_finish(&live, &error), &error);
    free(machines);
    placement_free(placement);
    *placement = live;
}

static bool is_placed(const struct job *job, struct name machine)
{
    for (size_t p = 0; p < job->placement_paths.count; p++)
        if (names_find(&job->placements[p].machines, machine) != NO_ID)
            return true;
    return false;
}

void job_load_placements(struct job *job)
{
    for (size_t p = 0; p < job->placement_paths.count; p++)
        cli_load_placement(&job->placements[p], job->placement_paths.values[p].text);
    if (!job->down)
        return;

    struct names down = {0};
    cli_parse_list(job->down, &down);
    for (size_t i = 0; i < down.count; i++)
        if (!is_placed(job, name_at(&down, i)))
            cli_usage_error("--down: the placement has no machine '%.*s'",
                            SHOWN(name_at(&down, i)));
    for (size_t p = 0; p < job->placement_paths.count; p++)
        remove_machines(&job->placements[p], &down);
    names_free(&down);
}
