#!/usr/bin/env bats
# bats file_tags=test-all
load helpers

# make_in FOLDER ARGUMENT...
make_in() {
    make -s -j "$(getconf _NPROCESSORS_ONLN)" -C "$1" CFLAGS=-O0 "${@:2}"
}

# Two builds serve every test: one of a tarball and one of a clone. Each is installed and deleted,
# and a copy of the first stays in built/. The tree under test need not be a git checkout.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
    unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE BIN PREFIX DESTDIR
    mkdir source unpacked
    tar -C "$ROOT" -c --exclude ./.git --exclude ./build --exclude ./bin --exclude ./results \
        --exclude './minspan-*.tar.gz' . | tar -C source -x
    make_in source dist
    mv source/minspan-*.tar.gz tarball.tar.gz
    tar -C unpacked -xf tarball.tar.gz
    make_in unpacked/minspan-* install PREFIX="$PWD/from-tarball"
    cp -a unpacked/minspan-* built

    git init -q source
    git -C source add -A
    git -C source -c user.name=test -c user.email=test@example.org commit -qm sources
    git clone -q "file://$PWD/source" clone
    make_in clone install PREFIX="$PWD/from-clone" CFLAGS='-O0 -flto'
    touch clone/untracked
    make_in clone dist
    mv clone/minspan-*.tar.gz of-clone.tar.gz
    rm -rf source unpacked clone
}

built() {
    make_in "$BATS_FILE_TMPDIR/built" "$@"
}

files_in() {
    (cd "$1" && find . ! -type d | cut -c3- | LC_ALL=C sort)
}

# main_job PREFIX [PROGRAM_PREFIX] runs it with no other tools on the PATH.
main_job() {
    PATH=$1/bin "$BASH" -eo pipefail -c "
        ${2}place --items 100000 --machines 50 --replicas 3 >placement.gz
        ${2}genqueries -n 2000 | ${2}cluster | ${2}gcpa -p placement.gz >plan.gz
        ${2}genqueries -n 3000 --skip 2000 | ${2}rtroute -p placement.gz --plan plan.gz --timing |
            ${2}evaluate -p placement.gz --format json" >report
    jq -e '.[0] | .name == "gcpa" and .queries == 3000 and .invalid == 0 and .mean_span < 8' report
}

@test "tools installed from the tarball run the main job after the sources are deleted" {
    main_job "$BATS_FILE_TMPDIR/from-tarball"
}

@test "tools installed from a clone run the main job after the sources are deleted" {
    main_job "$BATS_FILE_TMPDIR/from-clone"
}

@test "with -flto too, the static library exports only its own names" {
    nm -g --defined-only "$BATS_FILE_TMPDIR/from-clone/lib/libminspan.a" | awk 'NF == 3 { print $3 }' >names
    grep -qx minspan_route names
    run -1 grep -v ^minspan_ names
}

@test "a tarball holds the sources and nothing else, from a checkout or from a built tarball" {
    tar -tf "$BATS_FILE_TMPDIR/of-clone.tar.gz" >listed
    grep -q '^minspan-[0-9.]*/Makefile$' listed
    run -1 grep -E '^[^/]*/(\.git/|build/|bin/|untracked)' listed
    built dist
    built dist
    cmp "$BATS_FILE_TMPDIR"/built/minspan-*.tar.gz "$BATS_FILE_TMPDIR/tarball.tar.gz"
}

@test "DESTDIR stages every file, readable by all, and is written into none" {
    (umask 077 && built install DESTDIR="$PWD/stage" PREFIX=/opt/minspan LIBDIR=/opt/minspan/lib64)
    version=$(rtroute --version | awk 'NR == 1 { print $3 }')
    same "$(files_in stage/opt/minspan)" "$(printf '%s\n' include/minspan.h lib64/pkgconfig/minspan.pc \
        lib64/libminspan.{a,so,so.1,so."$version"} share/man/man5/minspan-formats.5 share/minspan/manifest \
        {bin,share/bash-completion/completions}/{genqueries,place,cluster,gcpa,rtroute,evaluate} \
        share/man/man1/{genqueries,place,cluster,gcpa,rtroute,evaluate}.1 | LC_ALL=C sort)"
    same "$(find stage ! -perm -o+r)" ''
    grep -qx libdir=/opt/minspan/lib64 stage/opt/minspan/lib64/pkgconfig/minspan.pc
    run -1 grep -rF "$PWD/stage" stage
}

