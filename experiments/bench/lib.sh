# shellcheck shell=bash
# What the bench scripts share. Each runs in an empty folder with the tools on its PATH, and with
# ROOT, BUILD and SHARED (the public data, which may be absent) set.
set -Eeuo pipefail
export LC_ALL=C

# Bash drops the status of $(...) and <(...), so a failure there ends the script from within.
# 141 is a reader, such as head, that has had enough.
trap '[ $? = 141 ] || { echo "bench: failed: $BASH_COMMAND" >&2 && kill $$; }' ERR

# section TITLE
section() {
    printf '\n== %s\n\n' "$*"
}

# Aligns tab-separated rows: the first column to the left, the others to the right.
table() {
    awk -F'\t' '
        { rows[NR] = $0; for (i = 1; i <= NF; i++) if (length($i) > width[i]) width[i] = length($i) }
        END {
            for (r = 1; r <= NR; r++) {
                n = split(rows[r], cell, "\t")
                for (i = 1; i <= n; i++) printf (i == 1 ? "%-" width[i] "s" : "  %" width[i] "s"), cell[i]
                print ""
            }
            print ""
        }'
}

# calc EXPRESSION [DECIMALS]
calc() {
    awk "BEGIN { printf \"%.${2:-2}f\n\", ($1) }"
}

# least NUMBER...; an empty one is passed over.
least() {
    printf '%s\n' "$@" | sed '/^$/d' | sort -g | sed -n 1p
}

# split_history FILE.gz leaves its first 40% of lines in `history` and the rest in `live`.
split_history() {
    local count
    count=$(gzip -dc "$1" | wc -l)
    gzip -dc "$1" | awk -v first=$((count * 2 / 5)) '{ print >(NR <= first ? "history" : "live") }'
}

# target WHAT VALUE OPERATOR BOUND, as in: target 'greedy against ngreedy' 9.1 '>=' 8
target() {
    local verdict=MISSED number='-?[0-9]*\.?[0-9]+(e[-+]?[0-9]+)?'
    [[ "$2 $4" =~ ^$number\ $number$ ]] || { echo "bench: $1: '$2' or '$4' is no number" >&2 && return 1; }
    if awk "BEGIN { exit !(($2) $3 ($4)) }"; then verdict=met; fi
    printf '%-6s  %s: %s (target %s %s)\n' "$verdict" "$1" "$2" "$3" "$4"
}

# has_shared_data WHAT says so if WHAT has to be skipped.
has_shared_data() {
    [ -d "$SHARED" ] || { echo "skipped $1: the public data is not in $SHARED" && return 1; }
}

# seconds RUNS COMMAND... prints the best wall time. The output of the command goes into a pipe.
seconds() {
    local runs=$1 start times=()
    shift
    while ((runs--)); do
        start=$EPOCHREALTIME
        "$@" | cat >/dev/null
        times+=("$(calc "$EPOCHREALTIME - $start" 4)")
    done
    least "${times[@]}"
}

# peak_kb COMMAND... prints its peak resident memory.
peak_kb() {
    /usr/bin/time -f %M -o .peak "$@" >/dev/null
    cat .peak
}

# ns_per_query RUNS RTROUTE_ARGUMENT... prints the best routing time on one thread.
ns_per_query() {
    local runs=$1
    shift
    while ((runs--)); do
        rtroute -q --plain --timing --threads 1 "$@" | tail -n 1
    done | awk -F'[ =]' '{ ns = $8 / $6; if (NR == 1 || ns < best) best = ns } END { printf "%.1f\n", best }'
}

# figure KEY PLACEMENT ROUTES prints one of the figures of evaluate.
figure() {
    evaluate -q -p "$2" --format json "$3" | jq -er ".[0].$1"
}
