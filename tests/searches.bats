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
    cut -f1 "$oracle/answers.tsv" | searches -q --aliases "$oracle/aliases.txt" \
        --indices "$oracle/indices.txt" >found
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

@test "a data stream keeps the indices that were renamed, but not a copy beside its source" {
    kept=(.ds-app-2026.01.07-000007 shrink-x9_a-.ds-app-2026.01.06-000006
        partial-restored-shrink-b2c4-.ds-app-2026.01.05-000005 downsample-1h-.ds-app-2026.01.04-000004
        fm-clone-77ab-.ds-app-2026.01.03-000003 .migrated-ds-app-2026.01.02-000002
        partial-.migrated-ds-app-2026.01.01-000001)
    printf '%s/0\tn1\n' "${kept[@]}" shrink-q-.ds-app-2026.01.07-000007 restored-.ds-apps-000001 \
        feeds-app-000001 >cluster
    fails 0 'is still in its data stream' searches <<<app
    same "$(cat .stdout)" "${kept[*]/%//0}"
    fails 1 'no shard matches' searches <<<'partial-*'
}

@test "--indices says which indices are in a stream, closed or hidden, and nothing is then assumed" {
    printf '%s/0\tn1\n' .ds-app-000002 moved-in restored-.ds-app-000001 web-1 web-2 web-3 .plain h-1 >cluster
    cat >indices <<'END'
name status hidden stream routing_shards partition_size
.ds-app-000002 open true app 1 1
moved-in open true app 1 1
restored-.ds-app-000001 open true - 1 1
web-1 open false - 1 1
web-2 close false - 1 1
web-3 open true - 1 1
.plain open false - 1 1
h-1 open true history 1 1
history stream true - - -
END
    printf '%s\n' app 'web-*' '*' 'web-2,web-1?ignore_unavailable=true' | fails 0 '' searches --indices indices
    same "$(cat .stdout .stderr)" \
        '.ds-app-000002/0 moved-in/0\nweb-1/0\n.ds-app-000002/0 moved-in/0 web-1/0 .plain/0\nweb-1/0'
    fails 1 "the index is closed: 'web-2'" searches --indices indices <<<web-2
    echo '.ds-app-000003 open true app 1 1' >>indices
    fails 1 "'.ds-app-000003'" searches --indices indices <<<app
}

@test "a table of indices that does not fit is refused" {
    write_cluster
    for row in 'web-1 open false - 3 1' 'web-1 open false - 0 1' 'web-1 open false - 2 0'; do
        fails 1 'indices:1: routing_shards and partition_size do not fit the 2 shards' \
            searches --indices "$(echo "$row" >indices && echo indices)" <<<cart
    done
    printf 'cart open false - 1 1\n%.0s' 1 2 >indices
    fails 1 "indices:2: 'cart' is listed twice" searches --indices indices <<<cart
    fails 1 'cluster:1: expected the columns' searches --indices cluster <<<cart
}

# Elasticsearch's tests give the hash of "hello" as 0xd7c31989, and of "hell" as 0x5a0cb7c3.
@test "with as many routing shards as shards, as in Elasticsearch 9.4, the hash is taken modulo them" {
    printf 'a/%s\tn1\n' {0..6} >cluster
    echo 'a open false - 7 1' >indices
    same "$(printf 'a?routing=%s\n' hello hell | searches --indices indices)" \
        "a/$((((0xd7c31989 - 2 ** 32) % 7 + 7) % 7))\na/$((0x5a0cb7c3 % 7))"
}

@test "without --indices, each assumption that mattered is said once" {
    write_cluster
    fails 0 '' searches <<<$'web-1\ncart?routing=a'
    same "$(cat .stderr)" ''
    fails 0 'stdin:2: with no settings from --indices, assumed for 2 lines' searches \
        <<<$'cart\nweb-1?routing=a\nweb-1?routing=b\nweb-*'
    same "$(grep -c 'shrunk, split' .stderr) $(grep -c 'closed index' .stderr) $(wc -l <.stderr)" '1 1 2'
}

