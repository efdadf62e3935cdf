#!/usr/bin/env bats
load helpers

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    make -s -j "$(getconf _NPROCESSORS_ONLN)" -C "$ROOT" install CFLAGS=-O0 BUILD="$PWD/build" \
        BIN="$PWD/build/bin" PREFIX="$PWD/usr" DESTDIR=
    export LIB=$PWD/usr/lib PKG_CONFIG_PATH=$PWD/usr/lib/pkgconfig
}

# compile COMPILER PKG_CONFIG_OPTIONS ARGUMENT... makes ./program.
compile() {
    local flags
    # shellcheck disable=SC2086 # several options
    read -ra flags < <(pkg-config --cflags --libs $2)
    "$1" -Wall -Wextra -Werror -o program "${@:3}" "${flags[@]}"
}

# symbols NM_OPTION... FILE
symbols() {
    nm "$@" | awk 'NF > 1 { sub(/@.*/, "", $NF); print $NF }' | LC_ALL=C sort
}

@test "each library exports the functions of the header, and nothing else" {
    declared=$(grep -o 'minspan_[a-z_]*(' "$ROOT/common/minspan.h" | tr -d '(' | LC_ALL=C sort -u)
    has "$declared" minspan_route
    same "$(symbols -g --defined-only "$LIB/libminspan.a")" "$declared"
    same "$(symbols -D --defined-only "$LIB/libminspan.so")" "$declared"
}

@test "the library calls nothing that prints or exits, and has no variables" {
    symbols -u "$LIB/libminspan.a" >called
    grep -qx free called
    run -1 grep -Ex '_?exit|abort|__assert_fail|stdout|stderr|(__)?v?f?printf(_chk)?|f?puts|perror' called
    same "$(size -A "$LIB/libminspan.a" | awk '$1 ~ /^\.t?(data|bss)$/ { n += $2 } END { print n }')" 0
}

# bats test_tags=test-all
@test "the manual's program prints what the manual says, as C and as C++, shared and static" {
    blocks c docs/library.md | tee program.c >program.cc
    for build in 'cc -std=c99 program.c' 'c++ -std=c++11 program.cc'; do
        read -r compiler standard source <<<"$build"
        compile "$compiler" minspan -pedantic "$standard" "$source"
        has "$(readelf -d program)" '[libminspan.so.1]'
        same "$(LD_LIBRARY_PATH=$LIB ./program)" "$(blocks text docs/library.md)"

        # Debian ships no static ISA-L, so only minspan itself is linked statically.
        read -ra flags < <(pkg-config --cflags --libs --static minspan | sed 's/-lminspan/-l:libminspan.a/')
        "$compiler" -o program "$standard" "$source" "${flags[@]}"
        same "$(./program)" "$(blocks text docs/library.md)"
    done
}

@test "a program may use the library's internal names for itself" {
    { blocks c docs/library.md && echo 'int router_new, names_add, buffer_free, error_set;'; } >program.c
    compile cc '--static minspan' program.c "$LIB/libminspan.a"
    same "$(LD_LIBRARY_PATH=$LIB ./program)" "$(blocks text docs/library.md)"
}

@test "pkg-config gives the version of the tools" {
    has "$(rtroute --version)" "(minspan) $(pkg-config --modversion minspan)"$'\n'
}

# bats test_tags=test-all
@test "the multi-get client gets every value in fewer requests, also with a server stopped" {
    compile cc 'minspan libmemcached' "$ROOT/examples/multiget.c"
    # The script finds this memcached first, which records the servers that it starts.
    mkdir spy
    printf '#!/bin/sh\necho $$ >>%q\nexec %q "$@"\n' "$PWD/servers" "$(command -v memcached)" >spy/memcached
    chmod +x spy/memcached
    PATH=$PWD/spy:$PATH LD_LIBRARY_PATH=$LIB "$ROOT/examples/multiget.sh" ./program 2000 300 >report

    genqueries -n 300 --items 2000 --plain >queries
    values=$(wc -w <queries)
    same "$(awk 'NR > 1 && NF == 7 { print $1, $2, $3, $4 }' report)" \
        "any-replica 0 300 $values\noptimal 0 300 $values\nany-replica 1 300 $values\noptimal 1 300 $values\nnear 1 300 $values"
    spans=$(place --items 2000 -m 12 | rtroute -p - --plain queries | cut -f 1 | wc -w)
    same "$(awk '$1 == "optimal" && !$2 { print $5 }' report)" "$spans"
    holds "$(awk 'NR == 2 { print $5 }' report) > 1.3 * $spans"

    # The client's zone has m0, m3, m6 and m9. Only keys with no replica there are remote.
    remote=$(place --items 2000 -m 12 --plain | awk 'NR == FNR { far[$1] = !/m[0369]( |$)/; next }
        { for (i = 1; i <= NF; i++) n += far[$i] } END { print n }' - queries)
    shares=$(awk '/left the client/ { print $1 + 0 }' report)
    holds "$(tail -n 1 <<<"$shares") == $(awk "BEGIN { printf \"%.1f\", 100 * $remote / $values }")"
    holds "$(head -n 1 <<<"$shares") > 60"

    same "$(wc -l <servers)" 12
    while read -r server; do run ! kill -0 "$server"; done <servers
}
