/* Times the library as a data store calls it: one query at a time, with its cover and assignment.
 * Usage: single PLACEMENT QUERIES ALGORITHM...; the queries are plain text with spaces. Prints the
 * best nanoseconds a query of each algorithm; they take turns. */
#include "common/minspan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TURNS = 7, MAX_IDS = 1 << 22, MAX_ALGORITHMS = 8 };

/* Each query is its size and then its items. */
static uint32_t ids[MAX_IDS];

static size_t read_queries(const minspan_placement *placement, FILE *file)
{
    char *line = NULL;
    size_t used = 0, capacity = 0;
    for (ssize_t size; (size = getline(&line, &capacity, file)) > 0;) {
        if (used + (size_t)size >= MAX_IDS)
            break;
        uint32_t *count = &ids[used++];
        for (char *name = strtok(line, " \n"); name; name = strtok(NULL, " \n"), ++*count)
            ids[used++] = minspan_item_find(placement, name, strlen(name));
    }
    free(line);
    return used;
}

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static double time_queries(minspan_router *router, size_t used)
{
    size_t queries = 0, span;
    double start = nanoseconds();
    for (size_t at = 0; at < used; at += 1 + ids[at], queries++)
        if (!minspan_route(router, ids + at + 1, ids[at]) || !minspan_cover(router, 0, &span) ||
            !minspan_assignment(router, 0))
            exit(1);
    return (nanoseconds() - start) / (double)queries;
}

int main(int argc, char **argv)
{
    minspan_error error = {"usage: single PLACEMENT QUERIES ALGORITHM..."};
    FILE *file = argc > 3 && argc <= 3 + MAX_ALGORITHMS ? fopen(argv[2], "r") : NULL;
    minspan_placement *placement = file ? minspan_placement_load(argv[1], &error) : NULL;
    if (!placement) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    size_t used = read_queries(placement, file);
    double best[MAX_ALGORITHMS] = {0};
    for (int turn = 0; turn < TURNS; turn++) {
        for (int i = 0; i < argc - 3; i++) {
            minspan_router *router = minspan_router_new(placement, argv[3 + i], 1, NULL);
            if (!router)
                return 1;
            double ns = time_queries(router, used);
            best[i] = turn && best[i] < ns ? best[i] : ns;
            minspan_router_free(router);
        }
    }
    for (int i = 0; i < argc - 3; i++)
        printf("%.1f%c", best[i], i == argc - 4 ? '\n' : ' ');
    minspan_placement_free(placement);
    return fclose(file) != 0;
}
