#!/usr/bin/env bats
# Files as people save them give the routes of a clean file, or a message that names the cause.
# In the tables, ~ splits the columns and printf's escapes apply.
load helpers

# Each item is on one machine, so a query has one route.
PLACEMENT='a\tm1\nb\tm2\nc\tm3\n"whole milk"\tm1\n"x,y"\tm2\ncafé€\tm3\n1\tm1\n2\tm2\n3\tm3\n😀\tm1\n'
ABC='m1 m2\ta b\nm3\tc'
NUMBERS='m1 m2\t1 2\nm2 m3\t2 3'

route() {
    rtroute --plain --threads 1 "$@" 2>notes
}

# each_row CHECK calls CHECK with the columns of each row on standard input.
each_row() {
    local columns failed=0 rows=0
    printf %b "$PLACEMENT" >placement
    while IFS='~' read -r -a columns; do
        rows=$((rows + 1))
        "$1" "${columns[@]}" </dev/null || {
            echo "in the row: ${columns[*]}"
            failed=1
        }
    done
    ((rows && !failed))
}

# Nothing is said unless NOTE is.
noted() {
    if [ -n "$1" ]; then has "$(cat notes)" "$1"; else same "$(cat notes)" ''; fi
}

# TEXT ROUTES [NOTE] [OPTIONS]
queries_give() {
    local options
    read -r -a options <<<"${4-}"
    printf %b "$1" >queries
    same "$(route -p placement "${options[@]}" queries)" "$2" && noted "${3-}"
}

# TEXT MESSAGE [OPTIONS]
queries_fail() {
    local options
    read -r -a options <<<"${3-}"
    printf %b "$1" >queries
    fails 1 "$2" rtroute -p placement "${options[@]}" queries
}

# TEXT [NOTE]: a is on m1 and m2, b on m2, and 'c d' on m3.
placement_is_read() {
    printf %b "$1" >saved
    printf 'a b\n"c d"\n' >queries
    same "$(route -p saved queries)" 'm2\ta b\nm3\t"c d"' && noted "${2-}" &&
        same "$(echo a | route -p saved --down m2)" 'm1\ta'
}

# TEXT MESSAGE
placement_fails() {
    printf %b "$1" >saved
    fails 1 "$2" rtroute -p saved /dev/null
}

@test "any line end, blank rows and rows of separators give the same routes" {
    each_row queries_give <<END
a b\nc~$ABC
a b\r\nc\r\n~$ABC
a b\rc\r~$ABC
a b\r\r\nc\n~$ABC
\n  \na  b \n\t\n,,,\n;;\n""\n c\t\n\n~$ABC
# a comment, with "a quote\na b\n#\tanother\nc\n~$ABC
\xef\xbb\xbfa b\n\xef\xbb\xbfc\n~$ABC
END
}

@test "any separator, quoting and padding give the same routes" {
    each_row queries_give <<END
a,b\nc\n~$ABC
a;b\nc\n~$ABC
a\tb\nc\n~$ABC
 a , b \n c\n~$ABC
a,\tb\nc\n~$ABC
"a","b"\n"c",""\n~$ABC
a,b,,\n,c,,\n,,,\n~$ABC
a\tb\t\nc\t\t\n\t\t\n~$ABC
sep=;\na;b\nc\n~$ABC
a | b\nc\n~$ABC
a:b\nc\n~$ABC~~--sep :
whole milk,b\n~m1 m2\t"whole milk" b
whole milk;b\n~m1 m2\t"whole milk" b
whole milk\tb\n~m1 m2\t"whole milk" b
"whole milk" b\n~m1 m2\t"whole milk" b
whole milk\na,b\n~m1\t"whole milk"\nm1 m2\ta b~queries:1: read 'whole milk' as one name
"x,y",a\n~m1 m2\t"x,y" a
x,y\ta\n~m1 m2\t"x,y" a~read commas as parts of names
x,y;a\na;c\n~m1 m2\t"x,y" a\nm1 m3\ta c~read commas as parts of names
x,y a\n~m1 m2\t"x,y" a~~--sep space
END
}

@test "a name is the same in every encoding" {
    printf %b "$PLACEMENT" >placement
    for encoding in UTF-16 UTF-16LE UTF-16BE; do
        printf 'café€,😀\r\nb\r\n' | iconv -f UTF-8 -t "$encoding" >queries
        same "$(route -p placement queries)" 'm1 m3\tcafé€ 😀\nm2\tb'
        iconv -f UTF-8 -t "$encoding" placement | gzip >wide
        same "$(echo 'café€' | route -p wide)" 'm3\tcafé€'
    done
    { seq 100000 | sed 's/.*/a/' && printf 'caf\xe9\x80\n'; } >queries
    same "$(route -p placement queries | tail -n 1)" 'm3\tcafé€'
    noted 'queries:100001: this is not UTF-8, so it is read as Windows-1252'
}

