# shellcheck disable=SC2016 # awk programs
load helpers

# An example small enough to rank by eye. Documents a and b share a shard.
write_search() {
    printf '%s\t%s\n' a s1 b s1 c s2 d s3 e s4 >shards
    printf '%s Q0 %s %s %s tag\n' \
        10 e 1 0.5 \
        9 d 4 -1e1 9 a 3 1.5 9 c 2 2.5 9 b 1 10 >run
}

@test "the defaults are the paper's: 50000 queries of 6 to 15 distinct items below 100000" {
    run -0 awk '{
        lengths[NF]++
        for (i = 1; i <= NF; i++) if ($i !~ /^[0-9]+$/ || $i > 99999 || (i > 1 && $i <= $(i - 1))) bad++
    } END {
        for (n = 6; n <= 15; n++) even += lengths[n] > 4700 && lengths[n] < 5300
        print NR, bad + 0, even
    }' <(genqueries | zcat)
    same "$output" '50000 0 10'
}

@test "--skip leaves out the start of the same sequence, in every model" {
    for model in er uniform zipf; do
        genqueries --model $model --items 5000 -n 50 --plain | tail -n 30 >expected
        same "$(wc -l <expected)" 30
        genqueries --model $model --items 5000 -n 30 --skip 20 --plain | cmp - expected
    done
}

@test "a seed gives the same queries on every platform, and another seed gives others" {
    # Frozen, since users keep results that follow from a seed.
    for model in er uniform zipf; do
        genqueries --model $model --items 1000 --min-len 3 --max-len 4 -n 1 --plain
    done >first
    same "$(cat first)" '360 381 794 901\n111 357 842 979\n3 7 150 805'
    genqueries -n 5 --plain >one
    genqueries -n 5 --plain --seed 2 >two
    same "$(wc -l <two)" 5
    run -1 cmp -s one two
}

@test "uniform draws each item equally often" {
    run -0 awk '{ for (i = 1; i <= NF; i++) seen[$i]++ }
        END { for (item in seen) near += seen[item] > 5700 && seen[item] < 6300; print near }' \
        <(genqueries --model uniform --items 10 --min-len 3 --max-len 3 -n 20000 --plain)
    same "$output" 10
}

@test "zipf draws item i in proportion to 1 / (i + 1)" {
    # 1 + 1/2 + ... + 1/6 = 2.45, so 49000 draws give item i about 20000 / (i + 1).
    run -0 awk '{ seen[$1]++ }
        END { for (i in seen) near += (seen[i] * (i + 1) / 20000 - 1) ^ 2 < 0.05 ^ 2; print near }' \
        <(genqueries --model zipf --items 6 --min-len 1 --max-len 1 -n 49000 --plain)
    same "$output" 6
}

@test "--zipf 1 and --drift 0 change nothing" {
    genqueries --model zipf -n 50 --plain >expected
    genqueries --model zipf -n 50 --zipf 1 --drift 0 --plain | cmp - expected
}

@test "--zipf and --drift give the same queries on every platform" {
    same "$(genqueries --model zipf --zipf 1.3 --max-len 6 -n 1 --plain)" '0 1 3 74 76 25798'
    same "$(genqueries --drift 0.3 --skip 1000000000000 --max-len 6 -n 1 --plain)" '7391 45542 50877 50928 65453 70992'
}

@test "--skip gives the same drifting sequence, in every model" {
    for model in er uniform zipf; do
        genqueries --model $model --items 5000 --drift 0.7 -n 20000 --plain | tail -n 9000 >expected
        genqueries --model $model --items 5000 --drift 0.7 -n 9000 --skip 11000 --plain | cmp - expected
        genqueries --model $model --items 5000 -n 9000 --skip 11000 --plain >still
        run -1 cmp -s still expected
    done
}

@test "after 10000 queries, --drift 0.2 has replaced a fifth of a query's items" {
    local flags=(--model uniform --min-len 1 --max-len 1 --skip 9500 -n 1000 --plain)
    run -0 awk '{ changed += $1 != $2 } END { print changed }' \
        <(paste <(genqueries "${flags[@]}") <(genqueries "${flags[@]}" --drift 0.2))
    holds "$output > 160 && $output < 240"
}

@test "a query can hold every item" {
    for flags in '--model uniform' '--model zipf' '--np 100' '--model zipf --zipf 10' \
        '--np 100 --drift 1 --skip 12345'; do
        # shellcheck disable=SC2086 # several words
        genqueries $flags --items 100 --min-len 100 --max-len 100 -n 1 --plain >query
        same "$(cat query)" "$(seq -s ' ' 0 99)"
    done
}

@test "a graph with no large enough component is refused, and the next tool fails too" {
    fails 1 'no component of the graph has 15 items, the largest has 1' genqueries --np 0
    cp .stdout cut-short.gz
    fails 1 'unexpected end' gzip -t cut-short.gz
}

