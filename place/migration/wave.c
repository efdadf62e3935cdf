/* A wave knows only the placement of now and the goal, so each rule says that a move leaves things
 * no worse than the worse of those two. By induction, they are never worse than at both ends.
 *
 * Room is the exception, since two full machines could never swap. A machine that is not above its
 * goal may take one more replica. That is enough: once the dropped replicas are gone, the machines
 * that wait for replicas hold no more between them than at the goal, so one of them can take one.
 */
#include "place/migration/wave.h"

#include "common/cli/cli.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

/* Caps and zones can hold up every move that has room. Then the rules give way, in this order. */
enum leeway {
    NO_LEEWAY,
    FULLER_BY_A_WAVE,
    CAP_PLUS_ONE,
    ANY_CAP,
    ANY_FILL,
    ANY_ZONES,
};

struct machine {
    uint64_t fill, first_fill, goal_fill;
    size_t moves_in, moves_out; /* of the migration */
    size_t taken_in, taken_out; /* of the wave */
    size_t settled;             /* how many of its first incoming moves are taken */
    bool woken;
};

/* A group's items on a machine. */
struct tally {
    uint32_t now, goal;
};

struct wave {
    const struct migration *migration;
    struct wave_rules rules;
    struct machine *machines;
    struct tally *tallies; /* a row for each group, with an entry for each machine */

    bool *is_live; /* for each zone: whether the goal uses it */
    size_t live_zones;
    uint32_t *in_zone; /* all 0 between uses */

    enum state { UNTRIED, WAITING, TAKEN } * states; /* of each move */
    uint32_t *order;                                 /* the moves, most urgent first */
    struct lists incoming;                           /* of each machine: places in `order` */
    uint32_t *woken;                                 /* machines that have just made room */
    size_t woken_count;

    struct move *taken;
    size_t count;
};

static uint64_t size_of(const struct wave *wave, size_t item)
{
    return wave->rules.sizes ? wave->rules.sizes[item] : 1;
}

static struct tally *tally_of(const struct wave *wave, size_t group, size_t machine)
{
    return &wave->tallies[group * wave->migration->machines.count + machine];
}

static bool is_spent(const struct wave *wave, size_t taken)
{
    return wave->rules.width && taken == wave->rules.width;
}

static bool has_room(const struct wave *wave, struct move move, enum leeway leeway)
{
    const struct machine *to = &wave->machines[move.to];
    uint64_t size = size_of(wave, move.item);
    if (!wave->rules.width || !size || to->fill <= to->goal_fill ||
        to->fill + size <= to->first_fill)
        return true;
    if (leeway == FULLER_BY_A_WAVE || leeway == ANY_CAP)
        return (to->fill - to->goal_fill - 1) / size + 1 < wave->rules.width;
    return leeway >= ANY_FILL;
}

/* A goal that breaks a cap is still to be reached. */
static bool fits_caps(const struct wave *wave, struct move move, enum leeway leeway)
{
    struct list groups = groups_of(wave->rules.limits, move.item);
    for (size_t i = 0; i < groups.count && leeway < ANY_CAP; i++) {
        struct tally tally = *tally_of(wave, groups.ids[i], move.to);
        uint32_t cap = bound_on(wave->rules.limits, groups.ids[i], move.to).max;
        if (tally.now >= MAX(cap, tally.goal) + (leeway == CAP_PLUS_ONE))
            return false;
    }
    return true;
}

/* How an item lies in the zones. */
struct spread {
    size_t zones;
    uint32_t gap; /* between its fullest zone and its emptiest live one */
};

static void count_in_zones(const struct wave *wave, struct list machines)
{
    for (size_t r = 0; r < machines.count; r++)
        wave->in_zone[wave->migration->zones[machines.ids[r]]]++;
}

/* Measures `in_zone`, and clears it. The item's old and new machines are in all of its zones. */
static struct spread take_spread(const struct wave *wave, uint32_t item)
{
    const struct migration *migration = wave->migration;
    struct list ends[] = {list_at(&migration->old, item), list_at(&migration->new, item)};
    size_t zones = 0, live_zones = 0;
    uint32_t least = UINT32_MAX, most = 0;
    for (const struct list *end = ends; end < ends + LENGTH(ends); end++) {
        for (size_t r = 0; r < end->count; r++) {
            uint32_t zone = migration->zones[end->ids[r]], count = wave->in_zone[zone];
            wave->in_zone[zone] = 0;
            zones += count > 0;
            most = MAX(most, count);
            if (count && wave->is_live[zone]) {
                live_zones++;
                least = MIN(least, count);
            }
        }
    }
    return (struct spread){zones,
                           live_zones && live_zones == wave->live_zones ? most - least : most};
}

/* After the item's moves that are taken, and the move `also`, which may be NO_ID. */
static struct spread spread_after(const struct wave *wave, size_t first_move, size_t also)
{
    const struct migration *migration = wave->migration;
    uint32_t item = migration->moves[first_move].item;
    count_in_zones(wave, list_at(&migration->old, item));
    for (size_t m = first_move; m < migration->count && migration->moves[m].item == item; m++) {
        struct move move = migration->moves[m];
        if (m != also && wave->states[m] != TAKEN)
            continue;
        if (move.from != NO_ID)
            wave->in_zone[migration->zones[move.from]]--;
        if (move.to != NO_ID)
            wave->in_zone[migration->zones[move.to]]++;
    }
    return take_spread(wave, item);
}

