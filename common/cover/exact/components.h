/* Parts of an instance that share no machine are covered each on its own. A search of the whole
 * would take the product of their times, and not the sum. */
#pragma once

#include "common/cover/exact/instance.h"

struct components {
    struct instance *each; /* roughly from the smallest to the largest */
    size_t count;
};

/* Their machines keep their names. False if memory ran out. */
MUST_CHECK bool find_components(const struct instance *whole, struct arena *arena,
                                struct work *work, struct components *components);
