#!/usr/bin/env bats
# Tables are read by their headings and the evidence of their cells, or refused with the way out.
# In the rows of a test, ~ splits the columns and printf's escapes apply.
load helpers

PLACEMENT='k1\tm1\nk2\tm2\nk3\tm3\n"red tea"\tm1\nNA\tm1\n1\tm1\n2\tm2\n'
PLACEMENT+='orders\tm1\nproducts\tm2\nusers\tm3\n"items"\tm1\nsession\tm1\n"key"\tm1\nlogs/0\tm1\n'
TWO='k1 k2\nk3'

each_row() {
    local columns failed=0 rows=0
    printf %b "$PLACEMENT" >placement
    while IFS='~' read -r -a columns; do
        rows=$((rows + 1))
        printf %b "${columns[0]}" >file
        "$1" "${columns[@]:1}" </dev/null || {
            echo "in the row: ${columns[*]}"
            cat notes
            failed=1
        }
    done
    ((rows && !failed))
}

noted() {
    [ -z "$1" ] || has "$(cat notes)" "$1"
}

# PLACEMENT [NOTE] [OPTIONS], with : for a tab and / for a line end
places() {
    local options
    read -r -a options <<<"${3-}"
    same "$(place --import table --plain "${options[@]}" file 2>notes | tr '\t\n' :/)" "$1/" &&
        noted "${2-}"
}

# QUERIES [NOTE] [OPTIONS]
routes() {
    local options
    read -r -a options <<<"${3-}"
    same "$(rtroute -p placement --plain "${options[@]}" file 2>notes | cut -f2-)" "$1" &&
        noted "${2-}"
}

# The same, with no placement to go by.
clusters() {
    local options
    read -r -a options <<<"${3-}"
    same "$(cluster --plain "${options[@]}" file 2>notes | cut -f2)" "$1" && noted "${2-}"
}

both_read() {
    routes "$@" && clusters "$@"
}

both_read_in_silence() {
    routes "$1" && same "$(cat notes)" '' && clusters "$1" && same "$(cat notes)" ''
}

placement_is_refused() {
    : >notes
    fails 1 "${1:-place --import table --columns ITEM,MACHINE}" rtroute -p file /dev/null
}

queries_are_refused() {
    local options
    read -r -a options <<<"${2-}"
    : >notes
    fails 1 "${1:-give --columns QUERY,ITEM}" rtroute -p placement "${options[@]}" file
}

refused_without_a_placement() {
    : >notes
    fails 1 'give --columns QUERY,ITEM' cluster file
}

@test "counts, flags, replica numbers and regions are not machines" {
    each_row places <<'END'
tablet,copy,host\nt1,1,ash\nt1,2,elm\nt2,1,oak\n~t1:ash elm/t2:oak~items from 'tablet'; machines from 'host'
broker;replica_no;partition\n7;0;t1\n8;1;t1\n0;0;t2\n~t1:7 8/t2:0~ignored the column 'replica_no'
tablet,replica,host\nt1,r0,ash\nt1,r1,elm\nt2,r0,oak\n~t1:ash elm/t2:oak
tablet,replica,host\nt1,0,ash\nt2,0,oak\n~t1:ash/t2:oak
tablet,host,leader\nt1,ash,Y\nt2,oak,N\n~t1:ash/t2:oak
tablet,host,leader\nt1,ash,1\nt1,elm,0\n~t1:ash elm
tablet\treplica\thost\nt1\tprimary\tash\nt2\tbackup\toak\n~t1:ash/t2:oak
tablet,host,primary\nt1,ash,primary\nt1,elm,replica\n~t1:ash elm
tablet,replicas,hosts\nt1,2,ash elm\nt2,1,oak\n~t1:ash elm/t2:oak
tablet,primary,replicas\nt1,ash,2\nt2,oak,2\n~t1:ash/t2:oak
tablet,server,location\nt1,4,north\nt2,5,north\n~t1:4/t2:5
region,tablet,server\nnorth,0,ash\nsouth,0,elm\n~0:ash elm
tablet,docs,server\nt1,50,ash\nt1,51,elm\n~t1:ash elm
tablet bytes state server\nt1 50 up ash\nt2 60 up oak\n~t1:ash/t2:oak
tablet,state,replica\nt1,up,ash\nt2,up,oak\n~t1:ash/t2:oak
name,size,host1,host2\nt1,5,ash,NULL\n~t1:ash
tablet,host,replicas\nt1,1,3\nt2,2,2\n~t1:1/t2:2
tablet,host,replica\nt1,1,0\nt2,2,0\n~t1:1/t2:2
,tablet,server\n0,t1,ash\n1,t2,oak\n~t1:ash/t2:oak
END
}

