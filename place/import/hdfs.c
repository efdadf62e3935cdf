/* hdfs fsck. Each file's line is followed by a row for each block:
 *
 *     0. BP-1-192.0.2.10-1:blk_1073741825_1001 len=900 Live_repl=2  [LOCATION, LOCATION]
 *
 * Hadoop 1 has no block pool, and may have negative ids. A location is ADDRESS:PORT in early
 * versions, DatanodeInfoWithStorage[ADDRESS:PORT,STORAGE,TYPE] in later ones, and
 * /RACK/ADDRESS:PORT under -racks. Under -replicaDetails its state follows in parentheses. */
#include "common/base/find.h"
#include "place/import/import.h"

#include <inttypes.h>

#define ERASURE_CODED "is erasure-coded, and one chunk cannot answer a read; check other paths only"

struct report {
    struct names pools;
    struct names corrupt; /* blocks with no sound replica, whose rows list them all the same */
};

bool hdfs_is_row(const struct dump *dump)
{
    struct name ordinal = dump->words[0];
    return ends_with(ordinal, ".") && is_number(before(ordinal, ".")) &&
           (name_starts_with(dump_word(dump, 1), "BP-") ||
            name_starts_with(dump_word(dump, 1), "blk_"));
}

/* Without `blk_`, and without the generation stamp, which changes when a file is appended to. */
static struct name block_number(struct name word)
{
    return before(after(word, "blk_"), "_");
}

static struct name address_of(struct name location)
{
    location = before(location, "(");
    if (name_starts_with(location, "DatanodeInfoWithStorage["))
        return before(after(location, "["), ",");
    while (contains(location, "/"))
        location = after(location, "/");
    return location;
}

static bool has_port(struct name address)
{
    const char *colon = find_last_byte(address.text, ':', address.size);
    return colon && is_number(skip(address, (size_t)(colon - address.text) + 1));
}

/* The replicas that are not live have a state that says why, but only under the right flags. */
static bool seems_live(struct name location)
{
    struct name state = after(location, "(");
    return !state.size || equals(state, "LIVE)") || name_starts_with(state, "STALE_");
}

static void check_live(struct dump *dump, uint64_t listed)
{
    struct name count = after(dump->text, contains(dump->text, " repl=") ? " repl=" : "Live_repl=");
    uint64_t live;
    if (name_to_number(before(count, " "), &live) && live < listed)
        dump_note(dump,
                  "only %" PRIu64 " of these %" PRIu64 " replicas are live, but all are listed; "
                  "fsck marks the others under -replicaDetails and -maintenance",
                  live, listed);
}

static bool add_locations(struct dump *dump, struct name locations, bool corrupt)
{
    uint64_t seemingly_live = 0;
    while (locations.size) {
        struct name location = cut(&locations, ", "), address = address_of(location);
        if (name_starts_with(location, "blk_"))
            return DUMP_FAIL(dump, "this block " ERASURE_CODED);
        if (!has_port(address))
            return DUMP_FAIL(dump, "'%.*s' is not the location of a replica", SHOWN(location));
        bool readable = !corrupt && !ends_with(location, "(CORRUPT)") &&
                        !ends_with(location, "(IN MAINTENANCE)");
        if (readable && !dump_add_replica(dump, "", address))
            return false;
        seemingly_live += readable && seems_live(location);
    }
    check_live(dump, seemingly_live);
    return true;
}

static bool note_pool(struct dump *dump, struct report *report)
{
    uint32_t pool = names_add(&report->pools, before(dump->words[1], "blk_"));
    if (pool == NO_ID)
        return OUT_OF_MEMORY(dump->error);
    return pool == 0 ||
           DUMP_FAIL(dump, "a second block pool, whose block ids may clash with those of the "
                           "first; import each name service by itself");
}

/* What comes before the bracket that closes a list. False if none does. */
static bool cut_list(struct name *text)
{
    size_t depth = 1;
    for (size_t i = 0; i < text->size; i++) {
        depth += text->text[i] == '[';
        depth -= text->text[i] == ']';
        if (!depth) {
            text->size = i;
            return true;
        }
    }
    return false;
}

static bool read_row(struct dump *dump, struct report *report)
{
    struct name block = block_number(dump->words[1]), locations = after(dump->text, " [");
    if (!made_of(block, "-0123456789"))
        return DUMP_FAIL(dump, "'%.*s' is not a block id", SHOWN(dump->words[1]));
    if (!note_pool(dump, report) || !dump_add_item(dump, name_of(""), "blk_", block))
        return false;
    if (contains(before(dump->text, " ["), " MISSING!"))
        return dump_end_row(dump);
    if (!locations.size)
        return DUMP_FAIL(
            dump, "this block has no locations; run fsck with -locations or -replicaDetails");
    if (!cut_list(&locations))
        return DUMP_FAIL(dump, "the list of locations is cut short");
    return add_locations(dump, locations, names_find(&report->corrupt, block) != NO_ID) &&
           dump_end_row(dump);
}

/* The word that is `back` words before the end of the line. */
static struct name word_from_end(const struct dump *dump, size_t back)
{
    return dump_word(dump, dump->count - back);
}

/* A path may hold any words, so its line is read from the end. That is one of
 *
 *     N bytes, erasure-coded: policy=NAME, N block(s): REMARKS
 *     CORRUPT blockpool POOL block BLOCK
 *
 * or has nothing of interest. Hadoop 1 has no pool. */
static bool read_path_line(struct dump *dump, struct report *report)
{
    struct name block = word_from_end(dump, 1), tail = dump->text;
    if (name_starts_with(block, "blk_") && equals(word_from_end(dump, 2), "block") &&
        (equals(word_from_end(dump, 3), "CORRUPT") || equals(word_from_end(dump, 5), "CORRUPT")))
        return names_add(&report->corrupt, block_number(block)) != NO_ID ||
               OUT_OF_MEMORY(dump->error);

    while (contains(tail, " bytes, "))
        tail = after(tail, " bytes, ");
    return ends_with(tail, "<dir>") || !name_starts_with(tail, "erasure-coded:") ||
           DUMP_FAIL(dump, "this file " ERASURE_CODED);
}

static bool read_line(struct dump *dump, struct report *report)
{
    if (hdfs_is_row(dump))
        return read_row(dump, report);
    if (name_starts_with(dump->text, "/"))
        return read_path_line(dump, report);
    if (contains(dump->text, "DatanodeInfoWithStorage["))
        return DUMP_FAIL(dump, "expected a block and its locations on one line");
    if (contains(dump->text, "(Files currently being written: "))
        dump_note(dump, "files that are being written are left out; fsck lists them under "
                        "-openforwrite");
    return import_pass_over(dump);
}

bool hdfs_read(struct dump *dump)
{
    struct report report = {0};
    bool ok = true;
    while (ok && dump_next(dump))
        ok = read_line(dump, &report);
    names_free(&report.pools);
    names_free(&report.corrupt);
    return ok;
}
