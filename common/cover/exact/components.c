#include "common/cover/exact/components.h"

#include "common/base/bits.h"

enum { JOIN_TICKS = 16, COPY_TICKS = 32 };

/* A machine, as a member of a disjoint set. The totals are kept at the set's root. */
struct set_member {
    uint32_t parent;
    uint32_t items, machines, replicas;
    uint32_t number; /* in its component */
    struct instance *component;
};

static struct set_member *root_of(struct set_member *members, uint32_t machine)
{
    while (members[machine].parent != machine)
        machine = members[machine].parent = members[members[machine].parent].parent;
    return &members[machine];
}

/* Returns how many sets are left. */
static size_t join_replicas(const struct instance *whole, struct set_member *members)
{
    size_t count = whole->machines.count;
    for (uint32_t machine = 0; machine < count; machine++)
        members[machine] = (struct set_member){machine, .machines = 1};
    for (uint32_t item = 0; item < whole->items.count && count > 1; item++) {
        struct list replicas = neighbours(&whole->items, item);
        struct set_member *root = root_of(members, replicas.ids[0]);
        for (size_t i = 1; i < replicas.count; i++) {
            struct set_member *other = root_of(members, replicas.ids[i]);
            if (other == root)
                continue;
            struct set_member *larger = other->machines > root->machines ? other : root;
            struct set_member *smaller = larger == root ? other : root;
            smaller->parent = larger->parent;
            larger->items += smaller->items;
            larger->machines += smaller->machines;
            larger->replicas += smaller->replicas;
            root = larger;
            count--;
        }
        root->items++;
        root->replicas += (uint32_t)replicas.count;
    }
    return count;
}

/* Gives each root its component, by a counting sort on the number of digits in its size. */
static bool start_components(struct set_member *members, size_t count, struct arena *arena,
                             struct instance *each)
{
    size_t starts[34] = {0};
    for (uint32_t machine = 0; machine < count; machine++)
        starts[bit_length(members[machine].replicas) + 1] += members[machine].parent == machine;
    for (size_t digits = 1; digits < LENGTH(starts); digits++)
        starts[digits] += starts[digits - 1];
    for (uint32_t machine = 0; machine < count; machine++) {
        struct set_member *root = &members[machine];
        if (root->parent != machine)
            continue;
        root->component = &each[starts[bit_length(root->replicas)]++];
        if (!instance_start(root->component, arena, root->items, root->machines, root->replicas))
            return false;
    }
    return true;
}

static void distribute(const struct instance *whole, struct set_member *members)
{
    for (uint32_t machine = 0; machine < whole->machines.count; machine++)
        members[machine].number =
            copy_machine(root_of(members, machine)->component, whole, machine);
    for (uint32_t item = 0; item < whole->items.count; item++) {
        struct list replicas = neighbours(&whole->items, item);
        struct instance *component = root_of(members, replicas.ids[0])->component;
        uint32_t *end = next_replicas(component);
        for (size_t i = 0; i < replicas.count; i++)
            *end++ = members[replicas.ids[i]].number;
        end_item(component, end, whole->prices[item]);
    }
}

bool find_components(const struct instance *whole, struct arena *arena, struct work *work,
                     struct components *components)
{
    struct set_member *members = ALLOCATE(arena, struct set_member, whole->machines.count);
    if (!members)
        return false;
    charge(work, JOIN_TICKS * replica_count(whole));
    components->count = join_replicas(whole, members);
    if (!(components->each = ALLOCATE(arena, struct instance, components->count)))
        return false;
    if (components->count == 1) {
        components->each[0] = *whole;
        return true;
    }
    charge(work, COPY_TICKS * replica_count(whole));
    if (!start_components(members, whole->machines.count, arena, components->each))
        return false;
    distribute(whole, members);
    for (size_t i = 0; i < components->count; i++)
        instance_finish(&components->each[i]);
    return true;
}