@test "curl commands, asynchronous searches and fields of JSON are read" {
    write_cluster
    searches >found <<'LOG'
POST /web-1/_async_search?preference=_shards:1
POST /_plugins/_asynchronous_search?index=web-1&preference=_shards:1
curl localhost:9200/web-1/_search?pretty\&preference=_shards:1
me@box:~$ curl -sXPOST -H 'Content-Type: application/json' "$ES/web-1/_count?preference=_shards:1" | jq .
curl -u a:b --cacert /etc/ca.pem -d '{"q": "/x/_y?z"}' --request GET \
  'https://es.example:9200/web-1/_search?preference=_shards:1' \
  -o out/_a.json
{"request_method": "POST", "uri": "/web-1/_search", "args": "preference=_shards:1", "status": "200"}
{"uri":"/web-1/_search","request_uri":"\/web-1\/_search?a=\"\u0026preference=_shards:1","args":"-"}
{"log":{"file":{"path":"/var/log/a"}},"url":{"path":"/web-\u0031/_search","query":"preference=_shards:1"}}
Mar 3 lb: {"RequestMethod":"GET","RequestPath":"/web-1/_search?preference=_shards:1","referer":"http://x/cart/_search"}
{"log":"192.0.2.7 - - [03/Mar/2026] \"GET /web-1/_search?preference=_shards:1 HTTP/1.1\" 200 9\n"}
{"lines":["GET /web-1/_search?preference=_shards:1 HTTP/1.1"]}
192.0.2.7 - curl [03/Mar/2026] 0.004 404 "GET /web-1/_search?preference=_shards:1 HTTP/1.1" 200 9
curl -H Referer:http://x/cart/_search?a 'x/web-1/_search?q="a: b"&preference=_shards:1'
curl -X DELETE localhost:9200/cart/_search
curl -G localhost:9200/web-1/_search -d routing=a
{"method":"OPTIONS","path":"/cart/_search"}
GET /_async_search/FmRldE8z
LOG
    same "$(uniq -c found | tr -s ' ')" ' 13 web-1/1'
    same "$(searches -q <<<'{"path":"/web-1/_search","params":{"routing":"a+b"}}')" \
        "$(searches -q <<<'web-1?routing=a%2Bb')"
}

@test "a request that the server refused is left out, wherever the log has its status" {
    write_cluster
    for status in 200 499 504 301 400 401 403 404 429; do
        echo "192.0.2.7 - - [03/Mar/2026] \"GET /cart/_search HTTP/1.1\" $status 403"
        echo "lb[7]: 192.0.2.7 401 in out/n1 0/0/1/2/3 $status 429 - - ---- \"GET /cart/_search HTTP/1.1\""
        echo "https 192.0.2.7:5 0.001 0.020 0.000 $status $status 34 401 \"GET https://x/cart/_search HTTP/1.1\""
        echo "{\"size\":401,\"request\":\"GET /cart/_search HTTP/1.1\",\"status\":$status}"
        echo "{\"http.response.status_code\":\"$status\",\"url.path\":\"/cart/_search\"}"
    done >log
    fails 0 'stdin:16: skipped 30 lines, of which this is the first: the server refused' searches <log
    same "$(wc -l <.stdout)" 15
}

@test "a search without an index is left out once a point in time is open, and counted aloud before" {
    printf '%s\tn1\n' a/0 b/0 >cluster
    for opening in _pit _search/point_in_time; do
        printf 'POST /%s\n' _search "a/$opening?keep_alive=1m" _search _async_search _count b/_search |
            fails 0 'stdin:3: skipped 2 lines, of which this is the first: its target is probably' searches
        same "$(cat .stdout)" 'a/0 b/0\na/0 b/0\nb/0'
        has "$(cat .stderr)" 'stdin:1: took the whole cluster for 1 line'
    done
    fails 1 'point in time' searches <<<"curl x:9200/_search -d '{\"pit\": {\"id\": \"46To\"}}'"
}

@test "--expressions writes a line for each search that resolves, with no byte that could end a field" {
    write_cluster
    same "$(printf '%s\n' 'GET /web-1%2Ccart/_search' gone 'cart?routing=a%22;%0A+%5C' 'cart?routing=%22%0A+%5C' |
        searches -q --expressions)" 'web-1,cart\t\ncart\ta%22\ncart\t%22%0A%20%5C'
}
