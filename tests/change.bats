#!/usr/bin/env bats
# place with zones, sizes and limits, from an existing placement, and the export of its moves.
load helpers

# deal_zones MACHINES ZONES
deal_zones() {
    seq 0 $(($1 - 1)) | awk -v zones="$2" '{ print "m" $1 "\tz" $1 % zones }'
}

# fills PLACEMENT prints each machine and its number of items.
fills() {
    cut -f2 "$1" | tr ' ' '\n' | sort | uniq -c | awk '{ print $2, $1 }'
}

# moves OLD NEW [OPTION]...
moves() {
    place --plain --from "$1" --export moves "${@:2}"
}

# figure KEY PLACEMENT RTROUTE_ARGUMENT...
figure() {
    rtroute -p "$2" "${@:3}" | evaluate -p "$2" --format json | jq -e ".[0].$1"
}

# busiest PLACEMENT QUERIES prints the largest share of the queries, in percent.
busiest() {
    rtroute --plain --balance -p "$1" "$2" | cut -f1 | awk '
        { for (i = 1; i <= NF; i++) if (++load[$i] > peak) peak = load[$i] }
        END { printf "%.1f", 100 * peak / NR }'
}

# bats test_tags=test-all
@test "on random clusters, place moves as few as a minimum-cost flow, and refuses only if that does" {
    python3 "$ROOT/tests/place_rules.py" fewest 1 60
}

# bats test_tags=test-all
@test "on random clusters with sizes, every rule holds, and the advice of a refusal works" {
    python3 "$ROOT/tests/place_rules.py" sized 1 60
}

# bats test_tags=test-all
@test "on random clusters with a history, every rule holds, and every move gains or is forced" {
    python3 "$ROOT/tests/place_rules.py" history 1 50
}

# bats test_tags=test-all
@test "on random clusters placed from nothing, every rule holds" {
    python3 "$ROOT/tests/place_rules.py" from_nothing 1 30
}

@test "a placement that keeps the rules stays as it is, without a history" {
    printf 'a\t"node 1" n2\nb\tn2 n3\nc\t"node 1" n3\nlost\t\n' >old
    place --from old -o new
    same "$(moves old new)" ''
    same "$(cut -f1 new)" 'a\nb\nc\nlost'
}

