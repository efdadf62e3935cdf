#!/usr/bin/env bash
# --balance and --max-load under random placement. Leaves max-load.svg, with its numbers beside it.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

spans() {
    gzip -dc "$1" | awk -F'\t' '{ print split($1, machines, " ") }'
}

# No routing with the same spans has a lower peak than this: the busiest machine must still get the
# queries whose smallest cover grows without it.
peak_floor() {
    local busiest
    busiest=$(gzip -dc balanced.gz | cut -f1 | tr ' ' '\n' | sort | uniq -c | sort -rn | awk 'NR == 1 { print $2 }')
    rtroute -q -p placement --down "$busiest" live >without.gz
    paste <(spans plain.gz) <(spans without.gz) |
        awk '{ sum += $1; needed += $2 > $1 } END { printf "%.3f\n", needed / (sum / 50) }'
}

# Sets plain_peak, peak and changed.
route_both_ways() {
    rtroute -p placement live >plain.gz
    rtroute -p placement --balance live >balanced.gz
    plain_peak=$(calc "$(figure peak_to_mean_load placement plain.gz)" 3)
    peak=$(calc "$(figure peak_to_mean_load placement balanced.gz)" 3)
    changed=$(paste <(spans plain.gz) <(spans balanced.gz) | awk '{ n += $1 != $2 } END { if (!NR) exit 1; print n }')
}

# check_balance WORKLOAD PEAK
check_balance() {
    local plain='' balanced=''
    route_both_ways
    for _ in 1 2 3 4 5 6 7 8 9; do
        plain=$(least "$plain" "$(ns_per_query 1 -p placement live)")
        balanced=$(least "$balanced" "$(ns_per_query 1 -p placement --balance live)")
    done
    target "$1, spans that --balance changes" "$changed" '==' 0
    target "$1, peak to mean load with --balance ($plain_peak without)" "$peak" '<=' "$2"
    target "$1, speed of --balance against plain optimal ($balanced and $plain ns)" \
        "$(calc "$plain / $balanced")" '>=' 0.5
}

sweep_caps() {
    printf 'cap\tpeak to mean\tmean span\titem at fault\n'
    for cap in 4 3 2.5 2.2 2 1.9 1.8 1.7 1.6 1.4; do
        rtroute -p placement --max-load $cap live >capped.gz 2>notes
        printf '%s\t%.3f\t%.3f\t%s\n' $cap "$(figure peak_to_mean_load placement capped.gz)" \
            "$(figure mean_span placement capped.gz)" \
            "$(sed -n "s/.*item \('.*'\) had no.*/\1/p" notes | sed -n 1p | grep . || echo -)"
    done
}

section "--balance on the paper's workload"
place --items 100000 >placement
genqueries -n 30000 --skip 20000 >live
check_balance "the paper's workload" 1.02

has_shared_data retail || exit 0
retail=$SHARED/queries/retail.dat.gz
split_history "$retail"
section '--balance on retail (Tom Brijs, FIMI), the last 60%'
{
    printf 'seed of the placement\tpeak without\tpeak with\tno lower than\n'
    for seed in 1 2 3 4 5 6 7 8 9 10; do
        place --seed $seed "$retail" >placement
        route_both_ways
        printf '%s\t%s\t%s\t%s\n' $seed "$plain_peak" "$peak" "$(peak_floor)"
    done
} | table
place "$retail" >placement
route_both_ways
check_balance 'retail, seed 1' "$(calc "1.01 * $(peak_floor)" 3)"

section '--max-load on retail'
sweep_caps | tee max-load.tsv | table
target 'caps exceeded with no item at fault' \
    "$(awk -F'\t' 'NR > 1 && $2 > $1 && $4 == "-" { n++ } END { print (NR > 1 ? n + 0 : "none") }' max-load.tsv)" '==' 0
gnuplot <<'PLOT'
set terminal svg size 640,400 font 'sans,13' background 'white'
set output 'max-load.svg'
set datafile separator tab
set title 'What --max-load costs on retail (Tom Brijs, FIMI); labels are the caps'
set xlabel 'peak to mean load'
set ylabel 'mean span (machines a query)'
set grid
set offsets 0.03, 0.05, 0.04, 0.02
unset key
plot 'max-load.tsv' skip 1 using 2:3 with linespoints pointtype 7 linewidth 2 linecolor '#0072b2', \
     '' skip 1 using 2:3:($1 >= $2 && $1 < 2.3 ? strcol(1) : '') with labels offset 1.5, 0.7
PLOT
echo "The plot is $PWD/max-load.svg"
