#!/usr/bin/env bats
load helpers

ALGORITHMS=(optimal greedy ngreedy baseline baseline-all better-baseline any-replica)

# The one smallest cover of a..f is top and bottom. Greedy is lured by wide, which holds four.
trap_for_greedy() {
    printf '%s\n' 'a	top wide' 'b	top wide' 'c	top' 'd	bottom wide' 'e	bottom wide' 'f	bottom' >p
}

workload() {
    place --items 2000 -m "${1:-50}" -o p
    genqueries --items 2000 -n 4000 -o q
}

figure() {
    evaluate -p p --format json | jq ".[0].$1"
}

@test "the default router finds the smallest cover, where the textbook greedy does not" {
    trap_for_greedy
    same "$(echo a b c d e f | rtroute -p p --plain)" 'top bottom\ta b c d e f'
    same "$(echo a b c d e f | rtroute -p p --plain -a ngreedy | cut -f1)" 'top wide bottom'
    same "$(echo a b c d e f | rtroute -p p --plain -a greedy | cut -f1)" 'top bottom'
}

# Item i is on its own machine and on "all". The baseline keeps the k machines that answer before
# "all", and "all" too unless k = n. With k uniform on 0..4, the spans 1, 2, 3, 4, 4 are equally likely.
@test "the baseline has the spans of the paper's worst case" {
    awk 'BEGIN { for (i = 0; i < 8000; i++) print i "\tm" i % 4, "all" }' >p
    seq 0 7999 | paste -d ' ' - - - - >q
    rtroute -p p -a baseline q >routes
    mean=$(figure mean_span <routes)
    holds "$mean > 2.7 && $mean < 2.9"
    same "$(figure max_span <routes)" 4
    same "$(rtroute -p p q | figure max_span)" 1
}

# Of the three holders of one item, only the first to answer is waited for. With an item of its own
# on x, the others each answer before x half the time.
@test "baseline-all keeps every holder that answers before the query is covered" {
    awk 'BEGIN { for (i = 0; i < 8000; i++) print i "\t" (i % 2 ? "x" : "x y z") }' >p
    same "$(seq 0 2 7999 | rtroute -p p -a baseline-all | figure max_span)" 1
    seq 0 7999 | paste -d ' ' - - >q
    mean=$(rtroute -p p -a baseline-all q | figure mean_span)
    holds "$mean > 1.95 && $mean < 2.05"
    mean=$(rtroute -p p -a baseline q | figure mean_span)
    holds "$mean > 1.62 && $mean < 1.72"
}

@test "a repeated name counts once, and 007 is not 7" {
    printf '7\tx\n007\ty\n' >p
    same "$(printf '7 7  7\n\n# note\n007 7\n' | rtroute -p p --plain)" 'x\t7\nx y\t007 7'
}

@test "repeats are dropped as awk drops them, from a few queries of a long log, short or long" {
    place --items 9000 -o p
    awk 'BEGIN { srand(1); for (q = 1; q <= 9000; q++) {
        for (i = q % 500 ? 8 : 600; i; i--) printf "%d%s", rand() * 9000, (i > 1 ? " " : "\n") } }' >q
    awk '{ split("", seen); line = ""
        for (i = 1; i <= NF; i++) if (!seen[$i]++) line = line " " $i
        print substr(line, 2) }' q >distinct
    holds "$(diff q distinct | grep -c '^<') > 20"
    rtroute -p p -a greedy --plain q | cut -f2 | cmp - distinct
}

@test "names that need quotes keep them, however long" {
    printf '"a b"\t"rack 1, node ""2"" of very many more"\n"#c"\tz\n' >p
    same "$(echo '"a b" "#c"' | rtroute -p p --plain)" 'z "rack 1, node ""2"" of very many more"\t"a b" "#c"'
}

@test "a machine whose name could announce another kind of file reads back" {
    printf 'a\t"{"\n' >p
    same "$(echo a | rtroute -p p | figure 'queries, .[0].invalid')" '1\n0'
}

@test "unserved items are listed, named, and give status 3" {
    printf 'a\tx\nb\t\nCafé\tx\n' >p
    printf 'a\na b zz\nzz\n' >q
    run -3 --separate-stderr rtroute -p p --plain q
    same "$output" 'x\ta\nx\ta\tb zz\n\t\tzz'
    fails 3 "q:2: item 'b' has no live replica" rtroute -p p q
    fails 3 '2 of 3 queries' rtroute -p p q
    fails 3 "but 'Café' is" rtroute -p p <<<'CAFé'
    rtroute -p p --allow-unserved q >routes
}

@test "JSON gives each item to exactly one machine" {
    trap_for_greedy
    same "$(echo 'f c a "q""\"' | rtroute -q -p p --plain --format json --allow-unserved)" \
        '{"machines":{"top":["c","a"],"bottom":["f"]},"unserved":["q\\"\\\\"],"proven":true,"bound":2}'
    workload
    rtroute -p p --plain --format json --timing q | jq -r '[.machines[][]] | sort | join(" ")' >given
    jq -rR 'split(" ") | sort | join(" ")' q | cmp - given
    for algorithm in optimal any-replica; do
        rtroute -p p -a $algorithm --plain --format json q | jq -r '.machines | keys_unsorted | join(" ")' >asked
        rtroute -p p -a $algorithm --plain q | cut -f1 | cmp - asked
    done
}

