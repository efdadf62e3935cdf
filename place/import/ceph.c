/* ceph pg dump pgs_brief:
 *
 *     2.1a  active+remapped+backfilling  [3,4,5]  3  [3,4,0]  3
 *
 * The columns differ in the full dump, in `ceph pg ls` and between versions. In all of them the
 * state is the first word of letters, and the first two lists are UP and ACTING. The acting set can
 * answer a read, if the placement group is active, and its reads are not paused while
 * it is laggy or waits for old leases to end. Of a stale group nothing is known. */
#include "place/import/import.h"

#include <ctype.h>

/* Replicated pools seldom have more, and erasure-coded ones seldom as few. */
enum { USUAL_REPLICAS = 3 };

/* A pool number, a dot and a hexadecimal number, then `s` and a number for a chunk. */
static bool is_group_id(struct name word)
{
    struct name pool = cut(&word, ".");
    return is_number(pool) && made_of(word, "0123456789abcdefs");
}

bool ceph_is_row(const struct dump *dump)
{
    return is_group_id(dump->words[0]) && contains(dump->text, " [");
}

static struct name find_state(const struct dump *dump)
{
    for (size_t i = 1; i < dump->count; i++)
        if (islower((unsigned char)dump->words[i].text[0]))
            return dump->words[i];
    return name_of("");
}

/* What is between the brackets of the first whole list in `rest`, which moves past it. */
static bool cut_list(struct name *rest, struct name *list)
{
    cut(rest, " [");
    bool whole = contains(*rest, "]");
    *list = cut(rest, "]");
    return whole;
}

/* Chunks keep their positions, so a lost one leaves a hole. Replicas close ranks. */
static bool has_hole(struct name osds)
{
    return is_among(name_of("NONE"), osds, ",") || is_among(name_of("2147483647"), osds, ",");
}

static bool is_in(struct name state, const char *part)
{
    return is_among(name_of(part), state, "+");
}

static bool add_osds(struct dump *dump, struct name osds, struct name state)
{
    bool readable = is_in(state, "active") && !is_in(state, "stale") && !is_in(state, "laggy") &&
                    !is_in(state, "wait");
    size_t count = 0;
    for (struct name rest = osds; rest.size; count++) {
        struct name osd = cut(&rest, ",");
        if (!is_number(osd))
            return DUMP_FAIL(dump, "ACTING '[%.*s]' is not a list of OSD ids", SHOWN(osds));
        if (readable && !dump_add_replica(dump, "osd.", osd))
            return false;
    }
    if (count > USUAL_REPLICAS)
        dump_note(dump,
                  "%zu OSDs are taken for replicas; if pool %.*s is erasure-coded, leave it out",
                  count, SHOWN(before(dump->words[0], ".")));
    return true;
}

static bool read_row(struct dump *dump)
{
    struct name group = dump->words[0], state = find_state(dump), rest = dump->text, up, acting;
    if (!state.size || !cut_list(&rest, &up) || !cut_list(&rest, &acting))
        return DUMP_FAIL(dump,
                         "expected a placement group, its state, and the lists UP and ACTING");
    if (has_hole(up) || has_hole(acting) || contains(group, "s"))
        return DUMP_FAIL(dump,
                         "pool %.*s is erasure-coded, and one chunk cannot answer a read; "
                         "leave its lines out",
                         SHOWN(before(group, ".")));
    return dump_add_item(dump, group, "", name_of("")) && add_osds(dump, acting, state) &&
           dump_end_row(dump);
}

bool ceph_read(struct dump *dump)
{
    while (dump_next(dump))
        if (!(is_group_id(dump->words[0]) ? read_row : import_pass_over)(dump))
            return false;
    return true;
}
