#!/usr/bin/env bats
load helpers

# Four routes with spans 1, 2, 2 and 3. The loads are x 4, y 2, z 2 and w 0, and the queries have
# 2, 3, 3 and 4 holders. The reads are x 4.5, y 2.5 and z 2, since x and y share the last of a.
small() {
    printf '%b\n' 'a\tx y' 'b\ty' 'c\tz' 'd\tx' 'e\tw z' 'g\tx z' >placement
    printf '%b\n' 'x\ta d' 'x z\ta c' 'x y\tb g' 'x y z\ta b e' >routes
}

# figures FILTER ARGUMENT...
figures() {
    evaluate --format json "${@:2}" | jq -c "$1"
}

# The lines of a TSV report, without the headings.
rows() {
    evaluate --format tsv "$@" | tail -n +2
}

workload() {
    place --items 2000 -m "${1:-20}" >placement
    genqueries -n 3000 --items 2000 --model zipf --plain >queries
    rtroute -p placement --plain queries >routes
}

@test "the figures of a small routing are those worked out by hand" {
    small
    same "$(figures '.[0] | del(.sd_span)' -p placement routes)" \
        '{"name":"routes","queries":4,"mean_span":2,"p50_span":2,"p99_span":3,"max_span":3,"peak_to_mean_load":2,"ns_per_query":null,"mean_holders":3,"invalid":0,"unserved":0,"unserved_with_replicas":0,"unserved_without_replicas":0,"comparable":true,"span_counts":[0,1,2,1],"peak_reads":2}'
    holds "($(figures '.[0].sd_span' -p placement routes) ^ 2 - 0.5) ^ 2 < 1e-18"
}

