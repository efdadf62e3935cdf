#!/usr/bin/env bash
# Placement by workload against random, groups, ring and METIS: 50 machines, 3 replicas, the first
# 40% of a log as history and the rest routed by optimal. Then the limits on moves and on load, and
# one copy. Leaves moves.svg, busiest.svg and down.svg, with their numbers beside them.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

PLACEMENTS=(workload mirrored independent random groups ring)
SAFE=(--max-share now --max-reads now)
DRAWS=20 # of the machines that fail

# Leaves `items`, `history` and `live`, from a file in any form. METIS's graph is built by awk, so
# spaces within names become underscores.
prepare() {
    place -q "$1" >any.gz
    rtroute -q --plain -p any.gz -a greedy "$1" | cut -f2 |
        awk -F'"' -v OFS= '{ for (i = 2; i <= NF; i += 2) gsub(/ /, "_", $i); print }' | gzip -1 >log.gz
    split_history log.gz
    place --plain log.gz | cut -f1 | tr -d '"' | shuf --random-source=log.gz >items
}

# span_of PLACEMENT [QUERIES]
span_of() {
    rtroute -p "$1" "${2:-live}" | figure mean_span "$1" -
}

# place_by_metis KIND takes whichever of METIS's methods does better on the live queries.
place_by_metis() {
    local best
    best=$(for method in kway rb; do echo "$(span_of "$method.$1") $method.$1"; done |
        sort -g | awk 'NR == 1 { print $2 }')
    cp "$best" "$1"
    cat "$best.seconds"
}

# learn NAME OPTION... leaves a placement in the file NAME, and prints the seconds that it took.
learn() {
    seconds 1 place -q --strategy workload -o "$@"
}

# make_placement NAME does the same.
make_placement() {
    case $1 in
    mirrored | independent) place_by_metis "$1" ;;
    workload) learn "$1" --history history items ;;
    *) seconds 1 place -q --strategy "$1" -o "$1" items ;;
    esac
}

# The items of the fullest machine, against the mean of all 50.
storage_of() {
    cut -f2 "$1" | tr ' ' '\n' |
        awk '{ if (++held[$1] > most) most = held[$1] } END { print most / (NR / 50) }'
}

# busiest_of PLACEMENT prints the busiest machines' percentages of the queries and of the reads, under
# --balance. Its means are over the machines that hold something.
busiest_of() {
    rtroute -p "$1" --balance live | evaluate -q -p "$1" --format json |
        jq -er --argjson machines "$(cut -f2 "$1" | tr ' ' '\n' | sort -u | wc -l)" \
            '.[0] | [.peak_to_mean_load * .mean_span, .peak_reads] | map(100 * . / $machines) | @tsv'
}

# row NAME SECONDS
row() {
    local span storage busiest
    span=$(span_of "$1")
    storage=$(storage_of "$1")
    busiest=$(busiest_of "$1")
    printf '%s\t%.3f\t%.2f\t%.3f\t%.1f%%\t%.1f%%\n' "$1" "$span" "$2" "$storage" \
        "${busiest%$'\t'*}" "${busiest#*$'\t'}"
}
HEADINGS=$'placement\tmean span\tseconds\tfullest to mean\tbusiest, of queries\tof reads'

# cell NAME COLUMN prints a number of the rows so far.
cell() {
    awk -F'\t' -v name="$1" -v column="$2" '$1 == name { print $column + 0 }' rows.tsv
}

# compare TITLE
compare() {
    local name seconds
    section "$1"
    "$ROOT/experiments/bench/metis-place" items history
    for name in "${PLACEMENTS[@]}"; do
        seconds=$(make_placement "$name")
        row "$name" "$seconds"
    done >rows.tsv
    cat - rows.tsv <<<"$HEADINGS" | table
    target "${1%% (*}, span against the better of METIS's mirrored and independent partitions" \
        "$(cell workload 2)" '<' "$(least "$(cell mirrored 2)" "$(cell independent 2)")"
}

# limited NAME OPTION... adds a row.
limited() {
    local seconds
    seconds=$(learn "$@" --history history)
    row "$1" "$seconds" | tee -a rows.tsv
}

