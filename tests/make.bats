#!/usr/bin/env bats
# The demo, and the installing of packages, against stand-ins for dpkg and apt.
load helpers

# A Debian on which only gcc is installed, and whose apt-get just writes down what it is asked.
fake_debian() {
    mkdir fake
    for program in env grep id; do ln -s "$(command -v $program)" fake/; done
    # shellcheck disable=SC2016 # for the stand-ins to expand
    printf '#!/bin/sh\n%s\n' '[ "$4" = gcc ] && echo install ok installed' >fake/dpkg-query
    # shellcheck disable=SC2016
    printf '#!/bin/sh\n%s\n' 'echo "$*" >>asked' >fake/apt-get
    printf '#!/bin/sh\n%s\n' 'exec "$@"' >fake/sudo
    chmod +x fake/dpkg-query fake/apt-get fake/sudo
}

need() {
    PATH=$PWD/fake NO_INSTALL=${OPT_OUT:-} "$ROOT/scripts/need" "$@"
}

@test "missing packages are installed, and named, and no others" {
    fake_debian
    fails 0 'installing bats jq (NO_INSTALL=1 opts out)' need gcc bats jq
    has "$(tail -n 1 asked)" 'install -y --no-install-recommends bats jq'
}

@test "nothing is installed if nothing is missing, or under NO_INSTALL" {
    fake_debian
    same "$(need gcc 2>&1)" ''
    OPT_OUT=1 fails 0 'carrying on without: bats' need gcc bats
    [ ! -e asked ]
}

@test "another system is told what is needed" {
    mkdir fake
    fails 0 'counterparts of these Debian packages: gcc bats' need gcc bats
}

@test "plain make installs nothing" {
    commands=$(make -C "$ROOT" -n BUILD="$PWD/build" BIN="$PWD/bin")
    has "$commands" rtroute
    [[ $commands != *scripts/need* ]]
}

@test "GLPK is known to the property tests, and not to the product" {
    make -C "$ROOT" -n BUILD="$PWD/build" BIN="$PWD/bin" GLPK=yes V=1 all "$PWD/build/tests/property/solver" >commands
    same "$(grep -e '-DHAVE_GLPK.* -c ' commands | awk '{ print $NF }')" tests/property/solver.c
}

@test "the demo routes the last 60% of a user's queries, in any form" {
    genqueries --items 500 -n 100 --plain | sed 's/ /,the /g; s/^/the /; s/$/\r/' >'my log.csv'
    "$ROOT/scripts/demo" out 'my log.csv' >printed
    grep -E '^optimal +60 ' printed
    grep -E '^gcpa +60 ' printed
    same "$(zcat out/history.gz | wc -l)" 40
}
