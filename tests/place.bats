#!/usr/bin/env bats
# place: the strategies. Imports are in import.bats.
load helpers

# shape PLACEMENT prints its items, the fewest and most distinct machines of an item, the machines
# in use, and the items of the emptiest and of the fullest one.
shape() {
    awk -F'\t' '{
        items += !($1 in seen); seen[$1]
        n = split($2, machines, " "); distinct = 0
        for (i = 1; i <= n; i++)
            if (last[machines[i]] != NR) { last[machines[i]] = NR; fill[machines[i]]++; distinct++ }
        if (NR == 1 || distinct < fewest) fewest = distinct
        if (n > most) most = n
    } END {
        for (m in fill) {
            if (!used++ || fill[m] < emptiest) emptiest = fill[m]
            if (fill[m] > fullest) fullest = fill[m]
        }
        print items, fewest, most, used, emptiest, fullest
    }' "$1"
}

# figure KEY PLACEMENT RTROUTE_ARGUMENT...
figure() {
    rtroute -p "$2" "${@:3}" | evaluate -p "$2" --format json | jq -e ".[0].$1"
}

# tenants COUNT SIZE QUERIES prints queries that each take up to four items of one tenant.
tenants() {
    genqueries --plain --model uniform --items "$2" --min-len 2 --max-len 4 -n "$3" |
        awk -v count="$1" '{ for (i = 1; i <= NF; i++) $i = "t" NR % count "." $i; print }'
}

learn() {
    place --plain --strategy workload --history "$@"
}

@test "by default items 0 to N-1 get three of the machines m0 to m49, evenly" {
    place --items 20000 | gzip -dc >placement
    same "$(cut -f1 placement)" "$(seq 0 19999)"
    same "$(cut -f2 placement | tr ' ' '\n' | sort -u)" "$(seq -f m%g 0 49 | sort)"
    read -r _ fewest most _ emptiest fullest < <(shape placement)
    same "$fewest $most" '3 3'
    # A machine's fill has a mean of 1200 and a standard deviation of 34.
    holds "$emptiest > 1200 - 4 * 34 && $fullest < 1200 + 4 * 34"
}

@test "random makes every set of machines equally likely" {
    place --plain --items 10000 -m 5 -r 2 | cut -f2 | sort | uniq -c | sort -n >counts
    same "$(wc -l <counts)" 10
    holds "$(awk 'NR == 1 { print $1 }' counts) > 1000 - 4 * 30"
    holds "$(awk 'END { print $1 }' counts) < 1000 + 4 * 30"
}

@test "groups mirrors whole groups, and says how many machines are left over" {
    fails 0 '2 groups of 3 leave 2 of the machines empty' place --items 99 -m 8 --strategy groups -o out
    same "$(cut -f2 out | sort -u)" 'm0 m1 m2\nm3 m4 m5'
}

@test "on a ring, a new machine takes its share of replicas and no other replica moves" {
    place --plain --items 5000 -m 9 --strategy ring >before
    place --plain --items 5000 -m 10 --strategy ring >after
    same "$(shape after | cut -d' ' -f1-4)" '5000 3 3 10'
    paste before after | awk -F'\t' '{
        for (i = split($4, now, " "); i; i--) if (!index(" " $2 " ", " " now[i] " ")) print now[i]
    }' | uniq -c >moved
    read -r count machine <moved
    same "$(wc -l <moved) $machine" '1 m9'
    holds "$count > 1500 * 0.8 && $count < 1500 * 1.2"
}

@test "the items of the files are placed once each, under their own names" {
    printf '007 7\n"a b" 7\n' >one
    printf 'c 007\n' | gzip >two.gz
    same "$(place --plain -m 1 -r 1 one two.gz)" '007\tm0\n7\tm0\n"a b"\tm0\nc\tm0'
}

@test "a placement follows from the seed, and not from the order or company of the listed items" {
    tenants 6 8 60 >history
    { cat history && seq 30 | paste -d' ' - - -; } >queries
    tr ' ' '\n' <queries | sort -ur >list
    for strategy in random groups ring 'workload --history history'; do
        read -ra options <<<"--plain -m 9 --strategy $strategy"
        place "${options[@]}" list >one
        place "${options[@]}" --seed 2 list >two
        same "$(place "${options[@]}" queries | sort)" "$(sort one)"
        same "$(wc -l <two)" "$(wc -l <list)"
        run -1 cmp -s one two
    done
}