# point NAME LABEL prints for the plots: the label, the percentage of the replicas that moved from
# `random`, that of the queries which the busiest machine gets, and the span.
point() {
    local moves
    moves=$(place --plain --from random --export moves "$1" | awk -F'\t' '$3 != ""' | wc -l)
    echo "\"$2\" $(calc "100 * $moves / (3 * $(wc -l <items))") $(cell "$1" 5) $(cell "$1" 2)"
}

compare_limits() {
    local limit
    section 'Retail within limits: moves from random, and shares and spare storage from nothing'
    {
        echo "$HEADINGS"
        for limit in 0.01 0.05 0.2 1; do limited moves-$limit --from random --max-moves $limit; done
        limited moves-0.05-safe --from random --max-moves 0.05 "${SAFE[@]}"
        limited moves-0.1-spare-safe --from random --max-moves 0.1 --spare 0.05 "${SAFE[@]}"
        limited share-0.22 --max-share 0.22 items
        for limit in 0.2 0.1; do limited spare-share-$limit --spare 0.05 --max-share $limit items; done
    } | table
    target 'retail, span for --max-moves 0.05' "$(cell moves-0.05 2)" '<=' 4.15
    target 'retail, span for --max-moves 0.2' "$(cell moves-0.2 2)" '<=' 3.7
    target 'retail, span for --spare 0.05 --max-share 0.2' "$(cell spare-share-0.2 2)" '<=' 3.6
    target 'retail, percent of the queries on its busiest machine' "$(cell spare-share-0.2 5)" '<=' 21
    target 'retail, span for --max-moves 0.1 --spare 0.05 and both loads as now' \
        "$(cell moves-0.1-spare-safe 2)" '<=' 4.1
    target 'retail, the most seconds' "$(cut -f3 rows.tsv | sort -g | tail -n 1)" '<=' 15

    point random random >random.points
    for limit in 0.01 0.05 0.2 1; do point moves-$limit $limit; done >moves.points
    { point moves-0.05-safe 0.05 && point moves-0.1-spare-safe '0.1, --spare 0.05'; } >both.points
    { point workload none && point share-0.22 0.22; } >share.points
    for limit in 0.2 0.1; do point spare-share-$limit $limit; done >spare.points
    { point mirrored mirrored && point independent independent; } >metis.points
    gnuplot "$ROOT/experiments/bench/limits.gnuplot"
    echo "The plots are $PWD/moves.svg and busiest.svg"
}

limit_reads() {
    section 'Friend lists (McAuley and Leskovec, SNAP) within limits, from random'
    place -q -o random items
    {
        echo "$HEADINGS"
        row random 0 | tee rows.tsv
        limited moves-0.3 --from random --max-moves 0.3
        limited moves-0.3-reads-0.04 --from random --max-moves 0.3 --max-share now --max-reads 0.04
    } | table
    target 'friends, span for --max-reads 0.04' "$(cell moves-0.3-reads-0.04 2)" '<=' 5
    target 'friends, percent of the reads on its busiest machine' "$(cell moves-0.3-reads-0.04 6)" '<=' 4.6
}

# stress WHAT MOST_SECONDS OPTION...
stress() {
    local seconds
    seconds=$(seconds 1 place -q --from start "${@:3}")
    target "seconds for $1" "$seconds" '<=' "$2"
}

stress_sizes() {
    local zipf=(genqueries --model zipf --items 10000)
    section 'Many replicas, long queries and many machines'
    place --items 10000 -m 100 -r 30 -o start
    "${zipf[@]}" -n 2000 -o zipf.gz
    stress '30 replicas' 15 --history zipf.gz --max-moves 0.05
    place --items 10000 -o start
    "${zipf[@]}" -n 1000 --min-len 200 --max-len 200 -o zipf.gz
    stress 'queries of 200 items' 15 --history zipf.gz --max-moves 0.05 --max-share 0.5
    place --items 33333 -m 5000 -o start
    stress 'doubling 5,000 machines' 3 --add "$(seq -s, -f n%g 5000)"
}