@test "columns with sibling headings, or with no header, are all machines" {
    each_row places <<'END'
tablet,server_1,server_2\nt1,ash,elm\nt2,oak,\n~t1:ash elm/t2:oak~machines from 'server_1' 'server_2'
tablet,host1,host2\nt1,host1,host2\nt2,host3,NULL\n~t1:host1 host2/t2:host3
tablet,copy1,copy2\nt1,primary,backup\n~t1:backup primary
partition,replicas\nt1,1\nt1,2\n~t1:1 2
tablet,host_a,host_b\nt1,ash,elm\n~t1:ash elm
tablet,primary,backup\nt1,ash,elm\nt2,oak,\n~t1:ash elm/t2:oak
tablet,primary,backup\nt1,1,2\nt2,3,\n~t1:1 2/t2:3
tablet,primary_node,backup_node\nt1,ash,elm\n~t1:ash elm
tablet,node,backup\nt1,m1,m2\nt2,m3,m4\n~t1:m1 m2/t2:m3 m4
partition,leader,replicas\nt1,1,"1,2"\nt2,3,3\n~t1:1 2/t2:3
t1,0,ash\nt2,1,oak\n~t1:0 ash/t2:1 oak
users,ash,elm\nlogs,oak,fir\n~users:ash elm/logs:fir oak
t1,ash,NULL\n~t1:ash NULL~read 'NULL' as a name, since there is no header
END
}

@test "under a header, nothing is nothing, a name keeps its spaces, and a cell may hold a list" {
    each_row places <<'END'
key,host1,host2\nt1,ash,\\N\nt2,None,oak\nt3,-,n/a\nt4,"NULL",NaN\n~t1:ash/t2:oak/t3:/t4:~read '\N' as an empty cell
key\thost\nt1\tbig iron\nt2\tbig tin\n~t1:"big iron"/t2:"big tin"~read 'big iron' as one name
keys,hosts\nred tea,ash\n~"red tea":ash
key\thost\nt1\tbox 1\nt2\track1 box2\n~t1:"box 1"/t2:"rack1 box2"
bucket\thost\nt1\tbox 1\nt2\tbox 2\n~t1:"box 1"/t2:"box 2"
key\thosts\nt1\thost east\nt2\thost west\n~t1:"host east"/t2:"host west"
key\thost\nt1\tLyon, FR\n~t1:"Lyon, FR"
key\thosts\nt1\tbox 1\nt2\tbox 2\n~t1:"box 1"/t2:"box 2"
key,hosts\nt1,"big iron, big tin"\nt2,big tin\n~t1:"big tin" "big iron"/t2:"big tin"
key\thosts\nt1\t"big iron" ash\nt2\t"big tin"\n~t1:ash "big iron"/t2:"big tin"
key\thost\nt1\tm1 m2\nt2\tash,elm\n~t1:m1 m2/t2:ash elm
key\thost\nt1\tash elm\nt2\telm\n~t1:ash elm/t2:elm
key,hosts\nt1,ash|elm\nt2,oak\n~t1:ash elm/t2:oak
key,hosts,size\nt1,ash;elm,5\nt2,[],5\n~t1:ash elm/t2:
key,hosts\nt1,"[""ash"", ""elm""]"\nt2,"[""big iron""]"\n~t1:ash elm/t2:"big iron"
key,hosts\nt1,"['ash', 'elm']"\nt2,['oak']\n~t1:ash elm/t2:oak
key,hosts,size\nt1,{ash,elm},5\nt2,{oak,NULL},5\n~t1:ash elm/t2:oak
key,host_list\nt1,[1 2]\n~t1:1 2
key;host\nt1;[ash,elm]\nt2;[oak]\n~t1:ash elm/t2:oak
host,keys\nash,"t1,t2"\nelm,t2\n~t1:ash/t2:ash elm
END
}

