#!/usr/bin/env bash
# What a query costs a worker in time and bytes, and how evaluate --queries grows with its input.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

QUERIES=4000000

# cpu_seconds RUNS COMMAND... prints its best CPU time.
cpu_seconds() {
    local TIMEFORMAT='%3U %3S' run
    for ((run = 0; run < $1; run++)); do { time "${@:2}" >/dev/null; } 2>&1; done |
        awk '{ print $1 + $2 }' | sort -g | sed -n 1p
}

# cost COMMAND... prints that in nanoseconds a query.
cost() {
    calc "$(cpu_seconds 3 "$@") * 1e9 / $QUERIES" 0
}

# growth NAME FILE COUNT times --queries on the first COUNT queries, and on a tenth of them.
growth() {
    local small large
    head -n "$3" "$2" >large
    head -n $(($3 / 10)) "$2" >small
    small=$(cpu_seconds 5 evaluate -q --queries small)
    large=$(cpu_seconds 3 evaluate -q --queries large)
    target "$1, $(($3 / 10)) to $3 queries ($small and $large s), ratio" "$(calc "$large / $small" 1)" '<=' 15
}

bytes() {
    calc "$(wc -c <"$1") / $QUERIES" 1
}

"$ROOT/scripts/need" parallel
place --items 100000 >placement.gz
genqueries -n $QUERIES -o log.gz
gzip -dc log.gz >log
rtroute -p placement.gz log -o routes.gz
rtroute -p placement.gz log -z 0 -o piped.gz
rtroute -p placement.gz --plain <(head -n $((QUERIES / 10)) log) -o tenth

section 'The cost of a query to each stage of a spread job'
routing=$(cost rtroute -p placement.gz --threads 1 -z 0 log)
checking=$(cost evaluate -p placement.gz --format counts piped.gz)
table <<END
stage	CPU ns
gzip -dc	$(cost gzip -dc log.gz)
parallel --pipe	$(cost sh -c 'parallel --pipe --block 32M -j 1 wc -c <log')
rtroute, one thread	$routing
evaluate	$checking
END
table <<END
stream	bytes
log, plain	$(bytes log)
log, gzip	$(bytes log.gz)
routes, gzip	$(bytes routes.gz)
END
echo "CPU time of evaluate against rtroute: $(calc "$checking / $routing")"
target 'memory of evaluate for ten times the routes' \
    "$(calc "$(peak_kb evaluate -p placement.gz piped.gz) / $(peak_kb evaluate -p placement.gz tenth)")" '<=' 1.1

section 'evaluate --queries on ten times the queries, CPU time'
genqueries --model zipf -n 1500000 -o zipf
for count in 50000 500000 $QUERIES; do growth "the paper's" log "$count"; done
for count in 15000 150000 1500000; do growth zipf zipf $count; done
if has_shared_data retail; then
    gzip -dc "$SHARED/queries/retail.dat.gz" >retail
    growth retail retail 88160
fi
rm -f log ./*.gz tenth zipf retail large small
