#!/usr/bin/env bats
# What the tools write into a pipe, and what becomes of it in a text filter.
# shellcheck disable=SC2016 # awk programs
load helpers

@test "gzip in a pipe shows none of its text, even a single line, unless -z 0 asks for that" {
    for count in 1 1000; do
        genqueries -n $count --plain >lines
        genqueries -n $count | cat >piped
        gzip -dc piped | cmp - lines
        run -1 grep -aFf lines piped
        genqueries -n $count -z 0 | grep -acFf lines >found
        same "$(cat found)" $count
    done
}

@test "the bytes in a pipe are the same, whether the lines came at once or one by one" {
    printf '1\tm1\n2\tm2\n' >placement
    printf '1 2\n2\n1\n' | rtroute -p placement | cat >at-once
    mkfifo queries routes answers
    rtroute -p placement queries | tee one-by-one >routes &
    # The second router sees each line only if the first one's gzip gives it up at once.
    rtroute -q -p placement --plain --input sets --sep tab --allow-unserved routes >answers &
    exec {from}<answers {to}>queries
    for query in '1 2' 2 1; do
        echo "$query" >&"$to"
        read -r -t 20 answer <&"$from"
        has "$answer" "$query"
    done
    exec {to}>&-
    wait
    cmp at-once one-by-one
}

@test "gzip that went through a text filter is refused, with the advice to give --plain" {
    place --items 1000 >placement
    genqueries --items 1000 -n 1 | cat >short
    genqueries --items 1000 -n 3000 | cat >long
    while read -r filter; do
        for stream in short long; do
            echo "checking $filter <$stream"
            LC_ALL=C sh -c "$filter" <$stream >mangled
            fails 1 'give that tool --plain' rtroute -p placement mangled
        done
    done <<'END'
tr ' ' '\n'
sed s/1/2/
sed 1d
sort
sort -ru
head -n 1
head -n 20000
tail -n 1
cut -f 2
cut -d ' ' -f 2-3
grep -a 1
awk '{ print $2 }'
awk 'NF <= 8'
awk 'NR % 2 == 0'
awk '{ print NR "\t" $0 }'
END
    genqueries --items 1000 -n 3000 -z 0 | sed 1d >mangled
    fails 1 'give that tool --plain' rtroute -p placement mangled
    run -1 grep UTF-16 .stderr
}
