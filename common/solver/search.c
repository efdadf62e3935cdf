/* Branch and bound over masks: with the machine that matters most, and then without it. Before it
 * branches, a node takes forced machines, folds as in fold.c, and drops what the bounds rule
 * out. */
#include "common/solver/bounds.h"
#include "common/solver/masks.h"

enum { PASS_TICKS = 150, ITEM_PASS_TICKS = 12, BOUND_TICKS = 1300, PRICE_TICKS = 96 };

/* The subsets of this many machines take about as long as the bounds of one node. */
enum { LEAF_MACHINES = 15 };

struct mask_fold {
    uint64_t small, large, link;
};

struct mask_search {
    struct attempt *attempt;
    struct mask_cover *best;
    struct mask_fold folds[32]; /* each uses up two machines */
};

struct node {
    uint64_t *items;
    size_t count;
    uint64_t taken, allowed;
    size_t folds;
};

/* The machines that hold at least two of a node's items, and at least three. */
struct shared {
    uint64_t twice, thrice;
};

static size_t span_of(const struct node *node)
{
    return count_bits(node->taken) + node->folds;
}

static void record(struct mask_search *search, const struct node *node)
{
    uint64_t cover = node->taken;
    for (size_t i = node->folds; i--;)
        cover |= cover & search->folds[i].link ? search->folds[i].large : search->folds[i].small;
    search->best->mask = cover;
    search->best->span = span_of(node);
}

/* Fills the node with those of `from` that are not covered, less the machines not allowed. */
static struct shared keep_open(struct node *node, const uint64_t *from)
{
    uint64_t once = 0, twice = 0, thrice = 0, *items = node->items;
    uint64_t taken = node->taken, allowed = node->allowed;
    size_t kept = 0;
    for (size_t i = 0, count = node->count; i < count; i++) {
        uint64_t open = !(from[i] & taken), item = items[kept] = from[i] & allowed & -open;
        thrice |= twice & item;
        twice |= once & item;
        once |= item;
        kept += open;
    }
    node->count = kept;
    return (struct shared){twice, thrice};
}

static void fold_pair(struct mask_search *search, struct node *node, uint64_t pair, uint64_t small)
{
    uint64_t *items = node->items, large = pair ^ small, link = pair ^ small;
    for (size_t i = 0; i < node->count; i++)
        link ^= items[i] & small ? items[i] : 0;
    if (link & large) {
        node->taken |= large;
        return;
    }
    size_t kept = 0;
    for (size_t i = 0, count = node->count; i < count; i++) {
        uint64_t item = items[i];
        items[kept] = item & large ? (item ^ large) | link : item;
        kept += !(item & small);
    }
    node->count = kept;
    search->folds[node->folds++] = (struct mask_fold){small, large, link};
}

/* Leaves each item with only its shared machines, two at least, unless some item has none at all or
 * the node has become too large. Then it returns false. */
static bool simplify(struct mask_search *search, struct node *node, const uint64_t *from)
{
    for (uint64_t *items = node->items; span_of(node) < search->best->span; from = items) {
        charge(search->attempt->work, PASS_TICKS + ITEM_PASS_TICKS * node->count);
        struct shared shared = keep_open(node, from);
        uint64_t forced = 0, pair = 0;
        for (size_t i = 0, count = node->count; i < count; i++) {
            if (!items[i])
                return false;
            uint64_t item = items[i] & shared.twice;
            items[i] = item = item ? item : items[i] & -items[i];
            forced |= item & -(uint64_t)!all_but_first(item);
            uint64_t foldable = choose(item & ~shared.thrice, item, pair);
            pair = choose(is_pair(item), foldable, pair);
        }
        uint64_t small = pair & ~shared.thrice;
        if (forced)
            node->taken |= forced;
        else if (pair)
            fold_pair(search, node, pair, small & -small);
        else
            return true;
    }
    return false;
}