static bool keeps_zones(const struct wave *wave, size_t index)
{
    const struct migration *migration = wave->migration;
    uint32_t item = migration->moves[index].item;
    size_t first = index;
    while (first && migration->moves[first - 1].item == item)
        first--;
    count_in_zones(wave, list_at(&migration->new, item));
    struct spread goal = take_spread(wave, item), now = spread_after(wave, first, NO_ID),
                  next = spread_after(wave, first, index);
    return next.zones >= MIN(now.zones, goal.zones) && next.gap <= MAX(MAX(now.gap, goal.gap), 1);
}

static bool may_take(const struct wave *wave, size_t index, enum leeway leeway)
{
    struct move move = wave->migration->moves[index];
    if (move.from != NO_ID && is_spent(wave, wave->machines[move.from].taken_out))
        return false;
    if (move.to != NO_ID && (is_spent(wave, wave->machines[move.to].taken_in) ||
                             !has_room(wave, move, leeway) || !fits_caps(wave, move, leeway)))
        return false;
    return leeway == ANY_ZONES || keeps_zones(wave, index);
}

static void add_replica(struct wave *wave, uint32_t item, uint32_t machine)
{
    struct list groups = groups_of(wave->rules.limits, item);
    wave->machines[machine].fill += size_of(wave, item);
    for (size_t i = 0; i < groups.count; i++)
        tally_of(wave, groups.ids[i], machine)->now++;
}

static void remove_replica(struct wave *wave, uint32_t item, uint32_t machine)
{
    struct list groups = groups_of(wave->rules.limits, item);
    wave->machines[machine].fill -= size_of(wave, item);
    for (size_t i = 0; i < groups.count; i++)
        tally_of(wave, groups.ids[i], machine)->now--;
}

static void take(struct wave *wave, size_t index)
{
    struct move move = wave->taken[wave->count++] = wave->migration->moves[index];
    wave->states[index] = TAKEN;
    if (move.to != NO_ID) {
        add_replica(wave, move.item, move.to);
        wave->machines[move.to].taken_in++;
    }
    if (move.from != NO_ID) {
        struct machine *from = &wave->machines[move.from];
        remove_replica(wave, move.item, move.from);
        from->taken_out++;
        if (!from->woken)
            wave->woken[wave->woken_count++] = move.from;
        from->woken = true;
    }
}

/* A machine that has made room takes moves that waited for it, and so wakes their sources. */
static void take_waiting(struct wave *wave, uint32_t id)
{
    struct machine *machine = &wave->machines[id];
    struct list incoming = list_at(&wave->incoming, id);
    machine->woken = false;
    for (size_t i = machine->settled; i < incoming.count; i++) {
        uint32_t index = wave->order[incoming.ids[i]];
        bool is_full = wave->rules.width && machine->fill > machine->goal_fill &&
                       machine->fill >= machine->first_fill;
        if (wave->states[index] == UNTRIED || is_full || is_spent(wave, machine->taken_in))
            break;
        if (wave->states[index] == WAITING && may_take(wave, index, NO_LEEWAY))
            take(wave, index);
        machine->settled += i == machine->settled && wave->states[index] == TAKEN;
    }
}

static void tell_leeway(const struct wave *wave, struct move move, enum leeway leeway)
{
    struct name item = name_at(&wave->migration->items, move.item);
    const struct names *machines = &wave->migration->machines;
    if (leeway == ANY_ZONES)
        cli_note("no move keeps the zones: for now, '%.*s' lies less evenly in them", SHOWN(item));
    else if (leeway == ANY_FILL)
        cli_note("no move has room: for now, '%.*s' gets fuller than a wave allows",
                 SHOWN(name_at(machines, move.to)));
    else if (leeway >= CAP_PLUS_ONE)
        cli_note("the moves wait for each other under --limits, so '%.*s' enters '%.*s' above its "
                 "cap. If the cluster enforces caps, lift them for these moves",
                 SHOWN(item), SHOWN(name_at(machines, move.to)));
}

/* Tries each move once. Returns whether it took any. */
static bool sweep(struct wave *wave, enum leeway leeway)
{
    size_t before = wave->count;
    for (size_t i = 0; i < wave->migration->count; i++) {
        uint32_t index = wave->order[i];
        if (wave->states[index] == TAKEN)
            continue;
        wave->states[index] = WAITING;
        if (!may_take(wave, index, leeway))
            continue;
        if (wave->count == before)
            tell_leeway(wave, wave->migration->moves[index], leeway);
        take(wave, index);
        while (wave->woken_count)
            take_waiting(wave, wave->woken[--wave->woken_count]);
        if (leeway >= ANY_CAP)
            break;
    }
    return wave->count > before;
}

