#include "place/workload/report.h"

#include "common/cli/cli.h"
#include "place/workload/draft.h"
#include "place/workload/measure.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_BLAMED = 5 };

/* Each is a figure, or two of them: "5.59 -> 3.61". */
struct figures {
    struct buffer span, busiest, fullest;
};

static double share_of(uint64_t part, uint64_t whole)
{
    return whole ? (double)part / (double)whole : 0;
}

/* `machines` is how many the mean is taken over. */
static void add_figures(struct figures *figures, const struct request *request,
                        const struct draft *draft, struct measure measured, size_t machines)
{
    const char *arrow = figures->span.size ? " -> " : "";
    uint32_t fullest = 0;
    for (uint32_t machine = 0; machine < request->rules.with_drained; machine++)
        fullest = draft->fills[machine] > draft->fills[fullest] ? machine : fullest;
    buffer_printf(&figures->span, "%s%.3f", arrow,
                  share_of(measured.spans, request->history->count));
    buffer_printf(&figures->busiest, "%s%.1f%% (%.*s)", arrow, 100 * measured.busiest_share,
                  SHOWN(name_at(request->machines, measured.busiest)));
    buffer_printf(&figures->fullest, "%s%.3f (%.*s)", arrow,
                  share_of(draft->fills[fullest], draft->stored) * (double)machines,
                  SHOWN(name_at(request->machines, fullest)));
    cli_check_memory(!figures->span.failed && !figures->busiest.failed && !figures->fullest.failed);
}

/* An item's machines take all of its queries between them. Those items are named that leave most to
 * each, and that are too hot for any placement or else lie on the busiest machine. */
static void blame_items(const struct request *request, const struct lists *replicas,
                        struct measure measured)
{
    const struct lists *history = request->history;
    double *shares = cli_allocate(replicas->count, sizeof *shares),
           limit = request->rules.max_share;
    for (size_t i = 0; i < history->total; i++)
        shares[history->ids[i]]++;
    for (size_t item = 0; item < replicas->count; item++) {
        struct list machines = list_at(replicas, item);
        shares[item] /= (double)history->count * (double)MAX(machines.count, 1);
        if (shares[item] <= limit && !list_has(machines, measured.busiest))
            shares[item] = 0;
    }
    cli_note("--max-share %g is not met: '%.*s' gets %.1f%% of the history. Most at fault:", limit,
             SHOWN(name_at(request->machines, measured.busiest)), 100 * measured.busiest_share);
    for (size_t blamed = 0; blamed < MAX_BLAMED; blamed++) {
        size_t worst = 0;
        for (size_t item = 0; item < replicas->count; item++)
            worst = shares[item] > shares[worst] ? item : worst;
        size_t count = list_at(replicas, worst).count;
        if (shares[worst] > 0)
            cli_note("  '%.*s' is in %.1f%% of the queries, and on %zu of the machines",
                     SHOWN(name_at(request->items, worst)), 100 * shares[worst] * (double)count,
                     count);
        shares[worst] = 0;
    }
    free(shares);
}

static size_t count_moves(const struct lists *start, const struct lists *replicas)
{
    size_t moves = 0;
    for (size_t item = 0; item < replicas->count; item++)
        for (size_t k = 0; k < list_at(replicas, item).count; k++)
            moves += !list_has(list_at(start, item), list_at(replicas, item).ids[k]);
    return moves;
}

void report(const struct request *request, const struct lists *replicas)
{
    const struct rules *rules = &request->rules;
    struct figures figures = {0};
    struct draft draft = draft_new(rules, rules->start ? rules->start : replicas);
    if (rules->start)
        add_figures(&figures, request, &draft, measure(request, rules->start, NULL),
                    rules->first_added + rules->with_drained - rules->machines);
    struct measure measured = measure(request, replicas, NULL);
    draft_load(&draft, replicas);
    add_figures(&figures, request, &draft, measured, rules->machines);

    if (request->history->count) {
        cli_note("span on the history: %s", figures.span.bytes);
        cli_note("busiest machine, of the queries: %s", figures.busiest.bytes);
    }
    cli_note("fullest machine, against the mean: %s", figures.fullest.bytes);
    if (rules->start)
        cli_note("moved: %.1f%% of the data, in %zu of %zu replicas",
                 100 * share_of(draft.moved, draft.due), count_moves(rules->start, replicas),
                 replicas->total);
    if (rules->spare > 0)
        cli_note("spare storage used: %.1f%%", 100 * share_of(draft.stored - draft.due, draft.due));
    if (request->history->count)
        cli_note(
            "a history flatters the placement that was fitted to it: measure on later queries");
    if (rules->max_share != NO_LIMIT && measured.busiest_share > rules->max_share)
        blame_items(request, replicas, measured);

    draft_free(&draft);
    buffer_free(&figures.span);
    buffer_free(&figures.busiest);
    buffer_free(&figures.fullest);
}
