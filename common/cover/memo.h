/* Remembers the covers of costly problems, in bounded memory. A cover is given back only for the
 * very same problem, so the memo changes no route. */
#pragma once

#include "common/cover/problem.h"

/* NULL if memory ran out. It allocates nothing later. */
struct memo *memo_new(void);
void memo_free(struct memo *memo);

/* For when anything else changes that covers depend on. */
void memo_clear(struct memo *memo);

/* False for nearly every problem that it lacks, so that no lists need be built to ask. */
bool memo_has_key(const struct memo *memo, uint64_t key);

/* `cap` is the one that the cover keeps to. */
bool memo_recall(const struct memo *memo, const struct problem *problem, struct cover *cover,
                 size_t *cap);
void memo_remember(struct memo *memo, const struct problem *problem, const struct cover *cover,
                   size_t cap);
