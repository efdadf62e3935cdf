#!/usr/bin/env bats
# Run by make test-arm64, which sets ARM64_RUNNER and ARM64_BIN.
load ../helpers

arm64() {
    # shellcheck disable=SC2086 # a command and its options
    $ARM64_RUNNER "$ARM64_BIN/$1" "${@:2}"
}

# agree TOOL ARGUMENT... leaves the output in a file named for the tool.
agree() {
    "$@" -q --plain >"$1.out"
    arm64 "$@" -q --plain >emulated
    [ -s emulated ] && cmp "$1.out" emulated
}

@test "the arm64 build uses the NEON kernel" {
    has "$(arm64 rtroute --version)" neon
}

@test "each router gives the same bytes on arm64" {
    agree genqueries --items 5000 -n 3000 --max-len 40
    for machines in 12 20 50 300; do
        agree place --items 5000 -m $machines
        for algorithm in optimal greedy ngreedy baseline baseline-all better-baseline any-replica; do
            agree rtroute -p place.out -a $algorithm --down m7 genqueries.out
        done
    done
}

@test "so do the rules and the balancer" {
    agree genqueries --items 5000 -n 500 --max-len 40
    agree place --items 5000 -m 12
    agree rtroute -p place.out --prefer m1,m2,m3 --quorum 2 --max-items 12 --format json genqueries.out
    agree rtroute -p place.out --balance --max-load 1.02 --format json genqueries.out
}

@test "a search that runs out of budget stops at the same cover on arm64" {
    agree genqueries --items 5000 --model uniform -n 10 --min-len 150 --max-len 1000
    for machines in 60 200 1000; do
        agree place --items 5000 -m $machines
        agree rtroute -p place.out --budget 3000 --format json genqueries.out
        has "$(cat emulated)" '"proven":false'
    done
}

@test "clusters, plans and their routes are the same on arm64" {
    agree genqueries --items 5000 -n 3000
    agree place --items 5000
    agree cluster genqueries.out
    agree gcpa -p place.out cluster.out
    agree rtroute -p place.out --plan gcpa.out genqueries.out
}
