#!/usr/bin/env bats
load helpers

@test "every recipe of the cookbook runs" {
    blocks sh docs/cookbook.md >page.sh
    bash -euo pipefail page.sh >printed 3>&-
    has "$(cat printed)" $'m2\tapple pear'
    has "$(cat printed)" $'m1 m3\tapple pear'
    has "$(cat printed)" '"m2":["apple","pear"]'
    has "$(cat printed)" '"proven":true,"bound":3'
    grep -E '^new +2000 +[0-9.]+ +-[0-9]' printed
    [ -s wave.txt ]
    same "$(tail -n 1 printed)" 'ask m2 for apple pear'
}

@test "the README's pipeline gives valid routes, shorter than the baseline's" {
    blocks sh README.md | grep -E '^(place|genqueries) ' >script
    same "$(wc -l <script)" 3
    bash -eo pipefail script >report
    holds "$(awk 'NR == 2 { print $2 }' report) == 30000 && $(awk 'NR == 2 { print $3 }' report) < 7"
}

@test "the README's first example gives the route that it shows" {
    blocks console README.md >shown
    sed -n '2,5p' shown >placement.txt
    same "$(sed -n '6s/^\$ //p' shown | bash | gzip -dc)" "$(sed -n 7p shown)"
}

@test "each link in the manual leads to a file" {
    cd "$ROOT"
    grep -oHE '\]\([^)#]+' README.md docs/*.md | sed 's/:](/ /' >"$BATS_TEST_TMPDIR/links"
    [ -s "$BATS_TEST_TMPDIR/links" ]
    while read -r page target; do
        [[ $target == http* ]] || ls "$(dirname "$page")/$target" >/dev/null
    done <"$BATS_TEST_TMPDIR/links"
}
