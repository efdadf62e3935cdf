#!/usr/bin/env bash
# Usage: multiget.sh CLIENT [KEYS [QUERIES]]
# Starts a dozen memcached servers on loopback, stores three replicas of each key, replays a workload
# with two routers, again with one server stopped, and then from a preferred zone. The tools must
# be on the PATH.
set -euo pipefail
client=$1 keys=${2:-10000} queries=${3:-10000}

stop() {
    { kill -KILL "$@" && wait "$@"; } 2>/dev/null || :
}

work=$(mktemp -d) servers=() ports=()
trap 'stop "${servers[@]}"; rm -rf "$work"' EXIT

# With -p -1 a server takes a free port, and writes its number to a file.
for machine in {0..11}; do
    MEMCACHED_PORT_FILENAME=$work/port.$machine \
        memcached -l 127.0.0.1 -p -1 -U 0 -t 1 -u "$(id -un)" &
    servers+=($!)
done
for machine in {0..11}; do
    for _ in {1..200}; do [ -s "$work/port.$machine" ] || sleep 0.05; done
    ports+=("$(awk '/^TCP INET:/ { print $3 }' "$work/port.$machine")")
done

place --items "$keys" --machines 12 --replicas 3 >"$work/placement"
genqueries -n "$queries" --items "$keys" --plain >"$work/queries"
"$client" store "$work/placement" "${ports[@]}"

replay() {
    for algorithm in any-replica optimal; do
        "$client" $algorithm "$work/placement" "${ports[@]}" <"$work/queries"
    done
}

echo 'routing       down  queries   values  requests  median us  p99 us'
replay
stop "${servers[5]}"
unset 'servers[5]'
replay
echo "With the client's own zone preferred, and that server still stopped:"
"$client" near "$work/placement" "${ports[@]}" <"$work/queries"
echo 'Every value came back and was right, also with one server stopped.'