/* Returns how many items have more than three machines. */
static size_t find_pairs(const struct node *node, struct pairs *pairs)
{
    size_t large = 0;
    uint64_t machines = 0;
    for (size_t i = 0, count = node->count; i < count; i++) {
        uint64_t item = node->items[i], rest = all_but_first(item);
        uint64_t pair = item & -(uint64_t)is_pair(item);
        pairs->partners[first_bit(item)] |= pair & rest;
        pairs->partners[first_bit(rest)] |= pair & ~rest;
        machines |= pair;
        large += !is_pair(rest);
    }
    pairs->machines = machines;
    return large;
}

static void drop_dominated(struct node *node, const struct pairs *pairs)
{
    size_t kept = 0;
    for (size_t i = 0, count = node->count; i < count; i++) {
        uint64_t item = node->items[kept] = node->items[i], rest = all_but_first(item);
        uint64_t partners = pairs->partners[first_bit(item)] | pairs->partners[first_bit(rest)];
        kept += is_pair(item) | !(partners & item);
    }
    node->count = kept;
}

/* The machines that a cover smaller than the best could have. */
static uint64_t within_bounds(struct mask_search *search, struct node *node)
{
    struct pairs pairs = {0};
    size_t most = search->best->span - 1 - span_of(node), large = find_pairs(node, &pairs);
    charge(search->attempt->work, BOUND_TICKS + ITEM_PASS_TICKS * node->count);
    drop_dominated(node, &pairs);
    uint64_t allowed = within_packing(node->items, node->count, &pairs, most);
    if (allowed != UINT64_MAX || 2 * large < node->count)
        return allowed;
    charge(search->attempt->work, BOUND_TICKS + PRICE_TICKS * node->count);
    return within_prices(node->items, node->count, most);
}

/* The one with the most items, of which those with few machines count for more. */
static uint64_t branching_machine(const struct node *node)
{
    uint64_t weights[64] = {0}, best = 0;
    for (size_t i = 0; i < node->count; i++) {
        uint32_t size = count_bits(node->items[i]), weight = 4096 / (size * size + 1);
        for (uint64_t rest = node->items[i]; rest; rest = all_but_first(rest))
            weights[first_bit(rest)] += weight;
    }
    for (uint64_t machine = 0; machine < 64; machine++)
        best = MAX(best, weights[machine] << 6 | machine);
    return bit(best);
}

static uint64_t holders_of(const struct node *node)
{
    uint64_t holders = 0;
    for (size_t i = 0; i < node->count; i++)
        holders |= node->items[i];
    return holders;
}

static void try_subsets(struct mask_search *search, struct node node, uint64_t holders)
{
    struct kernel_at_hand finisher = search->best->finisher;
    charge(search->attempt->work, BOUND_TICKS);
    node.taken |= finisher.kernel->cover_few_masks(finisher.space, node.items, node.count, holders);
    if (span_of(&node) < search->best->span)
        record(search, &node);
}

/* Returns whether all of this node's `share` of the tree was searched. */
static bool explore(struct mask_search *search, struct node node, const uint64_t *from,
                    double share)
{
    for (; simplify(search, &node, from); from = node.items) {
        if (!node.count) {
            record(search, &node);
            break;
        }
        if (hopeless(search->attempt))
            return false;
        uint64_t holders = holders_of(&node);
        if (search->best->finisher.kernel && count_bits(holders) <= LEAF_MACHINES) {
            try_subsets(search, node, holders);
            break;
        }
        if (!(node.allowed = within_bounds(search, &node)))
            break;
        if (holders & ~node.allowed)
            continue;
        uint64_t machine = branching_machine(&node);
        struct node with = node;
        with.items += node.count;
        with.taken |= machine;
        double part =
            share * share_with(search->best->span - 1 - span_of(&node), count_bits(holders));
        share -= part;
        if (!explore(search, with, node.items, part))
            return false;
        node.allowed = ~machine;
    }
    search->attempt->done += share;
    return true;
}

bool search_masks(uint64_t *items, size_t count, struct attempt *attempt, double share,
                  struct mask_cover *best)
{
    struct mask_search search;
    search.attempt = attempt;
    search.best = best;
    return explore(&search, (struct node){items, count, .allowed = UINT64_MAX}, items, share);
}
