#!/usr/bin/env bats
# place --import. The dumps here are made up, in layouts taken from each system's source or manual.
load helpers

# imports FORMAT EXPECTED; the dump is on standard input.
imports() {
    same "$(place --plain --import "$1")" "$2"
}

# A line for each replica, and one for each item.
pairs() {
    awk -F'\t' '{
        print $1
        for (rest = $2; match(rest, /"[^"]*"|[^ ]+/); rest = substr(rest, RSTART + RLENGTH))
            print $1, substr(rest, RSTART, RLENGTH)
    }' "$@" | sort
}

@test "each public sample gives its known placement, also when saved on Windows" {
    needs_shared_data dumps
    for format in elasticsearch kafka ceph hdfs; do
        dump=$SHARED/dumps/$format
        [ -s "$dump.expected" ]
        same "$(place --plain --import $format "$dump.txt" | pairs)" "$(pairs "$dump.expected")"
        sed 's/$/\r/' "$dump.txt" | iconv -t UTF-16 >windows
        same "$(place --plain --import $format windows | pairs)" "$(pairs "$dump.expected")"
    done
}

@test "Elasticsearch: a paste with a prompt, no header and collapsed spaces is read" {
    imports elasticsearch 'a/0\tn1 "Frankie Raye"\na/1\tn2\n.b/0\tn1\n.b/1\t' <<'DUMP'
$ curl -s localhost:9200/_cat/shards | grep -v INITIALIZING
a 0 p STARTED 3014 31.1mb 192.0.2.1 n1
a 0 r RELOCATING 3014 31.1mb 192.0.2.2 Frankie Raye -> 192.0.2.3 n2
a 1 r STARTED 2001:db8::3 n2
  .b 0 p STARTED 0 208b 208b 10.0.x.x n1
.b 1 p UNASSIGNED
$
DUMP
}

@test "Elasticsearch: no-break spaces from a web page are spaces" {
    printf 'a\xc2\xa00 p STARTED\xc2\xa0\xc2\xa01 1kb 192.0.2.1\xc2\xa0n1\n' | imports elasticsearch 'a/0\tn1'
}

@test "the colours that grep leaves are dropped" {
    echo '1.0 active+clean [1,2] 1 [1,2] 1' | grep --color=always -e '1\.0' -e active |
        imports ceph '1.0\tosd.1 osd.2'
}

@test "Elasticsearch: other columns are read by the header, under their aliases too" {
    imports elasticsearch 'café/0\tn2 "east 1"\nb/1\t' <<'DUMP'
n        docs i    st         s unassigned.reason
east 1 123456 café STARTED    0
n2            café STARTED    0
              b    UNASSIGNED 1 NODE_LEFT
DUMP
}

@test "Elasticsearch: rows whose node cannot be told are refused" {
    fails 1 ':1: expected index, shard' place --import elasticsearch <<<'a 0 p STARTED 3014 31.1mb'
    fails 1 'need a header' place --import elasticsearch <<<'a 0 p STARTED n1'
    fails 1 ':2: this row does not line up' place --import elasticsearch \
        <<<$'index shard state   node\na 0 STARTED n1'
    fails 1 "no column 'state'" place --import elasticsearch <<<'index shard prirep ip segment'
}

@test "Elasticsearch: an index with search replicas lists only those, in any order of rows" {
    cat >dump <<'DUMP'
a 0 p STARTED 1 1kb 192.0.2.1 n1
b 0 p STARTED 1 1kb 192.0.2.1 n1
a 1 p STARTED 1 1kb 192.0.2.2 n2
a 1 s UNASSIGNED
a 0 s STARTED 1 1kb 192.0.2.3 finder
DUMP
    imports elasticsearch 'a/0\tfinder\nb/0\tn1\na/1\t' <dump
    fails 0 'dump:4: index a has search replicas' place --import elasticsearch dump
    imports elasticsearch 'a/0\tn2' <<<$'i pr s st      n\na p  0 STARTED n1\na s  0 STARTED n2'
}

@test "Elasticsearch: without a header, another column is not taken for part of a name" {
    for rest in 'Zr81kQ-pTm2xVb0_uY7cLw n1' 'n1 Zr81kQ-pTm2xVb0_uY7cLw' 'n1 4.5mb' 'n1    77'; do
        fails 1 'is more than a node' place --import elasticsearch <<<"a 0 p STARTED 192.0.2.1 $rest"
    done
    fails 0 "took 'n1 77' for one name" place --import elasticsearch <<<'a 0 p STARTED 192.0.2.1 n1 77'
    imports elasticsearch 'a/0\tn1' <<'DUMP'
index shard prirep state   ip        id                     node
a     0     p      STARTED 192.0.2.1 Zr81kQ-pTm2xVb0_uY7cLw n1
DUMP
}

