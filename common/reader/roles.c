/* The rules are those under "Roles" in minspan-formats(5). A function that chooses columns returns
 * none if it is in doubt. */
#include "common/reader/roles.h"

#include "common/base/bits.h"

#define TWO_COLUMNS "keep just those two columns, in that order"

const struct contents contents[] = {
    [KIND_QUERIES] = {"queries", "queries", "items", ROLE_ITEM, ROLE_QUERY,
                      "give --columns QUERY,ITEM, or --input sets if each row is a query"},
    [KIND_PLACEMENT] = {"a placement", "items", "machines", ROLE_ITEM, ROLE_MACHINE,
                        "convert it with place --import table --columns ITEM,MACHINE"},
    [KIND_SHARDS] = {"a shard map", "documents", "shards", ROLE_ITEM, ROLE_MACHINE, TWO_COLUMNS},
    [KIND_ZONES] = {"zones", "machines", "zones", ROLE_MACHINE, ROLE_ZONE, TWO_COLUMNS},
    [KIND_CAPACITIES] = {"capacities", "machines", "capacities", ROLE_MACHINE, ROLE_SIZE,
                         TWO_COLUMNS},
    [KIND_SIZES] = {"sizes", "items", "sizes", ROLE_ITEM, ROLE_SIZE, TWO_COLUMNS},
    [KIND_CLUSTERS] = {"clusters"},
    [KIND_ROUTES] = {"routes"},
};

/* Takes the first column out of a set. */
static bool take_column(uint64_t *set, uint64_t *column)
{
    *column = *set ? first_bit(*set) : MAX_COLUMNS;
    *set &= *set - 1;
    return *column < MAX_COLUMNS;
}

static uint64_t lone(uint64_t set)
{
    return set & (set - 1) ? 0 : set;
}

/* Those of the set that are wanted, or all of it if none is. */
static uint64_t prefer(uint64_t set, uint64_t wanted)
{
    return set & wanted ? set & wanted : set;
}

static uint64_t best(const struct table *table, uint64_t set)
{
    return prefer(prefer(set, table->ranks[RANK_PLAIN]), table->ranks[RANK_USUAL]);
}

/* The columns whose headings differ from that of the set's first only by a number. */
static uint64_t siblings(const struct table *table, uint64_t set)
{
    uint64_t same = 0;
    for (uint64_t left = set ? table->headed : 0, c; take_column(&left, &c);)
        if (name_equals_in_any_case(table->words[c].stem, table->words[first_bit(set)].stem))
            same |= bit(c);
    return same;
}

static bool determines_all(const struct table *table, size_t column, uint64_t others)
{
    for (uint64_t left = others, c; take_column(&left, &c);)
        if (!determines(table, column, c))
            return false;
    return true;
}

/* Numbers can be known names by chance, so they prove nothing where there is a choice. */
static uint64_t choose_subject(const struct table *table, enum kind kind)
{
    uint64_t worded = table->roles[contents[kind].subject], known = table->some[IS_KNOWN];
    uint64_t numbers = table->all[IS_NUMBER];
    if (!(worded & known)) {
        known &= ~(table->roles[ROLE_QUERY] & ~table->ranks[RANK_LAST]);
        known &= worded || count_bits(table->headed) > 2 ? ~numbers : UINT64_MAX;
        if (known)
            return lone(prefer(known, ~table->roles[ROLE_QUERY]));
    }
    if (!worded && kind != KIND_QUERIES)
        return lone(table->roles[ROLE_NONE] | (table->roles[ROLE_QUERY] & table->ranks[RANK_LAST]));

    worded = prefer(prefer(worded, known), ~(table->plural & numbers));
    uint64_t finalists = best(table, worded), chosen = siblings(table, finalists);
    if (finalists & ~chosen &&
        !determines_all(table, first_bit(finalists), worded & ~table->plural))
        return 0;
    return kind == KIND_QUERIES ? chosen : lone(chosen & finalists);
}

/* With no id, the one other column must group the rows as a query would, and be no count. */
static uint64_t choose_unnamed_query(const struct table *table, uint64_t items)
{
    uint64_t other = lone(table->headed & ~items) & table->roles[ROLE_NONE] & ~table->all[IS_FLAG];
    if (!other || (other > items && other & table->all[IS_QUANTITY]))
        return 0;
    return repeats(table, first_bit(other)) == !(items & table->plural) ? other : 0;
}