@test "a 13th machine takes a thirteenth of the data, and little else moves" {
    place --items 1300 -m 12 -o old
    place --from old --add m12 -o new
    same "$(fills new | grep m12)" 'm12 300'
    holds "$(moves old new | wc -l) <= 330"

    seq 0 1299 | awk '{ print $1 "\t" int(1e6 / (20 + $1)) }' >sizes
    place --from old --add m12 --sizes sizes -o new
    read -r taken moved < <(moves old new | awk 'NR == FNR { size[$1] = $2; total += 3 * $2; next }
        { moved += size[$1]; if ($3 == "m12") taken += size[$1] }
        END { print 13 * taken / total, 13 * moved / total }' sizes -)
    holds "$taken > 0.99 && $taken < 1.01 && $moved <= 1.1"
}

@test "under --max-moves without a history, the fullest machine is relieved first" {
    { seq -f $'a%g\tm0' 60 && seq -f $'b%g\tm1' 36 && seq -f $'c%g\tm2' 2 && seq -f $'d%g\tm3' 2; } >old
    place --from old --max-moves 0.2 -o new
    same "$(fills new)" 'm0 40\nm1 36\nm2 12\nm3 12'
}

@test "limits that cannot be met say what would do, and leave the old output" {
    echo kept >out
    seq 0 99 | awk '{ print $1 "\tm" $1 % 4 }' >old
    fails 1 '--max-moves 0.25 would do' place --from old --drain m3 --max-moves 0.1 -o out
    fails 1 "item '0' needs 1" place --from old --drain m0,m1,m2,m3 -o out
    seq 0 99 | awk '{ print $1 "\t" ($1 == 7 ? 101 : 1) }' >sizes
    fails 1 "item '7' alone is more than --imbalance 0.05 lets a machine hold; --imbalance 1.01" \
        place --from old --sizes sizes -o out
    # The lone machine of its zone holds half of the data, which is twice the mean.
    place --items 100 -m 4 -r 2 -o old
    printf 'm0\ta\nm1\tb\nm2\tb\nm3\tb\n' >zones
    fails 1 "'m0' within --imbalance 0.05 and keep the zones; --imbalance 0.99 would do" \
        place --from old --zones zones -o out
    same "$(cat out)" kept
}

@test "a bad table of zones or sizes is an error, and leaves the old output" {
    echo kept >out
    printf 'a\tm0\nb\tm1\n' >old
    while IFS='|' read -r option rows message; do
        printf %b "$rows" >table
        fails 1 "$message" place --from old "--$option" table -o out
    done <<'TABLES'
zones|m0\tz\n|table: machine 'm1' has no zone
zones|m0\tz\nm1\ty\nm0\ty\n|table:3: machine 'm0' has another zone already
sizes|a\t1\n|table: item 'b' has no size
sizes|a\t1\nb\t-2\n|table:2: the size '-2' is negative
sizes|a\t1\nb\t5gb\n|table:2: '5gb' is no size
sizes|a\t1\nb\tinf\n|table:2: 'inf' is no size
TABLES
    same "$(cat out)" kept
}

@test "sizes may be fractions, or as large as 2^63" {
    printf 'a\tm0\nb\tm0\nc\tm0\nd\tm1\n' >old
    for values in '0.3 0.1 0.2 0' '9223372036854775808 3e18 6223372036854775808 1'; do
        paste <(cut -f1 old) <(tr ' ' '\n' <<<"$values") >sizes
        place --from old --sizes sizes -o new
        same "$(grep -c "$(grep ^a new | cut -f2)" <(grep '^[abc]' new))" 1
    done
}

@test "random and ring put replicas in as many zones as there are, and use every machine" {
    deal_zones 10 3 >zones
    for strategy in random ring; do
        for replicas in 2 3 5; do
            place --items 500 -m 10 -r $replicas --strategy $strategy --zones zones -o new
            same "$(cut -f2 new | tr -d m | awk '{
                delete zone; delete machine
                for (i = 1; i <= NF; i++) { zone[$i % 3]; machine[$i] }
                print length(machine), length(zone) }' | sort -u)" "$replicas $((replicas < 3 ? 2 : 3))"
            same "$(fills new | wc -l)" 10
        done
    done
}

@test "without zones, random, groups and ring write what release 1.0.0 did" {
    same "$(for strategy in random groups ring; do
        place --plain --items 1000 -m 12 --strategy $strategy
    done | cksum)" '3641970406 40149'
}

@test "the items of a history that the placement lacks are counted and ignored" {
    printf 'a\tm0\nb\tm1\nc\tm0\nd\tm1\n' >old
    printf 'a b gone\na b\nc d too\n' >history
    fails 0 "ignoring 2 of its items, which the placement lacks, such as 'gone'" \
        place --from old --history history -o new
    same "$(cut -f1 new | paste -sd' ') $(moves old new | wc -l)" 'a b c d 2'
}

@test "the closing note has the figures that the other tools measure" {
    genqueries --plain --model zipf --items 300 -n 401 --min-len 2 --max-len 6 >history
    place --items 300 -m 10 -o old
    place --from old --history history --max-moves 0.1 -o new 2>note
    has "$(cat note)" "$(printf 'span on the history: %.3f -> %.3f' \
        "$(figure mean_span old history)" "$(figure mean_span new history)")"
    has "$(sed 's/ (m[0-9]*)//g' note)" "queries: $(busiest old history)% -> $(busiest new history)%"
    has "$(cat note)" "-> $(fills new | awk '$2 > most { most = $2 } END { printf "%.3f", most / 90 }')"
    has "$(cat note)" "in $(moves old new | wc -l) of 900 replicas"
    has "$(cat note)" flatters
}

