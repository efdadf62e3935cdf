/* Branch and bound on a core: the fullest machine is in the cover, or else it is banned.
 *
 * A node is just two masks, and a few passes over the items with no branch in them. The first path
 * down the tree is greedy's. There are two bounds:
 *
 *   k more machines cover no more items than the k fullest hold between them.
 *   Items that share no machine need one each. */
#pragma once

#include "common/cover/simd/counts.h"
#include "common/cover/simd/kernel.h"

enum { COUNT_TICKS = 110, BRANCH_TICKS = 90, MASK_TICKS = 1, PACK_TICKS = 5 };

/* A node with more items drops the covered ones, once those are a quarter. */
enum { SHORT_NODE = 16 };

struct node {
    uint64_t *items;
    size_t count;
    uint64_t taken, allowed;
};

/* How many open items each machine holds. */
struct degrees {
    uint64_t planes[MAX_PLANES];
    uint64_t shared, full; /* the machines with two or more, and with eight or more */
    size_t open;
};

static ALWAYS_INLINE void find_degrees(const struct node *node, size_t planes,
                                       struct degrees *degrees)
{
    lanes counts[MAX_PLANES];
    size_t size = vectors_for(node->count);
    lanes covered = count_open((lanes *)node->items, size, spread(node->taken), planes, counts);
    add_lanes(counts, planes);
    degrees->open = size * LANES - sum_of(covered);
    degrees->shared = degrees->full = 0;
    FULLY_UNROLLED
    for (size_t k = 0; k < planes; k++) {
        degrees->planes[k] = first_lane(counts[k]);
        degrees->shared |= k ? degrees->planes[k] : 0;
        degrees->full |= k >= 3 ? degrees->planes[k] : 0;
    }
}

/* The most items that `most` machines could cover: the fullest of `shared`, and one item for each
 * that those fall short. */
static ALWAYS_INLINE size_t reach_of(const struct degrees *degrees, size_t planes, uint64_t shared,
                                     size_t most)
{
    if (!(shared & degrees->full)) { /* add up how many of them have a first item, a second, ... */
        uint64_t one = degrees->planes[0], two = degrees->planes[1] & shared;
        uint64_t four = degrees->planes[2] & shared, three = four | (two & one), six = four & two;
        const uint64_t at_least[] = {shared, three, four, six | (four & one), six, six & one};
        size_t reach = most;
        UNROLLED
        for (size_t i = 0; i < LENGTH(at_least); i++)
            reach += MIN(count_bits(at_least[i]), most);
        return reach;
    }

    /* From the top plane down, `sure` gains those that are among the fullest. */
    uint64_t sure = 0, tied = shared;
    size_t reach = most - MIN(most, count_bits(shared));
    FULLY_UNROLLED
    for (size_t k = planes; k--;) {
        uint64_t higher = tied & degrees->planes[k],
                 all_fit = -(uint64_t)(count_bits(higher) < most);
        reach += (count_bits(sure & degrees->planes[k]) + MIN(count_bits(higher), most)) << k;
        most -= count_bits(higher) & all_fit;
        sure |= higher & all_fit;
        tied = higher ^ (tied & all_fit);
    }
    return reach;
}

static ALWAYS_INLINE uint64_t fullest_of(const struct degrees *degrees, size_t planes,
                                         uint64_t machines)
{
    FULLY_UNROLLED
    for (size_t k = planes; k--;)
        machines = choose(machines & degrees->planes[k], machines & degrees->planes[k], machines);
    return machines & -machines;
}

/* Finds the machines that are an open item's only shared one. False if an item has none at all. */
static ALWAYS_INLINE bool find_forced(const struct node *node, uint64_t shared, uint64_t *forced)
{
    lanes singles = {0}, lost = {0};
    for (size_t i = 0; i < vectors_for(node->count); i++) {
        lanes item = unless_meets(((lanes *)node->items)[i], spread(node->taken));
        lost |= unless_meets(item, spread(node->allowed));
        singles |= if_single(item & shared);
    }
    *forced = union_of(singles);
    return !any(lost);
}

/* Packs open items that share no machine, those with two machines first. Returns the machines that
 * a cover with `most` more could have: if the packed items use those up, it has no others. */
static ALWAYS_INLINE uint64_t within_packing(const struct node *node, uint64_t shared, size_t most)
{
    const size_t size = vectors_for(node->count);
    lanes *pairs = (lanes *)after_masks(node->items, node->count), *all = pairs + size;
    for (size_t i = 0; i < size; i++) {
        lanes item = unless_meets(((lanes *)node->items)[i], spread(node->taken));
        all[i] = item = prefer(item & node->allowed, spread(shared));
        lanes rest = item & (item - 1);
        pairs[i] = item & is_empty(rest & (rest - 1));
    }
    uint64_t packed = 0;
    size_t count = 0;
    UNROLLED
    for (size_t i = 0; i < 2 * size * LANES; i++) {
        uint64_t item = LANE(*pairs, i), before = packed;
        packed = choose(item & packed, packed, packed | item);
        count += packed != before;
    }
    return count > most ? 0 : count == most ? packed : UINT64_MAX;
}

