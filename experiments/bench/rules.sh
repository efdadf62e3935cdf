#!/usr/bin/env bash
# What --prefer saves and costs, how evenly work is shared, and what a repeated long query costs.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

# remote_reads RTROUTE_ARGUMENT... prints the percentage of items read outside the first zone.
remote_reads() {
    rtroute -p zoned --down m0 --plain --format json "$@" live | jq -s '
        [.[].machines | to_entries[] | [(.key[1:] | tonumber) % 3 > 0, (.value | length)]]
        | 100 * (map(select(.[0])[1]) | add) / (map(.[1]) | add) | round'
}

section '--prefer: 12 machines in 3 zones, one of the 4 local ones down'
genqueries -n 30000 --plain >live
seq 0 11 | awk '{ print "m" $1 "\tzone" $1 % 3 }' >zones
place --items 100000 -m 12 --zones zones >zoned
echo "reads that leave the zone: $(remote_reads)%, and $(remote_reads --prefer m0,m3,m6,m9)% with --prefer"
for machines in 12 50 256; do
    place --items 100000 -m $machines >placement
    near=$(seq -s, -f 'm%g' 0 3 $((machines - 1))) plain='' preferring=''
    for _ in 1 2 3 4 5 6 7; do
        plain=$(least "$plain" "$(ns_per_query 1 -p placement live)")
        preferring=$(least "$preferring" "$(ns_per_query 1 -p placement --prefer "$near" live)")
    done
    target "$machines machines, speed with a third preferred ($preferring and $plain ns)" \
        "$(calc "$plain / $preferring")" '>=' 0.7
done

section 'Even work'
place --items 5000 -m 100 >placement
seq 0 4999 | paste -sd ' ' | rtroute -q -p placement --plain --format json |
    jq -r '[.machines[] | length] | "5,000 items on 100 machines: span \(length), the busiest has \(max) items"'
for partitions in 64 510 512; do
    awk -v n=$partitions 'BEGIN { for (i = 0; i < 3 * n; i++) print int(i / 3) "\tm" (int(i / 3) + i % 3) % n }' >ring
    seq 0 $((partitions - 1)) | paste -sd ' ' | awk '{ while (n++ < 1920) print }' |
        rtroute -p ring --balance >scans.gz
    target "1,920 scans of a ring of $partitions, peak to mean load with --balance" \
        "$(calc "$(figure peak_to_mean_load ring scans.gz)" 3)" '<=' 1.05
done

section 'Four queries of 300 items, 150 times each, their items in another order each time'
genqueries --model uniform --min-len 300 --max-len 300 -n 4 --plain |
    awk '{ query[NR] = $0 } END { for (turn = 0; turn < 600; turn++) { n = split(query[turn % 4 + 1], item, " ")
        for (i = 0; i < n; i++) printf "%s%s", item[(i * 7 + turn) % n + 1], (i < n - 1 ? " " : "\n") } }' >repeats
for machines in 50 200; do
    place --items 100000 -m $machines >placement
    echo "$machines machines: optimal takes $(calc "$(ns_per_query 3 -p placement repeats) / \
        $(ns_per_query 3 -p placement -a ngreedy repeats)" 1) times as long as ngreedy"
done
