/* The first draft, or the refusal of a request that has none. */
#pragma once

#include "place/rules/check.h"
#include "place/rules/draft.h"
#include "place/strategy/request.h"

/* Makes of `first` a draft that keeps the rules, by the moves that they force. `order` is from
 * order_for_moving. If no way is found, fails with the cause, and with values that would do. */
struct draft force_rules(const struct request *request, const struct lists *first,
                         const uint32_t *order);

/* Fails unless the checker finds every rule kept. */
void verify(const struct request *request, const struct lists *replicas);
