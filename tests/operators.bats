#!/usr/bin/env bats
# docs/operators.md: its commands run, and what it says of their results is true. Those in blocks
# marked `bash` need a server, and `make opensearch` runs them.
load helpers

# Runs the page in a stand-in for the source tree.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    ln -s "$ROOT/data" "$ROOT/scripts" .
    blocks sh docs/operators.md >page.sh
    bash -euo pipefail page.sh
}

setup() {
    set -o pipefail
    cd "$BATS_FILE_TMPDIR/results/operators" || return
}

# span PLACEMENT ROUTES
span() {
    evaluate -p "$1" --format json "$2" | jq -e '.[0].mean_span'
}

@test "every search of the recording resolves, and covers and then moves cut its span" {
    same "$(cat history.txt live.txt | wc -l)" "$(wc -l <access.log)"
    holds "$(span now.txt now.gz) < 0.8 * $(span now.txt any.gz)"
    holds "$(span new.txt new.gz) < 0.85 * $(span now.txt now.gz)"
}

@test "on later searches, no node has more reads after the moves than the busiest had before" {
    # most_reads PLACEMENT OPTION...
    most_reads() {
        rtroute -p "$@" --format json live.txt | evaluate -p "$1" --load --format json | jq 'map(.reads) | max'
    }
    holds "$(most_reads new.txt --balance) <= $(most_reads old.txt -a any-replica)"
}

@test "the new placement keeps the zones, the tiers and the cap" {
    # as ATTRIBUTE prints new.txt with each node's attribute in its place.
    as() {
        jq -r --arg key "$1" '.nodes[] | "s/\"?\(.name)\"?/\(.attributes[$key])/"' nodes.json |
            sed -Ef - new.txt
    }
    same "$(as zone | awk 'NF == 3 && $2 != $3' | wc -l)" "$(wc -l <now.txt)"
    same "$(as tier | grep '^logs-.*-1/' | cut -f2 | sort -u)" 'warm warm'
    same "$(as tier | grep '^logs-.*-2/' | cut -f2 | sort -u)" 'hot hot'
    holds "$(grep ^users/ new.txt | grep -oE 'node[- ][a-z0-9]+' | sort | uniq -c | sort -n |
        awk 'END { print $1 }') <= 2"
}

@test "the made-up cluster has the spans that the page gives" {
    has "$(cat "$ROOT/docs/operators.md")" "from $(printf %.2f "$(span today.txt today.gz)") to below 1.5"
    holds "$(span fresh.txt fresh.gz) < 1.5"
}

# bats test_tags=test-all
@test "without a server, the short form of make opensearch says what is needed and passes" {
    python=$(python3 -c 'import sys; print(sys.executable)') || skip 'there is no python3'
    walk() {
        env -u OPENSEARCH_HOME PATH=/nowhere "$python" -B \
            "$ROOT/experiments/opensearch/walkthrough.py" "$@" "$ROOT/docs/operators.md" "$BATS_TEST_TMPDIR/out"
    }
    fails 0 'there is no server' walk --quick
    fails 1 'there is no server' walk
}

@test "rtroute reads what the jq recipes write" {
    same "$(echo acorn/0 | rtroute --plain -p elasticsearch.txt --down node-2)" '"node 1"\tacorn/0'
    fails 3 "item 'acorn/1'" rtroute -p elasticsearch.txt <<<acorn/1
    same "$(echo rides__0__4__20260301T0000Z rides__0__5__20260302T0000Z |
        rtroute --plain -p pinot.txt | cut -f1)" Server_1_8098
}

@test "the recipe for Pinot gives the known placement of the public sample" {
    needs_shared_data dumps
    cp "$SHARED/dumps/pinot.json" "$BATS_TEST_TMPDIR/externalview.json"
    cd "$BATS_TEST_TMPDIR"
    blocks sh docs/operators.md | sed -n '/\.OFFLINE/,$p' | bash -euo pipefail
    tr -d '"' <pinot.txt | diff - "$SHARED/dumps/pinot.expected"
}
