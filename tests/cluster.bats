#!/usr/bin/env bats
load helpers

clusters() {
    cluster --plain "$@" | cut -f1 | paste -sd ' '
}

@test "each query is written with its cluster, in input order" {
    same "$(printf 'a b c\nx "y z"\nc b b a\n' | cluster --plain)" '0\ta b c\n1\tx "y z"\n0\tc b a'
}

@test "a query joins a cluster when theta2 of its items are common there" {
    printf 'a b c d\na b x y\n' >q
    same "$(clusters --theta2 0.5 q)" '0 0'
    same "$(clusters --theta2 0.51 q)" '0 1'
}

@test "an item is common when theta1 of the cluster's queries have it" {
    printf 'a b\na c\nb z\n' >q
    same "$(clusters --theta1 0.5 q)" '0 0 0'
    same "$(clusters --theta1 0.51 q)" '0 0 1'
}

# Joining a lone query costs two bits for each item that only one of the two has: 10 against 6.
@test "of two eligible clusters, the one whose entropy grows less is chosen" {
    same "$(printf 'a b p q r\nc d s\na b c d\n' | clusters)" '0 1 1'
}

@test "--max-size closes a cluster" {
    same "$(printf 'a\na\na\na\na\n' | clusters --max-size 2)" '0 0 1 1 2'
}

@test "a search that runs out of steps says so, and --max-steps 0 lifts the limit" {
    genqueries --model zipf -n 20000 -o q
    cluster --max-steps 1 q -o limited 2>note
    has "$(cat note)" ' of 20000 queries reached --max-steps 1'
    cluster --max-steps 0 q -o exact 2>note
    same "$(cat note)" ''
    same "$(cut -f2 limited)" "$(cat q)"
    holds "$(cut -f1 limited | sort -u | wc -l) > $(cut -f1 exact | sort -u | wc -l)"
}

# The sums are of the output of release 1.0.0, which had another index and no limit.
@test "the paper's workload, and a short history with hot items, keep their clusters" {
    same "$(genqueries -n 50000 | cluster --plain | cksum)" '1331425012 3312366'
    same "$(genqueries -n 10000 --model zipf | cluster --plain | cksum)" '646139293 470436'
}

@test "thresholds outside 0 to 1 are wrong usage" {
    fails 2 "not '1.5'" cluster --theta1 1.5
    fails 2 "not 'nan'" cluster --theta2 nan
}
