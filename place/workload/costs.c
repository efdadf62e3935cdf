#include "place/workload/costs.h"

#include "common/cli/cli.h"

#include <stdlib.h>

/* As shares of the mean rate, which is the most that room can be worth to a typical item. */
static const double FIRST_ROOM_LEVEL = 0.02, FIRST_BUDGET_LEVEL = 0.2, LOWEST_LEVEL = 1e-4;

/* Even without a limit, a move must be worth something. */
static const double LEAST_MOVE_PRICE = 0.05;

/* The span that a query may lose for a machine that is less busy by the mean load. So small that it
 * only decides between machines of about equal worth. */
static const double LOAD_COST = 0.01;

struct costs costs_new(const struct request *request, const struct demand *demand,
                       const struct draft *draft)
{
    const struct rules *rules = draft->rules;
    double mean_rate = demand->total_rate / (double)demand->items;
    double budget_level = mean_rate * FIRST_BUDGET_LEVEL, lowest = mean_rate * LOWEST_LEVEL;
    struct costs costs = {
        .demand = demand,
        .draft = draft,
        .machines = cli_allocate(rules->machines, sizeof *costs.machines),
        .moves = {draft->max_moved == UNLIMITED ? LEAST_MOVE_PRICE : budget_level,
                  LEAST_MOVE_PRICE},
        .spare = {budget_level, lowest},
        .loads = load_prices_new(request, demand, draft),
    };
    double replicas = 0, load = 0;
    for (uint32_t item = 0; item < demand->items; item++) {
        struct list machines = draft_replicas(draft, item);
        for (size_t k = 0; k < machines.count; k++)
            costs.machines[machines.ids[k]].load += demand->loads[item];
        replicas += (double)machines.count;
        load += (double)machines.count * demand->loads[item];
    }
    costs.per_size = replicas / (double)MAX(draft->stored, 1);
    costs.per_load = LOAD_COST * (double)rules->machines / load;
    for (size_t machine = 0; machine < rules->machines; machine++)
        costs.machines[machine].room = (struct price){mean_rate * FIRST_ROOM_LEVEL, lowest};
    return costs;
}

void costs_free(struct costs *costs)
{
    free(costs->machines);
    load_prices_free(&costs->loads);
}

static double in_items(const struct costs *costs, uint64_t size)
{
    return (double)size * costs->per_size;
}

static double price_of_room(const struct costs *costs, uint32_t machine, double more)
{
    return price_of(&costs->machines[machine].room, more,
                    in_items(costs, costs->draft->rooms[machine].fill),
                    in_items(costs, costs->draft->rooms[machine].limit));
}

static void reprice(struct costs *costs, uint32_t machine)
{
    costs->machines[machine].next_item = price_of_room(costs, machine, 1);
}

void costs_count(struct costs *costs, uint32_t item, size_t replicas, uint32_t machine, int change)
{
    costs->machines[machine].load += change * (double)costs->demand->loads[item];
    costs->loads.machines[machine].mentions += change * mentions_of(&costs->loads, item, replicas);
    reprice(costs, machine);
}

void costs_adjust(struct costs *costs, unsigned steepness, double pace)
{
    const struct draft *draft = costs->draft;
    for (uint32_t machine = 0; machine < draft->rules->machines; machine++) {
        price_adjust(&costs->machines[machine].room, in_items(costs, draft->rooms[machine].fill),
                     in_items(costs, draft->rooms[machine].limit), steepness, pace);
        reprice(costs, machine);
    }
    if (draft->max_moved != UNLIMITED)
        price_adjust(&costs->moves, in_items(costs, draft->moved),
                     in_items(costs, draft->max_moved), steepness, pace);
    price_adjust(&costs->spare, in_items(costs, draft->stored - draft->due),
                 in_items(costs, draft->max_stored - draft->due), steepness, pace);
}

void costs_raise(struct costs *costs, double factor)
{
    const struct draft *draft = costs->draft;
    costs->moves.level *= draft->moved > draft->max_moved ? factor : 1;
    costs->spare.level *= draft->stored > draft->max_stored ? factor : 1;
    for (uint32_t machine = 0; machine < draft->rules->machines; machine++) {
        costs->machines[machine].room.level *= is_overfull(draft, machine) ? factor : 1;
        reprice(costs, machine);
    }
}

double cost_on_machine(const struct costs *costs, uint32_t item, uint32_t machine)
{
    const struct draft *draft = costs->draft;
    const struct machine_price *price = &costs->machines[machine];
    double room = draft->rules->sizes
                      ? price_of_room(costs, machine, in_items(costs, draft->rules->sizes[item]))
                      : price->next_item;
    double mentions = mentions_of(&costs->loads, item, draft_replicas(draft, item).count + 1);
    return room + costs->per_load * costs->demand->loads[item] * price->load +
           price_of_load(&costs->loads, machine, mentions);
}

double cost_of_move(const struct costs *costs, uint32_t item)
{
    const struct draft *draft = costs->draft;
    return price_of(&costs->moves, in_items(costs, size_of(draft->rules, item)),
                    in_items(costs, draft->moved), in_items(costs, draft->max_moved));
}

double cost_of_spare(const struct costs *costs, uint32_t item)
{
    const struct draft *draft = costs->draft;
    struct list others = draft_replicas(draft, item);
    double cost = price_of(&costs->spare, in_items(costs, size_of(draft->rules, item)),
                           in_items(costs, draft->stored - draft->due),
                           in_items(costs, draft->max_stored - draft->due));
    double relief = mentions_of(&costs->loads, item, others.count * (others.count + 1));
    for (size_t k = 0; k < others.count; k++)
        cost -= price_of_load(&costs->loads, others.ids[k], relief);
    return cost;
}