@test "the second of just two columns is the machines, unless it is alike for all items" {
    each_row places <<'ROWS'
chunk,holder\nc1,ann\nc2,bob\n~c1:ann/c2:bob~holder
range,store\nr1,4\nr1,7\nr2,5\nr2,7\nr3,4\nr3,9\n~r1:4 7/r2:5 7/r3:4 9
ROWS
    for table in 'chunk,factor\nc1,3\nc2,3' 'chunk,replica\nc1,0\nc1,1\nc2,0\nc2,1' 'chunk,heat\nc1,0.5\nc2,1.5'; do
        printf '%b\n' "$table" >file
        fails 1 'cannot tell the items and the machines' rtroute -p file /dev/null
    done
}

@test "a table whose roles cannot be told is refused, with its headings and the way out" {
    each_row placement_is_refused <<'END'
tablet,address,kind\nt1,192.0.2.7,p\nt2,192.0.2.8,p\n~among the columns 'tablet,address,kind'
tablet,pod,kind\nusers,ash,main\nlogs,oak,main\n
teil;rechner;kopie\nt1;ash;0\nt2;oak;0\n
what,kind,where\nusers,main,ash\nusers,spare,elm\n
Export of May\ntablet\tpod\tkind\nt1\tash\tp\n
tablet,replica,pod\nt1,0,ash\nt1,1,elm\n
tablet,replica,pod\nt1,a,ash\nt1,b,elm\nt2,a,oak\n
tablet,primary,pod\nt1,true,ash\n
tablet,replicas\nt1,3\nt2,2\n
tablet,node,host\nt1,ash,192.0.2.7\n
tablet,node_id,node_name\nt1,4,ash\n
topic,partition,broker\nlogs,0,1\nusers,0,2\n
key\thost\tremark\nt1\tash\t"two\nlines"\n~file:2: a quote is not closed
file,block,host\nf1,b1,ash\nf1,b2,elm\n
END
    { echo topic,partition,broker && seq -f 'logs,%g,1' 150 && echo users,1,2; } >file
    placement_is_refused "among the columns 'topic,partition,broker'"
}

@test "the columns of queries are told by their headings" {
    each_row both_read <<END
span_id,tablet\nx,k1\nx,k2\ny,k3\n~$TWO~queries from 'span_id'; items from 'tablet'
tablet;job\nk1;j1\nk2;j1\nk3;j2\n~$TWO
at,TraceId,key,ms\n0,x,k1,5\n1,x,k2,5\n2,y,k3,7\n~$TWO
session,request_no,key\n5,1,k1\n5,1,k2\n5,2,k3\n~$TWO~ignored the column 'session'
session_id,search_id,key\n5,1,k1\n5,1,k2\n5,2,k3\n~$TWO
id,user_id,cart_id,sku\n1,5,7,k1\n2,5,7,k2\n3,5,8,k3\n~$TWO
session_id,event_id,sku\n5,1,k1\n5,2,k2\n6,3,k3\n~$TWO
order,sku\n1,k1\n1,null\n1,k2\n2,k3\n~$TWO
order,sku1,sku2\n1,k1,k2\n2,k3,NULL\n~$TWO
request\tkeys\n1\tk1, k2\n2\tk3\n~$TWO
request,keys,ms\n1,k1 k2,5\n2,k3,5\n~$TWO
request,keys\n1,"[""k1"",""k2""]"\n2,[k3]\n~$TWO
request;keys\n1;k1|k2\n2;k3\n~$TWO
request,keys\n1,"red tea,k2"\n2,red tea\n~"red tea" k2\n"red tea"
request,keys\n1,red tea\n1,k2\n~"red tea" k2
request sku\n1 k1\n1 k2\n2 k3\n~$TWO
END
}

