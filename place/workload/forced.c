#include "place/workload/forced.h"

#include "common/base/limits.h"
#include "common/cli/cli.h"
#include "place/workload/mend.h"

#include <math.h>
#include <stdio.h>

/* In hundredths, as the advice gives it. */
static const uint64_t MAX_IMBALANCE = UINT64_C(100) * MAX_MACHINES;

struct attempt {
    const struct request *request;
    const struct lists *first;
    const uint32_t *order;
};

/* What became of an attempt. */
struct outcome {
    struct breach breach;
    bool fits;    /* it keeps every rule, unless that on moves */
    double moves; /* a value of --max-moves that would allow it; 0 if the present one does */
};

/* An item that has no room on as many machines as it needs, or NO_ID. */
static uint32_t oversized(const struct draft *draft, const uint32_t *order)
{
    size_t machines = 0;
    for (size_t machine = 0; machine < draft->rules->machines; machine++)
        machines += draft->rooms[machine].limit >= size_of(draft->rules, order[0]);
    return machines < replicas_due(draft->rules, order[0]) ? order[0] : NO_ID;
}

static struct outcome try_rules(struct draft *draft, const uint32_t *order, bool persist)
{
    drop_misplaced(draft);
    if (oversized(draft, order) != NO_ID)
        return (struct outcome){{OF_IMBALANCE}};
    mend(draft, order, persist);
    struct lists replicas = {0};
    draft_save(draft, &replicas);
    struct outcome outcome = {find_breach(draft->rules, &replicas)};
    lists_free(&replicas);
    outcome.fits = draft_fits(draft) && (!outcome.breach.rule || outcome.breach.rule == OF_MOVES);
    if (draft->moved > draft->max_moved)
        outcome.moves = ceil(1e4 * (double)draft->moved / (double)MAX(draft->started, 1)) / 1e4;
    return outcome;
}

static struct outcome try_imbalance(struct attempt attempt, uint64_t hundredths)
{
    struct rules rules = attempt.request->rules;
    rules.imbalance = (double)hundredths / 100;
    struct draft draft = draft_new(&rules, attempt.first);
    struct outcome outcome = try_rules(&draft, attempt.order, false);
    draft_free(&draft);
    cli_progress("hundredths of imbalance tried", hundredths, 0);
    return outcome;
}

/* For a breach that no amount of room would mend. */
static noreturn void refuse_breach(const struct request *request, struct breach breach)
{
    struct position at = breach.line ? breach.line->at : (struct position){0};
    struct name item = name_at(request->items, breach.item);
    struct name machine = name_at(request->machines, breach.machine);
    size_t due = replicas_due(&request->rules, breach.item);
    switch (breach.rule) {
    case OF_PIN:
        cli_fail_at(at, "this line keeps '%.*s' on '%.*s', which is drained or may not hold it",
                    SHOWN(item), SHOWN(machine));
    case OF_REPLICAS:
        cli_fail_at(at, "the limits leave no way to give '%.*s' exactly %zu replicas", SHOWN(item),
                    due);
    case OF_ZONES:
        cli_fail_at(at, "the limits leave no way to put '%.*s' in %zu zones", SHOWN(item),
                    MIN(due, request->rules.zone_count));
    case OF_CAP:
        cli_fail_at(at, "found no way to bring '%.*s' within this limit", SHOWN(machine));
    case OF_SPARE:
        cli_fail_at(at, "this line keeps more replicas of '%.*s' than -r and --spare allow",
                    SHOWN(item));
    default:
        cli_fail("found no way to bring '%.*s' within any --imbalance", SHOWN(machine));
    }
}

/* Finds an imbalance that would do, by doubling and halving, and the moves to go with it. */
static void advise(struct attempt attempt, char *text, size_t size)
{
    uint64_t low = (uint64_t)(100 * attempt.request->rules.imbalance), high = MAX_IMBALANCE;
    struct outcome found = try_imbalance(attempt, high);
    if (!found.fits)
        refuse_breach(attempt.request, found.breach);
    for (uint64_t step = 1; low + 1 < high; step = MIN(4 * step, high)) {
        uint64_t middle = low + MIN(step, (high - low) / 2);
        struct outcome outcome = try_imbalance(attempt, middle);
        *(outcome.fits ? &high : &low) = middle;
        found = outcome.fits ? outcome : found;
    }
    int used = snprintf(text, size, "--imbalance %.2f", (double)high / 100);
    if (found.moves > 0)
        snprintf(text + used, size - (size_t)used, " with --max-moves %.10g", found.moves);
}

struct draft force_rules(const struct request *request, const struct lists *first,
                         const uint32_t *order)
{
    const struct rules *rules = &request->rules;
    struct draft draft = draft_new(rules, first);
    struct outcome outcome = try_rules(&draft, order, true);
    if (outcome.fits && outcome.moves > 0)
        cli_fail("found no way to keep the rules within --max-moves %g; --max-moves %.10g would do",
                 rules->max_moves, outcome.moves);
    if (outcome.fits)
        return draft;

    char advice[100];
    advise((struct attempt){request, first, order}, advice, sizeof advice);
    if (oversized(&draft, order) != NO_ID)
        cli_fail("item '%.*s' alone is more than --imbalance %g lets a machine hold; %s would do",
                 SHOWN(name_at(request->items, order[0])), rules->imbalance, advice);
    struct breach breach = outcome.breach;
    cli_fail_at(breach.line ? breach.line->at : (struct position){0},
                "found no way to bring '%.*s' within %s--imbalance %g%s%s; %s would do",
                SHOWN(name_at(request->machines, breach.machine)),
                breach.line ? "this limit and " : "", rules->imbalance,
                rules->zone_count < rules->machines ? " and keep the zones" : "",
                rules->limits.count && !breach.line ? " and keep the limits" : "", advice);
}

void verify(const struct request *request, const struct lists *replicas)
{
    struct breach breach = find_breach(&request->rules, replicas);
    if (breach.rule)
        cli_fail("a fault in place: its result breaks rule %d of check.h. Please report this",
                 breach.rule);
}
