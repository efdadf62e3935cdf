#!/usr/bin/env bats
# The checks that the other tests rely on can fail.
# shellcheck disable=SC2016 # the bodies of tests
load helpers

@test "holds takes only a comparison of numbers" {
    holds '(1.5 - -2) ^ 2 > 12 && sqrt(4) / 0.5 == 4 || 1e-3 >= .1'
    for condition in '2 < 1' 'null < 1.04' ' < 1' '1 >  - 0.15' '-nan < 1' '0 / 0 <= 1' $'0\n0 < 1' 7 ''; do
        run -1 holds "$condition"
    done
}

@test "same takes no null and no missing argument, and has no empty part" {
    run -1 same null null
    run -1 same ''
    run -1 has text ''
}

@test "a tool's failure that bash would drop fails the test, and so does any crash" {
    mkdir crashing
    printf '#!/bin/sh\nexit 139\n' >crashing/place
    chmod +x crashing/place
    for body in 'same "$(place --bad)" ""' 'cmp <(place --bad) <(place --bad)' \
        "PATH=$PWD/crashing:\$PATH; run ! place"; do
        printf 'load %q\n@test lost {\n%s\n}\n' "$ROOT/tests/helpers" "$body" >lost.bats
        BIN=$(dirname "$(type -P place)") run -1 "$ROOT/tests/run" "$PWD/lost.bats"
        has "$output" 'went unchecked: place'
    done
}

@test "a test program that runs no test, or dies after one, fails the run" {
    printf '#!/bin/sh\necho ok 1\n' >passes
    printf '#!/bin/sh\nprintf "ok 1"; exit 99\n' >dies
    chmod +x passes dies
    RUNNER='' run -0 "$ROOT/tests/run" "$PWD/passes"
    RUNNER='' run -1 "$ROOT/tests/run" "$PWD/passes" true
    RUNNER='' run -1 "$ROOT/tests/run" "$PWD/dies"
}

@test "a light run leaves out the tests with the tag test-all, and no other run does" {
    printf '@test light {\n:\n}\n' >light.bats
    printf '# bats %s=test-all\n@test heavy {\nfalse\n}\n' file_tags >heavy.bats
    LIGHT=1 run -0 "$ROOT/tests/run" "$PWD/light.bats" "$PWD/heavy.bats"
    has "$output" '1 passed, 0 failed'
    run -1 "$ROOT/tests/run" "$PWD/light.bats" "$PWD/heavy.bats"
    has "$output" '1 passed, 1 failed'
}
