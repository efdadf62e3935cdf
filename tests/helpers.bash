# What the bats files share. Each test starts in an empty folder, with the tools on its PATH.
bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/.." && pwd)
SHARED=${SHARED:-$ROOT/../shared/data}
PATH=${BIN:-$ROOT/bin}:$PATH

LOST_FAILURES=$BATS_RUN_TMPDIR/lost-failures
set -o pipefail

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
    [ -e "$LOST_FAILURES" ] || return 0
    cat "$LOST_FAILURES"
    rm "$LOST_FAILURES"
    return 1
}

# Bash drops the status of $(...) and <(...), and `run !` takes a crash for a refusal. So the tools
# are called through this, and teardown fails a test in which one crashed, or failed in a subshell
# outside `run` and `fails`. `command TOOL` and `set +o pipefail` opt out of the second.
watched() {
    local status=0
    command "$@" || status=$?
    case $status in
    0 | 3 | 141) return $status ;; # 141 is a reader, such as head, that has had enough
    1 | 2) [[ $BASHPID != "$$" && -o pipefail && ! " ${FUNCNAME[*]} " =~ \ (run|fails)\  ]] || return $status ;;
    esac
    echo "exit status $status went unchecked: $*" >>"$LOST_FAILURES"
    return $status
}

genqueries() { watched genqueries "$@"; }
place() { watched place "$@"; }
cluster() { watched cluster "$@"; }
gcpa() { watched gcpa "$@"; }
rtroute() { watched rtroute "$@"; }
evaluate() { watched evaluate "$@"; }

# needs_shared_data [FOLDER]
needs_shared_data() {
    [ -d "$SHARED/${1:-}" ] || skip "the public data is not in $SHARED/${1:-}"
}

# blocks LANGUAGE PAGE prints the page's fenced blocks of that language, and fails if it has none.
blocks() {
    awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next }
        inside { print; found = 1 } END { exit !found }' "$ROOT/$2"
}

# same ACTUAL EXPECTED; EXPECTED may hold \t and \n. It may not be jq's null, which any missing key is.
same() {
    local expected
    printf -v expected %b "$2"
    [[ $# == 2 && $1 == "$expected" && $1 != null ]] || {
        printf 'expected:\n%s\ngot:\n%s\n' "$expected" "$1"
        return 1
    }
}

# has TEXT PART; PART may not be empty.
has() {
    [[ $# == 2 && $2 && $1 == *"$2"* ]] || {
        printf 'expected to find:\n%s\nin:\n%s\n' "$2" "$1"
        return 1
    }
}

# holds COMPARISON, in awk's arithmetic. It must be all numbers and operators, since awk would take
# null or nan for 0, join two values into one, and read the gap in "1 > $none - 2" as a sign.
holds() {
    local number='-?[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?' operator='[-+*/%^<>]|[<>=!]=|&&|\|\|'
    local term="([[:space:](]|(int|sqrt|log)\()*${number}[[:space:])]*" by_zero='/ *[0.]+([^0-9.]|$)'
    [[ $# == 1 && $1 =~ ^$term(($operator)$term)+$ && $1 == *[\<\>=]* && ! $1 =~ $by_zero ]] || {
        echo "not a comparison of numbers: $*"
        return 1
    }
    awk "BEGIN { exit !(${1//$'\n'/ }) }" || {
        echo "does not hold: $1"
        return 1
    }
}

# fails STATUS MESSAGE COMMAND...; MESSAGE is a part of what it says on standard error.
fails() {
    local expected=$1 message=$2 actual=0
    shift 2
    "$@" >"$BATS_TEST_TMPDIR/.stdout" 2>"$BATS_TEST_TMPDIR/.stderr" || actual=$?
    same "$actual" "$expected" || { cat "$BATS_TEST_TMPDIR/.stderr" && return 1; }
    [ -z "$message" ] || has "$(cat "$BATS_TEST_TMPDIR/.stderr")" "$message"
}