@test "headers and titles are skipped, and pairs are gathered into queries" {
    each_row queries_give <<END
query_id,item\n7,a\n7,b\n8,c\n~$ABC~queries:1: skipped the header 'query_id,item'
QUERY;ITEM\n7;a\n8;c\n7;b\n~$ABC~skipped the header
Item\tQuery ID\na\t7\nb\t7\nc\t8\n~$ABC~skipped the header
query item\n7 a\n7 b\n8 c\n~$ABC~skipped the header
"query"\t"item"\n"7"\t"a"\n7\tb\n8\tc\n~$ABC~skipped the header
Log of May, 2024\n\nquery,item\n7,a\n7,b\n8,c\n~$ABC~queries:1: skipped the title 'Log of May, 2024'
time,order_id,sku\n0,7,a\n1,7,b\n2,8,c\n3,9,\n~$ABC~ignored the column 'time'
query,item\n7,a\n7,b\nquery,item\n8,c\n~$ABC~queries:4: skipped 'query,item'
query_id,items\n7,a,b\n8,c\n~$ABC~skipped the header
Items,,\na,b,\nc,,\n~$ABC~skipped the header
 query | item \n-------+------\n     7 | a\n     7 | b\n     8 | c\n(3 rows)\n~$ABC~skipped '(3 rows)'
+-----+-----+\n| qid | key |\n+-----+-----+\n| 7 | a |\n| 7 | b |\n| 8 | c |\n+-----+-----+\n~$ABC~header
7,a\n7,b\n8,c\n~$ABC~~--input pairs
7 a\n8 c\n7 b\n~$ABC~~--input pairs
foo,bar\n7,a\n7,b\n8,c\n~$ABC~~--input pairs --header 1
1,2\nquery,item\n7,a\n7,b\n8,c\n~$ABC~~--header 2
first;second,third\na b\nc\n~$ABC~~--header 1
END
}

@test "SPMF and hMETIS files give their sets" {
    each_row queries_give <<END
1 -1 2 -1 -2\n2 3 -1 2 -1 -2\n~$NUMBERS
% a comment\n<0> 1 -1 <5> 2 -1 -2\n2 3 -1 -2\n~$NUMBERS
@CONVERTED_FROM_TEXT\n@ITEM=1=a, b\n1 2\n2 3\n~$NUMBERS
1 2\n2 -1 3 -2\n~$NUMBERS~~--input spmf
2 3\n1 2\n2 3\n~$NUMBERS~queries:1: skipped the hMETIS counts '2 3'
% a comment\n2 3 1\n50 1 2\n60 2 3\n~$NUMBERS~and the weights
2 3 11\n50 1 2\n60 2 3\n7\n8\n9\n~$NUMBERS~and the weights
2 9\n1 2\n2 3\n~$NUMBERS~skipped the hMETIS counts~--input hmetis
END
    printf '2 9\n1 2\n2 3\n' | gzip >graph.hgr.gz
    same "$(route -p placement graph.hgr.gz)" "$NUMBERS"
}

@test "a first query of two numbers is a query" {
    each_row queries_give <<END
1 2\n2 3\n~$NUMBERS
1 2\n1 2\n~m1 m2\t1 2\nm1 m2\t1 2
2 3\n1 2\n~m2 m3\t2 3\nm1 m2\t1 2
2 3\n1\n2\n3\n~m2 m3\t2 3\nm1\t1\nm2\t2\nm3\t3
2 3\n1\n2\n~m2 m3\t2 3\nm1\t1\nm2\t2~if these are the counts of an hMETIS file, give --input hmetis
2 3\n1\n3\n~m2 m3\t2 3\nm1\t1\nm3\t3~~--input sets
2 3\n1\n3\n~m2 m3\t2 3\nm1\t1\nm3\t3~~--header 0
END
}

