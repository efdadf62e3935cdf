/* Turns the text of some options into what a job needs. */
#include "common/gcpa/plan_file.h"
#include "rtroute/job.h"

#include <sched.h>
#include <unistd.h>

const struct kernel *kernel_named(const char *name)
{
    if (!name || !strcmp(name, "auto"))
        return best_kernel();
    struct buffer usable = {0};
    for (size_t i = 0; usable_kernel(i); i++) {
        if (!strcmp(usable_kernel(i)->name, name)) {
            buffer_free(&usable);
            return usable_kernel(i);
        }
        buffer_printf(&usable, "%s%s", i ? ", " : "", usable_kernel(i)->name);
    }
    cli_check_memory(!usable.failed);
    cli_usage_error("--isa: no kernel '%s' runs on this CPU; it has %s", name, usable.bytes);
}

size_t available_cpus(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (!sched_getaffinity(0, sizeof allowed, &allowed))
        return (size_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

void load_plan(struct plan *plan, const char *path)
{
    struct error error;
    const char *paths[] = {path, NULL};
    struct reader *reader = cli_open(paths, KIND_PLAN);
    cli_check(plan_read(plan, reader_records(reader), path, &error), &error);
    reader_close(reader);
}

/* Returns how many machines the list names. With NO_ID for a distance, they are down. */
static size_t apply_list(const struct placement *placement, const char *option, const char *list,
                         uint32_t distance, struct route_rules *rules)
{
    struct names names = {0};
    cli_parse_list(list, &names);
    size_t count = names.count;
    for (size_t i = 0; i < count; i++) {
        uint32_t machine = names_find(&placement->machines, name_at(&names, i));
        if (machine == NO_ID)
            cli_usage_error("%s: the placement has no machine '%.*s'", option,
                            SHOWN(name_at(&names, i)));
        if (distance == NO_ID)
            rules_set_down(rules, machine, true);
        else
            rules_set_distance(rules, machine, distance);
    }
    names_free(&names);
    return count;
}

/* From the last list to the first, so that a machine in several has the distance of the nearest. */
void apply_lists(const struct placement *placement, const char *down, struct repeats preferred,
                 struct route_rules *rules)
{
    if (down)
        apply_list(placement, "--down", down, NO_ID, rules);
    for (uint32_t distance = (uint32_t)preferred.count; distance--;)
        if (!apply_list(placement, "--prefer", preferred.values[distance].text, distance, rules))
            cli_usage_error("--prefer: the list names no machine");
}
