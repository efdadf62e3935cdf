#!/usr/bin/env bats
# Damage, full disks, signals and limits: each is an error that loses nothing, in all six tools.
# shellcheck disable=SC2317 # each_job calls the checks
load helpers

# What each tool is asked, in the folder that setup_file fills. The last argument of all but the
# first is the input.
JOBS=(
    'genqueries -n 20 --items 200'
    'place -m 4 queries'
    'cluster queries'
    'gcpa -p placement clusters'
    'rtroute --threads 1 -p placement queries'
    'evaluate -p placement routes'
)

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    genqueries -n 20 --items 200 >queries
    place --items 200 -m 4 >placement
    cluster queries >clusters
    gcpa -p placement clusters >plan
    rtroute -p placement queries >routes
    [ -z "${MUSL:-}" ] || return 0
    "${CC:-cc}" -shared -fPIC -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -o shim.so "$ROOT/tests/faults/shim.c"
}

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR"/* .
    mkdir out
}

# each_job CHECK [FIRST [COUNT]] calls CHECK with the words of each job.
each_job() {
    local job words
    for job in "${JOBS[@]:${2:-0}:${3:-6}}"; do
        read -r -a words <<<"$job"
        echo "checking $job"
        "$1" "${words[@]}"
    done
}

needs_plain_build() {
    [ -z "${SANITIZED:-}" ] || skip "the sanitizers allow neither a preloaded library nor a memory cap"
    [ -z "${MUSL:-}" ] || skip "the preloaded library is for glibc"
}

old_file_is_kept() {
    same "$(ls -A out) $(cat out/file)" 'file old'
}

# on_terminal COMMAND
on_terminal() {
    script -qec "$1" /dev/null </dev/null | tr -d '\r'
}

