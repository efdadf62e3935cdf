# shellcheck disable=SC2016 # awk programs and commands for make
load helpers

# The tests share one quick run, which each changes through its variables.
RESULTS=$BATS_FILE_TMPDIR/results
RUN=$RESULTS/paper-quick
PROBES=$ROOT/${BUILD:-build}/experiments/paper/probes

paper() {
    MAKEFLAGS='' make -C "$ROOT" QUICK=1 NO_INSTALL=1 RESULTS="$RESULTS" "$@"
}

# mean ROUTER
mean() {
    awk -F'\t' -v router="$1" '$1 == router { print $3 }' "$RUN/spans.tsv"
}

# changed_by COMMAND... lists the files of the run that it writes.
changed_by() {
    find "$RESULTS" -type f -not -name '*.sha256' -printf '%P %T@\n' | sort >before
    "$@" >log 2>&1 || { cat log && return 1; }
    find "$RESULTS" -type f -not -name '*.sha256' -printf '%P %T@\n' | sort | comm -13 before - | cut -d' ' -f1
}

needs_search_packages() {
    /usr/bin/python3 -c 'import sklearn, xapian; open("/usr/share/dictd/gcide.index")' ||
        skip "the packages of make paper are not installed"
}

# cell TABLE KEY ROUTER COLUMN, in the table of a sweep
cell() {
    awk -F'\t' -v key="$2" -v router="$3" -v column="$4" \
        '$1 == key && $2 == router { print $column }' "$RUN/$1.tsv"
}

@test "make -n works on a fresh tree, and makes nothing" {
    run -0 paper -n paper paper-spans BUILD="$PWD/build" BIN="$PWD/bin" RESULTS="$PWD/results"
    has "$output" 'experiments.paper'
    same "$(find . -mindepth 1 -not -name '.*')" ''
}

@test "a wrong experiment, variable or Python is named" {
    fails 2 "invalid choice: 'spams'" paper paper-spams
    fails 2 "PAPER_SEEDS: '1 two' should be in whole numbers" paper paper-spans PAPER_SEEDS='1 two'
    fails 2 'TOPICS: nowhere is not a file' paper paper-search TOPICS=nowhere
    fails 2 'has no matplotlib' paper paper-spans PYTHON='/usr/bin/python3 -S'
    fails 2 'this run is not for them' paper paper-docs
}