# route_around PLACEMENT reads machines, and prints for some numbers of them down: that number, the
# mean span, and the percentage of queries with an unserved item.
route_around() {
    local order count down
    mapfile -t order
    for count in 0 3 6 10; do
        # METIS and groups leave two machines empty, and so do not know them.
        down=$(printf '%s\n' "${order[@]:0:count}" | awk 'NR == FNR { known[$1] } NR > FNR && $1 in known' \
            "$1.machines" - | paste -sd,)
        rtroute -q --plain --threads 1 --allow-unserved -p "$1" ${down:+--down "$down"} sample |
            awk -F'\t' -v count="$count" '{ spans += split($1, cover, " "); unserved += NF > 2 }
                END { print count, spans / NR, 100 * unserved / NR }'
    done
}

# fail_machines PLACEMENT
fail_machines() {
    local draw
    cut -f2 "$1" | tr ' ' '\n' | sort -u >"$1.machines"
    for draw in $(seq $DRAWS); do
        seq -f m%g 0 49 | shuf --random-source=<(tail -c "+$((draw * 1000))" log.gz) | route_around "$1"
    done | awk -v draws=$DRAWS '{ span[$1] += $2; unserved[$1] += $3 }
        END { for (k in span) print k, span[k] / draws, unserved[k] / draws }' | sort -n >"$1.random"
    rtroute --plain -p "$1" live | cut -f1 | tr ' ' '\n' | sort | uniq -c | sort -k1,1nr -k2 |
        awk '{ print $2 }' | route_around "$1" >"$1.busiest"
}

# compare_failures PLACEMENT...
compare_failures() {
    local name
    section "Machines down on retail: every 20th live query, mean of $DRAWS random failures"
    awk 'NR % 20 == 0' live >sample
    {
        printf 'placement\tspan, 0 down\t3 down\t10 down\tunserved, 3 down\t10 down\t3 busiest down\n'
        for name; do
            fail_machines "$name"
            paste "$name.random" "$name.busiest" | awk -v name="$name" '
                { span[$1] = $2; random[$1] = $3; busiest[$1] = $6 }
                END { printf "%s\t%.2f\t%.2f\t%.2f\t%.2f%%\t%.2f%%\t%.2f%%\n", name,
                    span[0], span[3], span[10], random[3], random[10], busiest[3] }'
        done
    } | table
    gnuplot -e "names = '$*'" "$ROOT/experiments/bench/down.gnuplot"
    echo "The plot is $PWD/down.svg"
}

# one_copy TITLE HISTORY QUERIES PEER_SPAN. The peer is not run here. Its spans were measured with
# Mt-KaHyPar 1.5.3 on the same history: 50 parts, objective km1, 5% imbalance, and the better of its
# presets `default` and `quality`.
one_copy() {
    local seconds span
    seconds=$(learn single -r 1 --history "$2" items)
    span=$(span_of single "$3")
    target "$1, span with one copy (in $(calc "$seconds") s) against Mt-KaHyPar's" "$(calc "$span" 3)" '<=' "$4"
}

# grown WHAT OPTION... compares the time with that of the last table.
grown() {
    local seconds
    seconds=$(learn grown "${@:2}")
    target "time for ten times the $1 ($(calc "$seconds") against $(cell workload 3) s)" \
        "$(calc "$seconds / $(cell workload 3)")" '<=' 15
}

genqueries >paper.gz
prepare paper.gz
compare "The paper's workload (the items that its queries name)"
target "the paper's workload, span" "$(cell workload 2)" '<=' 1.10
grown items --history history --items $((10 * $(wc -l <items)))
seq 0 99999 >items
compare "The paper's workload, all 100,000 items"
target "the paper's workload with all its items, span" "$(cell workload 2)" '<=' 1.10
genqueries -n 200000 >long.gz
grown history --history long.gz items
stress_sizes

has_shared_data 'the real logs' || exit 0
prepare "$SHARED/queries/friends.txt.gz"
limit_reads
prepare "$SHARED/queries/bms1.spmf.gz"
compare 'BMS1 (Blue Martini Software, KDD Cup 2000)'
prepare "$SHARED/queries/groceries.csv"
compare 'Groceries (Hahsler, Hornik and Reutterer, arules)'
prepare "$SHARED/queries/ibm01.hgr"
compare 'ibm01 (ISPD98, by way of the TILOS AI Institute)'
one_copy 'all of ibm01' log.gz log.gz 1.197
prepare "$SHARED/queries/retail.dat.gz"
compare 'Retail (Tom Brijs, FIMI)'
one_copy retail history live 5.73
compare_limits
compare_failures workload spare-share-0.2 independent random groups