@test "a gzip stream that is cut, corrupt or followed by garbage fails every tool" {
    check() {
        local input=${!#} command=("${@:1:$#-1}")
        head -c -1 "$input" >short
        fails 1 'short: the gzip stream is cut short' "${command[@]}" short
        { head -c -8 "$input" && printf 'CRC?' && tail -c 4 "$input"; } >corrupt
        fails 1 'corrupt: the gzip stream is corrupt' "${command[@]}" corrupt
        { cat "$input" && echo more; } >long
        fails 1 'long: garbage follows the gzip stream' "${command[@]}" long
    }
    each_job check 1
}

@test "an empty input is fine, plain or gzipped, and members are one stream" {
    check() {
        "${@:1:$#-1}" </dev/null >empty
        gzip </dev/null | "${@:1:$#-1}" | cmp - <("${@:1:$#-1}" </dev/null)
    }
    each_job check 1
    cat queries <(gzip </dev/null) queries | rtroute -p placement --plain >twice
    cmp twice <(gzip -dc routes routes)
}

@test "a plan that is cut, or made for another placement, is refused" {
    gzip -dc plan | head -n -1 >short
    fails 1 'short: ' rtroute -p placement --plan short queries
    place --items 200 -m 4 --seed 2 >other
    fails 1 'another placement' rtroute -p other --plan plan queries
}

@test "a tool that fails makes the next one fail too, even before its first record" {
    check() {
        for fault in --no-such-option no-such-file; do
            run bash -c '"$@" >unfinished' - "$@" "$fault"
            holds "$status == 1 || $status == 2"
            fails 1 'cut short' cluster unfinished
        done
    }
    each_job check 0 5
    set +o pipefail
    { gzip -dc queries && echo '"'; } | rtroute -p placement | fails 1 'cut short' evaluate -p placement
}

@test "-o gives the whole file or keeps the old one" {
    check() {
        echo old >out/file
        chmod 640 out/file
        run "$@" -o out/file no-such-file
        holds "$status == 1 || $status == 2"
        old_file_is_kept
        "$@" -o out/file
        cmp out/file <("$@" | gzip -dcf)
        same "$(ls -A out) $(stat -c %a out/file)" 'file 640'
    }
    each_job check
    fails 1 'nowhere/file: No such file or directory' cluster -o nowhere/file queries
    fails 1 'out: Is a directory' cluster -o out queries
    rtroute -p placement -o queries queries
    cmp queries <(gzip -dc routes)
}

@test "-o may not be a placement, plan, history or table that is being read, under any name" {
    # refused FILE COMMAND...
    refused() {
        cp "$1" kept
        fails 2 'which is being read' "${@:2}"
        cmp "$1" kept
    }
    ln -s placement soft
    ln placement hard
    for name in placement ./placement out/../placement "$PWD/placement" soft hard; do
        refused placement rtroute -p placement queries -o "$name"
        refused placement rtroute -p "$name" queries -o placement
    done
    # shellcheck disable=SC2094 # the very slip
    for name in - /dev/stdin; do refused placement rtroute -p $name queries -o placement <placement; done
    refused plan rtroute -p placement --plan plan queries -o plan
    refused placement gcpa -p placement clusters -o placement
    cp placement other
    refused other evaluate -p placement routes -p other routes -o other
    refused placement genqueries --searches queries -p placement -o placement
    refused queries place --from placement --history queries -o queries
    refused placement place --from placement --export moves other -o placement
    refused other place --from placement --export moves other -o other
    printf 'm%d\tzone\n' 0 1 2 3 >zones
    refused zones place --items 9 -m 4 --zones zones -o zones
}

@test "-o may be a filter's own input, the placement of place --from, or a device" {
    cp placement before
    place --from placement --add m4 -o placement
    cmp placement <(place --from before --add m4 --plain)
    gcpa -p before clusters -o clusters
    cmp clusters <(gzip -dc plan)
    place --items 9 --strategy workload --history /dev/null -o /dev/null
}

@test "a signal keeps the old file and leaves no litter" {
    needs_plain_build
    mkfifo input
    echo old >out/file
    while read -r signal setting; do
        env --default-signal "$setting" LD_PRELOAD=./shim.so cluster -o out/file input &
        exec 7>input
        [ "$setting" != NO_TMPFILE=1 ] || same "$(find out -name '.minspan-*' | wc -l)" 1
        kill -s "$signal" $!
        status=0
        wait $! || status=$?
        same "$(kill -l "$status")" "$signal"
        exec 7>&-
        old_file_is_kept
    done <<'END'
TERM ANY=1
INT ANY=1
TERM NO_TMPFILE=1
INT NO_TMPFILE=1
HUP NO_TMPFILE=1
END
}

@test "-o writes through links, and into pipes and devices" {
    gzip -dc clusters >expected
    echo old >out/file
    ln -s out/file link
    ln -s out/new dangling
    for name in link dangling; do
        cluster -o $name queries
        [ -L $name ]
        cmp $name expected
    done
    mkfifo pipe
    cluster -o pipe queries &
    cmp pipe expected
    wait $!
    [ -p pipe ]
    cluster -o >(cat >substituted) queries
    wait $!
    cmp substituted expected
    { echo first && cluster -o /dev/stdout queries; } >joined
    cmp joined <(echo first && cat expected)
    ln -s loop loop
    fails 1 'ymbolic link' cluster -o loop queries # each C library words it differently
}

@test "a full disk is an error" {
    check() {
        fails 1 '/dev/full: No space left on device' "$@" -o /dev/full
        fails 1 'stdout: No space left on device' bash -c '"$@" >/dev/full' - "$@"
    }
    each_job check
    echo old >out/file
    fails 1 'out/file: File too large' bash -c 'ulimit -f 1 && genqueries -n 1000 -o out/file'
    old_file_is_kept
}

@test "a failed close, sync or rename is an error, and keeps the old file" {
    needs_plain_build
    check() {
        fails 1 'stdout: Input/output error' env LD_PRELOAD=./shim.so FAIL_CALL=close "$@"
        for call in close fsync rename; do
            fails 1 'out/file: Input/output error' \
                env LD_PRELOAD=./shim.so FAIL_CALL="$call" "$@" -o out/file
            old_file_is_kept
        done
    }
    echo old >out/file
    each_job check
}

@test "a closed pipe ends a tool quietly, even if its parent ignores that signal" {
    check() {
        run -141 bash -c 'trap "" PIPE; exec > >(:); wait $!; "$@"' - "$@"
        same "$output" ''
    }
    each_job check
}

@test "a closed standard stream does not turn a file into another" {
    printf 'query,item\n1,7\n' >pairs
    cluster -o out/file pairs 2>&-
    same "$(cat out/file)" '0\t7'
    fails 1 'stdout: Bad file descriptor' bash -c 'cluster queries >&-'
    fails 1 'stdin: Bad file descriptor' bash -c 'cluster -o out/file <&-'
}

# bats test_tags=test-all
@test "whichever allocation fails, a tool says so or gives the right result" {
    needs_plain_build
    check() {
        # The text is compared, since ISA-L now and then packs the same text in other bytes.
        "$@" -q | gzip -dcf >expected
        # In a shell of its own, since bats slows down every command.
        # shellcheck disable=SC2016
        bash -c 'for ((n = 1; ; n++)); do
            LD_PRELOAD=./shim.so FAIL_ALLOCATION=$n "$@" -q >result 2>message
            case $?:$(<message) in
            0:) gzip -dcf result >text && cmp text expected ;;
            1:*"out of memory") ;;
            *) false ;;
            esac || { echo "allocation $n: $(<message)" && exit 1; }
            rm reached 2>/dev/null || exit $((n < 3))
        done' - "$@"
    }
    each_job check
    printf 'Title\r\nquery;item\r\n1;7\r\n2;"8"\r\n1;9\r\n' | iconv -t UTF-16 >pairs
    check rtroute --threads 1 -p placement --plan plan --balance --format json pairs
}

