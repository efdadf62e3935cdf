#!/usr/bin/env bats
# docs/operators.md: its commands run, and what it says of their results is true. Those in blocks
# marked `bash` need a server, and `make opensearch` runs them.
load helpers

# Runs the page in a stand-in for the source tree.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    ln -s "$ROOT/data" data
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
    same "$(wc -l <queries.txt)" "$(wc -l <access.log)"
    holds "$(span now.txt now.gz) < 0.8 * $(span now.txt any.gz)"
    holds "$(span new.txt new.gz) < 0.8 * $(span now.txt now.gz)"
}

@test "each search gets a preference, in which a node's name is escaped" {
    same "$(grep -cE '^preference=_only_nodes:[a-z0-9%,-]+$' preferences.txt)" "$(wc -l <live.txt)"
    grep -q 'node%20two' preferences.txt
}

@test "the new placement has no shard twice in a zone" {
    jq -r '.[] | select(.attr == "zone") | "s/\"?\(.node)\"?/\(.value)/"' cat-nodeattrs.json >zones.sed
    same "$(sed -Ef zones.sed new.txt | awk 'NF == 3 && $2 != $3' | wc -l)" "$(wc -l <now.txt)"
    run -1 grep node <(sed -Ef zones.sed new.txt)
}

@test "the undo is the moves reversed" {
    jq -r '.commands[].move | "\(.index) \(.shard) -\(.from_node)", "\(.index) \(.shard) +\(.to_node)"' \
        moves.json | sort >forth
    [ -s forth ]
    jq -r '.commands[].move | "\(.index) \(.shard) +\(.from_node)", "\(.index) \(.shard) -\(.to_node)"' \
        undo.json | sort | diff - forth
}

@test "the made-up cluster has the spans that the page gives" {
    has "$(cat "$ROOT/docs/operators.md")" "from $(printf %.2f "$(span old.txt old.gz)") to below 1.5"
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