@test "flags that contradict each other are wrong usage" {
    fails 2 '--min-len 16 is more than --max-len 15' genqueries --min-len 16
    fails 2 '--max-len 15 is more than --items 10' genqueries --items 10
    fails 2 '--np does not apply to --model zipf' genqueries --model zipf --np 1
    fails 2 '--zipf does not apply to --model er: give --model zipf' genqueries --zipf 2
    fails 2 'do not apply to --run' genqueries --run run --shards shards --drift 0.1
    fails 2 'do not apply to --searches' genqueries --searches log -p map --zipf 2
    fails 2 '--drift' genqueries --drift 1.5
    fails 2 'needs both --run FILE and --shards FILE' genqueries --run run
    fails 2 'needs both --run FILE and --shards FILE' genqueries --top 5
    fails 2 'do not apply to --run' genqueries --run run --shards shards --items 50
    fails 2 'only one of' genqueries --run - --shards -
}

@test "each topic becomes its best shards, once each, with topics in numeric order" {
    write_search
    same "$(genqueries --run run --shards shards --plain)" 's1 s2 s3\ns4'
    same "$(genqueries --run run --shards shards --top 2 --plain)" 's1 s2\ns4'
}

@test "-n and --skip split the searches into history and live ones" {
    write_search
    same "$(genqueries --run run --shards shards -n 1 --plain)" 's1 s2 s3'
    same "$(genqueries --run run --shards shards --skip 1 --plain)" 's4'
    run -0 genqueries --run run --shards shards --skip 5 --plain
    same "$output" ''
}

@test "a tie in score goes to the lower rank, and then to the first shard name" {
    write_search
    printf '1 Q0 %s %s 7 tag\n' d 2 c 2 e 1 >run
    same "$(genqueries --run run --shards shards --plain)" 's4 s2 s3'
}

@test "as in trec_eval, any rank will do, and so will words after the tag" {
    write_search
    printf '1 Q0 %s\n' 'a - 7 tag' 'c 2.0 7 tag and more' 'd 1.0 7 tag' 'e -1 8 tag' >run
    same "$(genqueries --run run --shards shards --plain)" 's4 s3 s2 s1'
}

@test "a run in any line order gives the shards that sort and awk find" {
    awk 'BEGIN { srand(1); for (d = 0; d < 200; d++) print "d" d "\t" int(rand() * 30) }' >shards
    awk 'BEGIN { srand(2); for (d = 0; d < 200; d++) for (t = 1; t <= 40; t++)
        if (rand() * 40 < t) print t, "Q0", "d" d, d, int(rand() * 20), "tag" }' >run
    sort -k1,1n -k5,5nr -k4,4n run | awk '
        NR == FNR { shard[$1] = $2; next }
        !seen[$1, shard[$3]]++ && count[$1]++ < 8 { top[$1] = top[$1] " " shard[$3] }
        END { for (t = 1; t <= 40; t++) if (t in top) print substr(top[t], 2) }' shards - >expected
    [ -s expected ]
    genqueries --run run --shards shards --top 8 --plain | cmp - expected
    tac run | gzip | genqueries --run - --shards shards --top 8 --plain | cmp - expected
}

@test "the sample run of trec_eval starts with its three best documents" {
    needs_shared_data
    awk '{ print $3 "\t" $3 }' "$SHARED/search/trec-run.txt" >shards
    run -0 genqueries --run "$SHARED/search/trec-run.txt" --shards shards --top 3 --plain
    same "${#lines[@]}" 3
    same "${lines[0]}" 'FBIS4-50478 FBIS3-21938 FBIS3-22085'
}

@test "queries that would look like an hMETIS file are all read back" {
    printf '%s\t%s\n' a 1 b 2 c 3 >shards
    printf '%s Q0 %s 0 %s tag\n' 1 b 9 1 c 8 2 a 9 3 c 9 >run
    genqueries --run run --shards shards --plain >queries
    same "$(cat queries)" '"2" 3\n1\n3'
    same "$(cluster --plain queries | cut -f2)" '2 3\n1\n3'
}

@test "a bad run or map of shards is named with its line" {
    write_search
    while IFS='|' read -r line message; do
        printf '1 Q0 a 1 1 tag\n%s\n' "$line" >bad
        fails 1 "genqueries: bad:2: $message" genqueries --run bad --shards shards
    done <<'END'
1 0 a 1|expected the 6 fields TOPIC Q0 DOCUMENT RANK SCORE TAG, not 4
1 Q0 z 1 1 tag|document 'z' is in no shard
1 Q0 a 1 1.5x tag|the score '1.5x' is not a number
1 Q0 a 1 nan tag|the score 'nan' is not a number
END
    printf 'a\ts1\na\ts2\n' >bad
    fails 1 "bad:2: document 'a' is already in another shard" genqueries --run run --shards bad
    printf 'a\ts1\nb\n' >bad
    fails 1 'bad:2: expected a document and its shard' genqueries --run run --shards bad
}