/* Whether another column divides the rows of this one further, as a search does a session. */
static bool has_finer(const struct table *table, size_t column, uint64_t others)
{
    for (uint64_t left = others, c; take_column(&left, &c);)
        if (repeats(table, c) && determines(table, c, column) && !determines(table, column, c))
            return true;
    return false;
}

/* The finest of the ids, leaving out those that only number the rows. */
static uint64_t choose_query(const struct table *table, uint64_t items)
{
    uint64_t ids = table->roles[ROLE_QUERY] & ~items, serial = 0;
    for (uint64_t left = lone(items) & ~table->plural ? ids : 0, c; take_column(&left, &c);)
        serial |= repeats(table, c) || equals(table->words[c].word, "session") ? 0 : bit(c);
    uint64_t finalists = prefer(best(table, ids), ~serial);
    uint64_t unnamed = finalists & table->ranks[RANK_LAST] ? table->roles[ROLE_NONE] : 0;
    for (uint64_t left = finalists, c; take_column(&left, &c);)
        if (determines_all(table, c, finalists | (ids & ~serial & (bit(c) - 1))))
            return has_finer(table, c, unnamed & ~items & ~table->all[IS_FLAG]) ? 0 : bit(c);
    return ids ? 0 : choose_unnamed_query(table, items);
}

/* Whether a column of unknown meaning varies as much as this one, and could be the machines. */
static bool has_rival(const struct table *table, size_t column, uint64_t others)
{
    others &= table->roles[ROLE_NONE] | table->ranks[RANK_LAST];
    others &= table->all[IS_NUMBER] & bit(column) ? UINT64_MAX : ~table->all[IS_QUANTITY];
    for (uint64_t left = others & table->filled & ~table->all[IS_FLAG], c; take_column(&left, &c);)
        if (count_distinct(table, c) >= count_distinct(table, column))
            return true;
    return false;
}

/* Whether several items each have all the values of a column, as they have replica numbers or
 * roles. */
static bool is_alike_for_all(const struct table *table, size_t item, size_t column)
{
    size_t items = count_distinct(table, item);
    return items > 1 && count_distinct(table, column) * (items - 1) < table->rows;
}

/* A word such as `replica` or `primary` may head machines, but also flags, numbers or counts. */
static uint64_t choose_machines(const struct table *table, size_t item)
{
    uint64_t worded = table->roles[ROLE_MACHINE], numbers = table->all[IS_NUMBER];
    numbers &= table->spill_line ? ~bit(table->width - 1) : UINT64_MAX;
    uint64_t counts = numbers & table->plural,
             nouns = prefer(worded & table->ranks[RANK_PLAIN], ~counts);
    uint64_t copies = worded & table->ranks[RANK_USUAL];
    copies &= table->numbered | ~table->all[IS_FLAG];
    if ((nouns | copies) & table->filled & ~numbers)
        copies &= ~numbers;
    bool row_a_replica = repeats(table, item);

    uint64_t chosen = nouns ? nouns : copies ? copies : worded & table->ranks[RANK_LAST];
    if (!chosen || (table->filled & worded && !(table->filled & chosen)) ||
        nouns & ~siblings(table, nouns))
        return 0;

    /* Beside a machine, a copy must show that it is one too, or that it is none. */
    for (uint64_t left = nouns ? copies : 0, c; take_column(&left, &c);) {
        if (!(table->filled & bit(c)) ||
            (!(numbers & bit(c)) && share_names(table, c, first_bit(nouns))))
            chosen |= bit(c);
        else if (!row_a_replica && !(counts & bit(c)) &&
                 !(numbers & bit(c) && count_distinct(table, c) == 1))
            return 0;
    }
    if (!nouns && (row_a_replica ? chosen & numbers && !lone(chosen) : chosen & counts))
        return 0;
    if (!nouns && row_a_replica && chosen & numbers &&
        is_alike_for_all(table, item, first_bit(chosen)))
        return 0;
    bool weak = nouns ? nouns & counts : lone(chosen) || row_a_replica;
    return weak && has_rival(table, first_bit(chosen), table->headed & ~chosen & ~bit(item))
               ? 0
               : chosen;
}

