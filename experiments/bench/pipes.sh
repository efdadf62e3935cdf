#!/usr/bin/env bash
# What the gzip between two tools costs. ISAL=no gives the figures for zlib alone.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

# Each pipeline takes the options of its writers.
route() {
    genqueries -n 300000 "$@" | rtroute -p placement "$@" | evaluate -p placement
}

plan() {
    genqueries -n 30000 "$@" | cluster "$@" | gcpa -p placement "$@" | cat
}

load() {
    place --items 300000 "$@" | rtroute -p - /dev/null
}

# cpu_seconds COMMAND...
cpu_seconds() {
    local TIMEFORMAT='%U + %S'
    calc "$({ time "$@" -q >/dev/null; } 2>&1)" 3
}

section "Seconds of CPU in a pipeline, with $(rtroute --version | sed -n 's/^gzip: //p'); best of five turns"
place --items 100000 >placement
ways=('' '-z 0' '-z 1' --plain)
for pipeline in route plan load; do
    best=()
    for _ in 1 2 3 4 5; do
        for way in "${!ways[@]}"; do
            # shellcheck disable=SC2086 # no word, or several
            best[way]=$(least "${best[way]:-}" "$(cpu_seconds $pipeline ${ways[way]})")
        done
    done
    printf '%s\t%s\t%s\t%s\t%s\n' $pipeline "${best[@]}"
done >rows
printf '%s\t%s\t%s\t%s\t%s\n' pipeline default "${ways[@]:1}" | cat - rows | table
while read -r pipeline default stored _; do
    target "$pipeline, time by default against -z 0" "$(calc "$default / $stored")" '<=' 1.1
done <rows