@test "--spare gives a hot item more replicas, so that --max-share can be met" {
    for item in $(seq 200); do echo "hot $item"; done >history
    options=(-m 10 -r 2 --strategy workload --history history --max-share 0.2 -o new history)
    fails 0 "'hot' is in 100.0% of the queries, and on 2 of the machines" place "${options[@]}"
    holds "$(busiest new history) < 52"
    place --spare 0.02 "${options[@]}"
    holds "$(busiest new history) <= 20 && $(cut -f2 new | wc -w) <= 410"
    same "$(figure max_span new history)" 1
}

@test "--max-share parts hot items that would share a machine" {
    # Together, a and b would draw two thirds of the queries, and apart less than half each.
    for item in $(seq 30); do printf 'a\nb\nx%s\n' "$item"; done >history
    yes 'a b' | head -n 10 >>history || :
    options=(-m 4 -r 1 --strategy workload --history history -o new history)
    place "${options[@]}"
    holds "$(busiest new history) >= 70"
    place --max-share 0.5 "${options[@]}"
    holds "$(busiest new history) <= 50"
}

@test "--export moves pairs machines within a zone, and lists added and dropped replicas" {
    printf 'a\tm0 m1\nb\tm0\nc\tm0 m1\nd\tm2\n' >old
    printf 'a\tm3 m4\nb\tm0 m1\nc\tm1\ne\tm2\n' >new
    deal_zones 6 2 >zones
    same "$(moves old new --zones zones | sort)" \
        'a\tm0\tm4\na\tm1\tm3\nb\t\tm1\nc\tm0\t\nd\tm2\t\ne\t\tm2'
}

@test "--export elasticsearch keeps names as text, whatever they hold" {
    printf '2024/0\t1 null\n"a ""b""\\/c/12"\té\n' >old
    printf '2024/0\t1 true\n"a ""b""\\/c/12"\t007\n' >new
    sed -i 's/null/"null"/' old
    same "$(place --plain --from old --export elasticsearch new | jq -ec '.commands[].move')" \
        '{"index":"2024","shard":0,"from_node":"null","to_node":"true"}
{"index":"a \\"b\\"\\\\/c","shard":12,"from_node":"é","to_node":"007"}'
    same "$(place --plain --from old --export elasticsearch old | jq -ec .)" '{"commands":[]}'
}

@test "--export elasticsearch refuses what a reroute cannot do, and tells of an index that is not green" {
    printf 'logs/0\ta b\nlogs/1\ta\nshop/0\tb\n' >old
    fails 0 "index 'logs' is not green" place --from old --export elasticsearch old -o body
    sed 's/^shop.*/& c/' old >new
    fails 1 "number of replicas of 'shop/0' changes" place --from old --export elasticsearch new -o out
    printf 'topic-1\ta\n' >old
    fails 1 "'topic-1' is no shard" place --from old --export elasticsearch old -o out
    [ ! -e out ]
}

@test "a flag that cannot be honoured is wrong usage" {
    printf 'a\tm0\n' >old
    fails 2 'cannot keep --zones' place --items 5 --strategy groups --zones zones
    fails 2 'need --strategy workload' place --items 5 --sizes sizes
    fails 2 'need --strategy workload' place --from old --strategy ring
    fails 2 'need --from' place --items 5 --strategy workload --history old --max-moves 0.1
    fails 2 'need --history' place --from old --spare 0.1
    fails 2 '--from gives the items' place --from old -m 2
    fails 2 "no machine 'm7'" place --from old --drain m7
    fails 2 "a machine 'm0' already" place --from old --add m0
    fails 2 'compares two placements' place --export moves old
    fails 2 'compares two placements' place --from old --export moves --max-moves 0.1 old
    fails 2 'only once' place --from - --export moves
}
