#!/usr/bin/env bash
# The optimal router: against ngreedy and GLPK, on published instances, as queries grow, on rings,
# and with quorums and caps.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

# outcome RTROUTE_ARGUMENT... prints the sum of the spans, the routes proven, the sum of the bounds,
# and the ns a query.
outcome() {
    rtroute --plain --format json --timing --threads 1 "$@" 2>notes |
        jq -js '"\(map(.machines | keys | length) | add) \(map(select(.proven)) | length) " +
            "\(map(.bound) | add) "'
    awk -F= '/# timing/ { printf "%.1f\n", $4 / $3 }' notes
}

# random_queries COUNT ITEMS
random_queries() {
    genqueries --model uniform -n "$1" --min-len "$2" --max-len "$2"
}

against_rivals() {
    section "The paper's setting, 30,000 queries"
    place --items 100000 >placement
    genqueries -n 30000 --skip 20000 >queries
    local optimal ngreedy glpk glpk_sum sum proven strategy
    read -r glpk_sum glpk < <("$BUILD/experiments/bench/glpk" -p placement queries)
    read -r sum proven _ < <(outcome -p placement queries)
    optimal=$(ns_per_query 15 -p placement queries)
    ngreedy=$(ns_per_query 15 -p placement -a ngreedy queries)
    printf '%s\t%s\n' router 'ns a query' optimal "$optimal" ngreedy "$ngreedy" GLPK "$glpk" | table
    target 'optimal against ngreedy' "$(calc "$ngreedy / $optimal")" '>=' 3
    target 'optimal against GLPK' "$(calc "$glpk / $optimal" 0)" '>=' 200
    target "machines in all, against GLPK's" "$sum" == "$glpk_sum"
    target 'routes proven' "$proven" == 30000

    section 'The same queries under other placements: ns a query'
    {
        printf 'placement\t50 machines\t1,000 machines\n'
        for strategy in random groups ring; do
            place -q --items 100000 --strategy $strategy >narrow
            place -q --items 100000 --strategy $strategy -m 1000 >wide
            printf '%s\t%.0f\t%.0f\n' $strategy "$(ns_per_query 5 -p narrow queries)" \
                "$(ns_per_query 5 -p wide queries)"
        done
    } | table
}

published() {
    section 'Published instances, --budget 5000000'
    local row name known span proven ns misses=0 proofs=0 slowest=0
    printf 'instance\tbest known\tfound\tproven\tseconds\n' >rows
    for row in stn9:5 stn15:9 stn27:18 stn45:30 stn81:61 scpe1:5 scp41:38 scp51:34 scp61:21 \
        scpclr10:25 scpclr11:23 scpcyc06:60; do
        name=${row%:*} known=${row#*:}
        read -r span proven _ ns < <(outcome --budget 5000000 -p "$SHARED/setcover/$name".{placement,query})
        printf '%s\t%s\t%s\t%s\t%s\n' "$name" "$known" "$span" "$( ((proven)) && echo yes || echo no)" \
            "$(calc "$ns / 1e9" 3)" >>rows
        misses=$((misses + (span != known)))
        case $name in stn9 | stn15 | stn27) proofs=$((proofs + proven)) ;; esac
        slowest=$(calc "($ns / 1e9 > $slowest) ? $ns / 1e9 : $slowest")
    done
    table <rows
    target 'instances not at their best known size' $misses == 0
    target 'proofs of stn9, stn15 and stn27' $proofs == 3
    target 'seconds for the slowest instance' "$slowest" '<=' 5.5
}

# summary COUNT RTROUTE_ARGUMENT... prints some columns on so many queries.
SUMMARY='us a query\tproven\tmean span\tmean bound\tsaved against greedy'
summary() {
    local count=$1 sum proven bounds ns greedy
    shift
    read -r sum proven bounds ns < <(outcome "$@")
    read -r greedy _ < <(outcome -a greedy "$@")
    printf '%s\t%s%%\t%s\t%s\t%s\n' "$(calc "$ns / 1000")" "$(calc "100 * $proven / $count" 1)" \
        "$(calc "$sum / $count")" "$(calc "$bounds / $count")" "$(calc "($greedy - $sum) / $count")"
}

# cell ROW_PATTERN COLUMN prints a figure from the file `rows`.
cell() {
    awk -F'\t' -v column="$2" "/$1/"' { print $column + 0 }' rows
}