@test "GNU's names for the folders work, and win over the environment" {
    PREFIX=/elsewhere built install DESTDIR="$PWD/stage" prefix=/p exec_prefix=/e datarootdir=/d
    ls stage/{p/include/minspan.h,e/bin/place,e/lib/libminspan.a,d/man/man1/place.1,d/minspan/manifest}
    grep -qx prefix=/p stage/e/lib/pkgconfig/minspan.pc
    built uninstall DESTDIR="$PWD/stage" prefix=/p exec_prefix=/e datarootdir=/d
    same "$(files_in stage)" ''

    # shellcheck disable=SC2016 # for make to expand
    built install DESTDIR="$PWD/stage" prefix=/p bindir=/b libdir='$(prefix)/lib64' includedir=/i \
        datadir=/d mandir=/m
    ls stage/{b/place,p/lib64/libminspan.a,i/minspan.h,d/minspan/manifest,m/man1/place.1}
}

@test "without objcopy, the tools are built and installed, and the library is said to be missing" {
    fails 0 'without the library' built install prefix="$PWD/usr" OBJCOPY=no-such-program
    main_job "$PWD/usr"
    same "$(ls usr)" 'bin\nshare'
}

@test "install can be repeated, and uninstall leaves no file, in a folder with a space and a quote" {
    built install PREFIX="$PWD/it's here"
    built install PREFIX="$PWD/it's here"
    "it's here/bin/place" --version
    built uninstall PREFIX="$PWD/it's here"
    same "$(files_in "it's here")" ''
}

@test "install replaces the files of another build of minspan" {
    from=$BATS_FILE_TMPDIR/from-clone
    mkdir -p "stage$BATS_FILE_TMPDIR"
    cp -a "$from" "stage$from"
    run -1 cmp -s "stage$from/bin/rtroute" "$BATS_FILE_TMPDIR/built/bin/rtroute"
    built install DESTDIR="$PWD/stage" PREFIX="$from"
    cmp "stage$from/bin/rtroute" "$BATS_FILE_TMPDIR/built/bin/rtroute"
}

@test "another package's cluster is neither overwritten nor removed" {
    mkdir -p usr/bin
    echo graphviz >usr/bin/cluster
    fails 2 'PROGRAM_PREFIX' built install PREFIX="$PWD/usr"
    same "$(files_in usr)" bin/cluster
    built uninstall PREFIX="$PWD/usr"
    built install PREFIX="$PWD/usr" PROGRAM_PREFIX=ms-
    built uninstall PREFIX="$PWD/usr" PROGRAM_PREFIX=ms-
    same "$(files_in usr) $(cat usr/bin/cluster)" 'bin/cluster graphviz'
}

@test "a file that another package took over after the install is kept too" {
    built install PREFIX="$PWD/usr"
    echo graphviz >usr/bin/cluster
    fails 2 'usr/bin/cluster' built install PREFIX="$PWD/usr"
    fails 0 "kept $PWD/usr/bin/cluster" built uninstall PREFIX="$PWD/usr"
    same "$(files_in usr) $(cat usr/bin/cluster)" 'bin/cluster graphviz'
}

@test "PROGRAM_PREFIX renames the tools, their man pages, the references in those, and completion" {
    built install PREFIX="$PWD/usr" PROGRAM_PREFIX=ms-
    main_job "$PWD/usr" ms-
    cp usr/share/man/man?/* .
    grep -qx '.Dt MS-CLUSTER 1' ms-cluster.1
    grep -qx '.Nm ms-cluster' ms-cluster.1
    grep -q '^.Xr ms-rtroute 1' ms-evaluate.1
    grep -qE '^(\.Dl )?ms-rtroute -p' ms-rtroute.1
    run -1 grep -E '(Xr|Nm|Dl|\|) (genqueries|place|cluster|gcpa|rtroute|evaluate)\b' ./*.[15]
    mandoc -Tlint -W warning ./*.[15]
    has "$(bash -c '. usr/share/bash-completion/completions/ms-cluster; complete -p')" '_minspan ms-cluster'
}
