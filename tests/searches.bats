#!/usr/bin/env bats
# genqueries --searches. data/opensearch/oracle is what `make opensearch` recorded of a real server.
load helpers

write_cluster() {
    printf '%s\tn1\n' web-1/0 web-1/1 web-2/0 cart/0 .tasks/0 torn/0 torn/2 >cluster
}

searches() {
    genqueries --plain --searches - -p cluster "$@"
}

@test "each recorded request reads the shards that the server named, or none where it named none" {
    oracle=$ROOT/data/opensearch/oracle
    place --import elasticsearch "$oracle/shards.txt" -o cluster
    cut -f1 "$oracle/answers.tsv" | searches -q --aliases "$oracle/aliases.txt" >found
    sorted() { jq -Rc 'split(" ") | sort'; }
    cut -f2 "$oracle/answers.tsv" | grep . | sorted >expected
    holds "$(wc -l <expected) > 100"
    sorted <found | diff - expected
}

@test "a search is found in an expression, a request line and the logs of proxies" {
    write_cluster
    searches >found <<'LOG'
web-2,cart
/web-2,cart/_search
GET web-2,cart/_search
POST /web-2%2ccart/_count/ HTTP/1.1
GET /_search/template?index=web-2,cart
# a comment, and a blank line

192.0.2.7 - - [03/Mar/2026:10:00:00 +0000] "POST /web-2,c\x61rt/_search?q=\"a\" HTTP/1.1" 200 31 "http://x/web-1/_search" "GET /web-1/_search"
Mar  3 10:00:00 lb haproxy[7]: 192.0.2.7:5 [03/Mar/2026] in out/n1 0/0/1/2/3 200 9 - - ---- "GET https://x:9200/web-2,cart/_search HTTP/2.0"
{"status":200,"request":"GET /web-2,cart/_search HTTP/1.1"}
LOG
    same "$(uniq -c found | tr -s ' ')" ' 8 web-2/0 cart/0'
}

@test "what is no search, or cannot be resolved, is counted by cause with its first line" {
    write_cluster
    cat >log <<'LOG'
cart
PUT /cart/_doc/1
GET /cart/_search_shards
DELETE /_search/scroll
GET /cart,gone/_search
GET /also-gone/_search
GET /%3Cweb-%7Bnow%2Fd%7D%3E/_search
<web-{now/d}>
POST /cart/_msearch
far:cart
GET /proxy/cart/_search
GET /cart/_search?routing=%e9
torn
none-*
web-*?expand_wildcards=closed
{"query": {}}
LOG
    fails 0 'log: resolved 1 of 12 searches' genqueries --plain --searches log -p cluster
    same "$(cat .stdout)" cart/0
    while read -r note; do
        grep -q "^genqueries: log:$note" .stderr || same "$(cat .stderr)" "$note"
    done <<'END'
2: skipped 3 .*not a search
5: skipped 2 .*no such index.*'gone'
7: skipped 2 .*date math
9: skipped 1 .*_msearch
10: skipped 1 .*remote cluster
11: skipped 1 .*prefix
12: skipped 1 .*UTF-8
13: skipped 1 .*lacks a shard.*'torn'
14: skipped 1 .*no shard matches
15: skipped 1 .*expand_wildcards
16: skipped 1 .*neither a request
END
}

@test "a log with no search, or none that resolves, is an error" {
    write_cluster
    fails 1 'found no search; expected' searches </dev/null
    fails 1 'found no search; expected' searches <<<'GET /_cat/health'
    fails 1 'found no search whose shards can be told' searches <<<gone
}

@test "-n and --skip count the searches that resolve" {
    write_cluster
    same "$(printf '%s\n' cart gone web-2 .tasks cart | searches -q --skip 1 -n 2)" 'web-2/0\n.tasks/0'
}

@test "a data stream is known by the names of its indices, also of Elasticsearch" {
    printf '%s\tn1\n' .ds-app-log-2026.03.01-000001/0 .ds-app-log-2026.03.02-000002/0 .other/0 >cluster
    echo 'apps app-log - - - -' >aliases
    printf '%s\n' app-log 'app-*' _all apps | searches --aliases aliases >found
    same "$(uniq -c found | tr -s ' ')" ' 4 .ds-app-log-2026.03.01-000001/0 .ds-app-log-2026.03.02-000002/0'
}

@test "aliases are read in the default columns or by a header, and a lost index is not guessed" {
    write_cluster
    for table in 'alias cart - - -' 'alias cart' $'i    a\ncart alias'; do
        echo "$table" >aliases
        same "$(searches --aliases aliases <<<alias)" cart/0
    done
    printf 'both %s - - - -\n' cart gone >aliases
    fails 1 "'gone'" searches --aliases aliases <<<both
    fails 1 "'gone'" searches --aliases aliases <<<'bo*'
    echo '[{"alias":"a","index":"cart"}]' >aliases
    fails 1 'aliases:1: expected a row of GET _cat/aliases' searches --aliases aliases <<<cart
    echo 'cart web-1 - - - -' >aliases
    fails 1 'aliases:1: one name is both' searches --aliases aliases <<<cart
}

@test "a placement of other items is refused, and so are flags that do not fit" {
    printf 'orders-0\tn1\n' >cluster
    fails 1 "cluster: item 'orders-0' is not INDEX/SHARD" searches <<<orders
    fails 2 'needs both --searches FILE and -p' genqueries --searches log
    fails 2 'needs both --searches FILE and -p' genqueries --aliases aliases
    fails 2 'do not apply to --searches' searches --model zipf
    fails 2 'only one of' searches --aliases -
}