@test "doubtful or damaged queries are refused, with the line and the remedy" {
    each_row queries_fail <<'END'
1 2\n1,2\n~queries:2: this line is split by commas, but line 1 by spaces: give --sep ','
a,b\na;b\n~queries:2: this line is split by semicolons, but line 1 by commas: give --sep ';'
a,b\na\tb\n~queries:2: this line is split by tabs, but line 1 by commas: give --sep tab
a,b;c\n~queries:1: both commas and semicolons could split this line: give --sep
a\n"b,c\n~queries:2: a quote is not closed
a,"b\nc",a\n~queries:1: a quote is not closed on its line, and a name cannot hold a line break
a,"b"c\n~queries:1: text follows the closing quote
7,a\nquery,item\n~queries:2: a header below other rows: give --header 2
query,item\n7,a\n,b\n~queries:3: the row has an item but no query
query,item\n7,x,y\n~queries:2: more than 2 cells
7,a\nb\n~queries:2: expected a query and an item~--input pairs
3 3\n1 2\n2 3\n~queries:1: these hMETIS counts announce 3 rows, but only 2 follow~--input hmetis
1 3\n1 2\n2 3\n~queries:3: more rows than the hMETIS counts on line 1 announce~--input hmetis
2 3\n1 4\n~queries:2: expected hMETIS vertices from 1 to 3~--input hmetis
a b\n~queries:1: expected hMETIS counts~--input hmetis
caf\xc3\xa9\ncaf\xe9\n~queries:2: a byte that is not UTF-8, in text that is
\xc3\xa9t\xc3\xa9 no\xebl\n~queries:1: a byte that is not UTF-8, in text that is
caf\xe9\ncaf\xc3\xa9\n~queries:2: this line is UTF-8, but line 1 is not
a\n\x81\n~queries:2: neither UTF-8 nor Windows-1252
\xff\xfea\x00\n\x00\x00\xd8b\x00~queries:2: damaged text
\xff\xfea\x00b~queries:1: damaged text
a\r\nb\rc\x00\n~queries:3: a NUL byte: this is a binary file
END
    { echo 500 3 && seq 499 | sed 's/.*/1 2/'; } >short
    fails 1 'short:1: these hMETIS counts announce 500 rows, but only 499' rtroute -p placement short
}

@test "placements load as rows or pairs, with or without a header" {
    each_row placement_is_read <<'END'
a\tm1 m2\nb\tm2\n"c d"\tm3\n
a m1 m2\nb m2\n"c d" m3\n
a\tm1,m2\nb m2\n"c d"\tm3\n
a\tm1\tm2\nb\tm2\t\nc d\tm3\t""\n
a, m1, m2\nb, m2\nc d, m3\nnowhere\n
a;m1\r\nb;m2\r\nc d;m3\r\na;m2\r\n;\r\n
"a","m1","m2"\n"b","m2",""\n"c d","m3",""\n
Replica map\na\tm1 m2\nb\tm2\n"c d"\tm3\n~saved:1: read 'Replica map' as an item and its machines
a,m1,m2\nb,m2\nc d,m3\ne,m1 m2\n~saved:4: read 'm1 m2' as one name
a,m1,m2\nb,m2\nc d,m3\ne,"m1,m2"\n~saved:4: read 'm1,m2' as one name
sep=:\na:m1:m2\nb:m2\nc d:m3\n
item,machine\na,m1\na,m2\nb,m2\nc d,m3\n~saved:1: skipped the header 'item,machine'
Replica map,\n,\nShard,Node\na,m1,m2\nb,m2\nc d,m3\n~saved:1: skipped the title 'Replica map,'
ITEM\tMACHINES\na\tm1 m2\nb\tm2\nc d\tm3\n~skipped the header
key host\na m1 m2\nb m2\n"c d" m3\n~skipped the header
node,shard\nm1,a\nm2,a\nm2,b\nm3,c d\n~skipped the header
document,shard\na,m1\na,m2\nb,m2\nc d,m3\n~skipped the header
shard,size,replica 1,replica 2\na,5,m1,m2\nb,5,m2,\nc d,5,m3,\n~ignored the column 'size'
key,node1\na,m1,m2\nb,m2\nc d,m3\nz,node1\n
END
}

@test "a doubtful placement is refused with a remedy that needs no flag" {
    each_row placement_fails <<'END'
a,m1;m2\n~saved:1: both commas and semicolons could split this line: quote the names, or start the file with a line like 'sep=;'
a\tm1\nb,m2\n~saved:2: this line is split by commas, but line 1 by tabs
item,machine,remark\na,m1,"two\nlines"\n~saved:2: a quote is not closed
a,m1\n,m2\n~saved:2: the row has machines but no item
c d\tm1 m2\n~if 'c d' is one item, quote it
c d\tm1\ne f\n~saved:2: no tab shows where the item ends
7,m1\nitem,machine\n~saved:2: a header, but line 1 above it looks like data
END
}

