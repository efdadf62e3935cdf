/* The rows of a placement: an item and its machines. */
#include "common/reader/separator.h"
#include "common/reader/split.h"

/* Several words before the tab are one item only where the file cannot be routes. */
static bool split_at_tab(struct layout *layout, struct row row, struct error *error)
{
    struct name rest = row.text, item = rest;
    cut_cell(&rest, '\t', &item);
    bool spaced = count_cells(item, LOOSE) > 1;
    if (spaced && !rest.text) {
        if (layout->spaced_items)
            return FAIL_AT(error, row.at, "no tab shows where the item ends");
        rest = row.text;
        cut_cell(&rest, BLANKS, &item);
    } else if (spaced) {
        if (!layout->header.size && (!layout->grid || !is_grid_row(row.text) || lists_ids(item)))
            return FAIL_AT(error, row.at,
                           "this looks like routes, not a placement; "
                           "if '%.*s' is one item, quote it",
                           SHOWN(item));
        layout->spaced_items = true;
    }
    if (layout->rows == 1 && !layout->header.size && heading_of(item).role == ROLE_ITEM &&
        !heading_of(item).plural && !has_digit(row.text))
        layout_note(layout, row.at,
                    "read '%.*s' as an item; if this is a header, start it with '#'", SHOWN(item));
    return add_cell(&layout->key, item, row.at, error) &&
           add_cells(&layout->values, rest, LOOSE, row.at, error);
}

bool split_placement(struct layout *layout, struct row row, struct error *error)
{
    static const struct columns plain = {{{.key = true}}, 1, .width = 1, .open_end = true};
    const struct columns *columns = layout->columns.count ? &layout->columns : &plain;
    if (!separator_follow(layout, row, error))
        return false;
    bool own = layout->separator == '\t' &&
               (columns == &plain ||
                (columns->width == 2 && !columns->picks[0].column && !contains(row.text, "\t")));
    if (!(own ? split_at_tab(layout, row, error) : split_columns(layout, columns, row, error)))
        return false;
    layout->spaced_items |= !own && name_starts_with(name_in_buffer(&layout->key), "\"");
    return layout->key.size || !layout->values.size ||
           FAIL_AT(error, row.at, "the row has %s but no item",
                   contents[layout->reading.kind].values);
}