@test "Elasticsearch: columns line up by UTF-16 units" {
    imports elasticsearch '𝔞𝔟日/0\tn1\nb/0\tn2' <<'DUMP'
index shard state   node
𝔞𝔟日 0     STARTED n1
b     0     STARTED n2
DUMP
}

@test "Elasticsearch: no name of an index or a node is a keyword" {
    place --plain --import elasticsearch >placement <<'DUMP'
node                       index shard state
shard                      index 0     STARTED
#1                         {x    0     STARTED
a [b]                      1.0   0     STARTED
a -> b                     s     0     STARTED
a -> b -> 192.0.2.1 id new t     0     RELOCATING
DUMP
    same "$(tr -d '"' <placement)" 'index/0\tshard\n{x/0\t#1\n1.0/0\ta [b]\ns/0\ta -> b\nt/0\ta -> b'
}

@test "Kafka: no name of a topic is a keyword" {
    for topic in Adding Removing Isr Leader none; do
        echo "Topic: $topic Partition: 3 Leader: 7 Replicas: 7,8 Isr: 7" | imports kafka "$topic-3\t7"
    done
}

@test "Kafka: rows of old, new and Confluent's versions give the in-sync replicas" {
    imports kafka 'a-0\t1 2\nb-0\t3\nb-1\t\nc-0\t\nc-1\t1\nd-0\t1' <<'DUMP'
[2026-01-05 09:00:00,000] WARN The configuration 'x' was supplied but isn't a known config.
		topic: a	partition: 0	leader: 1	replicas: 1,2	isr: 2,1
Topic:b	PartitionCount:2	ReplicationFactor:2	Configs:
    Topic: b    Partition: 0    Leader: 3   Replicas: 3,4 Isr: 3
    Topic: b    Partition: 1    Leader: -1  Replicas: 4,5 Isr: 4
	Topic: c	Partition: 0	Leader: none	Replicas: 5,6	Isr: 	Adding Replicas: 6	Removing Replicas:
	Topic: c	Partition: 1	Leader: 1	Replicas: 1,5	Isr: 1	Elr: N/A	LastKnownElr: N/A
	Topic: d	Partition: 0	Leader: 1	Replicas: 1,5,6	Isr: 1,5	Offline: 5	Observers: 6
DUMP
}

@test "Kafka: a wrapped or cut row is refused" {
    fails 1 ':1: expected Topic, Partition, Leader and Isr' place --import kafka \
        <<<$'Topic: a Partition: 0 Leader: 1 Replicas: 1,2\nIsr: 1,2'
    fails 1 "Isr '1,' is not" place --import kafka <<<'Topic: a Partition: 0 Leader: 1 Isr: 1,'
}

@test "Ceph: the brief dump, the full dump and pg ls give the acting set of an active group" {
    imports ceph '1.0\tosd.1 osd.2\n1.a\tosd.3 osd.10\n2.1f\tosd.5\n2.2\t\n2.3\t' <<'DUMP'
dumped all in format plain
pg_stat	objects	mip	degr	unf	bytes	log	disklog	state	state_stamp	v	reported	up	acting	last_scrub
1.0	4	0	0	0	512	4	4	active+clean	2014-01-05 09:00:00.1	7'4	9:21	[1,2]	[2,1]	7'4
pool 1	4	0	0	0	512	4	4
0	1024	2048	3072	[1,2]	[]
PG   OBJECTS STATE           SINCE VERSION UP       ACTING    SCRUB_STAMP
1.a  0       active+remapped 2h    0'0     [3,4]p3  [3,10]p3  2026-01-05T09:00:00
PG_STAT STATE UP UP_PRIMARY ACTING ACTING_PRIMARY
2.1f active+undersized [5] 5 [5] 5
2.2 activating [5,6] 5 [5,6] 5
2.3 undersized+peered [5] 5 [5] 5
DUMP
}

@test "Ceph: a laggy or waiting group answers no read, and one that waits to backfill does" {
    printf '4.%s [7] 7 [7] 7\n' '0 active+laggy' '1 active+undersized+wait' '2 active+backfill_wait' |
        imports ceph '4.0\t\n4.1\t\n4.2\tosd.7'
}

@test "Ceph: a hole in a set shows erasure coding, and a wide set draws a note" {
    for hole in NONE 2147483647; do
        fails 1 ':1: pool 7 is erasure-coded' place --import ceph \
            <<<"7.1 active+degraded [1,2,3] 1 [1,$hole,3] 1"
    done
    fails 0 'if pool 7 is erasure-coded' place --import ceph <<<'7.1 active [1,2,3,4] 1 [1,2,3,4] 1'
    fails 1 'the lists UP and ACTING' place --import ceph <<<'7.1 active [1,2,3] 1 [1,2'
}

@test "HDFS: the locations of Hadoop 1 are read, with racks or without" {
    imports hdfs 'blk_-37\t192.0.2.1:50010 192.0.2.2:50010\nblk_52\t192.0.2.3:50010' <<'DUMP'
/a 70 bytes, 2 block(s):  OK
0. blk_-37_1035 len=64 repl=2 [192.0.2.1:50010, 192.0.2.2:50010]
1. blk_52_1036 len=6 repl=1 [/dc/rack-1/192.0.2.3:50010]
DUMP
}

@test "HDFS: corrupt replicas and those in maintenance do not count" {
    at() { echo "DatanodeInfoWithStorage[192.0.2.$1:9866,DS-$1,DISK]"; }
    imports hdfs 'blk_1\t192.0.2.1:9866\nblk_2\t' <<DUMP
/erasure-coded.txt 70 bytes, replicated: replication=3, 2 block(s):
/erasure-coded.txt: CORRUPT blockpool BP-1-192.0.2.9-1 block blk_2
0. BP-1-192.0.2.9-1:blk_1_7 len=64 Live_repl=1  [$(at 1)(LIVE), $(at 2)(CORRUPT), $(at 3)(IN MAINTENANCE)]
1. BP-1-192.0.2.9-1:blk_2_8 len=6 Live_repl=0  [$(at 1)]
Erasure Coded Block Groups:
 Total size:	0 B
DUMP
}

@test "HDFS: replicas that are neither live nor marked draw a note, and so do open files" {
    fails 0 ':1: only 1 of these 2 replicas are live' place --import hdfs <<'DUMP'
0. blk_4_1 len=7 repl=1 [192.0.2.1:1, 192.0.2.2:1]
1. blk_5_1 len=7 Live_repl=0 [192.0.2.1:1(LIVE)]
 Total files: 3 (Files currently being written: 1)
DUMP
    has "$(cat .stderr)" '(and 1 more like it)'
    has "$(cat .stderr)" ':3: files that are being written are left out'
    fails 0 '' place --import hdfs \
        <<<'0. blk_4_1 len=7 Live_repl=1 [192.0.2.1:1(LIVE), 192.0.2.2:1(DECOMMISSIONING)]'
    same "$(cat .stderr)" ''
}

@test "HDFS: no path is a keyword" {
    imports hdfs 'blk_4\t192.0.2.1:1' <<'DUMP'
/1 bytes, erasure-coded: <dir>
/DatanodeInfoWithStorage[ 1 p STARTED <dir>
/2 bytes, erasure-coded: 7 bytes, replicated: replication=1, 1 block(s):  OK
0. blk_4_1 len=7 Live_repl=1 [192.0.2.1:1]
DUMP
}

@test "HDFS: erasure coding, missing or cut locations and a second block pool are refused" {
    fails 1 ':1: this file is erasure-coded' place --import hdfs \
        <<<'/a 70 bytes, erasure-coded: policy=RS-6-3-1024k, 1 block(s):  OK'
    fails 1 'this block is erasure-coded' place --import hdfs \
        <<<'0. BP-1:blk_-92_1 len=7 Live_repl=4  [blk_-92:DatanodeInfoWithStorage[192.0.2.1:9866,DS-1,DISK]]'
    fails 1 'run fsck with -locations' place --import hdfs <<<'0. BP-1:blk_1_1 len=7 Live_repl=3'
    fails 1 'cut short' place --import hdfs <<<'0. BP-1:blk_1_1 len=7 repl=2 [192.0.2.1:9866, 192.0'
    fails 1 'cut short' place --import hdfs \
        <<<'0. BP-1:blk_1_1 len=7 repl=2 [DatanodeInfoWithStorage[192.0.2.1:9866,DS-1,DISK]'
    fails 1 ':2: a second block pool' place --import hdfs \
        <<<$'0. BP-1:blk_1_1 len=7 MISSING!\n0. BP-2:blk_1_1 len=7 MISSING!'
}

@test "--emit sizes gives the largest copy of each shard, in bytes, wherever the column stands" {
    sizes() { place --plain --import elasticsearch --emit sizes; }
    same "$(sizes <<'DUMP'
a 0 p STARTED 7 1.5kb 9gb 192.0.2.1 n1
a 0 r STARTED 7 2kb 9gb 192.0.2.2 n2
a 0 r INITIALIZING 7 3kb 9gb 192.0.2.3 n3
a 1 p STARTED 7 3tb 192.0.2.1 n1
b 0 p STARTED 7 208 192.0.2.1 n1
DUMP
    )" 'a/0\t2048\na/1\t3298534883328\nb/0\t208'
    same "$(sizes <<<$'  sto i s st      docs n\n1.5mb a 0 STARTED   77 n1')" 'a/0\t1572864'
    same "$(sizes <<<$'i s pr st sto ip n\na 0 p STARTED 77 192.0.2.1 n1')" 'a/0\t77'
}

@test "--emit sizes makes up no size" {
    printf '%s\n' 'a 0 p STARTED 7 1kb 192.0.2.1 n1' 'shut 0 p STARTED 192.0.2.1 n1' >dump
    fails 0 "left out 'shut/0'" place --plain --import elasticsearch --emit sizes dump
    same "$(cat .stdout)" 'a/0\t1024'
    fails 1 'shows no sizes' place --import elasticsearch --emit sizes <(tail -n 1 dump)
    fails 2 'kafka gives no sizes' place --import kafka --emit sizes dump
}

@test "--import table takes the columns that it is told" {
    printf 'copy,where,what\n0,n1,a\n1,n2,a\n0,n2,b\n' >table.csv
    same "$(place -q --plain --import table --columns what,where table.csv)" 'a\tn1 n2\nb\tn2'
}

@test "an instance of the OR-Library, by rows or by columns, keeps its numbers and drops its costs" {
    printf '3 5\n 9 1 2.5\n 4 4 2 5\n 1\n 3 1 2 3 1 5\n' >rows
    printf '3 5\n9 2 1 2\n1 1 2\n2 1 2\n4 0\n4 2 1 3\n' >columns
    for file in rows columns; do
        imports orlib '1\t1 5\n2\t1 2 3\n3\t5' <$file
        fails 0 'costs of the columns are ignored' place --import orlib $file
    done
    place -q --import orlib rows -o placement
    same "$(seq -s ' ' 3 | rtroute --plain -p placement | cut -f1 | wc -w)" 2
}

@test "a damaged instance of the OR-Library is refused" {
    fails 1 ':4: a number here does not fit' place --import orlib <<<$'2 3\n7 7 7\n1 2\n1 4'
    fails 1 ':4: this ends inside an instance of 2 rows' place --import orlib <<<$'2 3\n7 7 7\n1 2\n2 3'
    fails 1 ':5: a number here does not fit' place --import orlib <<<$'2 3\n7 7 7\n1 2\n1 3\n1'
    fails 1 'too short' place --import orlib <<<'999999999 3 1 1 1'
    fails 1 'try --import pace' place --import orlib <<<$'c a comment\np hs 2 1'
}

@test "an instance of PACE has an item for each set, and must keep to its counts" {
    imports pace '1\t2 5\n2\t1' <<<$'c two sets\np hs 5 2\n5 2\n\nc the last\n1'
    fails 1 ":2: '6' is not a vertex from 1 to 5" place --import pace <<<$'p hs 5 1\n6'
    fails 1 ':3: more sets than the 1' place --import pace <<<$'p hs 5 1\n1\n2'
    fails 1 'ends after 1 of 2 sets' place --import pace <<<$'p hs 5 2\n1'
    fails 1 ":1: expected 'p hs VERTICES SETS'" place --import pace <<<$'p ds 2 1\n1 2'
}

@test "a dump of another kind is refused, and its kind is named" {
    echo 'a 0 p STARTED 1 1kb 192.0.2.1 n1' >elasticsearch
    echo 'Topic: a Partition: 0 Leader: 1 Replicas: 1 Isr: 1' >kafka
    echo '1.0 active+clean [1] 1 [1] 1' >ceph
    echo '0. blk_1_1 len=7 repl=1 [192.0.2.1:50010]' >hdfs
    for format in elasticsearch kafka ceph hdfs; do
        for file in elasticsearch kafka ceph hdfs; do
            [ $file = $format ] || fails 1 "try --import $file" place --import $format $file
        done
        fails 1 'shards.json:1: this is JSON' place --import $format "$ROOT/data/cluster/shards.json"
        fails 1 'found nothing to import' place --import $format "$ROOT/data/cluster/searches.txt"
        fails 1 'found nothing to import' place --import $format /dev/null
    done
}

@test "a refused dump leaves the old output as it was" {
    echo old >out.txt
    fails 1 erasure-coded place --import ceph -o out.txt \
        <<<$'1.0 active [1] 1 [1] 1\n2.0 active [1,NONE] 1 [1,NONE] 1'
    same "$(cat out.txt)" old
}

@test "Elasticsearch: a remark after a row never becomes a node in silence" {
    rows() {
        echo 'index shard prirep state   docs store ip        node'
        echo "cart  0     p      STARTED    7   1kb 192.0.2.5 east$1"
        echo "cart  1     p      STARTED    7   1kb 192.0.2.$2"
    }
    for remark in ' is full' '*' ' (restarted)' '   look' ' <- here'; do
        fails 1 ":2: 'east$remark' is more than a node's name" \
            place --import elasticsearch <<<"$(rows "$remark" '5 east')"
    done
    for remark in '  full' ' # full' ' // full' '<==' ' ← full'; do
        fails 1 'remove the remark' place --import elasticsearch <<<"$(rows "$remark" '6 west')"
    done
    fails 0 ":2: took 'east is full' for a node's name" \
        place --import elasticsearch <<<"$(rows ' is full' '6 west')"
    rows -2 '5 east' | imports elasticsearch 'cart/0\teast-2\ncart/1\teast'
    imports elasticsearch 'a/0\t"x # 1"' <<<$'node  index shard state\nx # 1 a     0     STARTED'
    fails 1 "more than an index's name" place --import elasticsearch <<<$'n s st      i\nx 0 STARTED a <- big'
}

@test "a remark after a row of Kafka, Ceph or HDFS changes nothing, or is refused" {
    for remark in '<== 3 is slow' '# see [9,8]' '(was 192.0.2.9:1)'; do
        imports kafka 'a-0\t1' <<<"Topic: a Partition: 0 Leader: 1 Replicas: 1,2 Isr: 1 $remark"
        imports ceph '1.0\tosd.1' <<<"1.0 active [1] 1 [1] 1 $remark"
        imports hdfs 'blk_1\t192.0.2.1:1' <<<"0. blk_1_1 len=7 repl=1 [192.0.2.1:1] $remark"
        imports hdfs 'blk_1\t' <<<"0. blk_1_1 len=7 MISSING! $remark"
    done
    fails 1 'none of the Replicas' place --import kafka <<<'Topic: a Partition: 0 Leader: 1 Replicas: 1 Isr: 5 days'
}

@test "Elasticsearch: two nodes of one name are refused" {
    fails 1 ":2: 'twin' had another address" place --import elasticsearch \
        <<<$'a 0 p STARTED 1 1kb 192.0.2.1 twin\na 1 p STARTED 1 1kb 192.0.2.2 twin'
    fails 1 ":2: 'twin' already has a copy" place --import elasticsearch \
        <<<$'a 0 p STARTED 1 1kb 192.0.2.1 twin\na 0 r STARTED 1 1kb 192.0.2.1 twin'
    fails 1 ":3: 'twin' had another address or id" place --import elasticsearch \
        <<<$'i s st      id n\na 0 STARTED Xa twin\na 1 STARTED Yb twin'
}

@test "two snapshots in one file are refused where they differ, in every format" {
    elasticsearch() { printf 'a 0 %s STARTED 1 1kb 192.0.2.%s n%s\n' p 1 1 r "$1" "$1"; }
    headed() { printf 'i s st      n\na 0 STARTED n%s\n' "$1"; }
    kafka() { echo "Topic: a Partition: 0 Leader: 1 Replicas: 1,$1 Isr: 1,$1"; }
    ceph() { echo "1.0 active [1,$1] 1 [1,$1] 1"; }
    hdfs() { echo "0. blk_1_1 len=7 repl=2 [192.0.2.1:1, 192.0.2.$1:1]"; }
    for dump in elasticsearch headed kafka ceph hdfs; do
        format=${dump/headed/elasticsearch}
        $dump 2 >early
        $dump 3 >late
        fails 1 'is listed twice' place --import "$format" <(cat early late)
        fails 1 'is listed twice' place --import "$format" early late
        cat early early | imports "$format" "$(place --plain --import "$format" early)"
    done
}
