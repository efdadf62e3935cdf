#!/usr/bin/env bats
# bats file_tags=test-all
load helpers

# Two workers on this machine, and a log of four or five chunks.
prepare() {
    export HOSTS=2/: CHUNK=24k PARALLEL_HOME=$PWD/parallel TMPDIR=$PWD/tmp
    mkdir parallel tmp
    place --items 5000 >placement
    genqueries -n 2000 --items 5000 -o log.gz
}

spread() {
    "$ROOT/scripts/spread" placement "$@"
}

# break_chunk TIMES puts an rtroute on the PATH that dies on the chunk with the log's 1000th line,
# that many times, after it has written some whole routes.
break_chunk() {
    mkdir faulty
    cat >faulty/rtroute <<END
#!/usr/bin/env bash
if [[ \$* == *--plain* ]]; then exec '$(type -P rtroute)' "\$@"; fi
chunk=\$(cat)
if [[ \$chunk == *'# fault'* ]] && [ "\$(wc -l <'$PWD/failures')" -lt $1 ]; then
    echo failed >>'$PWD/failures'
    head -n 5 <<<"\$chunk" | '$(type -P rtroute)' "\$@"
    exit 1
fi
'$(type -P rtroute)' "\$@" <<<"\$chunk" && echo routed >>'$PWD/chunks'
END
    chmod +x faulty/rtroute
    : >failures
    gzip -dc log.gz | sed '1000i # fault' >log
}

@test "with a chunk of a plain log that fails once, every figure equals that of one process" {
    prepare
    break_chunk 1
    PATH=$PWD/faulty:$PATH FORMAT=counts spread log --down m1,m2,m3,m4,m5,m6,m7,m8,m9 >merged
    same "$(cat failures)" failed
    holds "$(wc -l <chunks) >= 4"
    rtroute -q -p placement --allow-unserved --down m1,m2,m3,m4,m5,m6,m7,m8,m9 log |
        evaluate -p placement --down m1,m2,m3,m4,m5,m6,m7,m8,m9 --format counts | cmp - merged
    same "$(ls tmp)" ''
}

@test "with a chunk of a gzip log that fails once, the routes equal those of one process" {
    prepare
    break_chunk 1
    gzip <log >log.gz
    PATH=$PWD/faulty:$PATH ROUTES=routes.gz spread log.gz >report
    same "$(cat failures)" failed
    gzip -dc routes.gz | cmp - <(rtroute -p placement --plain log)
    rtroute -p placement log | evaluate -p placement | cmp - report
}

@test "a chunk that fails at every try leaves no report and no routes" {
    prepare
    break_chunk 100
    for routes in '' routes.gz; do
        PATH=$PWD/faulty:$PATH ROUTES=$routes TRIES=2 run --separate-stderr -1 spread log
        same "$output" ''
    done
    same "$(wc -l <failures) $(echo routes*)" '4 routes*'
}

@test "a chunk that parallel loses under TRIES=0 never gives a wrong report" {
    prepare
    break_chunk 1
    PATH=$PWD/faulty:$PATH TRIES=0 FORMAT=json run --separate-stderr spread log
    same "$(cat failures)" failed
    if ((status)); then same "$output" ''; else same "$(jq '.[0].queries' <<<"$output")" 2000; fi
}

@test "whatever parallel loses or repeats, there is no report and no routes" {
    prepare
    mkdir faulty
    for fault in 'sed 700,1400d | REAL' 'sed 700p | REAL' 'REAL | head -c -1' 'cat >/dev/null'; do
        printf '#!/bin/sh\n%s\n' "${fault/REAL/$(type -P parallel) \"\$@\"}" >faulty/parallel
        chmod +x faulty/parallel
        PATH=$PWD/faulty:$PATH fails 1 'not every chunk came back' spread log.gz
        [ ! -s .stdout ]
    done
    PATH=$PWD/faulty:$PATH ROUTES=routes.gz fails 1 'not every chunk came back' spread log.gz
    same "$(echo routes*)" 'routes*'
}

@test "the user's settings for parallel, and a last line with no line feed, change nothing" {
    prepare
    echo --tag >parallel/config
    gzip -dc log.gz | head -c -1 >log
    PARALLEL='--header 1 --dry-run' spread log | cmp - <(rtroute -p placement log | evaluate -p placement)
}

@test "routes under a quorum are checked against it" {
    prepare
    for quorum in '--quorum 2' --quorum=2; do
        read -ra options <<<"$quorum --down m1,m2,m3"
        spread log.gz "${options[@]}" >report
        rtroute -q -p placement --allow-unserved "${options[@]}" log.gz |
            evaluate -p placement "${options[@]}" | cmp - report
    done
    has "$(cat report)" 'with too few'
}

@test "a log that is cut gives no report, and an empty one a report of no queries" {
    prepare
    head -c -100 log.gz >short.gz
    run --separate-stderr -1 spread short.gz
    same "$output" ''
    : >empty
    same "$(FORMAT=json spread empty | jq '.[0].queries')" 0
}

@test "a log whose lines do not stand alone is refused" {
    prepare
    printf 'query_id,item\n1,7\n1,8\n2,7\n' >pairs
    fails 1 'pairs: cannot be routed in chunks' spread pairs
    fails 1 'pairs: cannot be routed in chunks' spread pairs --input pairs --sep ,
    fails 1 'log.gz: cannot be routed in chunks' spread log.gz --header 1
}

@test "a log split by commas is routed once --sep says so" {
    prepare
    gzip -dc log.gz | tr ' ' , >log.csv
    fails 1 'cannot be routed in chunks' spread log.csv
    spread log.csv --sep , | cmp - <(rtroute -p placement log.gz | evaluate -p placement)
}

@test "the manual's recipe for many files gives the report of one process" {
    prepare
    mv placement placement.gz
    mkdir logs
    # shellcheck disable=SC2016 # split sets FILE
    gzip -dc log.gz | split -l 700 --filter 'gzip >"$FILE.gz"' - logs/
    blocks sh docs/many-machines.md | sed -n '/^parallel/,/--merge/p' >recipe
    bash -e recipe | cmp - <(rtroute -p placement.gz log.gz | evaluate -p placement.gz)
}
