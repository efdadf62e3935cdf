/* A 64-bit word as a set of small numbers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline uint64_t bit(size_t number)
{
    return UINT64_C(1) << (number & 63);
}

static inline uint64_t opaque(uint64_t x)
{
    __asm__("" : "+r"(x));
    return x;
}

/* `?:` for a condition that cannot be predicted. A compiler that cannot see the values makes a
 * conditional move of it, and not a branch. */
static inline uint64_t choose(bool condition, uint64_t yes, uint64_t no)
{
    yes = opaque(yes);
    return opaque(condition ? yes : no);
}

static inline uint64_t all_but_first(uint64_t set)
{
    return set & (set - 1);
}

/* The smallest member. The set must not be empty. */
static inline uint32_t first_bit(uint64_t set)
{
    return (uint32_t)__builtin_ctzll(set);
}

/* The same, but an empty set gives any number. */
static inline uint32_t first_bit_or_any(uint64_t set)
{
#ifdef __BMI__
    return (uint32_t)__builtin_ia32_tzcnt_u64(set);
#else
    return first_bit(set | bit(63));
#endif
}

/* Spelled out, because the builtin is a library call on CPUs that may lack the instruction.
 * Compilers know this form, and use the instruction where they can. */
static inline uint32_t count_bits(uint64_t set)
{
    set -= set >> 1 & 0x5555555555555555;
    set = (set & 0x3333333333333333) + (set >> 2 & 0x3333333333333333);
    set = (set + (set >> 4)) & 0x0f0f0f0f0f0f0f0f;
    return (uint32_t)(set * 0x0101010101010101 >> 56);
}

/* How many binary digits `value` has; none for 0. */
static inline uint32_t bit_length(uint64_t value)
{
    return value ? 64 - (uint32_t)__builtin_clzll(value) : 0;
}

/* The next higher word with as many bits, by Gosper's trick. The top bit must be clear. */
static inline uint64_t next_subset(uint64_t subset)
{
    uint64_t carried = subset + (subset & -subset);
    return carried | (subset ^ carried) >> 2 >> first_bit(subset);
}

static inline uint64_t bits_of(const uint32_t *members, size_t count)
{
    uint64_t set = 0;
    for (size_t i = 0; i < count; i++)
        set |= bit(members[i]);
    return set;
}

/* The members in ascending order. Returns how many there are. */
static inline size_t list_bits(uint64_t set, uint32_t *members)
{
    size_t count = 0;
    for (; set; set &= set - 1)
        members[count++] = first_bit(set);
    return count;
}
