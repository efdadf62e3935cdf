#!/usr/bin/env bats
# rtroute under preferences, quorums and caps, and how evenly it shares out the work.
load helpers

# figure KEY prints one of evaluate's figures on the routes of its input, under the placement p.
figure() {
    evaluate -q -p p --format json | jq ".[0].$1"
}

# ring PARTITIONS REPLICAS leaves the placement in p, and a scan of all of it in q.
ring() {
    awk -v n="$1" -v r="$2" 'BEGIN { for (i = 0; i < n; i++) for (j = 0; j < r; j++) print i "\tm" (i + j) % n }' >p
    seq 0 $(($1 - 1)) | paste -sd ' ' >q
}

repeat() {
    awk -v times="$1" '{ line[NR] = $0 } END { while (times--) for (i = 1; i <= NR; i++) print line[i] }'
}

# json FILTER RTROUTE_ARGUMENT...
json() {
    rtroute -p p --plain --format json "${@:2}" | jq -ec "$1"
}

@test "--prefer reads from the first list that has a live replica, even if the span grows" {
    printf 'a\tfar near1\nb\tfar near2 next\nc\tfar next\nd\tfar other\n' >p
    same "$(echo a b c d | json '.machines | keys')" '["far"]'
    same "$(echo a b c d | json .machines --prefer near1,near2 --prefer next,far)" \
        '{"far":["c","d"],"near1":["a"],"near2":["b"]}'
    same "$(echo a b c | json .machines --prefer near1,near2 --prefer next --down near2)" \
        '{"next":["b","c"],"near1":["a"]}'
    same "$(echo a b | json '.machines | keys' --prefer near1,near2 --prefer near1,far -a any-replica)" \
        '["near1","near2"]'
}

@test "a quorum of two on a ring of 64 with three copies takes 43 machines" {
    ring 64 3
    same "$(json '[(.machines | length), .proven, .bound]' --quorum 2 q)" '[43,true,43]'
    same "$(json '[.machines[][]] | group_by(.) | map(length) | [length, unique]' --quorum 2 q)" '[64,[2]]'
    rtroute -p p --quorum 2 -a greedy q | evaluate -p p --quorum 2
}

@test "an item with too few live replicas for the quorum is unserved" {
    printf 'a\tx y\nb\ty z\n' >p
    run -3 --separate-stderr rtroute -p p --plain --quorum 2 --down z <<<'a b'
    same "$output" 'x y\ta\tb'
    fails 3 "item 'b' has too few live replicas" rtroute -p p --quorum 2 --down z <<<'a b'
    fails 3 "item 'a' has too few live replicas" rtroute -p p --quorum 900 <<<'a b'
}

@test "a quorum takes all the near replicas before any far one" {
    printf 'a\tnear x y\nb\tx y\n' >p
    same "$(echo a b | json '.machines | [.near, length]' --quorum 2 --prefer near)" '[["a"],3]'
}

@test "--max-items spreads a query, and says once where the replicas do not allow it" {
    printf '%s\tall %s\n' a x b x c y d y e z f z >p
    same "$(echo a b c d e f | json '[.machines[] | length]' --max-items 2)" '[2,2,2]'
    same "$(echo a b c d e f | json '[.machines[] | length] | sort' --max-items 4)" '[2,4]'
    printf 'a\na b c d e f\na b c d e f\n' >q
    same "$(json '[.machines[] | length] | max' --max-items 1 q 2>notes)" '1\n2\n2'
    same "$(wc -l <notes)" 1
    has "$(cat notes)" 'q:2: the replicas do not allow --max-items 1 in 2 of 3 queries'
}

@test "a rule that is wrong, or that the router cannot honour, is wrong usage" {
    printf 'a\tx y\n' >p
    fails 2 "--prefer: the placement has no machine 'v'" rtroute -p p --prefer x --prefer y,v /dev/null
    fails 2 'names no machine' rtroute -p p --prefer '' /dev/null
    fails 2 "--quorum takes" rtroute -p p --quorum 0
    fails 2 "--max-items takes" rtroute -p p --max-items 0
    fails 2 'ngreedy cannot honour --quorum' rtroute -p p -a ngreedy --quorum 2
    fails 2 'baseline cannot honour --max-items' rtroute -p p -a baseline --max-items 2
    fails 2 'gcpa cannot honour --prefer' rtroute -p p --plan plan --prefer x
}

