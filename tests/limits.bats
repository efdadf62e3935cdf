#!/usr/bin/env bats
# place under a cluster's own rules: capacities, limits, -r with --from, and even zones.
load helpers

# held PLACEMENT ITEM_PATTERN prints each machine, and how many of the matching items it holds.
held() {
    grep -E "^$2" "$1" | cut -f2 | tr ' ' '\n' | sort | uniq -c | awk '{ print $2, $1 }'
}

# zone_counts PLACEMENT prints the distinct splits of an item between even and odd machines.
zone_counts() {
    cut -f2 "$1" | tr -d m |
        awk '{ odd = 0; for (i = 1; i <= NF; i++) odd += $i % 2; print NF - odd, odd }' | sort -u
}

two_zones() {
    seq 0 $(($1 - 1)) | awk '{ print "m" $1 "\tz" $1 % 2 }' >zones
}

shards() {
    for index in "$@"; do seq -f "$index/%g" 0 5; done | place --plain -m 6 -r 2 >old
}

@test "a machine's share of the data follows its capacity" {
    place --items 600 -m 4 -r 1 -o old
    printf 'm0\t1\nm1\t1\nm2\t1.5\nm3\t2.5\nbig\t6\n' >capacities
    fails 0 "capacities:5: the placement has no machine 'big'; if it is new, give --add" \
        place --from old --capacities capacities --imbalance 0 -o new
    same "$(held new .)" 'm0 100\nm1 100\nm2 150\nm3 250'
    place --from old --capacities capacities --imbalance 0 --add big -o new
    same "$(held new .)" 'big 300\nm0 50\nm1 50\nm2 75\nm3 125'
    sed -i 's/^m1.*/m1\t0/' capacities
    fails 1 "'m1' has a capacity of 0" place --from old --capacities capacities
}

@test "caps, bans and pins are mended first, and hold through the search" {
    shards logs-24 logs-25 orders audit
    printf '# rules\nlogs-2[34]*\tm0 m1\t0\norders/*\t*\t2\naudit/0 audit/1\t*\tkeep\n' >limits
    for _ in 1 2 3; do cut -d/ -f1 old | uniq | sed 's|.*|&/0 &/1 &/2 &/3|'; done >history
    for history in /dev/null history; do
        place --from old --limits limits --history $history --imbalance 0.3 -o new
        same "$(held new logs-24 | grep -c '^m[01]' || :)" 0
        same "$(held new orders | cut -d' ' -f2 | sort -u)" 2
        same "$(grep '^audit/[01]' new)" "$(grep '^audit/[01]' old)"
    done
}

@test "patterns match as the shell's do" {
    printf '%s\tm0\n' a ab abc 'a*' 'a]' b/1 b/12 xb/1 '[' >old
    while read -r pattern; do
        printf '%s\tm0\t0\nabc\tm1\t1\n' "$pattern" >limits
        place --from old --add m1 --limits limits --capacities \
            <(printf 'm0\t100\nm1\t1\n') --imbalance 200 -o new
        # shellcheck disable=SC2053 # the shell's own matching is the judge
        same "$(grep 'm1$' new | cut -f1 | tr -d '"')" \
            "$(cut -f1 old | while read -r item; do [[ $item != $pattern ]] || echo "$item"; done)"
    done <<'PATTERNS'
a
a?
*b*
*/1
b/1*
a\*
a[]b]
[!a]*[0-9]
*
[
PATTERNS
}

@test "a cap is mended with the smallest item" {
    printf 'a/0\tm0\na/1\tm0\nb\tm1\n' >old
    printf 'a/0\t50\na/1\t1\nb\t49\n' >sizes
    printf 'a/*\t*\t1\n' >limits
    same "$(place --plain --from old --sizes sizes --limits limits --imbalance 2 --max-moves 0.01)" \
        'a/0\tm0\na/1\tm1\nb\tm1'
}

@test "a limit that is malformed or cannot be met is refused with its line, and nothing is written" {
    shards a b
    while IFS='|' read -r line options message; do
        printf 'b/*\t*\t6\n%b\n' "$line" >limits
        # shellcheck disable=SC2086
        fails 1 "limits:2: $message" place --from old --limits limits $options -o out
    done <<'LINES'
a/*\t*||expected ITEMS, MACHINES and MAX
a/*,*,1||',' outside quotes: quote the name; expected ITEMS, MACHINES and MAX, with tabs
a/*\t*\t-1||'-1' is no limit
c/*\t*\t1||this line matches no item
a/*\tn*\t1||this line matches no machine
a/*\t*\t1||found no way to bring
a/0\tm[1-5]\t0||the limits leave no way to give 'a/0' exactly 2 replicas
*\tm0\tkeep|--drain m0|this line keeps
a/0\t*\tkeep|-r 1|the limits leave no way to give 'a/0' exactly 1
a/0\t*\tkeep|-r 1 --spare 0.01 --history /dev/null|this line keeps more replicas of 'a/0'
LINES
    [ ! -e out ]
}

@test "the values that a refusal suggests work together" {
    seq 0 99 | awk '{ print $1 "\tm" $1 % 4 }' >old
    printf '*\tm0 m1\t0\n' >limits
    fails 1 '--imbalance 0.97 with --max-moves 0.5 would do' \
        place --from old --limits limits --max-moves 0.1
    place --from old --limits limits --imbalance 0.97 --max-moves 0.5 -o new
}

@test "-r with --from adds and drops replicas, and copies no more than it must" {
    printf 'a\tm0\nb\tm1 m2\nc\tm0 m1 m2\n' >old
    place --from old -r 2 -o new
    same "$(cut -f2 new | awk '{ print NF }' | sort -u)" 2
    same "$(place --plain --from old --export moves new | awk -F'\t' '$3' | cut -f1)" a
    fails 1 '4 replicas need as many machines, not 3' place --from old -r 4
}

@test "with more replicas than zones, every strategy keeps them even" {
    two_zones 10
    for strategy in random ring 'workload --history /dev/null'; do
        # shellcheck disable=SC2086
        place --items 200 -m 10 -r 6 --strategy $strategy --zones zones -o old
        same "$(zone_counts old)" '3 3'
    done
    place --from old --zones zones --drain m0 --imbalance 0.3 -o new
    same "$(zone_counts new)" '3 3'
}

@test "where the other limits leave no even way, place says so and goes on" {
    two_zones 8
    place --items 80 -m 8 -r 4 --zones zones -o old
    fails 0 'are uneven' place --from old --zones zones --drain m0 -o new
    # The three machines left in the zone hold 48 each, so just 16 items lose a replica there.
    same "$(cut -f2 new | grep -cv '[246].*[246]')" 16
}

@test "a name from a flag is checked as one from a file" {
    printf 'a\tm0\n' >old
    fails 2 'line break' place --from old --add $'one\ntwo' -o out
    fails 2 'not UTF-8' place --from old --add $'caf\xe9' -o out
    fails 2 'longer than 65535' place --from old --add "$(printf %065536d 0)" -o out
    [ ! -e out ]
}
