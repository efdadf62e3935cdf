#include "evaluate/print/likeness.h"

#include <math.h>

enum likeness likeness_of(const struct summary *summary, const struct summary *first)
{
    bool digested = MIN(summary->version, first->version) >= WITH_DIGESTS;
    if (summary->totals[QUERIES] != first->totals[QUERIES] ||
        (digested && summary->digests.asked != first->digests.asked))
        return OTHER_QUERIES;
    if (summary->totals[UNSERVED] != first->totals[UNSERVED] ||
        (digested && summary->digests.served != first->digests.served))
        return OTHER_ITEMS_SERVED;
    return digested || summary == first ? ALIKE : UNTOLD;
}

void add_comparable(struct table *table, enum likeness likeness)
{
    if (likeness == UNTOLD)
        table_real(table, NAN, 0);
    else
        table_text(table, "%s", likeness == ALIKE ? "true" : "false");
}

void tell_unlike(enum likeness likeness, struct name name, const char *file, struct name first,
                 enum format format)
{
    static const char *const reasons[] = {
        [UNTOLD] = "counts of format 1 cannot show that it has the same queries as",
        [OTHER_ITEMS_SERVED] = "NOT COMPARABLE: it serves different items than",
        [OTHER_QUERIES] = "NOT COMPARABLE: it holds different queries than",
    };
    if (likeness == ALIKE)
        return;
    struct buffer text = {0};
    buffer_printf(&text, "%.*s", (int)name.size, name.text);
    if (!name_equals(name, name_of(file)))
        buffer_printf(&text, " (%s)", file);
    buffer_printf(&text, ": %s %.*s", reasons[likeness], SHOWN(first));
    cli_check_memory(!text.failed);
    cli_note("%.*s", (int)text.size, text.bytes);
    if (format == FORMAT_TABLE)
        print_caption((struct name){text.bytes, text.size}, "%s", "");
    buffer_free(&text);
}

void tell_all_unlike(const struct summaries *summaries, enum format format)
{
    const struct summary *first = summaries->each;
    for (const struct summary *other = first + 1; other < first + summaries->count; other++)
        tell_unlike(likeness_of(other, first), summary_name(other), other->file,
                    summary_name(first), format);
}
