#!/usr/bin/env bats
# place --export --wave: a migration in steps that are safe.
load helpers

# wave N OPTION...: from `now` to `goal`.
wave() {
    place --plain --from now --export moves goal --wave "$@"
}

# Makes the moves on standard input.
apply() {
    awk -F'\t' 'FILENAME == "now" { for (i = split($2, on, " "); i; i--) held[$1 "\t" on[i]]; next }
        { delete held[$1 "\t" $2]; if ($3 != "") held[$1 "\t" $3] }
        END { for (replica in held) print replica }' now - | sort >after
    mv after now
}

# Two machines that trade all of their 6 items.
swap() {
    printf 'a/%s\tx\n' 1 2 3 4 5 6 >now
    printf 'b/%s\ty\n' 1 2 3 4 5 6 >>now
    tr xy yx <now >goal
}

# bats test_tags=test-all
@test "on random clusters, waves keep the rules, are few, and arrive, there and back" {
    python3 "$ROOT/tests/place_waves.py" 1 120
}

@test "full machines swap, N at a time, and then no move is left" {
    swap
    for remain in 12 8 4; do
        fails 0 "makes 4 of the $remain moves" wave 2
        same "$(cut -f 2,3 .stdout | sort | uniq -c | xargs)" '2 x y 2 y x'
        apply <.stdout
    done
    cmp now goal
    fails 0 'the goal is reached' wave 2
    [ ! -s .stdout ]
}

@test "a machine waits for room that it can only make slowly" {
    # x must pass 4 items to z, and z is busy with those of w.
    printf '%s\tw\n' w1 w2 w3 w4 w5 w6 >now
    printf '%s\tx\n' x1 x2 x3 x4 >>now
    printf '%s\ty\n' y1 y2 y3 y4 >>now
    sed 's/\t[wx]/\tz/; s/\ty/\tx/' now >goal
    for _ in $(seq 10); do
        wave 1 -q | apply
        holds "$(awk '$2 == "x" { n++ } END { print n + 0 }' now) <= 5"
    done
    cmp now goal
}

@test "with --sizes, a machine that took a large item sheds small ones before the next" {
    swap
    printf 'a/%s\t100\n' 1 2 3 >sizes
    printf '%s\t1\n' a/4 a/5 a/6 >>sizes
    printf 'b/%s\t50\n' 1 2 3 4 5 6 >>sizes
    for _ in $(seq 12); do
        wave 1 -q --sizes sizes | apply
        holds "$(join now sizes | awk '$2 == "y" { sum += $3 } END { print sum + 0 }') <= 403"
    done
    cmp now goal
}

@test "new replicas go to the emptiest zone first" {
    printf '%s\t%s\n' a1 a a2 a a3 a b1 b b2 b b3 b >zones
    printf 'i\ta1 b1\n' >now
    printf 'i\ta1 a2 a3 b1 b2 b3\n' >goal
    same "$(wave 1 --zones zones | cut -f 3 | xargs)" 'a2 b2 a3 b3'
}

@test "under --limits, a shard leaves a machine before the next of its index enters" {
    printf 'a/0\tx\na/1\ty\nb/0\tz\n' >now
    printf 'a/0\ty\na/1\tz\nb/0\tz\n' >goal
    printf 'a/*\t*\t1\n' >limits
    same "$(wave 5 --limits limits)" 'a/1\ty\tz\na/0\tx\ty'
    same "$(place --plain --from now --export moves goal --limits limits)" 'a/1\ty\tz\na/0\tx\ty'
}

@test "a swap that no order keeps under a cap is made, with a note" {
    printf 'a/0\tx\na/1\ty\n' >now
    tr xy yx <now >goal
    printf 'a/*\t*\t1\n' >limits
    fails 0 "'a/0' enters 'y' above its cap" wave 1 --limits limits
    same "$(cat .stdout)" 'a/0\tx\ty\na/1\ty\tx'
}

@test "a goal that breaks a limit, as the way back may, is reached with a note" {
    swap
    printf 'a/*\ty\t0\n' >limits
    fails 0 "breaks --limits: 'a/1' enters 'y'" wave 9 --limits limits
    same "$(wc -l <.stdout)" 12
    printf 'b/2\t*\tkeep\n' >limits
    fails 0 "breaks --limits: 'b/2' leaves 'y'" wave 9 --limits limits
}

@test "a wave for Elasticsearch has the same moves, and is refused if a later wave would be" {
    swap
    reroute=(place --plain --from now --export elasticsearch goal --wave 2)
    same "$("${reroute[@]}" | jq -r '.commands[].move | "\(.index)/\(.shard)\t\(.from_node)\t\(.to_node)"')" "$(wave 2)"
    sed -i '$s/$/ z y/' goal
    fails 1 "number of replicas of 'b/6' changes" "${reroute[@]}"
    cp now goal
    same "$("${reroute[@]}" | jq -c .)" '{"commands":[]}'
}

@test "the tables of the plan are taken, and checked" {
    swap
    printf 'x\t1\ny\t2\nspare\t1\n' >capacities
    same "$(wave 1 --capacities capacities --imbalance 0.1 | wc -l)" 2
    fails 1 'missing' wave 1 --capacities missing
    fails 2 "not '0'" wave 0
}