@test "the placement tells which column holds the items" {
    each_row routes <<END
ReceiptNo,Receipt_ID,Article,Label,Units\n9,9,k1,A CUP,2\n9,9,k2,A POT,1\n8,8,k3,A PAN,1\n~$TWO~items from 'Article'
lauf;tabelle\na;k1\na;k2\nb;k3\n~$TWO
query,document,tablet\n1,d1,k1\n1,d2,k2\n2,d3,k3\n~$TWO
query,key,table\n1,d1,k1\n1,d2,k2\n2,d3,k3\n~$TWO
query,tables\n1,"k1,k2"\n2,k3\n~$TWO
query,items\n1,red tea\n2,users orders\n~"red tea"\nusers orders
Item 1,Item 2\nk1,k2\nk3,\n~$TWO
order,sku1,sku2,sku3\n1,k1,k2,\n2,k3,,\n~$TWO~items from 'sku1' 'sku2' 'sku3'
item1,item2,item3\nk1,k2,\nk3,NULL,NULL\n~$TWO
query,items\n1,items\n1,k2\n~items k2
query,item\n1,NA\n~NA
trace_id,part\n1,1\n1,2\n2,2\n~1 2\n2
query item\na k1\nb k2\n~k1\nk2
orders,products\nusers,k1\n~orders products\nusers k1
session,key\nk1,k2\n~session key\nk1 k2
END
}

@test "a table of queries whose roles cannot be told is refused" {
    each_row queries_are_refused <<'END'
when,who,table\n1,ann,k1\n2,bob,k2\n~among the columns 'when,who,table': give --columns QUERY,ITEM
query,from,to\n1,k1,k2\n2,k2,k3\n
session,query,key\n1,1,k1\n2,1,k2\n
session,search,key\n5,1,k1\n5,1,k2\n5,2,k3\n
when,sku\n10:01,k1\n10:02,k2\n
tablet,hits\nk1,5\nk2,5\n
job,part,units\n1,1,2\n1,2,1\n
query,key\n1,k1\nNULL,k2\n~file:3: the row has an item but no query
END
    each_row refused_without_a_placement <<'END'
InvoiceNo,Article,Units\n9,k1,2\n
lauf;tabelle\na;k1\na;k2\n
END
}

@test "a ragged row does not turn a table into sets" {
    ragged() {
        fails 1 "$1" cluster file
    }
    each_row ragged <<'END'
buyer,book,stars\n1,7,4\n1,8,5,!\n2,7,3\n~file:3: more cells than the 3 of the header on line 1
buyer;book;stars\n1;7;4\n1;8;5\n2;7;3;0;0\n3;7;1\n~file:4: more cells than the 3
buyer,book,stars\n1,7,4\n1,8,5\ntotal\n~file:1: cannot tell the queries and the items
buyer\tbook\tstars\n1\t7\t4\ntotal\t\t\n1\t8\t5\n~file:1: cannot tell the queries and the items
job,sku\nj1,k1\nj1,k2,x\nj2,k3\nj2,k1\n~file:3: more than 2 cells
END
    each_row both_read <<END
job,sku\nj1,k1\nj1,k2\ntotal\nj2,k3\n~$TWO~file:4: the row is shorter than the header
END
    each_row clusters <<<'tea,jam\nk1,k2,k3\nk3\nk1,k2\n~tea jam\nk1 k2 k3\nk3\nk1 k2'
}

@test "words above numbers get a note if they are read as data" {
    each_row clusters <<'END'
from to\n1 2\n~from to\n1 2~file:1: read 'from to' as a query; if this is a header
c1,c2\n1,2\n3,4\n~c1 c2\n1 2\n3 4~file:1: read 'c1,c2' as a query
part\n7\n8\n~part\n7\n8~file:1: read 'part' as a query
Week 12\nu v\nx 0.5\ny 2.5\n~Week 12\nu v\nx 0.5\ny 2.5~file:2: read 'u v' as a query
u,v\n1,2,3\n4,5,6\n~u v\n1 2 3\n4 5 6~file:1: read 'u,v' as a query
END
    each_row places <<'END'
range\tstore\n1\t4 5\n2\t5 6\n~range:store/1:4 5/2:5 6~file:1: read 'range' as an item; if this is a header
shard,pod1,pod2\nash,a,b\n~"shard":pod1 pod2/ash:a b~file:1: read 'shard' as an item
END
    printf 'users\n1 2\n' >file
    same "$(rtroute -p placement --plain file 2>&1 >/dev/null)$(cluster --header 0 file 2>&1 >/dev/null)" ''
}

@test "ids with a comma or a semicolon between them are a list under any heading" {
    each_row both_read <<END
at\tvia\tend\n5\tk1;k2\tok\n6\tk3\tok\n~$TWO~read 'k1;k2' as a list~--columns at,via
order\tsku\n5\tk1, k2\n6\tk3\n~$TWO
order,sku,remark\n5,k1;k2,\n6,k3,late; wet\n~$TWO
5,k1;k2\n6,k3\n~$TWO~~--input pairs
order,sku\n5,users|orders\n~users orders~~--columns order,sku...
END
    each_row routes <<<'order,sku\n5,users;orders\n~users orders'
}

