#include "common/reader/separator.h"

const struct separator separators[] = {
    {'\t', SIGN_TAB, "tabs", "tab"},
    {',', SIGN_COMMA, "commas", "','"},
    {';', SIGN_SEMICOLON, "semicolons", "';'"},
    {'|', SIGN_BAR, "bars", "'|'"},
    {BLANKS, SIGN_SPACE, "spaces", "space"},
    {0},
};

/* The first that has one of the signs. */
static const struct separator *with_sign(unsigned signs)
{
    const struct separator *separator = separators;
    while (!(separator->sign & signs))
        separator++;
    return separator;
}

static const struct separator *with_character(char character)
{
    const struct separator *separator = separators;
    while (separator->character != character)
        separator++;
    return separator;
}

/* Names hold commas and semicolons more often than tabs. */
static unsigned telling_signs(unsigned signs)
{
    return signs & SIGN_TAB ? SIGN_TAB : signs & SIGN_PUNCTUATION;
}

/* --sep describes only the queries. */
static const char *remedy(const struct layout *layout)
{
    return layout->reading.kind == KIND_QUERIES
               ? "give --sep"
               : "quote the names, or start the file with a line like 'sep=;'";
}

static void adopt(struct layout *layout, char separator, struct row row)
{
    layout->separator = separator;
    layout->separator_line = row.at.line;
}

/* A name may hold a bar, so only one that stands alone in the first row is a separator. */
static bool has_lone_bar(struct name text)
{
    for (struct name word; cut_cell(&text, BLANKS, &word);)
        if (name_equals(word, name_of("|")))
            return true;
    return false;
}

/* Such a row may as well be a title. */
static void note_spaced(const struct layout *layout, struct row row)
{
    bool split = layout->reading.kind != KIND_QUERIES && layout->separator == '\t';
    if (!split || !contains(row.text, "\t"))
        layout_note(layout, row.at, "read '%.*s' as %s line %" PRIu64 " is split by %s",
                    SHOWN(row.text), split ? "an item and its machines, though" : "one name, since",
                    layout->separator_line, with_character(layout->separator)->plural);
}

void separator_survey(struct layout *layout, const struct row *rows, size_t count)
{
    const struct row *spaced = NULL;
    for (const struct row *row = rows; row < rows + count; row++) {
        unsigned signs = signs_of(row->text), telling = telling_signs(signs);
        if (row == rows && !telling && has_lone_bar(row->text))
            telling = SIGN_BAR;
        if (telling == SIGN_PUNCTUATION)
            continue;
        if (telling) {
            adopt(layout, with_sign(telling)->character, *row);
            if (spaced)
                note_spaced(layout, *spaced);
            return;
        }
        if (signs & SIGN_SPACE && lists_ids(row->text))
            return;
        if (signs & SIGN_SPACE && !spaced)
            spaced = row;
    }
}

/* Whether a row with these signs can be split by `own`, with the others as parts of names. */
static bool can_keep(const struct layout *layout, const struct separator *own, unsigned signs)
{
    if (own->character == '\t')
        return signs & SIGN_TAB || layout->reading.kind == KIND_QUERIES;
    return own->character != BLANKS && signs & own->sign && !(signs & SIGN_TAB);
}

static bool check_mix(struct layout *layout, struct row row, unsigned signs, struct error *error)
{
    const struct separator *own = with_character(layout->separator);
    unsigned others = signs & (SIGN_TAB | SIGN_PUNCTUATION) & ~own->sign;
    if (!others)
        return true;
    const struct separator *other = with_sign(others);
    bool queries = layout->reading.kind == KIND_QUERIES;
    if (!can_keep(layout, own, signs))
        return FAIL_AT(error, row.at,
                       "this line is split by %s, but line %" PRIu64 " by %s: %s%s%s",
                       other->plural, layout->separator_line, own->plural, remedy(layout),
                       queries ? " " : "", queries ? other->argument : "");

    /* After the tab of a placement, they split machines as spaces do. */
    if (!layout->noted_mix && (queries || own->character != '\t'))
        layout_note(layout, row.at,
                    "read %s as parts of names, since line %" PRIu64
                    " is split by %s; if that is wrong, %s",
                    other->plural, layout->separator_line, own->plural, remedy(layout));
    layout->noted_mix = true;
    return true;
}

bool separator_follow(struct layout *layout, struct row row, struct error *error)
{
    if (given_separator(layout))
        return true;
    unsigned signs = signs_of(row.text), telling = telling_signs(signs);
    bool mixes_blanks = layout->reading.kind != KIND_QUERIES && layout->separator == BLANKS;
    if (!layout->separator && telling == SIGN_PUNCTUATION)
        return FAIL_AT(error, row.at, "both commas and semicolons could split this line: %s",
                       remedy(layout));
    if (mixes_blanks && telling == SIGN_TAB)
        adopt(layout, '\t', row);
    else if (!layout->separator && (telling || signs & SIGN_SPACE))
        adopt(layout, with_sign(telling | SIGN_SPACE)->character, row);
    return !layout->separator || check_mix(layout, row, signs, error);
}