@test "spans, holders and loads agree with awk, for few machines and for many" {
    for machines in 20 300; do
        workload $machines
        expected=$(gzip -dc placement | awk -F'\t' '
            NR == FNR { replicas[$1] = $2; next }
            {
                spans += n = split($1, cover, " ")
                for (i = 1; i <= n; i++) if (++load[cover[i]] > peak) peak = load[cover[i]]
                for (i = split($2, items, " "); i; i--)
                    for (r = split(replicas[items[i]], on, " "); r; r--)
                        if (last[on[r]] != FNR) { last[on[r]] = FNR; holders++ }
            }
            END { print "[" spans "," holders "," peak "]" }' - routes)
        same "$(figures ".[0] | [.mean_span, .mean_holders, .peak_to_mean_load * .mean_span / $machines]
            | map(. * 3000 | round)" -p placement routes)" "$expected"
    done
}

@test "reads agree with awk, which shares an item's reads among its machines in the route" {
    place --items 300 -m 12 -r 5 --plain >placement
    genqueries -n 500 --items 300 --model zipf --plain >queries
    for quorum in 1 2; do
        rtroute -p placement --quorum $quorum --plain queries >routes
        rows -p placement --quorum $quorum --load routes | cut -f 2,9 >reads
        same "$(awk -F'\t' -v quorum=$quorum '
            FILENAME == "placement" { replicas[$1] = $2 }
            FILENAME == "routes" {
                for (i = split($2, items, " "); i; i--) {
                    copies = 0
                    for (r = split(replicas[items[i]], on, " "); r; r--)
                        if (index(" " $1 " ", " " on[r] " ")) asked[++copies] = on[r]
                    for (c = copies; c; c--) reads[asked[c]] += quorum / copies
                }
            }
            FILENAME == "reads" { agree += ($2 - reads[$1]) ^ 2 < 1e-12 }
            END { print agree }' placement routes reads)" 12
    done
}

@test "an item that is repeated is read once, and one that is unserved is not read" {
    small
    printf '%b\n' 'x\ta a d\tb new' >routes
    same "$(figures 'map(.reads)' -p placement --load routes)" '[2,0,0,0]'
}

@test "the load report names the machine with the most reads, which need not have the most requests" {
    small
    printf '%b\n' 'y\tb' 'y\tb' 'x\ta d g' >routes
    evaluate -p placement --load routes | tr -s ' ' >report
    grep -x 'routes 1.2 3 2.40 60.0% x' report
    grep '^y 2 2.67 2 1.60 #' report
}

@test "a JSON route says who serves each item, however it is spaced, ordered and escaped" {
    small
    printf '%b\n' '"é😀""/"\ty' >>placement
    cat >routes <<'END'
{"machines":{"x":["d"],"y":["a","b","a"]},"unserved":[],"proven":true,"bound":2}
{"machines":{},"unserved":[]}
{"note": {"a": ["]}", 1]}, "unserved": ["new"], "machines": { "y" : [ "\u00e9\ud83d\ude00\"\/" ] } }
END
    same "$(figures 'map([.machine, .load, .reads]) | .[:2]' -p placement --load routes)" '[["y",2,3],["x",1,1]]'
    same "$(figures '.[0] | [.queries, .unserved, .invalid]' -p placement routes)" '[2,1,0]'
}

@test "rtroute's JSON gives the figures of its text, and the reads that jq counts" {
    workload
    echo 'new 1' >>queries
    for quorum in 1 2; do
        for format in text json; do
            rtroute -q -p placement --quorum $quorum --allow-unserved --format $format --plain queries >routes.$format
        done
        same "$(figures 'map(del(.name, .peak_reads)) | unique | length' -p placement --quorum $quorum routes.text routes.json)" 1
        same "$(figures 'map({(.machine): .reads}) | add' -p placement --quorum $quorum --load routes.json | jq -cS .)" \
            "$(jq -cSn 'reduce (inputs.machines | to_entries[]) as $m ({}; .[$m.key] += ($m.value | length))' routes.json)"
    done
}

@test "a JSON route is invalid if it asks the wrong machine, and refused if it is malformed" {
    small
    fails 1 "stdin:1: item 'b' is asked of a machine that does not hold it" \
        evaluate -p placement <<<'{"machines":{"x":["b"],"y":["a"]}}'
    fails 1 "item 'a' is asked of fewer machines than the quorum" \
        evaluate -p placement --quorum 2 <<<'{"machines":{"x":["a","a"],"y":[]}}'
    fails 1 "machine 'v' is not in" evaluate -p placement <<<'{"machines":{"v":["new"]}}'
    whole='{"machines":{"x":["\u0061"]},"bound":[1]}'
    for size in $(seq 2 $((${#whole} - 1))); do echo "${whole:0:size}"; done >lines
    printf '%s\n' "$whole x" '{"bound":1}' '{"machines":{"x":[1]}}' '{"machines":{"x":["\ud83d"]}}' >>lines
    while read -r line; do
        fails 1 'stdin:1: not a route' evaluate -p placement <<<"$line"
    done <lines
}

@test "machines that are --down count in no mean, hold nothing, and may not be asked" {
    small
    printf '%b\n' 'x\ta d' 'x\ta g' 'z\tc e\tb' >routes
    keys='.[0] | [.peak_to_mean_load, .peak_reads, .mean_holders, .unserved_with_replicas] | map(. * 3 | round)'
    same "$(figures "$keys" -p placement routes)" '[8,8,8,3]'
    same "$(figures "$keys" -p placement --down w,y routes)" '[4,4,4,0]'
    same "$(figures 'map([.machine, .hottest_item, .lowest_peak])' -p placement --load --down w,y routes)" \
        '[["x","a",2],["z","a",2]]'
    fails 1 "routes:3: machine 'z' is not in the placement, or is down" evaluate -p placement --down z routes
    fails 2 "the placement has no machine 'v'" evaluate -p placement --down v routes

    evaluate -p placement --down w,y --format counts routes >down
    evaluate -p placement --format counts routes >up
    same "$(figures "$keys" --merge down)" '[4,4,4,0]'
    same "$(figures "$keys" --merge -p placement --down y,w down)" '[4,4,4,0]'
    fails 1 'another placement or --down' evaluate --merge down up
    fails 2 '--down applies only' evaluate --merge --down w up
}

@test "machines that idle in a busy cluster draw a note, until --down names them" {
    workload
    rtroute -p placement --down m1,m2 queries >routes
    fails 0 'routes: 2 of 20 machines got no request' evaluate -p placement routes
    evaluate -p placement --down m1,m2 routes >report 2>notes
    [ ! -s notes ]
}

@test "each kind of invalid route is counted and named, in a whole report" {
    small
    while IFS='|' read -r route message; do
        printf 'x\ta\n%b\n' "$route" >bad
        fails 1 "evaluate: bad:2: $message" evaluate -q -p placement --format json -o report bad
        same "$(jq -c '.[0] | [.queries, .invalid]' report)" '[2,1]'
    done <<'END'
x\ta b|item 'b' is on none of the route's machines
\ta|item 'a' is on none of the route's machines
x\ta new|item 'new' is not in the placement
x v\ta|machine 'v' is not in the placement
x\ta\td|item 'd' is listed as unserved, but a machine of the route holds it
END
}

@test "unserved items are counted by the query, and are no failure" {
    small
    printf '%b\n' 'x\ta\tb new' '\t\tnew' 'x\ta' >routes
    same "$(figures '.[0] | [.unserved, .invalid, .span_counts]' -p placement routes)" '[2,0,[1,2]]'
    has "$(evaluate -p placement routes)" 'routes: queries with an unserved item: 2 (66.7%)'
}

@test "the span's row tells unserved items with a replica from those with none" {
    small
    printf 'f\t\n' >>placement
    printf '%b\n' 'x\ta\tb b A f A' '\t\tA' >typo
    same "$(figures '.[0] | [.unserved_with_replicas, .unserved_without_replicas]' -p placement typo)" '[1,3]'
    has "$(evaluate -p placement typo | grep '^typo  ')" 'unserved items: 1 with a replica, 3 with none'
}

# unlike ROUTES REASON: against `routes`, wherever a comparison is made.
unlike() {
    local said="mine ($1): NOT COMPARABLE: it $2 than routes"
    for report in --quorum=1 --load; do
        fails 0 "$said" evaluate -p placement $report routes mine="$1"
        has "$(cat .stdout)" "$said"
        same "$(figures 'map(.comparable) | [first, last]' -p placement $report routes "$1")" '[true,false]'
    done
    same "$(evaluate -p placement routes mine="$1" | awk 'NR == 3 { print $1, $4 }')" 'mine -'
}

@test "a router that cuts, drops, swaps or gives up gets no change, and is named" {
    small
    while IFS='|' read -r edit reason; do
        sed "$edit" routes >broken
        unlike broken "$reason"
    done <<'END'
4s/.*/x y\ta b/|holds different queries
4d|holds different queries
1p;2d|holds different queries
1s/d/g/;3s/g/d/|holds different queries
4s/.*/x y\ta b\te/|serves different items
END
    fails 0 'broken: NOT COMPARABLE: it serves different items' evaluate -p placement --pairwise routes broken
    has "$(cat .stdout)" 'NOT COMPARABLE'
    same "$(figures 'map(.comparable) | unique' -p placement --pairwise routes broken)" '[false]'
}

@test "routings that give up as many items, but other ones or in other queries, are not comparable" {
    small
    printf '%b\n' 'y\tb\tc' 'y z\ta b c' >routes
    printf '%b\n' 'z\tc\tb' 'y z\ta b c' >item
    printf '%b\n' 'y z\tb c' 'y\ta b\tc' >query
    unlike item 'serves different items'
    unlike query 'serves different items'
}

@test "the order of queries and of items, and repeats of an item, change no comparison" {
    small
    printf '%b\n' 'x\ta d\tnew b' 'z\tc' >one
    printf '%b\n' 'x z\tc c' 'x\td a d\tb new new' >other
    evaluate -p placement one other >report 2>notes
    [ ! -s notes ]
    grep -q '^other  .* +50.0% ' report
}

@test "invalid routes get no change" {
    small
    sed 's/^[^\t]*/x/' routes >bad
    fails 1 'bad:2: ' evaluate -p placement routes bad
    same "$(awk 'NR == 3 { print $1, $4 }' .stdout)" 'bad -'
}

@test "each file is checked against the -p before it, and a lone -p serves all" {
    small
    sed 's/\t.*/\tone/' placement >single
    sed 's/^[^\t]*/one/' routes >short
    evaluate -p placement routes again=routes -p single short >report
    grep -q '^short  .* -50.0% ' report
    same "$(figures 'map(.mean_holders)' -p single short -p placement routes)" '[1,3]'
    same "$(figures 'map(.invalid)' routes -p placement routes)" '[0,0]'
    same "$(figures 'map(.difference)' --pairwise -p placement routes -p single short)" '[0,-1,-2]'
    fails 1 "routes:1: machine 'x'" evaluate -p placement routes -p single routes
    fails 0 '-p single is not used' evaluate -p single -p placement routes
    fails 2 'no -p stands before routes' evaluate routes -p placement short -p single
    fails 2 'no file follows -p single' evaluate -p placement routes short -p single
}

@test "under --quorum an item needs that many machines, and one with fewer replicas is unserved" {
    small
    printf '%b\n' 'x y z\ta g' 'x y\ta\tb g new' >twice
    same "$(figures '.[0] | [.mean_span, .unserved_with_replicas, .unserved_without_replicas]' \
        -p placement --quorum 2 twice)" '[2.5,1,2]'
    has "$(evaluate -p placement --quorum 2 twice)" '1 with enough replicas, 2 with too few'
    # Both queries for a go to both of its replicas.
    same "$(figures '.[0].lowest_peak' -p placement --quorum 2 --load twice)" 2
    fails 1 "item 'a' is on fewer of the route's machines" evaluate -p placement --quorum 2 <<<$'x x z\ta'
    fails 1 "item 'g' is listed as unserved" evaluate -p placement --quorum 2 <<<$'x y z\ta\tg'
    fails 2 "not '0'" evaluate -p placement --quorum 0 twice
    fails 2 'only to routes' evaluate --queries --quorum 2 twice
}

@test "a machine named twice in a route counts once" {
    small
    same "$(printf 'x x\ta\n' | figures '.[0].max_span' -p placement)" 1
}

@test "what is not a route is refused, with no report" {
    small
    echo 'a b' >queries
    fails 1 'queries:1: ' evaluate -p placement -o report queries
    [ ! -e report ]
    gzip <routes | head -c 30 >short
    fails 1 'short' evaluate -p placement short
    echo '# timing algorithm=greedy queries=many' >>routes
    fails 1 "routes:5: expected '# timing" evaluate -p placement routes
}

@test "the timing lines of joined streams add up, and name standard input" {
    small
    {
        printf 'x\ta\n# timing algorithm=greedy queries=1 route_ns=100\n' | gzip
        printf 'x\ta\nx\ta\nx\ta\n# timing algorithm=greedy queries=3 route_ns=900\n' | gzip
    } >joined
    same "$(figures '.[0] | [.name, .queries, .ns_per_query]' -p placement <joined)" '["greedy",4,250]'
    echo '# timing algorithm=optimal queries=0 route_ns=0' | gzip >>joined
    same "$(figures '.[0].name' -p placement <joined)" '"stdin"'
}

@test "a label names a routing, and a file's name may hold an equals sign" {
    small
    cp routes day=1
    same "$(figures 'map(.name)' -p placement first=routes day=1 last=day=1)" '["first","day=1","last"]'
}

@test "an empty input gives a report in every mode and format" {
    small
    : >empty
    for mode in '' --load '--pairwise empty' --clusters --queries; do
        for format in table tsv json; do
            # shellcheck disable=SC2086 # a mode is no, one or two words
            evaluate -p placement --format $format $mode empty >"report.$format"
        done
        jq -e 'type == "array"' report.json
    done
    same "$(figures '.[0] | [.queries, .mean_span, .max_span]' -p placement empty)" '[0,null,null]'
}

@test "nine routings fit in 80 columns, with the spread of each" {
    workload
    evaluate -p placement {better-baseline,b,c,d,e,f,g,h,i}=routes >report
    same "$(grep -c '^better-baseline ' report)" 2
    holds "$(wc -L <report) <= 80"
    has "$(cat report)" 'Every route is valid'
}

@test "the table shows the change from the first routing, and a histogram" {
    small
    sed 's/^[^\t]*/w x y z/' routes >all
    same "$(evaluate -p placement routes all | tr -s ' ' | sed -n '3p;5,7p')" \
        'all 4 4.00 +100.0% 4 4 4 1.00 - 1.56\n% with span 1 2 3 4\nroutes 25 50 25 .\nall . . . 100'
    has "$(evaluate -p placement routes | tr -s ' ')" "2 2 50.0% $(printf '#%.0s' {1..40})"
}

@test "TSV is one rectangle that holds what JSON holds, in every mode" {
    workload
    sed 's/^/c\t/' queries >clusters
    for arguments in routes '--load routes' '--pairwise routes routes' '--clusters clusters' \
        '--queries queries'; do
        read -ra words <<<"$arguments"
        same "$(evaluate -p placement --format tsv "${words[@]}" | awk -F'\t' '{ print NF }' | uniq -c | xargs)" \
            "$(figures 'length + 1, (.[0] | del(.span_counts) | length)' -p placement "${words[@]}" | xargs)"
    done
}

@test "names stay text: no formula in TSV, no control character, and unchanged in JSON" {
    printf '%b\n' 'i\t=1+1 @sum -2 +3 007 "a,=b" e\033[2J c\302\233x' >placement
    printf '007\ti\n' >routes
    same "$(rows -p placement --load routes | cut -f 2 | LC_ALL=C sort)" \
        "\"a,=b\"\n'+3\n'-2\n'=1+1\n'@sum\n007\nc\\\\x9bx\ne\\\\x1b[2J"
    for format in table tsv json; do
        evaluate -p placement --load --format $format $'l\033=routes' >report
        run ! env LC_ALL=C grep $'\033\\|\302\233' report
    done
    figures '.[].machine' -p placement --load routes >names
    grep -qx '"007"' names
    grep -qx '"=1+1"' names
}

@test "--load ranks every machine, and finds the item that bounds the peak" {
    small
    # a is asked for most, 3 times of 2 replicas; b 3 times of 1, once with a repeat.
    printf 'y\tb b\n' >>routes
    same "$(rows -p placement --load routes | cut -f 2,3,5,6)" 'x\t4\tb\t3\ny\t3\tb\t3\nz\t2\tb\t3\nw\t0\tb\t3'
    has "$(evaluate -p placement --load routes | tr -s ' ')" ' 4 1.78 3 1.33 b 3 1'
}

@test "--pairwise gives the differences from the first routing, with cumulative shares" {
    small
    printf '%b\n' 'x y z\td a' 'x z\ta c' 'x y\tb g b' 'y z\ta b e' >other
    same "$(rows -p placement --pairwise routes other | cut -f 3-8)" \
        '1\t3\t2\t1\t0.25\t1\n2\t2\t0\t2\t0.5\t0.75\n3\t2\t-1\t1\t0.25\t0.25'
    has "$(evaluate -p placement --pairwise routes other | tr -s ' ')" ' 0 2 50.0% 75.0% #'
}

@test "--pairwise refuses other queries, and more or fewer" {
    small
    sed '2s/a c/c/' routes >other
    fails 1 'other:2: not the same query as at routes:2' evaluate -p placement --pairwise routes other
    head -n 3 routes >short
    fails 1 'routes:4: short ends before' evaluate -p placement --pairwise routes short
    fails 1 'routes:4: short ends before' evaluate -p placement --pairwise short routes
}

@test "--clusters gives the paper's measures of a clustering worked out by hand" {
    # In cluster 0, a has probability 1, b 2/3, c 1/3: an average of (9 + 4 + 1) / 3 / 6 = 7/9.
    printf '%b\n' '0\ta b' '0\ta b c' '1\ta d' '0\ta' >clusters
    rows --clusters clusters | cut -f 2- >report
    same "$(awk '/^item/ && $3 { print $2, $3, $4 }' report)" '0.4 1 0.2\n0.7 1 0.2\n1 3 0.6'
    same "$(awk '/^cluster_size/ { printf "%d %d %.4f\n", $2, $3, $4 }' report)" '1 1 1.0000\n3 1 0.7778'
    same "$(awk '/^clusters_formed/ { print $2, $3 }' report)" '1 1\n2 1\n3 2\n4 2'
    has "$(evaluate --clusters clusters | tr -s ' ')" '2-3 1 0.78 #'
    small
    fails 1 'routes:2: ' evaluate --clusters routes
}

@test "--queries counts lengths and intersections as a comparison of every pair does" {
    genqueries -n 250 --items 60 --model zipf --min-len 1 --plain >queries
    same "$(rows --queries queries | cut -f 2-4 | sort)" "$(awk '
        {
            count["length\t" NF]++
            for (other = 1; other < NR; other++) {
                common = 0
                for (i = 1; i <= NF; i++) common += (other, $i) in held
                count["intersection\t" common]++
            }
            for (i = 1; i <= NF; i++) held[NR, $i]
        }
        END { for (key in count) print key "\t" count[key] }' queries | sort)"
}

@test "--queries samples where pairs are costly, from all of the log, and says so" {
    # Two halves that share nothing, so a sample of the start would double the pairs that meet.
    genqueries -n 5000 --items 100 --model uniform --plain | sed 's/[0-9]\+/b&/g' >second
    genqueries -n 5000 --items 100 --model uniform --plain | cat - second >queries
    evaluate --queries --format json --all-pairs queries >exact
    fails 0 'estimated from a sample of ' evaluate --queries --format json -o sampled queries
    has "$(evaluate --queries queries)" 'of the 10000 queries'
    pick() {
        jq -ce "map(select(.measure == \"$1\")) | $2" "$3"
    }
    same "$(pick sample length exact) $(pick sample length sampled)" '0 1'
    same "$(pick length . sampled)" "$(pick length . exact)"
    same "$(pick intersection 'map(.count) | add' sampled)" $((10000 * 9999 / 2))
    for common in 0 1 2 3; do
        holds "($(pick intersection ".[$common].value" sampled) - $(pick intersection ".[$common].value" exact)) ^ 2 < 0.005 ^ 2"
    done
}

@test "--queries finds the published counts of retail" {
    needs_shared_data
    has "$(evaluate --queries "$SHARED/queries/retail.dat.gz" | tr -s ' ')" ' 88162 16470 908576 10.31 76 '
}

@test "merged summaries give the bytes of the routes read at once, in any order and in stages" {
    workload
    printf '\t\tnew\n# timing algorithm=x queries=7 route_ns=9007199254740993\n' >>routes
    split -n l/3 routes part.
    for part in part.a?; do evaluate -p placement --load --format counts "$part" >"$part.counts"; done
    evaluate --merge --format counts part.ac.counts part.aa.counts | cat - part.ab.counts >all
    for report in '--format table' '--format json' '--load --format tsv'; do
        read -ra words <<<"$report"
        cmp <(evaluate --merge "${words[@]}" all=all) <(evaluate -p placement "${words[@]}" all=routes)
    done
}

@test "a comparison survives --merge, however the routings were cut into chunks" {
    small
    sed '4s/.*/x y\ta b/' routes >short
    count() {
        evaluate -p placement --format counts "$1=-"
    }
    { head -n 1 routes | count good && tail -n 3 routes | count good; } >counts
    { tail -n 2 routes | count again && head -n 2 routes | count again; } >>counts
    count cut <short >>counts
    same "$(figures 'map(.comparable)' --merge counts)" '[true,true,false]'
    fails 0 'cut (counts): NOT COMPARABLE' evaluate --merge counts
}

@test "counts of format 1 open whole, and add up with newer ones" {
    small
    old=$ROOT/data/counts-1.txt
    printf '%b\n' 'x\ta\tnew' '# timing algorithm=mine queries=5 route_ns=350' >>routes
    evaluate --merge -p placement --format counts "$old" | cmp - "$old"
    known='map(del(.unserved_with_replicas, .unserved_without_replicas, .peak_reads, .reads, .reads_to_mean))'
    for report in --quorum=1 --load; do
        same "$(figures "$known" --merge $report "$old")" "$(figures "$known" -p placement $report old=routes)"
    done
    evaluate -p placement --format counts routes >new
    evaluate --merge --format counts old=new "$old" >sum
    same "$(figures '.[0] | [.queries, .unserved, .unserved_with_replicas]' --merge sum)" '[10,2,null]'
    same "$(figures 'map(.comparable)' --merge new "$old" twice=sum)" '[true,null,false]'
}

@test "counts of format 2 open whole, and no sum with older counts claims to know the reads" {
    small
    old=$ROOT/data/counts-2.txt
    evaluate --merge -p placement --format counts "$old" | cmp - "$old"
    for report in --quorum=1 --load; do
        same "$(figures . --merge $report "$old")" \
            "$(figures 'map(with_entries(select(.key | test("reads")).value = null))' -p placement $report old=routes)"
    done
    evaluate -p placement --format counts old=routes >new
    for old in "$ROOT"/data/counts-[12].txt; do
        evaluate --merge --format counts new "$old" new >sum
        same "$(figures '.[0] | [.queries > 8, .peak_reads]' --merge sum)" '[true,null]'
        same "$(figures 'map(.reads) | unique' --merge --load "$old" new)" '[null]'
    done
    same "$(figures 'map(.peak_reads)' --merge "$old" other=new)" '[null,2]'
}

# Frozen, since counts that were written by different releases are compared.
@test "the digests of format 2 stay as they are" {
    small
    same "$(evaluate -p placement --format counts routes | grep -E '^(asked|served)' | xargs)" \
        'asked 10895331215234814036 served 3828650599970110675'
}

@test "--merge keeps labels apart, and knows no hottest item unless every summary does" {
    small
    evaluate -p placement --format counts one=routes two=routes routes -o counts
    evaluate -p placement --format counts --load one=routes >with-items
    same "$(figures 'map([.name, .queries])' --merge counts with-items)" '[["one",8],["two",4],["routes",4]]'
    same "$(figures '.[0] | [.load, .lowest_peak]' --merge --load with-items counts)" '[8,null]'
}

@test "a summary that is cut at any line, or lacks one, is refused" {
    small
    evaluate -p placement --load --format counts routes -o counts
    for line in $(seq "$(wc -l <counts)"); do
        head -n $((line - 1)) counts >short
        fails 1 'evaluate: short' evaluate --merge counts short
        sed "${line}d" counts >holed
        fails 1 'evaluate: holed' evaluate --merge holed
    done
    head -c -2 counts >short
    fails 1 "expected 'end'" evaluate --merge short
}

@test "--merge refuses another placement, version or kind of file, and sums that overflow" {
    small
    evaluate -p placement --format counts routes -o counts
    printf 'f\tx\n' | cat placement - >larger
    evaluate -p larger --format counts routes >other
    fails 1 'other:1: the summary is for another placement' evaluate --merge counts other
    fails 1 'counts:1: the summary is for another placement' evaluate --merge -p larger counts
    evaluate -p placement --quorum 2 --format counts /dev/null >twice
    fails 1 'twice:1: the summary is for another quorum' evaluate --merge counts twice
    fails 1 'counts:1: the summary is for --quorum 1' evaluate --merge --quorum 2 counts
    sed '1s/3/4/' counts >newer
    fails 1 'version 4' evaluate --merge newer
    fails 1 'routes:1: not a summary' evaluate --merge routes
    sed 's/^route_ns.*/route_ns\t18446744073709551615/' counts >huge
    fails 1 'too large' evaluate --merge huge huge
    sed 's/^x.*/x\t4\t18446744073709551615/' counts >huge
    fails 1 'too large' evaluate --merge huge huge
}

@test "invalid routes fail the merge of their summary too" {
    small
    printf 'x\tb\n' >bad
    fails 1 'bad:1' evaluate -p placement --format counts -o counts bad
    fails 1 'counts:1: the summary counts invalid routes: 1' evaluate --merge counts
}

@test "options that do not go together are wrong usage" {
    small
    fails 2 'a placement is needed' evaluate routes
    fails 2 'only one of' evaluate -p placement --load --pairwise routes routes
    fails 2 'two or more' evaluate -p placement --pairwise routes
    fails 2 'counts' evaluate --queries --format counts routes
    fails 2 'only once' evaluate -p placement - again=-
}