static uint64_t choose_partner(const struct table *table, enum kind kind, uint64_t subject)
{
    uint64_t others = table->headed & ~subject, item = first_bit(subject);
    if (kind == KIND_QUERIES)
        return choose_query(table, subject);
    if (contents[kind].partner != ROLE_MACHINE)
        return lone(best(table, prefer(others, table->roles[contents[kind].partner])));

    /* In `topic,partition,broker` it takes two columns to name an item, and the second topic may
     * start below the rows at hand. */
    uint64_t scopes = table->roles[ROLE_NONE] & ~table->all[IS_QUANTITY] & ~table->all[IS_FLAG];
    bool unseen = table->rows > HEAD_ROWS - OPENING_ROWS && subject & table->all[IS_NUMBER];
    for (uint64_t left = scopes & table->filled & (subject - 1), c; take_column(&left, &c);)
        if (!determines(table, item, c) || (unseen && count_distinct(table, c) == 1))
            return 0;
    return choose_machines(table, item);
}

static void pick(struct columns *columns, const struct table *table, enum kind kind, size_t column,
                 bool key)
{
    uint64_t it = bit(column);
    bool last = column + 1 == table->width, queries = kind == KIND_QUERIES;
    bool machines = !key && contents[kind].partner == ROLE_MACHINE;
    bool plural = table->plural & it && (machines || key != queries);
    bool spills = last && table->spill_line && table->separator != '\t';
    bool shuffled = machines && !spills && shuffles_words(table, column);

    /* A space is part of a name where the file has another way to list several. */
    bool by_rows =
        queries ? columns->count && repeats(table, columns->picks[0].column) : key && !column;
    bool by_marks = table->some[HAS_MARK] & it || table->separator == BLANKS;
    columns->picks[columns->count++] = (struct pick){
        (uint8_t)column,
        key,
        .lists = (plural && !spills) || (machines && table->some[IS_ARRAY] & it) || shuffled,
        .spaced = !by_rows && !by_marks && !(table->some[IS_LABEL] & it),
    };
    columns->open_end |= last && (plural || machines);
}

/* Just two columns are taken as they come, unless the second shows that it is something else. */
static bool is_in_order(const struct table *table, enum kind kind, uint64_t subject)
{
    enum { FIRST = 1, SECOND = 2 };
    if (kind == KIND_QUERIES || table->headed != (FIRST | SECOND) || subject == SECOND)
        return false;
    uint64_t fractions = table->all[IS_QUANTITY] & ~table->all[IS_NUMBER];
    return kind != KIND_PLACEMENT ||
           (table->roles[ROLE_NONE] & ~table->all[IS_FLAG] & ~fractions & SECOND &&
            !(table->roles[ROLE_MACHINE] & FIRST) && !is_alike_for_all(table, 0, 1));
}

bool choose_columns(struct columns *columns, const struct table *table, enum kind kind)
{
    uint64_t subject = choose_subject(table, kind);
    uint64_t partner = subject ? choose_partner(table, kind, subject) : 0;
    bool queries = kind == KIND_QUERIES;
    if ((!partner && is_in_order(table, kind, subject)) || (!queries && maps_to_shards(table)))
        subject = 1, partner = 2;

    *columns = (struct columns){.width = table->width};
    for (uint64_t left = queries ? partner : subject, c; take_column(&left, &c);)
        pick(columns, table, kind, c, true);
    for (uint64_t left = queries ? subject : partner, c; take_column(&left, &c);)
        pick(columns, table, kind, c, false);
    return partner || (queries && subject == table->headed);
}

bool name_columns(struct columns *columns, const struct table *table, enum kind kind,
                  const char *list)
{
    *columns = (struct columns){.width = table->width};
    for (const char *next = list, *comma = strchr(list, ','); *next;) {
        struct name wanted = cell_at((struct name){next, strcspn(next, ",+")}, ',', 0);
        bool lists = ends_with(wanted, LIST_MARK);
        wanted.size -= lists ? strlen(LIST_MARK) : 0;
        uint64_t number = 0;
        if (!name_to_number(wanted, &number))
            for (number = table->width;
                 number && !name_equals_in_any_case(table->headings[number - 1], wanted);)
                number--;
        if (!number || number > (table->width ? table->width : MAX_COLUMNS) ||
            columns->count == MAX_COLUMNS)
            return false;
        pick(columns, table, kind, number - 1, comma && next < comma);
        struct pick *last = &columns->picks[columns->count - 1];
        next += strcspn(next, ",+");
        last->joins_next = *next == '+';
        last->lists |= lists;
        last->spaced |= lists;
        next += *next != '\0';
    }
    return true;
}