growing_queries() {
    section 'Random queries, 3 random replicas, the default budget'
    local machines row items count
    for machines in 50 100 200 1000; do
        place --items 100000 -m $machines >"placement-$machines"
    done
    printf 'items\tmachines\t%b\n' "$SUMMARY" >rows
    for row in 15:20000 30:5000 100:1000 200:200 300:100 500:50 1000:50; do
        items=${row%:*} count=${row#*:}
        random_queries "$count" "$items" >queries
        for machines in 50 100 200 1000; do
            printf '%s\t%s\t' "$items" $machines
            summary "$count" -p "placement-$machines" queries
        done >>rows
    done
    table <rows
    target 'bound against span, 500 items on 200 machines' \
        "$(calc "$(cell '^500\t200\t' 6) / $(cell '^500\t200\t' 5)")" '>=' 0.7
}

# ring SIZE REPLICAS writes `placement` and `query`. The names are in no order round the ring.
ring() {
    awk -v size="$1" -v replicas="$2" 'BEGIN {
        for (i = 0; i < size; i++)
            for (k = 0; k < replicas; k++) print i "\tm" (i + k) % size * 7919 % size
    }' >placement
    seq -s ' ' 0 $(($1 - 1)) >query
}

rings() {
    section 'All partitions of a ring, the default budget'
    local row size replicas quorum floor span proven ns misses=0
    printf 'partitions\treplicas\tquorum\tfloor\tspan\tproven\tms\n' >rows
    for row in 64:3:2 512:3:1 16384:2:1 16384:3:1 16384:5:1 16384:8:1 16384:5:3 1000000:3:1; do
        IFS=: read -r size replicas quorum <<<"$row"
        ring "$size" "$replicas"
        floor=$(((size * quorum + replicas - 1) / replicas))
        read -r span proven _ ns < <(outcome -p placement --quorum "$quorum" query)
        printf '%s\t' "$size" "$replicas" "$quorum" $floor "$span" "$proven" >>rows
        calc "$ns / 1e6" >>rows
        misses=$((misses + (span != floor || !proven)))
    done
    table <rows
    target 'rings not proven at their floor' $misses == 0
}

quorums_and_caps() {
    section 'Random queries with a quorum or a cap, the default budget'
    local row items machines replicas count flags
    printf 'items\tmachines\treplicas\tflags\t%b\n' "$SUMMARY" >rows
    for row in '10 50 3 5000 --quorum 2' '100 50 3 200 --quorum 2' '300 200 3 30 --quorum 2' \
        '100 100 30 30 --quorum 15' '15 50 3 5000 --max-items 2' '60 12 3 1000 --max-items 6' \
        '300 200 3 30 --max-items 4' '60 50 3 200 --quorum 2 --max-items 4'; do
        read -r items machines replicas count flags <<<"$row"
        place --items 100000 -m "$machines" -r "$replicas" >placement
        random_queries "$count" "$items" >queries
        printf '%s\t' "$items" "$machines" "$replicas" "$flags"
        # shellcheck disable=SC2086
        summary "$count" -p placement $flags queries
    done >>rows
    table <rows
    target 'mean span of 60 items on 12 machines, at most 6 each' "$(cell '^60\t12\t' 7)" '<=' 10.3
}

prices() {
    section "The solver's prices: time taken over time charged"
    "$BUILD/experiments/bench/ticks" | table
}

# One query to a process, so each pays for fresh memory too. The best of three runs.
worst_query() {
    section 'Single hard queries at the default budget: ms beyond the greedy cover'
    local shape machines replicas items ms row worst=0
    printf 'machines x replicas\t300 items\t3,000\t30,000\t100,000\n' >rows
    for shape in 50:3 200:2 1000:3 1000:10 10000:3; do
        machines=${shape%:*} replicas=${shape#*:} row="$machines x $replicas"
        place --items 100000 -m "$machines" -r "$replicas" >placement
        for items in 300 3000 30000 100000; do
            seq -s ' ' 0 $((items - 1)) >query
            ms=$(calc "($(ns_per_query 3 -p placement query) - \
                $(ns_per_query 3 -p placement --budget 0 query)) / 1e6" 1)
            row+=$'\t'$ms
            # Beyond that, the linear work that no budget limits takes longer than the search.
            ((items > 30000)) || worst=$(calc "($ms > $worst) ? $ms : $worst" 1)
        done
        echo "$row" >>rows
    done
    table <rows
    target 'ms for the worst query of up to 30,000 items, beyond its greedy cover' "$worst" '<=' 12
}

against_rivals
if has_shared_data 'the published instances'; then
    published
fi
growing_queries
rings
quorums_and_caps
worst_query
prices
