/* Solves rings, chains and other instances in which each machine that is taken forces the next, in
 * linear time. It honours quorums, and needs no budget. */
#pragma once

#include "common/cover/exact/instance.h"

/* Gives `cover` the numbers of machines that some smallest cover has, in the arena. Returns whether
 * they are all of it. It stops early at a span of `bound`, which no cover may be below. */
bool sweep(const struct instance *instance, size_t bound, struct arena *arena, struct cover *cover);