static void choose_moves(struct wave *wave)
{
    size_t enough = wave->rules.width ? 1 : wave->migration->count;
    for (enum leeway leeway = NO_LEEWAY; wave->count < enough;) {
        assert(leeway <= ANY_ZONES);
        leeway = sweep(wave, leeway) ? NO_LEEWAY : leeway + 1;
    }
}

/* The machine with the most moves sets the number of waves, so its moves go first. */
static size_t urgency_of(const struct wave *wave, size_t index)
{
    struct move move = wave->migration->moves[index];
    size_t out = move.from == NO_ID ? 0 : wave->machines[move.from].moves_out;
    size_t in = move.to == NO_ID ? 0 : wave->machines[move.to].moves_in;
    return in + out;
}

static int more_urgent_first(uint32_t left, uint32_t right, const void *wave)
{
    size_t a = urgency_of(wave, left), b = urgency_of(wave, right);
    return (a < b) - (a > b);
}

static void order_moves(struct wave *wave)
{
    const struct migration *migration = wave->migration;
    for (uint32_t index = 0; index < migration->count; index++) {
        struct move move = migration->moves[index];
        wave->order[index] = index;
        if (move.from != NO_ID)
            wave->machines[move.from].moves_out++;
        if (move.to != NO_ID)
            wave->machines[move.to].moves_in++;
    }
    if (wave->rules.width)
        sort_ids_by(wave->order, migration->count, more_urgent_first, wave);

    struct lists targets = {0};
    for (size_t i = 0; i < migration->count; i++) {
        const uint32_t *to = &migration->moves[wave->order[i]].to;
        cli_check_memory(lists_add(&targets, (struct list){to, *to != NO_ID}));
    }
    cli_check_memory(lists_invert(&targets, migration->machines.count, &wave->incoming));
    lists_free(&targets);
}

static void count_both_ends(struct wave *wave)
{
    const struct migration *migration = wave->migration;
    for (uint32_t item = 0; item < migration->items.count; item++) {
        struct list old = list_at(&migration->old, item), new = list_at(&migration->new, item);
        struct list groups = groups_of(wave->rules.limits, item);
        for (size_t r = 0; r < old.count; r++) {
            add_replica(wave, item, old.ids[r]);
            wave->machines[old.ids[r]].first_fill += size_of(wave, item);
        }
        for (size_t r = 0; r < new.count; r++) {
            uint32_t zone = migration->zones[new.ids[r]];
            wave->live_zones += !wave->is_live[zone];
            wave->is_live[zone] = true;
            wave->machines[new.ids[r]].goal_fill += size_of(wave, item);
            for (size_t i = 0; i < groups.count; i++)
                tally_of(wave, groups.ids[i], new.ids[r])->goal++;
        }
    }
}

/* This is no error, since the way back from a plan that mended a limit breaks it again. */
static void tell_broken_limit(const struct wave *wave)
{
    const struct migration *migration = wave->migration;
    const struct limits *limits = wave->rules.limits;
    for (const struct move *move = migration->moves; move < migration->moves + migration->count;
         move++) {
        struct list groups = groups_of(limits, move->item);
        for (const uint32_t *group = groups.ids; group < groups.ids + groups.count; group++) {
            bool unpins = move->from != NO_ID && (bool)bound_on(limits, *group, move->from).keep;
            bool exceeds = move->to != NO_ID && tally_of(wave, *group, move->to)->goal >
                                                    bound_on(limits, *group, move->to).max;
            if (!unpins && !exceeds)
                continue;
            cli_note("the new placement breaks --limits: '%.*s' %s '%.*s'",
                     SHOWN(name_at(&migration->items, move->item)), unpins ? "leaves" : "enters",
                     SHOWN(name_at(&migration->machines, unpins ? move->from : move->to)));
            return;
        }
    }
}

void keep_next_wave(struct migration *migration, struct wave_rules rules)
{
    size_t machines = migration->machines.count, moves = migration->count;
    if (!moves)
        return;
    struct wave wave = {
        .migration = migration,
        .rules = rules,
        .machines = cli_allocate(machines, sizeof *wave.machines),
        .tallies = cli_allocate(rules.limits->group_count * machines, sizeof *wave.tallies),
        .is_live = cli_allocate(machines, sizeof *wave.is_live),
        .in_zone = cli_allocate(machines, sizeof *wave.in_zone),
        .states = cli_allocate(moves, sizeof *wave.states),
        .order = cli_allocate(moves, sizeof *wave.order),
        .woken = cli_allocate(machines, sizeof *wave.woken),
        .taken = cli_allocate(moves, sizeof *wave.taken),
    };
    count_both_ends(&wave);
    tell_broken_limit(&wave);
    order_moves(&wave);
    choose_moves(&wave);

    free(migration->moves);
    migration->moves = wave.taken;
    migration->count = wave.count;
    migration->capacity = moves;
    free(wave.machines);
    free(wave.tallies);
    free(wave.is_live);
    free(wave.in_zone);
    free(wave.states);
    free(wave.order);
    lists_free(&wave.incoming);
    free(wave.woken);
}
