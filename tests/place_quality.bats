#!/usr/bin/env bats
# How good the search of place is, on logs whose best placement is known, and its limits on load.
load helpers

# loads PLACEMENT QUERIES RTROUTE_OPTION... prints the span, and the busiest machines' shares of the
# queries and of the reads, for 20 machines.
loads() {
    rtroute -p "$1" "${@:2}" | evaluate -p "$1" --format json |
        jq -er '.[0] | [.mean_span, .peak_to_mean_load * .mean_span / 20, .peak_reads / 20] | @tsv'
}

# Each query reads five items of one of 40 tenants, so a span of 1 is possible. Tenant t0 has a
# fifth of the queries.
tenants() {
    genqueries --plain --model uniform --items 10 --min-len 5 --max-len 5 -n 2000 |
        awk '{ for (i = 1; i <= NF; i++) $i = "t" (NR % 5 ? NR % 39 + 1 : 0) "." $i; print }' >log
    head -n 1000 log >history
    tail -n 1000 log >live
    place -m 20 log -o old
}

@test "the search gathers scattered tenants, and gains most with its first moves" {
    tenants
    read -r start _ < <(loads old live)
    place --from old --history history --max-moves 0.1 -o new
    read -r few _ < <(loads new live)
    place --from old --history history --max-moves 0.4 -o new
    read -r enough _ < <(loads new live)
    # To gather a tenant takes about 7 moves, so 0.1 pays for t0 and 16 others: over half the queries.
    holds "$few < 1 + 0.5 * ($start - 1) && $enough <= 1.02"
}

@test "--max-reads holds on later queries, and costs little span where a tenant can be copied" {
    tenants
    place --from old --history history --max-moves 0.4 -o new 2>note
    has "$(cat note)" 'more of the reads than at the start; --max-reads'
    place --from old --history history --max-moves 0.4 --max-reads 0.1 -o new
    read -r span _ reads < <(loads new live --balance)
    holds "$reads <= 0.115 && $span <= 1.2"
}

@test "the closing note has the reads that evaluate measures, and now is the start under any-replica" {
    tenants
    read -r _ share reads < <(loads old history -a any-replica)
    place --from old --history history --max-moves 0.2 --max-share now --max-reads now -o new 2>note
    read -r _ _ before < <(loads old history --balance)
    read -r _ new_share after < <(loads new history --balance)
    holds "$new_share <= $share && $after <= $reads"
    has "$(sed 's/ (m[0-9]*)//g' note)" "$(awk "BEGIN {
        printf \"reads: %.1f%% -> %.1f%%\", 100 * $before, 100 * $after }")"
    fails 2 'now needs --from' place --strategy workload --history history --max-reads now log
    fails 2 "or now, not '2'" place --from old --history history --max-reads 2
}

# bats test_tags=test-all
@test "a limit on load that cannot be met leaves no machine hotter than at the start" {
    tenants
    read -r _ share reads < <(loads old history --balance)
    for flag in --max-share --max-reads; do
        fails 0 "$flag 0.01 is not met" place --from old --history history --max-moves 0.2 $flag 0.01 -o new
        read -r _ new_share new_reads < <(loads new history --balance)
        holds "$new_share <= $share && $new_reads <= $reads"
    done
}

# bats test_tags=test-all
@test "on the public friend lists, a third of the moves halve the span within a limit on reads" {
    needs_shared_data
    gzip -dc "$SHARED/queries/friends.txt.gz" >log
    head -n 1615 log >history
    tail -n +1616 log >live
    place log -o old
    place --from old --history history --max-moves 0.3 --max-share now --max-reads 0.04 -o new
    rtroute -p new --balance live | evaluate -p new --format json >figures
    holds "$(jq -e '.[0].mean_span' figures) <= 5 && $(jq -e '.[0].peak_reads' figures) / 50 <= 0.046"
}