/* The machines that hold an open item which `machine` lacks. It can stand in for any other. */
static ALWAYS_INLINE uint64_t undominated_by(const struct node *node, uint64_t machine)
{
    lanes others = {0};
    for (size_t i = 0; i < vectors_for(node->count); i++)
        others |= unless_meets(((lanes *)node->items)[i], spread(node->taken | machine));
    return union_of(others);
}

/* With room for just one more machine, that must hold every open item. */
static ALWAYS_INLINE void take_last_machine(struct core *core, const struct node *node)
{
    lanes open = {0}, lacking = {0};
    for (size_t i = 0; i < vectors_for(node->count); i++) {
        lanes item = unless_meets(((lanes *)node->items)[i], spread(node->taken));
        open |= item;
        lacking |= ~(item | is_empty(item));
    }
    uint64_t last = node->allowed & ~union_of(lacking);
    if (last || !any(open))
        improve_core(core, node->taken | (any(open) ? last & -last : 0));
}

/* No two open items share a machine. */
static void cover_the_rest(struct core *core, const struct node *node)
{
    uint64_t cover = node->taken;
    for (size_t i = 0; i < node->count; i++) {
        uint64_t choices = choose(node->items[i] & node->taken, 0, node->items[i] & node->allowed);
        cover |= choices & -choices;
    }
    improve_core(core, cover);
}

struct tree {
    struct core *core;
    struct attempt *attempt;
};

static bool explore(const struct tree *tree, uint64_t *items, size_t count, uint64_t taken,
                    uint64_t allowed, size_t bits, double share);

/* No allowed machine has a count of more than `planes` bits. Returns whether all of this `share` of
 * the attempt was searched. */
static ALWAYS_INLINE bool explore_with(const struct tree *tree, struct node node, size_t planes,
                                       double share)
{
    struct core *core = tree->core;
    struct attempt *attempt = tree->attempt;
    struct degrees degrees;
    for (uint64_t forced = 0, counted = false; count_bits(node.taken) < core->span;) {
        if (!counted) {
            charge(attempt->work, COUNT_TICKS + MASK_TICKS * planes / 4 * node.count);
            find_degrees(&node, planes, &degrees);
        }
        uint64_t shared = degrees.shared & node.allowed;
        size_t most = core->span - 1 - count_bits(node.taken);
        if (reach_of(&degrees, planes, shared, most) < degrees.open)
            break;
        if (node.count > SHORT_NODE && core->count > FEW_ITEMS &&
            4 * degrees.open < 3 * node.count) {
            uint64_t *copy = after_masks(node.items, node.count);
            node.count = copy_open(copy, node.items, node.count, node.taken);
            node.items = copy;
        }
        charge(attempt->work, BRANCH_TICKS + MASK_TICKS * node.count);
        if (!find_forced(&node, shared, &forced))
            break;
        node.taken |= forced;
        if (!(counted = !forced))
            continue;
        if (!shared) {
            cover_the_rest(core, &node);
            break;
        }
        if (core->count > FEW_ITEMS) {
            charge(attempt->work, PACK_TICKS * node.count);
            uint64_t possible = within_packing(&node, shared, most);
            if (!possible)
                break;
            node.allowed &= possible;
            if (shared & ~possible)
                continue;
        }
        if (hopeless(attempt))
            return false;

        uint64_t machine = fullest_of(&degrees, planes, shared);
        size_t bits = 0;
        FULLY_UNROLLED
        for (size_t k = 4; k < planes; k++)
            bits = machine & degrees.planes[k] ? k + 1 : bits;
        double part = share * share_with(most, count_bits(shared));
        share -= part;
        if (!explore(tree, node.items, node.count, node.taken | machine, node.allowed, bits, part))
            return false;
        node.allowed &= undominated_by(&node, machine);
    }
    attempt->done += share;
    return true;
}

/* The node comes in registers. So do its planes stay there, if their number is a constant. */
static bool explore(const struct tree *tree, uint64_t *items, size_t count, uint64_t taken,
                    uint64_t allowed, size_t bits, double share)
{
    struct node node = {items, count, taken, allowed};
    if (count_bits(taken) + 2 == tree->core->span) {
        charge(tree->attempt->work, BRANCH_TICKS + MASK_TICKS * count);
        take_last_machine(tree->core, &node);
        tree->attempt->done += share;
        return true;
    }
    return bits <= 4   ? explore_with(tree, node, 4, share)
           : bits <= 6 ? explore_with(tree, node, 6, share)
                       : explore_with(tree, node, MAX_PLANES, share);
}

static bool take_or_ban(struct kernel_space *space, struct core *core, struct attempt *attempt,
                        double share)
{
    (void)space;
    assert(core->count <= MAX_MASKS);
    if (core->count > FEW_ITEMS) /* the packing takes them in order */
        sort_words(core->items, core->count);
    core->tabulated = false; /* its copies overwrite the wide items */
    struct tree tree = {core, attempt};
    return explore(&tree, core->items, core->count, 0, UINT64_MAX, bit_length(core->count), share);
}