@test "the wrong kind of file is named" {
    each_row placement_fails <<'END'
m3 m9\t7 19 204\n~saved:1: this looks like routes, not a placement
m3\t7 19\nm3 m9\t7 19 204\n~saved:2: this looks like routes, not a placement
query_id,item\n1,a\n~this looks like the header of queries, not of a placement
minspan-plan\t1\n~this looks like a plan, not a placement
{"machines":{"m3":["7"]},"unserved":[]}\n~these routes are JSON, not a placement
{\n  "OFFLINE": {}\n}\n~this looks like JSON, not a placement
<?xml version="1.0"?>\n~this looks like XML
PK\x03\x04\x14\x00\x06\x00~saved: this is a zip archive or an xlsx workbook
\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00~this is an xls workbook
\x28\xb5\x2f\xfd\x04\x58\x11~this is a zstd file
\xfd7zXZ\x00~this is an xz file
BZh91AY&SY\xc1\xc0\x80~this is a bzip2 file
\xff\xfe\x00\x00a\x00\x00\x00~this is UTF-32 text
\x7fELF\x02\x01\x01\x00~this is a binary file
END
    each_row queries_fail <<'END'
7\tm3 m12 m40\n~queries:1: this looks like a placement, routes or clusters, not queries
m3 m9\ta b\n~queries:1: this looks like a placement, routes or clusters, not queries
item,machine\na,m1\n~this looks like the header of a placement, not of queries
[1,2,3]\n~this looks like JSON, not queries
END
    echo 'a b' >queries
    fails 1 'queries:1: this looks like queries, not routes' evaluate -p placement queries
    fails 1 'queries:1: this looks like queries, not clusters' gcpa -p placement queries
    gzip <queries | gzip >twice
    fails 1 'gzipped twice' rtroute -p placement twice
}

@test "routes and clusters from other programs are read, with their comments" {
    printf %b "$PLACEMENT" >placement
    printf '\xef\xbb\xbfm1,m2\ta, "x,y"\r\n# timing algorithm=mine queries=1 route_ns=70\r\n' >routes
    same "$(evaluate -p placement --format json routes | jq -c '.[0] | [.mean_span, .ns_per_query]')" \
        '[2,70]'
    same "$(printf '0\ta;b\r\n' | gcpa -p placement --emit routes --plain)" 'm1 m2\ta b'
}

@test "each file has a form of its own, and messages keep its line numbers" {
    printf %b "$PLACEMENT" >placement
    printf 'a,b\r\n' >first
    printf 'Title\nquery;item\n7;c\n\n8;unknown\n' >second
    run -3 route -p placement first second
    same "$output" "$ABC\n\t\tunknown"
    noted "second:5: item 'unknown'"
}

@test "what a slow pipe sends late is read in the same way, or refused" {
    printf %b "$PLACEMENT" >placement
    late() {
        rm -f answered
        mkfifo answered
        { printf %b "$1" && cat answered && printf %b "$2"; } | route -p placement |
            { IFS= read -r first && : >answered && echo "$first" && cat; }
    }
    same "$(late 'c\n' 'a,b\n')" 'm3\tc\nm1 m2\ta b'
    run -1 late 'whole milk\n' 'a,b\n'
    noted "stdin:1: this line was answered during a pause, but later lines show that it was misread: give --sep ','"
    run -1 late 'Title\n' 'query,item\n7,a\n'
    noted "give --sep ',' --header 2 --columns 1,2"
    run -1 late '2 3\n' '1 2\n2 3\n'
    noted 'give --input hmetis'
    run -1 late 'stop,where\n' '1,a\n1,b\n2,c\n'
    noted 'give --columns QUERY,ITEM'
    run -1 late '%comment\n' '1 -1 -2\n'
    noted 'give --input spmf'
}

@test "the published files load to their published counts" {
    needs_shared_data
    while read -r file counts; do
        gzip -dcf "$SHARED/queries/$file" | place -q -m 1 -r 1 --plain >placement
        route -p placement --format json "$SHARED/queries/$file" >routes
        same "$(wc -l <routes) $(wc -l <placement) $(awk -F'","' '{ n += NF } END { print n }' routes)" \
            "$counts"
    done <<'END'
retail.dat.gz 88162 16470 908576
bms1.spmf.gz 59601 497 149638
groceries.csv 9835 169 43367
ibm01.hgr 14111 12752 50566
END
}