@test "input past a limit is refused at once, in little memory" {
    needs_plain_build
    capped() {
        (ulimit -v 500000 -t 20 && "$@")
    }
    fails 1 'stdin:1: the line is longer than 64 MiB' capped cluster < <(tr '\0' a </dev/zero)
    fails 1 '/dev/zero:1: a NUL byte' capped cluster /dev/zero
    printf 'a\n%065535d\n%065536d\n' 0 0 >long
    fails 1 'long:3: a name is longer than 65535 bytes' capped cluster long
    seq 0 1000001 | paste -s -d, >wide
    fails 1 'wide:1: more than 1000000 machines' capped rtroute -p wide queries
}

@test "a query of 100,000 items is read in each form" {
    seq 100000 | paste -s -d, >commas
    seq 100000 | sed 's/^/q,/' >pairs
    same "$(place -m 1 -r 1 --plain commas | wc -l)" 100000
    same "$(cluster --plain --input pairs pairs | wc -lw | xargs)" '1 100001'
}

# Each list has 131,072 names, so a look-up that walked through them would need 10^10 steps.
@test "names that collide in common hash functions are looked up as fast as any" {
    awk 'BEGIN { for (i = 0; i < 2 ^ 17; i++) {
        name = ""
        for (bit = 0; bit < 17; bit++) name = name (int(i / 2 ^ bit) % 2 ? "Aa" : "BB")
        printf "%s\n%.0f\nsame-start-%06d-and-the-same-end\n", name, i * 2 ^ 32, i
    } }' >names
    same "$(ulimit -t 10 && place -m 1 -r 1 --plain names | wc -l)" $((3 << 17))
}

@test "numbers in flags are checked for range and trailing junk" {
    while read -r -a words; do
        fails 2 "not '${words[-1]}'" "${words[@]}"
    done <<'END'
genqueries -n 5x
genqueries -n -1
genqueries --seed 18446744073709551616
genqueries -z 10
place --items 9 -m 0
cluster --theta1 nan
cluster --theta2 0.5.
cluster --header 1.5
gcpa --seed 0x10
rtroute --threads 0
rtroute --max-load inf
evaluate --header two
END
}

@test "control characters never reach a terminal raw" {
    printf 'a\x1b[2J\xc2\x9b\x7fé\n' >odd
    same "$(on_terminal 'cluster odd')" '0\ta\\x1b[2J\\x9b\\x7fé'
    same "$(cluster --plain odd)" '0\ta\x1b[2J\xc2\x9b\x7fé'
    fails 3 "item 'a\\x1b[2J\\x9b\\x7fé'" rtroute -p placement odd
    fails 1 'no\x1b\x9b\x0a: No such file' cluster $'no\x1b\x9b\n'
    on_terminal 'rtroute -q --allow-unserved -p placement --format json odd' >json
    jq -r '.unserved[0]' json | cmp - odd
}

@test "as a co-process, rtroute answers each line while the next is still unfinished" {
    printf '1\tm1\n2\tm2\n3\tm3\n' >small
    coproc ROUTER { rtroute -p small --plain; }
    local to=${ROUTER[1]} from=${ROUTER[0]} router=$ROUTER_PID answer
    while IFS='~' read -r sent expected; do
        printf %b "$sent" >&"$to"
        IFS= read -r -t 20 answer <&"$from"
        same "$answer" "$expected"
    done <<'END'
3 2\n~m2 m3\t3 2
# a comment\n1\r~m1\t1
\n2\n3 ~m2\t2
1\n~m1 m3\t3 1
END
    exec {to}>&-
    wait "$router"
}

@test "the routes of a file are not held back while the next input is silent" {
    mkfifo input output
    rtroute -p placement --plain queries input >output &
    timeout 20 head -n 20 output >early || true
    : >input
    cmp early <(gzip -dc routes)
    wait $!
}
