#!/usr/bin/env bats
# scripts/opensearch/steer, on made-up answers. `make opensearch` runs it on a real server.
load helpers

PATH=$ROOT/scripts/opensearch:$PATH:/usr/sbin

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    echo '{}' | tee settings.json stats.json nodes.json >metadata.json
    touch cat-shards.txt cat-aliases.txt
}

edit() {
    jq "${@:2}" "$1" >edited && mv edited "$1"
}

# node NAME ROLE DISK [ATTRIBUTES]
node() {
    edit nodes.json --arg name "$1" ".nodes[\"id-\" + (\$name | gsub(\"\\\\W\"; \"\"))] = {\$name, roles: [\"$2\"],
        ip: \"192.0.2.1:9300\", host: \"h\", fs: {total: {total_in_bytes: $3}}, attributes: {${4:-}}}"
}

# index NAME SETTINGS NODE...; each node gets one shard, of 100 bytes.
index() {
    local shard=0 node
    edit metadata.json ".metadata.indices[\"$1\"] = {state: \"open\", routing_num_shards: $((($# - 2) * 4)),
        settings: {index: ({number_of_shards: \"$(($# - 2))\", version: {created: \"8500000\"}} + {$2})}}"
    for node in "${@:3}"; do
        echo "$1 $shard p STARTED 1 100 192.0.2.1 $node" >>cat-shards.txt
        edit stats.json ".indices[\"$1\"].shards[\"$((shard++))\"] = [{store: {size_in_bytes: 100}}]"
    done
}

# table NAME
table() {
    steer tables && tr -d '"' <"$1.txt" | LC_ALL=C sort
}

@test "the filters of an index and of the cluster become bans" {
    node a data 9 'box: "hot", rack: "r1"' && node b data 9 'box: "hot", rack: "r2"'
    node c data 9 'box: "warm"' && node 'd[1]' data 9 'box: "cold"' && node empty data 9
    index all '' a b c 'd[1]'
    index req 'routing: {allocation: {require: {box: "h*", rack: "r2", _id: ""}}}' b
    index inc '"routing.allocation.include": {_name: "c, x", rack: "r1"}' a
    index exc '"routing.allocation.exclude.rack": "r.,r2"' a
    echo '{"persistent": {"cluster.routing.allocation.exclude.box": "warm"},
        "transient": {"cluster": {"routing.allocation.exclude.box": "cold"}}}' >settings.json
    same "$(table limits | tr -d '\134')" 'all/*\td[1]\t0\nexc/*\tb d[1]\t0\ninc/*\tb d[1]\t0\nreq/*\ta c d[1]\t0'
    steer plan - -q --imbalance 1 <<<all
    run -1 grep 'd\[1]' new.txt
}

@test "an index goes to the first tier of its preference that has a node, and frozen nodes keep theirs" {
    node h data_hot 9 && node w data_warm 9 && node f data_frozen 9
    tiers() { echo "\"routing.allocation.include._tier_preference\": \"$1\""; }
    index new "$(tiers data_hot)" h
    index old "$(tiers data_cold,data_warm,data_hot)" w
    index ice "$(tiers data_frozen)" f
    same "$(table limits)" '*\tf\tkeep\nice/*\th w f\tkeep\nnew/*\tw f\t0\nold/*\th f\t0'
}

@test "under a cap, a node may take only as many shards as it has room for now" {
    node a data 9 && node b data 9
    index x '"routing.allocation.total_shards_per_node": "3"' a a a b
    same "$(table limits)" 'x/0 x/1 x/2\tb\t2\nx/3\ta\t0'
    echo '{"defaults": {"cluster.routing.allocation.total_shards_per_node": "3"}}' >settings.json
    edit metadata.json 'del(..|.["routing.allocation.total_shards_per_node"]?)'
    same "$(table limits)" 'x/0 x/1 x/2\tb\t2\nx/3\ta\t0'
}

@test "a tier keeps its share of the data, and its nodes divide that by their disks" {
    node a data 1000 't: "hot"' && node b data 3000 't: "hot"' && node c data 90000 't: "warm", rack: "r"'
    index new '"routing.allocation.require.t": "hot"' a a a b
    index old '"routing.allocation.require.t": "warm"' c c
    same "$(table capacities)" 'a\t100\nb\t300\nc\t200'
    echo '{"defaults": {"cluster.routing.allocation.awareness.attributes": ["rack", "t"]}}' >settings.json
    same "$(table zones)" 'a\ta\nb\tb\nc\tr'
}

@test "only the indices of Elasticsearch 9.4 and later route by their number of shards" {
    node a data 9
    for version in 9063000 9064000 137267827; do index "v$version" "version: {created: \"$version\"}" a a; done
    same "$(table indices | grep ^v | cut -d' ' -f1,5)" 'v137267827 8\nv9063000 8\nv9064000 2'
}

@test "answers from different moments are refused" {
    node a data 9
    index x '' a gone
    fails 1 'save again' steer tables
    fails 2 'Usage: steer save' steer apply
}

two_nodes() {
    node a data 9 && node 'b 2' data 9
    index x '' a
    index y '' 'b 2' 'b 2'
    echo 'x 0 r STARTED 1 100 192.0.2.1 b 2' >>cat-shards.txt
    steer tables
}

@test "the preferences name nodes by ID, and share an expression among its covers" {
    two_nodes
    printf 'x\n%.0s' {1..100} | steer prefer -
    holds "$(grep -c ' x " _prefer_nodes:id-a;$' preferences.map) == 8"
    holds "$(grep -c ' x " _prefer_nodes:id-b2;$' preferences.map) == 8"
    edit metadata.json '.metadata.weighted_shard_routing.awareness.zone.east = 0'
    fails 1 'weighted routing' steer prefer - <<<x
}

# bats test_tags=test-all
@test "the page's nginx adds a preference to the searches of the table, and changes nothing else" {
    command -v nginx || skip 'there is no nginx'
    two_nodes
    printf '%s\n' x,y 'y?routing=U1' 'y?routing=u1' 'y?routing=%22%5C%0A}' "y?routing=$(seq -s - 999)" |
        steer prefer - 2>/dev/null
    sockets=$(mktemp -d) && chmod 755 "$sockets"
    {
        echo 'daemon off; master_process off; pid pid; events {} http { access_log off;'
        printf '%s_temp_path tmp;\n' client_body proxy fastcgi uwsgi scgi
        echo "server { listen unix:$sockets/9200; return 200 \$request_uri; }"
        blocks nginx docs/operators.md | sed "s|127.0.0.1:|unix:$sockets/|"
        echo '}'
    } >nginx.conf
    nginx -p "$PWD" -c nginx.conf -e error.log 3>&- &
    for target in x,y/_search 'x%2Cy/_count?q=a%26b' 'y/_search?routing=u1' \
        'x,y/_search?preference=me' 'y/_search?routing=u2' _search x,y/_search/scroll %3Cx%2Fd%3E/_search; do
        curl -sS -w '\n' --noproxy '*' --retry 20 --retry-all-errors --retry-delay 1 \
            --unix-socket "$sockets/9201" "http://localhost/$target" || break
    done >found
    kill $! && rm -r "$sockets"
    diff found - <<'END'
/x,y/_search?preference=_prefer_nodes:id-b2&
/x,y/_count?preference=_prefer_nodes:id-b2&q=a%26b
/y/_search?preference=_prefer_nodes:id-b2&routing=u1
/x,y/_search?preference=me
/y/_search?routing=u2
/_search
/x,y/_search/scroll
/%3Cx%2Fd%3E/_search
END
}

# A stand-in for curl that answers from the folder `server`, and moves shards as told by ON_REROUTE.
fake_server() {
    two_nodes
    echo '{"persistent": {"cluster.routing.rebalance.enable": "none"}}' >settings.json
    mkdir server bin && cp ./*.json cat-*.txt server
    echo '{"status": "green", "relocating_shards": 0}' >server/health.json
    cat >bin/curl <<'END'
#!/usr/bin/env bash
case $* in
*dry_run=true*) echo dry >>server/calls && echo 'no room' && [ -z "${REFUSE:-}" ] ;;
*dry_run=false*) echo real >>server/calls && sed -i.old "${ON_REROUTE:-}" server/cat-shards.txt ;;
*_cat/shards*) cat server/cat-shards.txt ;;
*_cat/aliases*) ;;
*/health*) cat server/health.json ;;
*/_stats*) cat server/stats.json ;;
*/settings*) cat server/settings.json ;;
*/_nodes*) cat server/nodes.json ;;
*) cat server/metadata.json ;;
esac
END
    chmod +x bin/curl
    export PATH=$PWD/bin:$PATH SERVER=fake
    printf 'y/0\ta\ndeleted/0\ta\n' >wanted.txt
}

@test "apply sends a wave dry and then for real, and leaves alone the shards that the plan lacks" {
    fake_server
    ON_REROUTE='/^y 0/s/b 2/a/' steer apply wanted.txt
    same "$(cat server/calls)" 'dry\nreal'
    same "$(cat now.txt)" 'x/0\ta "b 2"\ny/0\ta\ny/1\t"b 2"'
}

@test "apply stops at a refusal, a wave that is undone, a rebalancer and a cluster that is not green" {
    fake_server
    REFUSE=1 fails 1 'the server refused wave.json: no room' steer apply wanted.txt
    fails 1 'has undone the last wave' steer apply wanted.txt
    echo '{"defaults": {"cluster.routing.rebalance.enable": "all"}}' >server/settings.json
    fails 1 'the rebalancer would undo' steer apply wanted.txt
    echo '{"status": "yellow", "relocating_shards": 0}' >server/health.json
    fails 1 'the cluster is yellow' steer apply wanted.txt
    same "$(cat server/calls)" 'dry\ndry\nreal'
}
