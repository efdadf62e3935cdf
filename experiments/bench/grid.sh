#!/usr/bin/env bash
# Speed by the size of the cluster, the length of the query and the replicas, in batches and one call
# at a time. Leaves grid.svg, with its numbers beside it.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

sizes=(6 12 16 24 32 40 50 64 65 128 256 1000)
logs=()

# uniform LENGTH COUNT
uniform() {
    genqueries --model uniform --min-len "$1" --max-len "$1" -n "$2" --plain >"$1 items"
    logs+=("$1 items")
}

# race PLACEMENT LOG prints the best nanoseconds a query of ngreedy, greedy and optimal.
race() {
    local algorithm
    local -A best=()
    for _ in 1 2 3; do
        for algorithm in ngreedy greedy optimal; do
            best[$algorithm]=$(least "${best[$algorithm]:-}" "$(ns_per_query 1 -p "$1" -a $algorithm "$2")")
        done
    done
    echo "${best[ngreedy]} ${best[greedy]} ${best[optimal]}"
}

# show TITLE AWK_EXPRESSION, of ngreedy, greedy and optimal
show() {
    section "$1"
    {
        (IFS=$'\t' && printf 'machines\t%s\n' "${sizes[*]}")
        awk -F'\t' '{ ngreedy = $3; greedy = $4; optimal = $5; value = '"$2"'
            printf "%s\t%.*f", ($1 == last ? "" : (NR > 1 ? "\n" : "") $1), (value < 0.1 ? 3 : value < 1 ? 2 : value < 30), value
            last = $1 } END { print "" }' grid.tsv
    } | table
}

uniform 3 50000
genqueries -n 50000 --plain >'6 to 15 items'
logs+=('6 to 15 items')
if has_shared_data 'retail and the friend lists'; then
    gzip -dc "$SHARED/queries/retail.dat.gz" >retail
    gzip -dc "$SHARED/queries/friends.txt.gz" | awk 'NR % 8 == 0' >friends
    logs+=(retail friends)
fi
uniform 25 5000
uniform 50 1000
uniform 100 100
uniform 300 30
uniform 1000 20

for size in "${sizes[@]}"; do
    place --items 100000 -m "$size" >"placement$size"
done
for log in "${logs[@]}"; do
    for size in "${sizes[@]}"; do
        printf '%s\t%s\t%s\n' "$log" "$size" "$(race "placement$size" "$log" | tr ' ' '\t')"
    done
done >grid.tsv
show 'optimal, times the speed of ngreedy on the same look-up' 'ngreedy / optimal'
show 'greedy, the same' 'ngreedy / greedy'
show 'optimal, nanoseconds a query' optimal

section 'optimal, times the speed of ngreedy, by the replicas of an item'
{
    printf 'replicas\t2\t3\t4\t6\t8\n'
    for row in '50 6 to 15 items' '24 100 items' '24 1000 items' '50 100 items'; do
        printf '%s on %s' "${row#* }" "${row%% *}"
        for replicas in 2 3 4 6 8; do
            place --items 100000 -m "${row%% *}" -r $replicas >replicated
            race replicated "${row#* }" | awk '{ printf "\t%.2f", $1 / $3 }'
        done
        echo
    done
} | table

section 'One query at a time: minspan_route, minspan_cover and minspan_assignment; 6 to 15 items'
{
    printf 'machines\tngreedy, ns\tgreedy, ns\toptimal, ns\toptimal, speed against ngreedy\n'
    for size in 12 24 50 65 256 1000; do
        "$BUILD/experiments/bench/single" "placement$size" '6 to 15 items' ngreedy greedy optimal |
            awk -v size=$size '{ printf "%s\t%.0f\t%.0f\t%.0f\t%.1f\n", size, $1, $2, $3, $1 / $3 }'
    done
} | table

awk -F'\t' '$1 != last { printf "%s\"%s\"\n", (NR > 1 ? "\n\n" : ""), last = $1 } { print $2, $3 / $5 }' \
    grid.tsv >speeds.txt
gnuplot <<PLOT
set terminal svg size 760,440 font 'sans,13' background 'white'
set output 'grid.svg'
set title 'A smallest cover against the textbook greedy; 3 random replicas'
set xlabel 'machines'
set ylabel 'speed of optimal, in times that of ngreedy'
set logscale xy
set xtics (6, 12, 24, 50, 128, 256, 1000)
set xrange [5:1200]
set grid
set key outside right
set arrow from graph 0, first 1 to graph 1, first 1 nohead dashtype 2
plot for [i = 0:$((${#logs[@]} - 1))] 'speeds.txt' index i using 1:2 with linespoints \
    pointtype i + 4 linewidth 2 title columnheader(1)
PLOT
echo "The plot is $PWD/grid.svg"
