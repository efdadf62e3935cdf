#!/usr/bin/env bash
# Spans and speeds of the routers on one thread, at the paper's setting and on retail.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

declare -A span ns
rows=()

# add LABEL RTROUTE_ARGUMENT...
add() {
    rows+=("$1")
    echo "${*:2}" >"${#rows[@]}.arguments"
}

# Routers take turns, so that a slow spell of the machine does not fall on one of them.
measure() {
    local rounds=$1 row label arguments
    span=() ns=()
    while ((rounds--)); do
        for row in "${!rows[@]}"; do
            label=${rows[row]}
            read -ra arguments <"$((row + 1)).arguments"
            ns[$label]=$(least "${ns[$label]:-}" "$(ns_per_query 1 -p placement "${arguments[@]}" live)")
            ((rounds)) && continue
            rtroute -p placement "${arguments[@]}" live >"$label.gz"
            span[$label]=$(calc "$(figure mean_span placement "$label.gz")" 3)
        done
    done
    {
        printf 'router\tmean span\tns a query\tspeed against ngreedy\n'
        for label in "${rows[@]}"; do
            printf '%s\t%s\t%.0f\t%s\n' "$label" "${span[$label]}" "${ns[$label]}" "$(speed "$label")"
        done
    } | table
}

speed() {
    calc "${ns[ngreedy]} / ${ns[$1]}"
}

make_plans() {
    cluster "$@" history >clusters
    gcpa -p placement --cover greedy clusters >plan-g
    gcpa -p placement clusters >plan-bg
}

for algorithm in any-replica baseline better-baseline ngreedy; do
    add $algorithm -a $algorithm
done
add 'GCPA_G, not pruned' --plan plan-g --no-prune
add 'GCPA_BG, not pruned' --plan plan-bg --no-prune
add GCPA_G --plan plan-g
add GCPA_BG --plan plan-bg
for isa in scalar avx2 avx512 neon; do
    if rtroute -p /dev/null --isa $isa /dev/null >/dev/null 2>&1; then
        add "greedy, $isa" -a greedy --isa $isa
        fastest="greedy, $isa"
    fi
done
add optimal -a optimal

section "The paper's setting: 20,000 queries of history (thresholds 0.5, 0.5), 30,000 routed"
place --items 100000 >placement
genqueries -n 20000 >history
genqueries -n 30000 --skip 20000 >live
make_plans --theta1 0.5
measure 15

within_one=$(evaluate -p placement --pairwise --format json ngreedy.gz GCPA_BG.gz |
    jq 'map(select(.difference <= 1).share) | add * 100')
echo "GCPA_BG is within one machine of ngreedy on $(calc "$within_one" 1)% of the queries"
target 'mean span of greedy' "${span[$fastest]}" '<=' "${span[ngreedy]}"

section 'One machine more than a mask holds'
for machines in 64 65; do
    place --items 100000 -m $machines >placement$machines
    gcpa -p placement$machines clusters >plan$machines
done
for algorithm in greedy gcpa; do
    below='' above=''
    for _ in 1 2 3 4 5 6 7; do
        below=$(least "$below" "$(ns_per_query 1 -p placement64 -a $algorithm --plan plan64 live)")
        above=$(least "$above" "$(ns_per_query 1 -p placement65 -a $algorithm --plan plan65 live)")
    done
    target "$algorithm, time on 65 machines against 64 ($above and $below ns)" "$(calc "$above / $below")" '<=' 2
done

has_shared_data retail || exit 0
section 'Retail (Tom Brijs, FIMI): the first 40% as history, the rest routed'
place "$SHARED/queries/retail.dat.gz" >placement
split_history "$SHARED/queries/retail.dat.gz"
make_plans
measure 3
target 'retail, invalid routes' \
    "$(evaluate -p placement --format json ./*.gz | jq 'map(.invalid * 1 + .unserved * 1) | add')" '==' 0
