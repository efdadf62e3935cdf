#!/usr/bin/env bats
# place under all of a cluster's own rules at once, against the plain checker of place_rules.py.
# bats file_tags=test-all
load helpers

@test "with capacities, limits, -r, zones, sizes, drains and spares together, every rule holds" {
    python3 "$ROOT/tests/place_rules.py" together 1 120
}

@test "on small clusters, place refuses or leaves zones uneven only if exhaustive search does" {
    python3 "$ROOT/tests/place_rules.py" exhaustive 1 300
}

@test "tight rules that a planted placement keeps are not refused" {
    python3 "$ROOT/tests/place_rules.py" planted 1 150
}
