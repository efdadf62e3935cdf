#!/usr/bin/env bash
# What a budget buys on long queries. Leaves budget.svg, with its numbers beside it.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

# point LABEL RTROUTE_ARGUMENT... prints the label, the microseconds a query and the mean span.
point() {
    rtroute -q -p placement "${@:2}" queries >routes
    printf '%s\t%s\t%s\n' "$1" "$(calc "$(ns_per_query 3 -p placement "${@:2}" queries) / 1000" 1)" \
        "$(calc "$(figure mean_span placement routes)")"
}

plots=
for shape in '300 40' '300 64' '1000 40' '1000 64'; do
    read -r items machines <<<"$shape"
    name=$items-$machines.tsv
    section "$items random items on $machines machines"
    place --items 100000 -m "$machines" >placement
    genqueries --model uniform --min-len "$items" --max-len "$items" -n 100 >queries
    {
        printf 'budget\tus a query\tmean span\n'
        point ngreedy -a ngreedy
        point greedy -a greedy
        for budget in 30 100 300 1000 10000; do
            point $budget --budget $budget
        done
    } | tee "$name" | table
    read -r time saved < <(awk '$1 == "ngreedy" { us = $2; span = $3 }
        $1 == 30 { printf "%.2f %.2f\n", $2 / us, span - $3 }' "$name")
    target "$items on $machines, time of --budget 30 against ngreedy" "$time" '<=' 3
    target "$items on $machines, machines that it saves" "$saved" '>=' 0.8
    plots+="set title '$items items on $machines machines'
last = 0
plot '$name' skip 3 using 2:3 with linespoints pointtype 7 linewidth 2 linecolor '#0072b2', \\
    '' skip 3 using 2:3:(apart(\$2) ? strcol(1) : '') with labels left offset 0.4, 0.7, \\
    '' skip 1 every ::0::1 using 2:3 with points pointtype 5 linecolor '#d55e00', \\
    '' skip 1 every ::0::0 using 2:3:1 with labels left offset 1, 0 textcolor '#d55e00', \\
    '' skip 1 every ::1::1 using 2:3:1 with labels offset 0, -0.9 textcolor '#d55e00'
"
done

gnuplot <<PLOT
set terminal svg size 820,620 font 'sans,12' background 'white'
set output 'budget.svg'
set multiplot layout 2, 2 title 'Span against time as --budget grows; 3 random replicas'
set xlabel 'microseconds a query'
set ylabel 'mean span'
set logscale x
set xrange [1:100000]
set offsets 0, 0, 0.2, 0.1
set grid
unset key
apart(x) = x > 1.8 * last ? (last = x, 1) : 0 # a point too close to the last has no label
$plots
unset multiplot
PLOT
echo "The plot is $PWD/budget.svg"
