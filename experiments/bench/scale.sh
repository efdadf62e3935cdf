#!/usr/bin/env bash
# How clustering and full assignment grow with their input, and what --max-steps costs in span.
# LARGE=8000000 also clusters and plans that many queries, which takes minutes.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

# cpu_seconds COMMAND... prints the best user and system time of three runs.
cpu_seconds() {
    local TIMEFORMAT='%3U %3S'
    for _ in 1 2 3; do { time "$@" >/dev/null 2>&3; } 3>&2 2>&1; done |
        awk 'NR == 1 || $1 + $2 < best { best = $1 + $2 } END { print best }'
}

# tenfold WHAT SMALL LARGE adds a row to `rows` and a target to `targets`. Each is a command.
tenfold() {
    local small large ratio
    small=$(cpu_seconds eval "$2")
    large=$(cpu_seconds eval "$3")
    ratio=$(calc "$large / $small" 1)
    printf '%s\t%s\t%s\t%s\n' "$1" "$small" "$large" "$ratio" >>rows
    target "ten times the $1" "$ratio" '<=' 15 >>targets
}

# more_queries NAME compares the file NAME with its first tenth.
more_queries() {
    head -n $(($(wc -l <"$1") / 10)) "$1" >"$1.tenth"
    tenfold "queries, $1" "cluster -q -z 0 $1.tenth" "cluster -q -z 0 $1"
}

# more_items LENGTH
more_items() {
    local length
    for length in "$1" "${1}0"; do
        genqueries -n 5000 --model uniform --min-len "$length" --max-len "$length" -o "uniform$length"
    done
    tenfold "items a query, from $1" "cluster -q -z 0 uniform$1" "cluster -q -z 0 uniform${1}0"
}

# The plan and the live queries both grow.
more_history() {
    local name route='rtroute -p placement -z 0 --threads 1 --assign full --plan'
    for name in retail.tenth retail; do
        cluster -q $name | gcpa -p placement -o $name.plan
    done
    tenfold 'history and queries of --assign full, retail' \
        "$route retail.tenth.plan retail.tenth" "$route retail.plan retail"
}

# limit_cost NAME prints two rows. The first four fifths of the file are the history.
limit_cost() {
    local limit count assign span
    count=$(($(wc -l <"$1") * 4 / 5))
    head -n $count "$1" >history
    tail -n +$((count + 1)) "$1" >live
    for limit in '' '--max-steps 0'; do
        # shellcheck disable=SC2086 # two words or none
        cluster -q $limit history -o clusters
        gcpa -p placement clusters -o plan
        printf '%s\t%s\t%s' "$1" "${limit:-default}" "$(grep -c ^cluster plan)"
        for assign in fast full; do
            rtroute -p placement --plan plan --assign $assign live -o routes
            span=$(figure mean_span placement routes)
            printf '\t%.3f' "$span"
        done
        echo
    done
}

# repeat COUNT draws that many of its input's lines, the kth with a chance of about 1 / k.
repeat() {
    awk -v count="$1" '{ lines[NR] = $0 }
        END { for (i = 0; i < count; i++) print lines[int(exp((i * 0.6180339887 % 1) * log(NR + 1)))] }'
}

# cost WHAT COMMAND... prints a row.
cost() {
    /usr/bin/time -f '%U %S %M' -o .cost "${@:2}"
    awk -v what="$1" '{ printf "%s\t%.0f\t%.1f\n", what, $1 + $2, $3 / 2 ^ 20 }' .cost
}

place --items 100000 -o placement
genqueries -n 150000 -o paper
genqueries -n 150000 --model zipf -o zipf
repeat 150000 <zipf >repeated

section 'Ten times the input'
printf 'ten times the\tCPU s\tthen\tratio\n' >rows
hot=(zipf repeated)
if has_shared_data retail; then
    gzip -dc "$SHARED/queries/retail.dat.gz" >retail
    hot+=(retail)
fi
for name in paper "${hot[@]}"; do more_queries "$name"; done
more_items 50
more_items 100
if [ -f retail ]; then more_history; fi
table <rows
cat targets

section 'Mean span by plan, with and without the limit on the search for a cluster'
{
    printf 'queries\tlimit\tclusters\tfast\tfull\n'
    for name in "${hot[@]}"; do limit_cost "$name"; done
} | table

if [ "${LARGE:-}" ]; then
    section "$LARGE queries with hot items"
    genqueries -n "$LARGE" --model zipf -o zipf
    head -n $((LARGE / 8)) zipf | repeat "$LARGE" >repeated
    {
        printf 'stage\tCPU s\tGB\n'
        for name in zipf repeated; do
            cost "cluster, $name" cluster $name -o clusters
            cost "gcpa, $name" gcpa -p placement clusters -o plan
        done
    } | table
fi
rm -f paper* zipf* repeated* retail* uniform* history live clusters plan routes
