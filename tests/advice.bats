#!/usr/bin/env bats
# Each piece of advice in the reader's messages works when it is followed.
# In the rows of a test, ~ splits the columns and printf's escapes apply.
load helpers

TWO='k1 k2\nk3'

each_row() {
    local columns failed=0 rows=0
    while IFS='~' read -r -a columns; do
        rows=$((rows + 1))
        printf %b "${columns[0]}" >file
        "$1" "${columns[@]:1}" </dev/null || {
            echo "in the row: ${columns[*]}"
            cat said
            failed=1
        }
    done
    ((rows && !failed))
}

queries() {
    cluster --plain "$@" file | cut -f2
}

placement() {
    place --import table --plain "$@" file | tr '\t\n' :/
}

# advises ADVICE COMMAND..., in a note or in a refusal
advises() {
    (set +o pipefail && "${@:2}" >/dev/null 2>said) || true
    has "$(cat said)" "$1"
}

# READER ADVICE RESULT [FLAGS] [FLAGS_AT_FIRST]; without FLAGS, the advice ends with them.
flags_work() {
    local first flags
    read -r -a first <<<"${5-}"
    read -r -a flags <<<"${4:---${2#*--}}"
    advises "$2" "$1" "${first[@]}" && same "$("$1" -q "${flags[@]//\'/}")" "$3"
}

# READER ADVICE RESULT SED_SCRIPT
edit_works() {
    advises "$2" "$1" && sed "$4" file >edited && mv edited file && same "$("$1" -q)" "$3"
}

@test "the flags that a message gives read the file" {
    each_row flags_work <<END
k1,k2;k3\n~queries~give --sep ','~k1 "k2;k3"
k1,k2;k3\n~queries~or --sep ';'~"k1,k2" k3
4 pack2\nk1,k2\n~queries~give --sep ','~"4 pack2"\nk1 k2
a,b;k1\nk2;k3\na,b;k2\n~queries~if that is wrong, give --sep ','~a "b;k1"\n"k2;k3"\na "b;k2"
k1\track1 box2\n~queries~is one name, give --sep tab~k1 "rack1 box2"
9,x\nquery,item\n1,k1\n1,k2\n2,k3\n~queries~give --header 2~$TWO
9,x\nquery,item\n~queries~or --header 0~9 x\nquery item
2 3\n1 2\n2 3\n~queries~not hMETIS, give --input sets~2 3\n1 2\n2 3
2 9\n1 2\n2 3\n~queries~give --input hmetis~1 2\n2 3
who,at,what\nann,1,k1\nann,2,k2\nbob,3,k3\n~queries~give --columns QUERY,ITEM~$TWO~--columns who,what
tea,jam\nk1,k2\nk1,k3\n~queries~or --input sets~tea jam\nk1 k2\nk1 k3
tea,jam\nk1,k2\nk1,k3,k4\nk2,k3\n~queries~mend the row, or give --input sets~tea jam\nk1 k2\nk1 k3 k4\nk2 k3
u v\n1 2\n3 4\n~queries~if this is a header, give --header 1~1 2\n3 4
Log of May\nu v w\n1 2 9\n1 3 9\n2 4 9\n~queries~give --header 2, and --columns QUERY,ITEM~2 3\n4~--header 2 --columns u,v
order\tsku\n1\tash;elm\n2\toak\n~queries~give --sep tab --header 1 --columns 1,2...~ash elm\noak
order,sku\n1,"k1,k2"\n2,k3\n~queries~give --sep ',' --header 1 --columns 1,2...~$TWO
at;via\n1;k1 k2\n1;k3\n~queries~give --sep ';' --header 1 --columns 2...~$TWO~~--columns via
key,host\nt1,ash;elm\n~placement~--sep ',' --header 1 --columns 1,2...~t1:ash elm/
tablet,pod,kind\nt1,ash,p\n~placement~place --import table --columns ITEM,MACHINE~t1:ash/~--columns tablet,pod
END
}

@test "the edits that a message asks for make the file load" {
    each_row edit_works <<END
order\tsku\n1\tk1;k2\n~queries~if it is one name, quote it~"k1;k2"~s/k1;k2/"&"/
order,sku\n1,k1\n1,k2,x\n2,k3\n~queries~mend the row~$TWO~s/,x//
order,sku\n1,k1,x\n~queries~quote a name that holds a separator~"k1,x"~s/k1,x/"&"/
order,sku\n1,k1\n1;k2\n2,k3\n~queries~split every line alike~$TWO~s/;/,/
k1 k2,k3\n~queries~give each a cell~k1 k2 k3~s/ /,/
t1,a;b\n~placement~quote the names~t1:"a;b"/~s/a;b/"&"/
t1,a;b\n~placement~a line like 'sep=;'~"t1,a":b/~1{h;s/.*/sep=;/;G;}
big t\tash elm\n~placement~is one item, quote it~"big t":ash elm/~s/big t/"&"/
7,ash\nkey,host\nt1,elm\n~placement~start one of them with '#'~t1:elm/~1s/^/#/
7,ash\nkey,host\nt1,elm\n~placement~start one of them with '#'~7:ash/t1:elm/~2s/^/#/
range\tholder\nt1\tm1\n~placement~if this is a header, start it with '#'~t1:m1/~1s/^/#/
END
}

# ADVICE RESULT READER; the fields of the JSON are `name` and `list`.
jq_works() {
    advises "jq -r '$1'" "$3" || return
    local filter=${1/.ITEMS/.list}
    jq -r "${filter/.KEY, .VALUES/.name, .list}" file >edited && mv edited file && same "$("$3")" "$2"
}

@test "the jq command that a message gives converts the JSON" {
    each_row jq_works <<END
{"list":["k1","k2"]}\n{"list":["k3"]}\n~[.ITEMS] | flatten | @csv~$TWO~queries
[{"list":["k1","k2"]},{"list":["k3"]}]\n~.[] | [.ITEMS] | flatten | @csv~$TWO~queries
["k1","k2"]\n["k3"]\n~flatten | @csv~$TWO~queries
[["k1","k2"],["k3"]]\n~.[] | flatten | @csv~$TWO~queries
[\n  {\n    "name": "t1",\n    "list": ["a","b"]\n  }\n]\n~.[] | [.KEY, .VALUES] | flatten | @csv~t1:a b/~placement
END
}

@test "a table of zones in doubt loads once it has just its two columns" {
    printf 'a\tm1 m2\n' >old
    printf 'host,hall,row\nm1,x,p\nm2,y,q\n' >zones
    fails 1 'keep just those two columns' place --from old --zones zones
    cut -d, -f1,2 zones >two
    same "$(place -q --from old --zones two --plain)" 'a\tm1 m2'
}