@test "what place writes reads back, even if its first names are those of a header" {
    printf '"shard"\tmachine\nk1\tmachine old\nk2\tmachine old\n' >first
    place -q --from first --add 1 --drain old --imbalance 9 --plain >file
    same "$(cat file)" '"shard"\tmachine\nk1\tmachine 1\nk2\tmachine 1'
    places '"shard":machine/k1:1 machine/k2:1 machine'
    same "$(cat notes)" ''
}

@test "a clean file is read as nothing else, whatever its names" {
    each_row both_read_in_silence <<'END'
orders products\nusers orders\n~orders products\nusers orders
orders products\nk1 k2\nk1 k3\n~orders products\nk1 k2\nk1 k3
users\norders products\nk1 k2\n~users\norders products\nk1 k2
session key\nk1 k2\nk3 k2\n~session key\nk1 k2\nk3 k2
items\nusers orders\n~items\nusers orders
END
    each_row places <<'END'
files\tbackup\nusers\tash\n~"files":backup/users:ash
files\tserver\nusers\tserver backup\n~"files":server/users:backup server
a|b\tnode\nt1\tm1\nt2\tm2\n~a|b:node/t1:m1/t2:m2
logs\thost\nt1\t"box 1"\n~logs:host/t1:"box 1"
logs\thost\nt1\thost west south2\n~logs:host/t1:host west south2
files\tnode1\nusers\tnode2\n~"files":node1/users:node2
u1\tash\nfile\tbackup\nu2\tash\n~u1:ash/"file":backup/u2:ash
key\tash\nt1\tm1\n~"key":ash/t1:m1~read 'key' as an item; if this is a header
users\tash\nt1\tm1\nt2\tm2\n~users:ash/t1:m1/t2:m2
END
}

@test "--columns picks columns by heading or by number, and joins them" {
    each_row both_read <<END
When;Who;What\n1;ann;k1\n2;ann;k2\n3;bob;k3\n~$TWO~queries from 'Who'; items from 'What'~--columns who,what
When;Who;What\n1;ann;k1\n2;ann;k2\n3;bob;k3\n~$TWO~~--columns 2,3
Log\nwho what\nann k1\nann k2\nbob k3\n~$TWO~skipped the title~--columns who,2
k1,0,a,x\nk2,0,a\nk3,0,b,y\n~$TWO~~--columns 3,1
u,v\na,users\na,orders\n~users orders~~--columns 1,2 --header 1
Log\na,users\na,orders\n~users orders~~--columns 1,2 --header 1
s,q,k\n1,1,k1\n1,1,k2\n2,1,k3\n~$TWO~~--columns s+q,k
q,n,index\n1,0,logs\n~logs/0~~--columns q,index+n
at,keys\n1,k1 k2\n1,k3\n~$TWO~~--columns keys
END
    each_row places <<'END'
tablet,address,kind\nt1,ash,p\nt1,elm,r\nt2,NULL,r\n~t1:ash elm/t2:~~--columns tablet,address
n\ttopic\ta\tb\n0\tlogs\t1\t2\n~logs/0:1 2~~--columns topic+n,a,b
ash t1\nelm t1\n~t1:ash elm~~--columns 2,1
END
    each_row queries_are_refused <<'END'
who,what\nann,k1\n~--columns who,item does not fit the row 'who,what'~--columns who,item
a,k1\n~file:1: the row has no column 3~--columns 1,3
END
    each_row clusters <<<'job,sku\nj1,k1\nj1,k2\n~job sku\nj1 k1\nj1 k2~~--input sets'
    fails 2 'headings or numbers from 1' cluster --columns 0,1
    fails 2 'headings or numbers from 1' cluster --columns a+,b
    fails 2 'excludes --columns' cluster --columns 1,2 --input lines
}

@test "SPMF files lose their utilities" {
    each_row both_read <<'END'
1 2:9:4 5\n2:3:3\n~1 2\n2
2:3:3\n1 2:9:4 5\n~2\n1 2
1[7] -1 2[1] -1 -2  SUtility:8\n~1 2
END
    each_row clusters <<<'10:30:30\n11:15:00\n~10:30:30\n11:15:00'
}

