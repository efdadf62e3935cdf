#include "place/workload/report.h"

#include "common/cli/cli.h"
#include "place/workload/measure.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_BLAMED = 5 };

static const struct {
    const char *flag, *whole;
} loads[] = {[REQUESTS] = {"--max-share", "queries"}, [READS] = {"--max-reads", "reads"}};

/* Each is a figure, or two of them: "5.59 -> 3.61". */
struct figures {
    struct buffer span, busiest[LOADS], fullest;
};

static double share_of(uint64_t part, uint64_t whole)
{
    return whole ? (double)part / (double)whole : 0;
}

/* The mean fill is that of the machines that are not added, or else of those not drained. */
static void add_figures(struct figures *figures, const struct request *request,
                        const struct draft *draft, struct measure measured, bool at_start)
{
    const struct rules *rules = &request->rules;
    const char *arrow = figures->span.size ? " -> " : "";
    uint32_t fullest = 0;
    uint64_t capacity = 0;
    double most = 0;
    for (uint32_t machine = 0; machine < rules->with_drained; machine++) {
        double fill = share_of(draft->rooms[machine].fill, capacity_of(rules, machine));
        fullest = fill > most ? machine : fullest;
        most = MAX(most, fill);
        if (machine < rules->first_added || (machine >= rules->machines) == at_start)
            capacity += capacity_of(rules, machine);
    }
    buffer_printf(&figures->span, "%s%.3f", arrow, measured.span);
    for (enum load load = 0; load < LOADS; load++) {
        buffer_printf(&figures->busiest[load], "%s%.1f%% (%.*s)", arrow,
                      100 * measured.peak.of[load],
                      SHOWN(name_at(request->machines, measured.busiest[load])));
        cli_check_memory(!figures->busiest[load].failed);
    }
    buffer_printf(&figures->fullest, "%s%.3f (%.*s)", arrow,
                  most * share_of(capacity, draft->stored),
                  SHOWN(name_at(request->machines, fullest)));
    cli_check_memory(!figures->span.failed && !figures->fullest.failed);
}

/* An item's machines take all of its queries between them. Those items are named that leave most to
 * each, and that are too hot for any placement or else lie on the busiest machine. */
static void blame_items(const struct request *request, const struct lists *replicas,
                        struct measure measured, enum load load)
{
    const struct lists *history = request->history;
    double *shares = cli_allocate(replicas->count, sizeof *shares);
    double limit = request->rules.max_load[load];
    double whole = (double)(load == READS ? history->total : history->count);
    for (size_t i = 0; i < history->total; i++)
        shares[history->ids[i]]++;
    for (size_t item = 0; item < replicas->count; item++) {
        struct list machines = list_at(replicas, item);
        shares[item] /= whole * (double)MAX(machines.count, 1);
        if (shares[item] <= limit && !list_has(machines, measured.busiest[load]))
            shares[item] = 0;
    }
    cli_note("%s %.4g is not met: '%.*s' gets %.1f%% of the history's %s. Most at fault:",
             loads[load].flag, limit, SHOWN(name_at(request->machines, measured.busiest[load])),
             100 * measured.peak.of[load], loads[load].whole);
    for (size_t blamed = 0; blamed < MAX_BLAMED; blamed++) {
        size_t worst = 0;
        for (size_t item = 0; item < replicas->count; item++)
            worst = shares[item] > shares[worst] ? item : worst;
        size_t count = list_at(replicas, worst).count;
        if (shares[worst] > 0)
            cli_note("  '%.*s' is in %.1f%% of the %s, and on %zu of the machines",
                     SHOWN(name_at(request->items, worst)), 100 * shares[worst] * (double)count,
                     loads[load].whole, count);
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

static void warn_of_load(const struct request *request, const struct lists *replicas,
                         struct measure before, struct measure after)
{
    const struct rules *rules = &request->rules;
    for (enum load load = 0; load < LOADS; load++) {
        double was = before.peak.of[load], is = after.peak.of[load];
        double limit = rules->max_load[load];
        if (rules->start && round(1000 * is) > round(1000 * was))
            cli_note("warning: the busiest machine gets more of the %s than at the start; %s %.3g "
                     "would hold it to that",
                     loads[load].whole, loads[load].flag, was);
        if (limit != NO_LIMIT && is > limit)
            blame_items(request, replicas, after, load);
    }
}

void report(const struct request *request, const struct lists *replicas)
{
    const struct rules *rules = &request->rules;
    struct figures figures = {0};
    struct draft draft = draft_new(rules, rules->start ? rules->start : replicas);
    struct measure before = {0};
    if (rules->start) {
        before = measure(request, rules->start, BALANCED, NULL);
        add_figures(&figures, request, &draft, before, true);
    }
    struct measure after = measure(request, replicas, BALANCED, NULL);
    draft_load(&draft, replicas);
    add_figures(&figures, request, &draft, after, false);

    if (request->history->count)
        cli_note("span on the history: %s", figures.span.bytes);
    for (enum load load = 0; request->history->count && load < LOADS; load++)
        cli_note("busiest machine, of the %s: %s", loads[load].whole, figures.busiest[load].bytes);
    cli_note("fullest machine, against %s: %s", rules->capacities ? "its share" : "the mean",
             figures.fullest.bytes);
    if (rules->start)
        cli_note("moved: %.1f%% of the data, in %zu of %zu replicas",
                 100 * share_of(draft.moved, draft.started), count_moves(rules->start, replicas),
                 replicas->total);
    if (rules->spare > 0)
        cli_note("spare storage used: %.1f%%", 100 * share_of(draft.stored - draft.due, draft.due));
    if (request->history->count)
        cli_note(
            "a history flatters the placement that was fitted to it: measure on later queries");
    warn_of_load(request, replicas, before, after);

    draft_free(&draft);
    buffer_free(&figures.span);
    buffer_free(&figures.busiest[REQUESTS]);
    buffer_free(&figures.busiest[READS]);
    buffer_free(&figures.fullest);
}
