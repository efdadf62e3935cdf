#!/usr/bin/env bats
load helpers

# figure KEY prints one of evaluate's figures on the routes of its input, under the placement p.
figure() {
    evaluate -q -p p --format json | jq ".[0].$1"
}

# Prints the span of each route and whether it is proven, once evaluate has accepted the routes.
outcome() {
    rtroute -q -p "$@" | evaluate -p "$1" >/dev/null &&
        rtroute -q --plain --format json -p "$@" | jq -r '"\(.machines | keys | length) \(.proven)"'
}

published() {
    outcome "$SHARED/setcover/$1.placement" "$SHARED/setcover/$1.query" "${@:2}"
}

unproven() {
    rtroute -q --plain --format json "$@" | awk '!/"proven":true/ { n++ } END { print n + 0, "of", NR }'
}

@test "the small published instances are proven at their known sizes" {
    needs_shared_data
    same "$(published stn9)" '5 true'
    same "$(published stn15)" '9 true'
    same "$(published stn27)" '18 true'
    same "$(published stn45 --budget 200000)" '30 true'
    same "$(published scpe1 --budget 200000)" '5 true'
}

@test "the hard published instances reach their best known sizes, and claim no proof" {
    needs_shared_data
    for known in stn81:61 scp41:38 scp61:21 scpclr10:25 scpcyc06:60; do
        same "$(published "${known%:*}" --budget 100000)" "${known#*:} false"
    done
}

@test "the default budget proves the paper's workload under each kind of placement" {
    genqueries -n 20000 -o q
    for strategy in random groups ring; do
        place --items 100000 --strategy $strategy -o p
        same "$(unproven -p p q)" '0 of 20000'
    done
}

@test "the default budget proves every basket of retail" {
    needs_shared_data
    for strategy in random groups ring; do
        place --strategy $strategy "$SHARED/queries/retail.dat.gz" -o p
        same "$(unproven -p p "$SHARED/queries/retail.dat.gz")" '0 of 88162'
    done
}

# A machine holds at most `replicas` items of the ring, and every such machine along it is a cover.
@test "a ring of thousands of machines is proven" {
    seq -s ' ' 0 16383 >q
    for replicas in 2 3 5 8; do
        awk -v r=$replicas 'BEGIN { for (i = 0; i < 16384; i++) for (k = 0; k < r; k++) print i "\tm" (i + k) % 16384 }' >p
        same "$(outcome p q)" "$(((16384 + replicas - 1) / replicas)) true"
    done
}

# With an item for each pair of five machines, a cover can leave out only one of them.
@test "hundreds of separate parts are proven one by one" {
    awk 'BEGIN { for (g = 0; g < 300; g++) for (a = 0; a < 5; a++) for (b = 0; b < a; b++)
        print n++ "\tm" 5 * g + a, "m" 5 * g + b }' >p
    seq -s ' ' 0 2999 >q
    same "$(outcome p q)" '1200 true'
}

@test "with no budget a hard query gets greedy's route, and with some a smaller one" {
    seq -s ' ' 0 999 >q
    for machines in 64 500; do
        place --items 1000 -m $machines -o p
        route=$(rtroute -q --plain -p p --budget 0 q)
        has "$route" $'\t0 1 '
        same "$route" "$(rtroute --plain -p p -a greedy q)"
        read -r greedy proven < <(outcome p q --budget 0)
        same "$proven" false
        read -r searched proven < <(outcome p q --budget 2000)
        holds "$searched < $greedy"
    done
}

@test "the default budget proves long queries on up to 50 machines" {
    for row in '24 2 1000' '24 4 1000' '32 3 300' '50 2 1000' '50 3 1000' '64 3 150'; do
        read -r machines replicas items <<<"$row"
        place --items 5000 -m "$machines" -r "$replicas" -o p
        genqueries --model uniform --items 5000 --min-len "$items" --max-len "$items" -n 4 -o q
        same "$(unproven -p p q)" '0 of 4'
    done
}

@test "a small budget already saves most of a machine on a long query" {
    for row in '40 300' '40 1000' '64 300' '64 1000'; do
        place --items 5000 -m "${row% *}" -o p
        genqueries --model uniform --items 5000 --min-len "${row#* }" --max-len "${row#* }" -n 100 -o q
        holds "$(rtroute -q -p p --budget 30 q | figure mean_span) + 0.8 <= \
            $(rtroute -p p -a ngreedy q | figure mean_span)"
    done
}

@test "the default budget proves every friend list on 24 machines" {
    needs_shared_data
    place -m 24 "$SHARED/queries/friends.txt.gz" -o p
    same "$(unproven -p p "$SHARED/queries/friends.txt.gz")" '0 of 4039'
}

@test "the largest budget is taken as no limit" {
    place --items 150 -m 100 -o p
    seq -s ' ' 0 149 >q
    same "$(unproven -p p --budget 18446744073709551615 q)" '0 of 1'
}
