/* Remembers the covers of costly problems, in bounded memory. A cover is given back only for the
 * very same problem, so the memo changes no route. */
#pragma once

#include "common/cover/problem.h"

/* NULL if memory ran out. It allocates nothing later. */
struct memo *memo_new(void);
void memo_free(struct memo *memo);

/* For when anything else changes that covers depend on. */
void memo_clear(struct memo *memo);

/* `note` is any word that goes with the cover. */
bool memo_recall(const struct memo *memo, const struct problem *problem, struct cover *cover,
                 uint32_t *note);
void memo_remember(struct memo *memo, const struct problem *problem, const struct cover *cover,
                   uint32_t note);
