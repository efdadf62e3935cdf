/* Turns the text of some options into what a job needs. */
#include "common/plan/plan_file.h"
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

/* Takes one name of a list with commas, in which a name may be padded, or quoted as in a record. */
static struct name take_name(const char **list, struct buffer *room)
{
    const char *next = *list + strspn(*list, " ");
    size_t kept = room->size = 0;
    for (bool quoted = false; *next && (quoted || *next != ','); next++) {
        if (*next == '"' && !(quoted && next[1] == '"')) {
            quoted = !quoted;
            continue;
        }
        next += *next == '"';
        buffer_add_char(room, *next);
        if (quoted || *next != ' ')
            kept = room->size;
    }
    cli_check_memory(!room->failed);
    *list = next + (*next == ',');
    return (struct name){room->bytes, kept};
}

bool *parse_down(const struct placement *placement, const char *list)
{
    bool *down = cli_allocate(placement->machines.count, sizeof *down);
    struct buffer room = {0};
    while (list && *list) {
        struct name name = take_name(&list, &room);
        if (!name.size)
            continue;
        uint32_t machine = names_find(&placement->machines, name);
        if (machine == NO_ID)
            cli_usage_error("--down: the placement has no machine '%.*s'", SHOWN(name));
        down[machine] = true;
    }
    buffer_free(&room);
    return down;
}