@test "a router of a dozen lines of awk joins the comparison, and only changes are redone" {
    cp "$ROOT/experiments/paper/example-router.awk" router.awk
    router="awk -f $PWD/router.awk"
    paper paper-spans ROUTER="$router"
    counted=$(awk -F'\t' '{ spans += split($1, machines, " ") } END { print spans / NR }' \
        "$RUN"/synthetic/*/yours.routes)
    holds "($(mean yours) - $counted) ^ 2 < 1e-8 && $(mean yours) > $(mean optimal)"
    grep -q 'your ROUTER' "$RUN/spans.svg"

    run -0 changed_by paper paper-spans ROUTER="$router"
    same "$output" ''

    echo '# edited' >>router.awk
    run -0 changed_by paper paper-spans ROUTER="$router"
    same "$(grep -o '1/.*routes' <<<"$output")" 1/yours.routes

    paper paper-spans
    same "$(mean yours)" ''
    holds "$(mean optimal) > 1"
}

@test "a router that misses an item, gives one up or drops a query stops the run" {
    run -2 paper paper-spans ROUTER='awk '\''NR > FNR { print "m1\t" $$0 }'\'
    has "$output" "is on none of the route's machines"
    run -2 paper paper-spans ROUTER='awk '\''NR > FNR { print "\t\t" $$0 }'\'
    has "$output" 'yours.routes:1: an item is unserved'
    run -2 paper paper-spans ROUTER='first() { rtroute --plain -p "$$@" | head -n 9; }; first'
    has "$output" 'yours.routes ends before'
}

@test "a step that failed is done again, though nothing that it names has changed" {
    router="once() { test -e '$PWD/'ready && rtroute -p \"\$\$@\"; }; once"
    run -2 paper paper-spans ROUTER="$router"
    touch ready
    paper paper-spans ROUTER="$router"
    same "$(mean yours)" "$(mean optimal)"
}

@test "the generator, the placer and the clusterer can be swapped" {
    # Five items that share no machine need five, and a clusterer that knows one cluster forms one.
    paper paper-spans paper-formed GENERATOR='five() { yes "a b c d e" | head -n "$$2"; }; five' \
        PLACER='test -s "$$HISTORY" && printf "%s\tm%s\n" a 1 b 2 c 3 d 4 e 5; :' \
        CLUSTERER='sed "s/^/only\t/"'
    same "$(tail -n +2 "$RUN/spans.tsv" | cut -f3 | sort -u)" 5
    same "$(tail -n 1 "$RUN/formed.tsv")" '5000\t1\t1'
    same "$(zcat -f "$RUN/np-0.999.clusters" | sort -u)" 'only\ta b c d e'
}

@test "both propositions agree with the entropy of the clustering code" {
    paper paper-entropy
    for table in "$RUN"/entropy-[12].tsv; do
        awk 'NR > 1 && (NF < 6 || $5 !~ /[0-9]/ || ($5 - $6) ^ 2 > 1e-14) { bad++ }
            END { exit bad || NR < 400 }' "$table"
    done
    # A second query that lacks the item of the first leaves 2 x 1 bit: (100 + 2) / 101 - 1.
    holds "($(awk '$2 == 1 && $3 == 1 && $4 == 1 { print $6 }' "$RUN/entropy-1.tsv") - 1 / 101) ^ 2 < 1e-14"
}

@test "with a machine for each item, pairs of queries cost what can be counted" {
    paper paper-entropy
    printf '%s\tm%s\n' a 1 b 2 c 3 d 4 >placement
    run -0 "$PROBES/pairs" -p placement --shared 50 <<<'a b c d'
    same "${lines[*]:1}" '50\tjust Q2\t4\t2\t0\t0 50\tgreedy\t4\t0\t0\t2 50\tBetterGreedy\t4\t0\t0\t2'
}

@test "a cluster's average probability weighs each item by its queries" {
    # "a b" is in both queries, and c and d in one each: (1 + 1 + 1/2 + 1/2) / 4.
    printf '0\t"a b" c\n1\tc\n0\t"a b" d\n' >clusters
    paper paper-quality CLUSTERER="cat $PWD/clusters"
    same "$(cat "$RUN/cluster-means.tsv")" 'size\tprobability\n2\t0.75\n1\t1'
}

@test "searches are drawn by Zipf's law, and a longer log extends a shorter one" {
    draw() { printf '%s\n' a b c | /usr/bin/python3 "$ROOT/experiments/paper/search/draw.py" "$@"; }
    # With the exponent 1, three searches have 6, 3 and 2 elevenths of the log.
    draw 1 110000 1 >log
    read -r first second third <<<"$(sort log | uniq -c | sort -rn | awk '{ printf "%s ", $1 }')"
    holds "($first - 60000) ^ 2 + ($second - 30000) ^ 2 + ($third - 20000) ^ 2 < 600 ^ 2"
    same "$(draw 1 50 1)" "$(head -n 50 log)"
    draw 1 50 2 >other
    same "$(wc -l <other)" 50
    run -1 cmp -s other <(head -n 50 log)
    fails 1 "ZIPF: 'steep' should be a number" draw steep 1 1
}

@test "the sweeps change the placement, and take the user's stages only when told to" {
    sizes=(REPLICA_COUNTS='1 50' MACHINE_COUNTS='3 100')
    paper paper-machines paper-replicas "${sizes[@]}" ROUTER=false PLACER=false
    # Where every machine has everything, one will do. One replica leaves no choice.
    same "$(cell machines 3 optimal 3) $(cell replicas 50 optimal 3)" '1 1'
    same "$(cell replicas 1 optimal 3)" "$(cell replicas 1 baseline 3)"
    holds "$(cell machines 100 optimal 3) > 5 && $(cell machines 100 optimal 4) > 0"

    paper paper-machines "${sizes[@]}" SWEEP_YOURS=1 ROUTER='rtroute -p' PLACER='place -r 1'
    holds "$(cell machines 3 yours 3) > 2.5"
}

@test "the report opens with what was measured, says that it is quick, and keeps names as text" {
    needs_search_packages
    printf '7\tbeer hall\n8\tcaf\xe9 au lait\nriver horse\nsea water\nsalt\nzzzzzz\n' >'<b>topics'
    variables=(TOPICS="$PWD/<b>topics" ROUTER='X="<b>" rtroute --timing -a any-replica -p')
    paper -j2 paper "${variables[@]}"
    report=$(cat "$RESULTS/report.html")
    has "$report" 'This is a quick run'
    has "$report" '5 searches with results'
    has "$report" 'X=&quot;&lt;b&gt;&quot; rtroute'
    has "$report" '&lt;b&gt;topics'
    same "$(grep -c 'src="data:image/svg' <<<"$report")" "$(find "$RUN" -name '*.svg' | wc -l)"
    grep -q '^yours' "$RUN/times.tsv"
    [ ! -e "$RESULTS/paper" ]

    # Four claims come before the first plot, and the figure in one follows from the spans.
    opening=${report%%<figure>*}
    same "$(grep -c '^<li>' <<<"$opening")" 4
    saving=$(awk "BEGIN { printf \"%.1f\", 100 - 100 * $(mean optimal) / $(mean baseline) }")
    has "$(grep '50% fewer.*Does not hold' <<<"$opening")" "smallest covers use $saving% fewer"
    grep -q $'^The largest gap between proposition 2.*\tyes$' "$RUN/claims.tsv"

    # So long a history has all five searches.
    same "$(cell history 3000 yours 5)" 1

    # The first timing came after every plot that needs none.
    same "$(find "$RUN" -name '*.svg' -newer "$RUN/search/times.tsv" -printf '%P\n' | sort | xargs)" \
        'history.svg machines.svg replicas.svg search-times.svg times.svg tradeoff.svg'

    run -0 changed_by paper paper "${variables[@]}"
    same "$output" ''

    rm "$RUN/synthetic/times.tsv"
    run -0 changed_by paper paper-times "${variables[@]}"
    same "$(cut -d/ -f2- <<<"$output" | xargs)" 'synthetic/times.tsv times.svg times.tsv'

    # Taken as they are, five searches are a history of one and four more.
    paper paper-pairwise "${variables[@]}" SEARCH_HISTORY=log
    same "$(awk '/^gcpa_bg-fast-pruned/ { n += $(NF - 3) } END { print n }' \
        "$RUN/search-pairwise.tsv")" 4
}