@test "within a cover, the busiest machine gets as few items as it can" {
    printf '%s\t%s\n' a x b y c 'x y' d 'x y' e 'x y' f 'x y' g 'x y' h 'x y' >p
    for seed in 1 2 3 4 5; do
        same "$(echo a b c d e f g h | json '[.machines[] | length]' --seed $seed)" '[4,4]'
    done
}

@test "--balance evens out scans of a whole ring, at the same span" {
    for shape in '12 3' '64 3' '100 4' '128 2' '257 3'; do
        read -r size replicas <<<"$shape"
        ring "$size" "$replicas"
        repeat 900 <q | rtroute -p p --balance | evaluate -p p --format json >report
        same "$(jq '.[0].max_span' report)" $(((size + replicas - 1) / replicas))
        holds "$(jq '.[0].peak_to_mean_load' report) <= 1.05"
    done
}

# Each of the machines that get queries has about the mean of its own kind, so no cap binds.
@test "machines that are down or far away do not lower the mean of --max-load" {
    place --items 3000 -m 12 -o p
    genqueries --model uniform --items 3000 -n 6000 -o q
    for rules in '--down m0,m1,m2,m3' '--prefer m0,m1,m2,m3' '--prefer m0,m1,m2,m3 --down m0' \
        '--prefer m0 --prefer m1,m2,m3,m4'; do
        # shellcheck disable=SC2086
        {
            rtroute -p p --allow-unserved $rules q 2>plain-notes | figure mean_span >plain
            rtroute -p p --allow-unserved $rules --max-load 1.25 q 2>notes | figure mean_span >capped
        }
        holds "$(<capped) < $(<plain) + 0.01"
        cmp notes plain-notes
    done
}

# Without a cap, "both" serves every query. Four machines are live, so their mean is a quarter of
# the requests, however many others are down.
@test "--max-load holds against the mean of the live machines" {
    printf 'a\tboth x\nb\tboth y\nc\tidle p q r s\n' >p
    repeat 4000 <<<'a b' | rtroute -p p --down p,q,r,s --max-load 2 --plain 2>notes >routes
    same "$(<notes)" ''
    peak=$(cut -f1 routes | awk '{ sum += NF; both += $1 == "both" } END { print both / (sum / 4) }')
    holds "$peak > 1.8 && $peak <= 2"
}

@test "--max-load alone moves no query while no machine is near the cap" {
    place --items 2000 -o p
    genqueries --items 2000 -n 200 --plain | repeat 30 >q
    cmp <(rtroute -p p q) <(rtroute -p p --max-load 3 q)
}

@test "a costly query that comes again, in any order, gets the route that it would get afresh" {
    place --items 2000 -m 100 -o p
    genqueries --items 2000 --model uniform -n 3 --min-len 300 --max-len 300 --plain >q
    awk '{ for (i = NF; i; i--) printf "%s%s", $i, (i > 1 ? " " : "\n") }' q | cat q - >twice
    rtroute -q -p p --budget 500 --plain --threads 1 twice | cut -f1 >together
    while read -r query; do
        rtroute -q -p p --budget 500 --plain <<<"$query" | cut -f1
    done <twice | cmp - together
}

@test "an unproven route has a bound, and the largest gap is told" {
    place --items 500 -m 200 -o p
    seq 0 499 | paste -sd ' ' >q
    read -r span bound < <(json '[(.machines | length), .bound]' q 2>notes | tr '[],' '  ')
    holds "$bound >= 0.7 * $span && $bound < $span"
    has "$(cat notes)" "the largest gap is $((span - bound)) (span $span, bound $bound)"
}

@test "a scan of a large ring is proven within the default budget" {
    ring 16384 3
    same "$(json '[(.machines | length), .proven]' q)" '[5462,true]'
}
