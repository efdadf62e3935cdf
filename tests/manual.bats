#!/usr/bin/env bats
# The man pages, --help and bash completion.
load helpers

TOOLS=(genqueries place cluster gcpa rtroute evaluate)

# The options that --help lists, short and long.
options_of() {
    "$1" --help | grep -oE '^  (-., |    )--[a-z0-9-]+' | grep -oE -- '-[a-z0-9-]+' | sort -u
}

# The options that head an entry of a man page.
entries_of() {
    grep '^\.It Fl' "$ROOT/$1/$1.1" | grep -oE 'Fl [a-z0-9-]+' | sed 's/Fl /-/' | sort -u
}

# completions WORD... are those of the last word.
completions() {
    # shellcheck source=scripts/completion.bash
    . "$ROOT/scripts/completion.bash"
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _minspan "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    printf '%s\n' "${COMPREPLY[@]}" | sort
}

# bats test_tags=test-all
@test "every man page is clean under mandoc -Tlint" {
    # In one folder they can find each other.
    for tool in "${TOOLS[@]}"; do cp "$ROOT/$tool/$tool.1" .; done
    cp "$ROOT/docs/minspan-formats.5" .
    same "$(mandoc -Tlint ./*.[15] 2>&1)" ''
}

@test "a man page has an entry for each option of --help, and for no other" {
    for tool in "${TOOLS[@]}"; do
        has "$(options_of "$tool")" --version
        diff -u --label "$tool --help" --label "$tool.1" <(options_of "$tool") <(entries_of "$tool")
    done
}

# bats test_tags=test-all
@test "a man page names every choice and default that --help gives" {
    for tool in "${TOOLS[@]}"; do
        mandoc -Tascii -O width=1000 "$ROOT/$tool/$tool.1" | sed 's/.\x08//g' >page
        {
            for option in $(options_of "$tool"); do completions "$tool" "$option" ''; done
            "$tool" --help | tr -s '\n ' ' ' | grep -oP '\(default \K[0-9.]+(?=\))' || :
        } >words
        grep -q . words
        while read -r word; do
            [ -z "$word" ] || grep -qwF -e "$word" page || same "$tool.1" "a page with '$word'"
        done <words
    done
}

@test "--help fits 80 columns and ends with an example of the tool" {
    for tool in "${TOOLS[@]}"; do
        holds "$("$tool" --help | wc -L) <= 80"
        has "$("$tool" --help | sed -n '/^Example:$/,$p')" "$tool "
    done
}

@test "completion offers every long option" {
    for tool in "${TOOLS[@]}"; do
        has "$(completions "$tool" --)" --help
        same "$(completions "$tool" --)" "$(options_of "$tool" | grep -e '^--')"
    done
    same "$(completions evaluate --pa)" --pairwise
}

@test "completion offers an option's choices, after a space or an equals sign" {
    same "$(completions rtroute -a b)" 'baseline\nbaseline-all\nbetter-baseline'
    same "$(completions rtroute --isa a)" 'auto\navx2\navx512'
    same "$(completions evaluate --format '')" 'counts\njson\ntable\ntsv'
    same "$(completions evaluate --format =)" 'counts\njson\ntable\ntsv'
    same "$(completions evaluate --format = j)" json
}

@test "completion leaves file names to bash" {
    same "$(completions rtroute --timi)" --timing
    same "$(completions rtroute -p '')$(completions rtroute --timing qu)" ''
}

@test "an abbreviation that release 1.0.0 took keeps its meaning" {
    same "$(genqueries -n 3 --se 7 --pla)" "$(genqueries -n 3 --seed 7 --plain)"
    same "$(place --items 3 --ma=4 --plain)" "$(place --items 3 --machines 4 --plain)"
    while read -r tool short full; do
        run -2 "$tool" "$short"
        has "$output" "$full needs a value"
    done <<'END'
rtroute --max --max-load
rtroute --max-i --max-items
rtroute --quo --quorum
cluster --max-s --max-size
END
    run -2 rtroute --qu=1
    has "$output" '--quiet takes no value'
    run -2 evaluate --c=1
    has "$output" '--clusters takes no value'
    run -2 place --max 1
    has "$output" ambiguous
}
