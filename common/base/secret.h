/* Bytes that nobody can foresee, for the keys of hash tables. No result may depend on them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Where the system has no random bytes to give, it makes do with the time and an address. */
void draw_secret(uint64_t *words, size_t count);
