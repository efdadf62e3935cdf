#!/usr/bin/env bats
load helpers

# Item a has depth 3, b depth 2, and c, d and e depth 1. Machines x and y tie for a, but x also
# holds b and c: BetterGreedy takes it, and its G-part then has all three. The second G-part is that
# of the data part {d, e}, which takes two machines.
small_cluster() {
    printf '%s\n' 'a	x y' 'b	x' 'c	x' 'd	u' 'e	v' 'f	w' 'g	w' >p
    printf '%s\n' 'k	a b c' 'k	a b' 'k	a d e' >clusters
}

@test "a small cluster has the G-parts and depths worked out apart from the code" {
    small_cluster
    for seed in 1 2 3 4 5 6; do
        same "$(gcpa -p p --plain --seed $seed clusters | sed 2d)" \
            'minspan-plan\t1\ncluster\t3\npart\tx\tc b a\t1 2 3\npart\tu v\td e\t1 1\nend\t1\t2'
    done
}

@test "GCPA_G leaves the same tie to chance" {
    small_cluster
    firsts=$(for seed in $(seq 20); do
        gcpa -p p --plain --cover greedy --seed "$seed" clusters | sed -n 4p | cut -f2
    done | sort -u)
    same "$firsts" 'x\ny'
}

@test "a query takes whole G-parts, unless it is pruned or tiny" {
    small_cluster
    gcpa -p p clusters >plan
    same "$(echo a b d | rtroute -p p --plan plan --plain --no-prune | cut -f1)" 'u v x'
    same "$(echo a b d | rtroute -p p --plan plan --plain | cut -f1)" 'u x'
    same "$(echo b d | rtroute -p p --plan plan --plain --no-prune | cut -f1)" 'u x'
}

@test "what greedy covers becomes a G-part, unless --no-learn" {
    small_cluster
    printf 'h\tz\n' >>p
    gcpa -p p clusters >plan
    printf 'a b f h\na b f\n' >q
    same "$(rtroute -p p --plan plan --plain --no-prune q | cut -f1)" 'w x z\nw x z'
    same "$(rtroute -p p --plan plan --plain --no-prune --no-learn q | cut -f1)" 'w x z\nw x'
}

@test "a learned item does not lead a query to its cluster" {
    small_cluster
    printf 'h\tz\ni\tw\n' >>p
    gcpa -p p clusters >plan
    same "$(printf 'a b f h\nf g i\n' | rtroute -p p --plan plan --plain --no-prune | cut -f1)" 'w x z\nw'
}

@test "full assignment takes the cluster that fits, where fast takes any that meets the query" {
    printf '%s\n' 'a	x' 'b	x' 'c	x' 'p	far' 'q	away' >p
    printf '%s\n' '0	a b c' '1	a p q' | gcpa -p p >plan
    spans() {
        for seed in $(seq 40); do
            echo a b c | rtroute -p p --plan plan --plain --no-prune --assign "$1" --seed "$seed"
        done | cut -f1 | awk '{ print NF }' | sort -u
    }
    same "$(spans full)" 1
    same "$(spans fast)" '1\n3'
}

@test "--emit routes gives the history's own routes, in input order" {
    small_cluster
    printf '%s\n' 'k	a b c' 'other	f g unknown' 'k	a d e' >clusters
    run -3 --separate-stderr gcpa -p p --plain --emit routes clusters
    same "$output" 'x\ta b c\nw\tf g\tunknown\nu v x\ta d e'
    fails 3 "clusters:2: item 'unknown' is not in the placement" gcpa -p p clusters
}

@test "--timing ends the routes with a line that evaluate reads, and needs routes" {
    small_cluster
    gcpa -p p --plain --emit routes --timing clusters >timed
    same "$(sed '$d' timed)" "$(gcpa -p p --plain --emit routes clusters)"
    tail -n 1 timed | grep -Ex '# timing algorithm=gcpa queries=3 route_ns=[1-9][0-9]*'
    evaluate -p p --format json timed | grep '"ns_per_query":[1-9]'
    fails 2 '--timing needs --emit routes' gcpa -p p --timing clusters
}

@test "a plan that is cut at any byte is refused" {
    small_cluster
    gcpa -p p --plain clusters >plan
    grep -q '^end' plan
    for ((size = 0; size < $(wc -c <plan) - 1; size++)); do
        head -c $size plan >short
        fails 1 'rtroute: short' rtroute -p p --plan short /dev/null
    done
}

@test "a plan fits its placement however that is written, and no other" {
    small_cluster
    gcpa -p p clusters >plan
    sort -r p >reordered
    rtroute -p reordered --plan plan /dev/null >routes
    sed 's/^g\tw/g\tx/' p >moved
    fails 1 'plan:2: the plan was made for another placement' rtroute -p moved --plan plan /dev/null
}

@test "a plan that was tampered with is refused" {
    small_cluster
    gcpa -p p --plain clusters >plan
    while IFS='|' read -r edit message; do
        sed "$edit" plan >edited
        fails 1 "$message" rtroute -p p --plan edited /dev/null
    done <<'ROWS'
1s/1/2/|edited:1: the plan has version 2
5d|the counts of the end line
5s/u v/u/|edited:5: no machine of the part holds 'e'
4s/ 3$/ 4/|edited:4: '4' is no depth
5s/d e/d d/|edited:3: an item is in this cluster twice
$p|edited:7: text follows the end
ROWS
}

@test "the plan of the first format still opens" {
    same "$(echo a b d | rtroute -p "$ROOT/data/plan-1.placement" --plan "$ROOT/data/plan-1.txt" \
        --plain --no-prune)" 'u v x\ta b d'
}

@test "queries without clusters are refused" {
    small_cluster
    fails 1 'stdin:1: ' gcpa -p p <<<'a b c'
}