# bats test_tags=test-all
@test "workload gives every item its replicas within the storage cap, whatever the sizes" {
    genqueries --plain --model zipf --items 150 -n 40 --min-len 1 --max-len 6 >history
    # The cap is (1 + imbalance) * 200 * replicas / machines, rounded up.
    while read -r machines replicas imbalance cap; do
        learn history --items 200 -m "$machines" -r "$replicas" --imbalance "$imbalance" >placement
        read -r items fewest most used _ fullest < <(shape placement)
        same "$items $fewest $most" "200 $replicas $replicas"
        holds "$fullest <= $cap && ($used == $machines || $machines > 200 * $replicas)"
    done <<'SIZES'
1 1 0 200
4 3 0 150
7 1 0 29
10 3 0.05 63
10 2 0.1 44
12 9 0.02 153
70 3 0.05 9
1100 2 0.05 1
20 3 5 180
SIZES
}

@test "workload finds tenants, and serves their future queries from one machine" {
    tenants 40 10 2000 >queries
    head -n 1200 queries >history
    tail -n 800 queries >live
    for size in '10 1' '20 3' '80 2'; do
        learn history -m "${size% *}" -r "${size#* }" --imbalance 1 </dev/null >placement
        holds "$(figure mean_span placement live) <= 1.01"
    done
}

@test "workload puts each replica to a use of its own" {
    # Item a is asked for with each of three full machines' worth of items, so it must be on all
    # three. No layout in which machines mirror each other can do that.
    for group in x y z; do echo "a $group"{1,2,3} | sed 's/ a / /g'; done >once
    cat once once once >history
    learn history -m 8 -r 3 --imbalance 0 </dev/null >placement
    same "$(figure max_span placement once) $(shape placement | cut -d' ' -f6)" '1 4'
}

@test "workload learns from queries of any length" {
    for _ in 1 2 3 4 5 6; do seq -s' ' 0 149 && seq -s' ' 150 299 && seq -s' ' 300 449; done >history
    learn history -m 3 -r 1 </dev/null >placement
    same "$(figure max_span placement history)" 1
}

@test "workload spreads hot items where that costs no span" {
    # Item k is asked for k times, so the machines can have equal loads.
    for item in $(seq 60); do seq "$item" | sed "s/.*/i$item/"; done >history
    learn history -m 10 -r 1 </dev/null >placement
    holds "$(figure peak_to_mean_load placement history) <= 1.1"
}

@test "workload places the items that only the history names, and says so" {
    echo '1 2 extra' >history
    fails 0 "only this history names: 'extra' and 0 more" \
        place --items 3 --strategy workload --history history -o out
    same "$(cut -f1 out)" '0\n1\n2\nextra'
    same "$(learn - <history | cut -f1)" '1\n2\nextra'
}

@test "workload with an empty history still places every item" {
    fails 0 'no queries to learn from' place --items 100 --strategy workload --history /dev/null -o out
    same "$(shape out)" '100 3 3 50 6 6'
}

@test "on the public groceries, workload is a fifth below random" {
    needs_shared_data
    head -n 3934 "$SHARED/queries/groceries.csv" >history.csv
    tail -n +3935 "$SHARED/queries/groceries.csv" >live.csv
    learn history.csv history.csv live.csv >ours
    place history.csv live.csv >random
    holds "$(figure mean_span ours live.csv) < 0.83 * $(figure mean_span random live.csv)"
}

@test "options that contradict each other are wrong usage" {
    fails 2 '4 replicas need as many machines, not 3' place --items 5 -m 3 -r 4
    fails 2 'not both' place --items 5 queries
    fails 2 'needs --history' place --items 5 --strategy workload
    fails 2 'need --strategy workload' place --items 5 --history queries
    fails 2 'need --strategy workload' place --items 5 --imbalance 0.1
    fails 2 'from the dump' place --import kafka -m 3
    fails 2 imbalance place --items 5 --strategy workload --history queries --imbalance -1
}

@test "a missing or damaged history is an error, and leaves no output" {
    fails 1 'place: absent: No such file' place --items 5 --strategy workload --history absent -o out
    genqueries -n 2000 -o whole.gz
    head -c 3000 whole.gz >cut.gz
    fails 1 'place: cut.gz' place --items 5 --strategy workload --history cut.gz -o out
    [ ! -e out ]
}