@test "a dump, an instance or JSON is named, with the way to convert it" {
    each_row placement_is_refused <<'END'
index shard prirep state node\nlogs 0 p STARTED n1\n~place --import elasticsearch
logs 0 r UNASSIGNED\n~place --import elasticsearch
Topic: t\tTopicId: x\tPartitionCount: 1\n\tTopic: t\tPartition: 0\tLeader: 1\n~place --import kafka
PG_STAT STATE UP\n2.1f active+clean [0,1] 0 [0,1] 0\n~place --import ceph
/f 9 bytes, 1 block(s):  OK\n0. BP-1-192.0.2.1-1:blk_1_1 len=9 Live_repl=1\n~place --import hdfs
2 3\n5 1 7\n2\n1 2\n1\n3\n~place --import orlib
3 2\n1 2 1 2\n4 1 3\n~place --import orlib
c a comment\np hs 3 1\n1 2\n~place --import pace
{"shard":"a","nodes":["m1"]}\n~jq -r '[.KEY, .VALUES] | flatten | @csv'
END
    each_row places <<<'2 3\n5 1\n7 2\n~2:3/5:1/7:2'
    each_row queries_are_refused <<'END'
{"id":1,"keys":["k1"]}\n~jq -r '[.ITEMS] | flatten | @csv'
["k1","k2"]\n~jq -r 'flatten | @csv'
END
    same "$(echo '{"keys":["k1","red tea"]}' | jq -r '[.keys] | flatten | @csv' |
        rtroute -p placement --plain)" 'm1\tk1 "red tea"'
}

@test "zones and sizes load in the forms of a placement" {
    printf 'a\tm1 m2\nb\tm1 m3\n' >old
    printf 'm1\tx\nm2\tx\nm3\ty\nm4\ty\n' >zones
    printf 'a\t5\nb\t900\n' >sizes
    expected=$(place --from old --add m4 --zones zones --sizes sizes --imbalance 1 --plain -q)
    while IFS='~' read -r zones sizes; do
        printf %b "$zones" >zones
        printf %b "$sizes" >sizes
        same "$(place --from old --add m4 --zones zones --sizes sizes --imbalance 1 --plain -q)" "$expected"
    done <<'END'
node,zone\nm1,x\nm2,x\nm3,y\nm4,y\n~shard,bytes\na,5\nb,900\n
rack;ip;name\nx;1;m1\nx;2;m2\ny;3;m3\ny;4;m4\n~Size\tDocs\tTable\n5\t1\ta\n900\t2\tb\n
host\tfault domain\nm1\tx\nm2\tx\nm3\ty\nm4\ty\n~what,weight\na,5\nb,900\n
m1,x\nm2,x\nm3,y\nm4,y\n~a 5\nb 900\n
END
}

# ask LINE... prints the answer to each line, which must come before the next is sent.
ask() {
    local line answer
    printf %b "$PLACEMENT" >placement
    coproc rtroute -q -p placement --plain --allow-unserved "${options[@]}"
    for line in "$@"; do
        echo "$line" >&"${COPROC[1]}"
        IFS= read -r -t 10 answer <&"${COPROC[0]}" || answer='no answer'
        echo "$answer"
    done
}

@test "a co-process answers a query that looks like a header, on the first line or the second" {
    options=()
    same "$(ask 'orders products' k3)" 'm1 m2\torders products\nm3\tk3'
    same "$(ask k3 'orders products')" 'm3\tk3\nm1 m2\torders products'
    same "$(ask 'order sku' 'query item')" '\t\torder sku\n\t\tquery item'
    same "$(ask orders,products session,key | cut -f1)" 'm1 m2\nm1'
}

@test "--input lines answers each line as it stands, even a blank one" {
    options=(--input lines)
    same "$(ask '' '2 2' 1 '# a comment' 2 -2)" '\t\nm2\t2\nm1\t1\n\t\nm2\t2\n\t\t-2'
    printf 'k1\n\nk2,k3\n' >file
    fails 1 "file:3: ',' outside quotes" rtroute -p placement --input lines file
    same "$(printf 'query item\n\n1 a\n1 b\n' | cluster --input lines --plain | cut -f2)" \
        'query item\n1 a\n1 b'
}