@test "every router avoids machines that are down, with a plan too" {
    for machines in 20 100; do
        workload $machines
        cluster q | gcpa -p p >plan
        for algorithm in "${ALGORITHMS[@]}" gcpa; do
            rtroute -q -p p -a "$algorithm" --plan plan --down 'm3, m9' --plain q >routes
            same "$(cut -f1 routes | grep -cwE 'm3|m9')" 0
            same "$(figure 'queries, .[0].invalid' <routes)" '4000\n0'
        done
    done
}

@test "--down takes quoted names, and refuses an unknown machine" {
    printf 'a\t"x,1" "y z" w\n' >p
    same "$(echo a | rtroute -p p --plain --down '"x,1",y z')" 'w\ta'
    fails 2 "no machine 'v'" rtroute -p p --down w,v /dev/null
}

@test "a stream routed in chunks, or by a shuffled placement, equals the stream routed whole" {
    workload
    split -l 777 q part.
    awk '{ for (i = 2; i <= NF; i++) print $1 "\t" $i }' p | sort -r >pairs
    for algorithm in "${ALGORITHMS[@]}"; do
        rtroute -p p -a "$algorithm" --plain q >whole
        for part in part.*; do rtroute -p pairs -a "$algorithm" --plain "$part"; done | cmp - whole
        rtroute -p p -a "$algorithm" --plain --seed 2 q >other
        run -1 cmp -s other whole
    done
}

@test "no router favours a machine among mirrors" {
    place --items 30000 -m 3 -r 3 -o p
    seq 0 29999 | paste -d ' ' - - >q
    for algorithm in "${ALGORITHMS[@]}"; do
        holds "$(rtroute -p p -a "$algorithm" q | figure peak_to_mean_load) < 1.04"
    done
}

@test "a query of 100,000 items is routed" {
    for machines in 50 500; do
        place --items 100000 -m $machines -o p
        seq 0 99999 | paste -sd ' ' >q
        for algorithm in optimal greedy better-baseline; do
            same "$(rtroute -q -p p -a $algorithm q | figure 'queries, .[0].invalid')" '1\n0'
        done
    done
}

@test "--timing ends the routes with one comment" {
    trap_for_greedy
    [[ $(printf 'a\nb\n' | rtroute -p p --plain --timing -a greedy | tail -n 1) =~ \
        ^#\ timing\ algorithm=greedy\ queries=2\ route_ns=[1-9][0-9]*$ ]]
}

@test "--balance evens out a repeated query, and changes no span" {
    printf 'a\tx y z\n' >p
    awk 'BEGIN { while (n++ < 300) print "a" }' >q
    holds "$(rtroute -p p --balance q | figure peak_to_mean_load) <= 1.01"
    for machines in 50 100; do
        workload $machines
        rtroute -p p --plain q >plain
        rtroute -p p --plain --balance q >balanced
        cmp <(cut -f1 plain | awk '{ print NF }') <(cut -f1 balanced | awk '{ print NF }')
        holds "$(figure peak_to_mean_load <balanced) < 1.08 && $(figure peak_to_mean_load <plain) > 1.1"
    done
}

# After a long run on x alone, x is far ahead in all. If that never faded, it would get nothing more.
@test "old load fades, so a machine that was busy is used again" {
    printf 'old\tx\nnew\tx y\n' >p
    awk 'BEGIN { while (n++ < 40000) print n <= 20000 ? "old" : "new" }' >q
    share=$(rtroute -p p --plain --balance q | tail -n 10000 | grep -c '^x')
    holds "$share > 4900 && $share < 5100"
}

@test "--max-load lets spans grow to hold the cap" {
    printf 'a\thub x\nb\thub y\n' >p
    awk 'BEGIN { while (n++ < 5000) print "a b" }' >q
    same "$(rtroute -p p --balance q | figure peak_to_mean_load)" 3
    for algorithm in optimal ngreedy; do
        rtroute -p p -a $algorithm --max-load 1.5 q >routes 2>notes
        holds "$(figure peak_to_mean_load <routes) <= 1.5 && $(figure mean_span <routes) < 1.5"
        [ ! -s notes ]
    done
}

@test "a cap that the replicas cannot meet is reported with the item at fault" {
    printf 'hot\tx\ncold\ty z\n' >p
    awk 'BEGIN { while (n++ < 1000) print n % 10 ? "hot" : "cold" }' >q
    fails 0 "item 'hot' had no replica under the cap" rtroute -p p --max-load 1.2 q
    same "$(rtroute -q -p p --max-load 1.2 q | figure queries)" 1000
}

@test "wrong usage gives status 2 and its cause" {
    trap_for_greedy
    fails 2 'give -p FILE' rtroute
    fails 2 'needs --plan' rtroute -p p -a gcpa
    fails 2 "not 'best'" rtroute -p p -a best
    fails 2 "no kernel 'mmx'" rtroute -p p --isa mmx
    fails 2 "not '0.5'" rtroute -p p --max-load 0.5
    fails 2 "not '2x'" rtroute -p p --threads 2x
    fails 2 'read only once' rtroute -p -
}
