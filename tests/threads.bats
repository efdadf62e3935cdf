#!/usr/bin/env bats
load helpers

# Long enough for a dozen blocks.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    place --items 5000 -o few
    place --items 5000 -m 90 -o many
    place --items 5000 -m 11 -o tiny
    genqueries --items 5000 -n 30000 -o q
    for placement in few many; do
        head -n 1000 q | cluster | gcpa -p $placement -o $placement.plan
    done
}

# agree RTROUTE_ARGUMENT...: the same gzip bytes from a file on one thread as from a pipe on four.
agree() {
    cd "$BATS_FILE_TMPDIR" || return
    cmp <(rtroute -q --threads 1 "$@" q) <(dd if=q bs=30011 status=none | rtroute -q --threads 4 "$@")
    [ "$(rtroute -q --threads 3 --plain "$@" q | wc -l)" = 30000 ]
}

@test "the routes are the same for any number of threads" {
    agree -p few
    agree -p many --format json
    agree -p tiny --prefer m1,m2,m3 --quorum 2 --max-items 5 --format json
}

@test "so are they under --balance and --max-load" {
    agree -p few --balance
    agree -p few --max-load 1.001
    agree -p many --max-load 1.001 -a greedy
}

@test "so are they with a plan, whether or not it learns" {
    agree -p few --plan few.plan --max-load 1.01
    agree -p few --plan few.plan --no-learn --assign full
    agree -p many --plan many.plan
}

@test "every kernel that this CPU runs gives the same bytes" {
    cd "$BATS_FILE_TMPDIR"
    for isa in avx2 avx512 neon; do
        run rtroute -p few --isa $isa -o /dev/null /dev/null
        if [ "$status" != 0 ]; then
            has "$output" 'no kernel'
            continue
        fi
        for placement in few many; do
            for algorithm in optimal greedy gcpa; do
                cmp <(rtroute -q -p $placement --plan $placement.plan -a $algorithm --isa scalar q) \
                    <(rtroute -q -p $placement --plan $placement.plan -a $algorithm --isa $isa q)
            done
        done
        cmp <(rtroute -p tiny --isa scalar q) <(rtroute -p tiny --isa $isa q)
    done
}

@test "of two bad lines, the first is reported, after the routes before it" {
    sed -e '12000s/^/"/' -e '14000s/^/"/' "$BATS_FILE_TMPDIR/q" >bad
    fails 1 'bad:12000: ' rtroute -p "$BATS_FILE_TMPDIR/few" --threads 4 --plain bad
    same "$(wc -l <.stdout)" 11999
}
