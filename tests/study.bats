# bats file_tags=test-all
load helpers

study() {
    MAKEFLAGS='' make -s -C "$ROOT" study NO_INSTALL=1 RESULTS="$PWD/results" MOVE_SHARES=0.1 "$@"
}

# span FLAG... is the mean span of the queries in `live`, counted apart from the study.
span() {
    rtroute --plain "$@" live | awk -F'\t' '{ sum += split($1, m, " ") } END { printf "%.2f", sum / NR }'
}

@test "the finding is measured on the last three fifths of a table, within the user's limits" {
    genqueries --items 2000 -n 500 --plain >log
    tail -n 300 log >live
    place -m 12 --plain log >'my <map>'
    awk '{ for (i = 1; i <= NF; i++) print "x," $i "," NR }' log >"it's.csv"
    kept=$(head -n 1 log | cut -d' ' -f1)
    printf '%s\t*\tkeep\n' "$kept" >limits
    run -0 study QUERIES="$PWD/it's.csv" READ_FLAGS='--columns 3,2' PLACEMENT="$PWD/my <map>" \
        LIMITS="$PWD/limits" MOVES=0.3

    new=results/study/proposal.txt
    has "$output" "from $(span -p 'my <map>' -a any-replica) machines to $(span -p 'my <map>') ("
    has "$output" "takes it on to $(span -p "$new") ("
    machines_of_kept() { awk -v item="$kept" '$1 == item' "$1" | tr '\t ' '\n' | sort; }
    same "$(machines_of_kept "$new")" "$(machines_of_kept 'my <map>')"
    peak=$(rtroute -p "$new" --balance live | evaluate -p "$new" --format json | jq '.[0].peak_reads')
    has "$output" "to $(awk "BEGIN { printf \"%.1f\", 100 * $peak / 12 }")% of the reads"
    same "$(grep -cE 'flatters|is small|No PLACEMENT' <<<"$output")" 0

    page=$(cat results/study/report.html)
    has "${page%%<table>*}" "${lines[0]}"
    has "$page" 'my &lt;map&gt;'
    has "$page" '--max-share now --max-reads now'
    same "$(grep -c 'src="data:image/svg' <<<"$page") $(grep -c 'The commands behind' <<<"$page")" '5 5'
    grep -q gcpa_bg results/study/routers.tsv
}

@test "on mirrored groups it says that any-replica flatters" {
    genqueries --model uniform --items 60 -n 100 --plain >log
    place --strategy groups -m 6 --plain log | sed -E 's/m([0-9])/"rack, \1"/g' >map
    run -0 study QUERIES="$PWD/log" PLACEMENT="$PWD/map" PLACE_FLAGS='--imbalance 0.5'
    has "$output" 'Any-replica flatters'
    has "$output" 'The gain from moving data is small'
    # One machine down loses nothing where there are three replicas.
    same "$(awk '$3 == 1 { print $5 }' results/study/down.tsv | sort -u)" 0
}

@test "queries of one item gain nothing, and none is taken for a header" {
    { echo item && seq 19; } >log
    run -0 study QUERIES="$PWD/log" READ_FLAGS='--input lines' MACHINES=4 MOVES=0 \
        PLACE_FLAGS='--imbalance 1'
    has "$output" 'from 1.00 machines to 1.00 (no change)'
    has "$output" 'The gain from routing is small'
    has "$output" 'Only 12 queries'
}

@test "a point that the limits refuse is left out, and a proposal that they refuse is an error" {
    genqueries --model uniform --items 40 -n 30 --plain >log
    place -m 6 --items 40 --plain >map
    printf '1*\tm0\t0\n' >limits
    files=(QUERIES="$PWD/log" PLACEMENT="$PWD/map" LIMITS="$PWD/limits")
    run -0 study "${files[@]}" MOVES=0.5 MOVE_SHARES=0
    has "$output" 'The plot of moves lacks 2 of its points'
    fails 2 'place refuses the change' study "${files[@]}" MOVES=0
}

@test "bad input gets a message, and no traceback" {
    genqueries --items 2000 -n 50 --plain >log
    place --plain log >map
    head -n 3 log >short
    gzip <log | head -c 200 >cut.gz
    printf 'a\tm1\n' >other
    printf 'nothing\t*\t0\n' >limits
    mkdir -p results/study && cp log results/study/mine
    while IFS='|' read -r message variables; do
        read -ra variables <<<"${variables//=\//=$PWD/}"
        fails 2 "$message" study "${variables[@]}"
        run -1 grep Traceback .stderr
    done <<'ROWS'
give a log of queries|
is not a file|QUERIES=/absent
so give a copy|QUERIES=/results/study/mine
short has 3|QUERIES=/short
cut.gz|QUERIES=/cut.gz
go in READ_FLAGS|QUERIES=/cut.gz
is not in the placement|QUERIES=/log PLACEMENT=/other
limits:1:|QUERIES=/log PLACEMENT=/map LIMITS=/limits
MACHINES would have no effect|QUERIES=/log PLACEMENT=/map MACHINES=9
READ_FLAGS|QUERIES=/log COLUMNS=1,2
ROWS
}
