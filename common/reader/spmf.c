#include "common/reader/spmf.h"

#include "common/formats/text.h"
#include "common/formats/words.h"

bool opens_spmf(struct name row)
{
    struct name last = name_of(""), before = last;
    for (struct name rest = row, word; cut_cell(&rest, BLANKS, &word);) {
        if (word.size && !name_starts_with(word, SPMF_UTILITY)) {
            before = last;
            last = word;
        }
    }
    return name_starts_with(row, SPMF_PREAMBLE) ||
           (equals(before, SPMF_ITEMSET_END) && equals(last, SPMF_SEQUENCE_END));
}

struct name spmf_utility_items(struct name row)
{
    struct name items = cell_at(row, ':', 0);
    bool fits = strspn(row.text, "0123456789:.- ") >= row.size &&
                strspn(items.text, "0123456789 ") >= items.size &&
                count_cells(cell_at(row, ':', 1), BLANKS) == 1 &&
                count_cells(cell_at(row, ':', 2), BLANKS) == count_cells(items, BLANKS);
    return fits ? items : name_of("");
}

struct name spmf_item(struct name word)
{
    if (equals(word, SPMF_ITEMSET_END) || equals(word, SPMF_SEQUENCE_END) ||
        name_starts_with(word, SPMF_UTILITY) ||
        (name_starts_with(word, "<") && name_matches(word, "<[0-9]*>")))
        return name_of("");
    return ends_with(word, "]") && name_matches(word, "[0-9]*\\[*[0-9]]") ? before(word, "[")
                                                                          : word;
}
