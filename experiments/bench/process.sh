#!/usr/bin/env bash
# Whole tools, from start to exit: against programs that only read, and as their input grows.
# shellcheck source=experiments/bench/lib.sh
. "$ROOT/experiments/bench/lib.sh"

section 'A million queries into a pipe, two threads; best of nine turns'
place --items 100000 >placement
genqueries -n 1000000 -o million.txt
gzip -k million.txt
inflating='' gzipped='' counting='' plain=''
for _ in 1 2 3 4 5 6 7 8 9; do
    inflating=$(least "$inflating" "$(seconds 1 gzip -dc million.txt.gz)")
    gzipped=$(least "$gzipped" "$(seconds 1 rtroute -p placement --threads 2 million.txt.gz)")
    counting=$(least "$counting" "$(seconds 1 mawk '{n += NF}' million.txt)")
    plain=$(least "$plain" "$(seconds 1 rtroute -p placement --threads 2 million.txt)")
done
printf '%s\t%s\n' command seconds 'gzip -dc' "$inflating" 'rtroute, gzipped' "$gzipped" \
    "mawk '{n += NF}'" "$counting" 'rtroute, plain' "$plain" | table
target 'rtroute on gzip, time against gzip -dc' "$(calc "$gzipped / $inflating")" '<=' 1.25
target 'rtroute on plain text, time against mawk' "$(calc "$plain / $counting")" '<=' 1

# growth WHAT SMALL LARGE [BOUND]
growth() {
    target "$1, $2 to $3, ratio" "$(calc "$3 / $2" 1)" '<=' "${4:-15}"
}

section 'Ten times the input'
genqueries -n 20000 | cluster | gcpa -p placement >plan
head -n 100000 million.txt >tenth.txt
growth 'live queries, seconds of rtroute' "$(seconds 5 rtroute -p placement tenth.txt)" "$plain"
growth 'live queries, seconds of rtroute --plan' "$(seconds 5 rtroute -p placement --plan plan tenth.txt)" \
    "$(seconds 3 rtroute -p placement --plan plan million.txt)"
growth 'live queries, kB of rtroute' "$(peak_kb rtroute -p placement tenth.txt)" \
    "$(peak_kb rtroute -p placement million.txt)" 1

place --items 1000000 >placement6
place --items 10000000 >placement7
growth 'items placed, seconds to load' "$(seconds 5 rtroute -p placement6 /dev/null)" \
    "$(seconds 3 rtroute -p placement7 /dev/null)"
growth 'items placed, kB' "$(peak_kb rtroute -p placement6 /dev/null)" \
    "$(peak_kb rtroute -p placement7 /dev/null)"
rm million.txt placement7
