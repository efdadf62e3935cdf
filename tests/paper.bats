# shellcheck disable=SC2016 # awk programs and commands for make
# bats file_tags=test-all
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
    fails 2 "TOPICS: 'nowhere' is not a file" paper paper-search TOPICS=nowhere
    fails 2 "ZIPF: 'steep' should be in numbers" paper paper-search ZIPF=steep
    fails 2 'has no matplotlib' paper paper-spans PYTHON='/usr/bin/python3 -S'
    fails 2 'this run is not for them' paper paper-docs
}

@test "a variable that a target cannot honour is an error" {
    touch log
    fails 2 'For a log of your own, there is make study' paper paper-spans QUERIES="$PWD/log"
    QUERIES=$PWD/log fails 2 'QUERIES would have no effect' paper paper-spans
    while read -r unhonoured target others; do
        # shellcheck disable=SC2086 # others is words
        fails 2 "${unhonoured%=*} would have no effect" paper "$target" "$unhonoured" $others
    done <<'ROWS'
SEEDS=1 paper
PLACEMENT=x paper
ROUTER=x paper-entropy
ROUTER=x paper-machines
PLACER=x paper-replicas
PLANNER=x paper-formed
CLUSTERER=x paper-nested
CLUSTERER=x paper-theta1
GENERATOR=x paper-np
NP=2 paper-np
NP=2 paper-spans GENERATOR=x
THETA2=0.9 paper-theta2
TOPICS=x paper-spans
TIMING_ROUNDS=2 paper-spans
ZIPF=1 paper-zipf
ZIPF=1 paper-search SEARCH_HISTORY=log
LARGE_HISTORY_SIZES=9 paper
PLACEMENT=x demo
QUERIES=x bench
ROWS
    has "$(paper paper-zipf ZIPF=1 2>&1)" ZIPF_VALUES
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

@test "a planner gets the arguments of gcpa, and its plan is the one followed" {
    paper paper-spans PLANNER='greedily() { gcpa "$$@" --cover greedy; }; greedily'
    same "$(mean gcpa_bg-fast-letter)" "$(mean gcpa_g-fast-letter)"
    paper paper-spans PLANNER=gcpa
    holds "$(mean gcpa_bg-fast-letter) < $(mean gcpa_g-fast-letter)"
}

@test "offline GCPA is measured on the live queries, with the interval of Student's t" {
    paper paper-spans PAPER_SEEDS='3 4'
    for seed in 3 4; do
        cluster --theta1 0.5 --theta2 0.6 "$RUN/synthetic/$seed/queries.txt" |
            gcpa -p "$RUN/synthetic/$seed/placement.txt" --emit routes --no-prune --seed $seed --plain |
            awk -F'\t' 'NR > 2000 { sum += split($1, machines, " ") } END { print sum / 3000 }'
    done >spans
    { read -r one && read -r other; } <spans
    holds "($(mean gcpa_bg-tight) - ($one + $other) / 2) ^ 2 < 1e-8"
    margin=$(awk -F'\t' '$1 == "gcpa_bg-tight" { print $6 }' "$RUN/spans.tsv")
    holds "($margin - 12.706 * sqrt(($one - $other) ^ 2) / 2) ^ 2 < 1e-6"
}

@test "the sweeps of the workload and the thresholds change what they name" {
    paper paper-zipf paper-np paper-theta1 paper-theta2 ZIPF_VALUES='0 2' NP_VALUES='0.7 3' \
        THETA1_VALUES='0.3 1' THETA2_VALUES='0.5 1'
    same "$(head -n 9 "$RUN/zipf/2/queries.txt")" \
        "$(genqueries --model zipf --zipf 2 --items 10000 -n 9 --plain)"
    same "$(head -n 9 "$RUN/np/3/queries.txt")" "$(genqueries --np 3 --items 10000 -n 9 --plain)"
    # Both sweeps pass through the defaults. Tighter clusters bring fewer needless machines.
    same "$(cell theta1 0.3 gcpa_bg-offline 3)" "$(cell theta2 0.5 gcpa_bg-offline 3)"
    holds "$(cell theta1 1 gcpa_bg-offline 3) < $(cell theta1 0.3 gcpa_bg-offline 3)"
    holds "$(cell theta2 1 gcpa_bg-offline 3) < $(cell theta2 0.5 gcpa_bg-offline 3)"
    same "$(cell theta1 1 optimal 3)" "$(cell theta1 0.3 optimal 3)"
}

@test "under drift a kept placement decays, a refresh wins some back, and optimal does not care" {
    paper paper-drift DRIFT=1 MOVES=0.2
    first() { awk -v name="$1" '$1 == name { print $3; exit }' "$RUN/drift.tsv"; }
    last() { awk -v name="$1" '$1 == name { span = $3 } END { print span }' "$RUN/drift.tsv"; }
    same "$(first kept)" "$(first refreshed)"
    holds "$(last kept) > 1.2 * $(first kept) && $(last refreshed) < $(last kept)"
    holds "($(last optimal) / $(first optimal) - 1) ^ 2 < 0.1 ^ 2"
    holds "$(last gcpa_bg-frozen) > $(last optimal)"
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
}

@test "the sweeps change the placement, and take the user's stages when told to" {
    sizes=(REPLICA_COUNTS='1 50' MACHINE_COUNTS='3 100')
    paper paper-machines paper-replicas "${sizes[@]}"
    # Where every machine has everything, one will do. One replica leaves no choice.
    same "$(cell machines 3 optimal 3) $(cell replicas 50 optimal 3)" '1 1'
    same "$(cell replicas 1 optimal 3)" "$(cell replicas 1 baseline 3)"
    holds "$(cell machines 100 optimal 3) > 5 && $(cell machines 100 optimal 4) > 0"

    paper paper-machines "${sizes[1]}" SWEEP_YOURS=1 ROUTER='rtroute -p' PLACER='place -r 1'
    holds "$(cell machines 3 yours 3) > 2.5"
}

@test "the report opens with what was measured, says that it is quick, and keeps names as text" {
    needs_search_packages
    printf '7\tbeer hall\n8\tcaf\xe9 au lait\nriver horse\nsea water\nsalt\nzzzzzz\n' >'<b>topics'
    variables=(TOPICS="$PWD/<b>topics" ROUTER='X="<b>" rtroute --timing -a any-replica -p')
    paper -j2 paper "${variables[@]}"
    report=$(cat "$RESULTS/report.html")
    has "$report" 'This is a quick run'
    has "$report" 'Its 5 searches'
    has "$report" 'X=&quot;&lt;b&gt;&quot; rtroute'
    has "$report" '&lt;b&gt;topics'
    same "$(grep -c 'src="data:image/svg' <<<"$report")" "$(find "$RUN" -name '*.svg' | wc -l)"
    grep -q '^yours' "$RUN/times.tsv"
    [ ! -e "$RESULTS/paper" ]

    # Four claims come before the first plot, and the figure in one follows from the spans.
    opening=${report%%<figure>*}
    same "$(grep -c '^<li>' <<<"$opening")" 4
    saving=$(awk -F'\t' '$1 == "baseline" { base = $3 } $1 == "optimal" { sum += 1 - $3 / base }
        END { printf "%.1f", 50 * sum }' "$RUN"/synthetic/[12]/evaluated.tsv)
    has "$opening" "smallest covers (ours)<td><td>$saving±"
    same "$(grep -c '^<li>.*On searches.*Cannot be tested here' <<<"$opening")" 2
    grep -q $'^The largest gap between proposition 2.*\tyes\t' "$RUN/claims.tsv"

    # A verdict follows from the paper's readings alone, and the tally leaves our own checks out.
    awk -F'\t' 'NR > 1 && $11 !~ /^cannot/ { verdict[$1] = $11
            if ($5 == "yes" && $6 !~ /pruned|frozen|smallest/) passed[$1] = passed[$1] "<" $6 ">" }
        END { for (claim in verdict) {
            right = passed[claim] ~ /letter/ ? "^holds(,|$)" : passed[claim] ? "^holds under" : "^does not"
            if (verdict[claim] !~ right) exit 1 } }' "$RUN/claims.tsv"
    has "$opening" "all $(cut -f3 "$ROOT/data/paper-claims.tsv" | grep -cxE 'claim|headline') claims"

    # So long a history has all five searches.
    same "$(cell history 3000 yours 5)" 1

    # The first timing came after every plot that needs none.
    same "$(find "$RUN" -name '*.svg' -newer "$RUN/search/times.tsv" -printf '%P\n' | sort | xargs)" \
        "$(echo {history,machines,np,replicas,search-times,theta1,theta2,times,tradeoff,zipf}.svg)"

    run -0 changed_by paper paper "${variables[@]}"
    same "$output" ''

    rm "$RUN/synthetic/times.tsv"
    run -0 changed_by paper paper-times "${variables[1]}"
    same "$(cut -d/ -f2- <<<"$output" | xargs)" 'synthetic/times.tsv times.svg times.tsv'

    # Taken as they are, five searches are a history of one and four more.
    paper paper-pairwise "${variables[@]}" SEARCH_HISTORY=log
    same "$(awk '/^gcpa_bg-fast-pruned/ { n += $(NF - 3) } END { print n }' \
        "$RUN/search-pairwise.tsv")" 4
}
