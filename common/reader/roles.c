/* Which columns of a table are read, and how. A function that chooses columns returns none if it
 * is in doubt. */
#include "common/reader/table.h"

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
    if (!worded)
        return 0;
    uint64_t finalists = best(table, worded);
    struct relations first = relations_of(table, first_bit(finalists));
    if (finalists & ~first.siblings && worded & ~table->plural & ~first.coarser)
        return 0;
    return kind == KIND_QUERIES ? first.siblings : lone(first.siblings & finalists);
}

/* With no id, the one other column must group the rows as a query would, and be no count. */
static uint64_t choose_unnamed_query(const struct table *table, uint64_t items)
{
    uint64_t other = lone(table->headed & ~items) & table->roles[ROLE_NONE] & ~table->all[IS_FLAG];
    if (other > items)
        other &= ~table->all[IS_QUANTITY];
    return other & (items & table->plural ? ~table->repeating : table->repeating);
}

/* The finest of the ids, leaving out those that only number the rows. */
static uint64_t choose_query(const struct table *table, uint64_t items)
{
    uint64_t ids = table->roles[ROLE_QUERY] & ~items;
    uint64_t serial = lone(items) & ~table->plural ? ids & ~table->repeating : 0;
    for (size_t c = 0; c < table->width; c++)
        if (equals(table->words[c].word, "session"))
            serial &= ~bit(c);
    uint64_t finalists = prefer(best(table, ids), ~serial);

    /* A column of unknown meaning may divide a weak id further, as a search does a session. */
    uint64_t unknown = table->roles[ROLE_NONE] & table->repeating & ~items & ~table->all[IS_FLAG];
    for (uint64_t left = finalists; left; left &= left - 1) {
        uint64_t id = left & -left, rivals = finalists | (ids & ~serial & (id - 1));
        struct relations it = relations_of(table, first_bit(id));
        if (!(rivals & ~it.coarser))
            return id & table->ranks[RANK_LAST] && unknown & it.finer & ~it.coarser ? 0 : id;
    }
    return ids ? 0 : choose_unnamed_query(table, items);
}

/* Whether several items each have all the values of a column, as they have replica numbers or
 * roles. */
static bool is_alike_for_all(const struct table *table, size_t item, size_t column)
{
    size_t items = table->distinct[item];
    return items > 1 && table->distinct[column] * (items - 1) < table->rows;
}

/* Whether a column of unknown meaning varies as much as the chosen, and could be the machines. */
static bool has_rival(const struct table *table, uint64_t chosen, size_t item)
{
    uint64_t unknown = (table->roles[ROLE_NONE] | table->ranks[RANK_LAST]) & ~chosen & ~bit(item);
    if (!(table->all[IS_NUMBER] & chosen & -chosen))
        unknown &= ~table->all[IS_QUANTITY];
    return unknown & table->some[IS_FILLED] & ~table->all[IS_FLAG] &
           relations_of(table, first_bit(chosen)).richer;
}

/* A column headed `replica` or `primary` may hold machines, but also flags, numbers or counts. */
static uint64_t choose_machines(const struct table *table, size_t item)
{
    uint64_t worded = table->roles[ROLE_MACHINE], filled = table->some[IS_FILLED];
    uint64_t numbers =
        table->all[IS_NUMBER] & (table->spill_line ? ~bit(table->width - 1) : UINT64_MAX);
    uint64_t counts = numbers & table->plural;
    uint64_t nouns = prefer(worded & table->ranks[RANK_PLAIN], ~counts);
    uint64_t copies = worded & table->ranks[RANK_USUAL] & (table->numbered | ~table->all[IS_FLAG]);
    if ((nouns | copies) & filled & ~numbers)
        copies &= ~numbers;
    uint64_t chosen = nouns ? nouns : copies ? copies : worded & table->ranks[RANK_LAST];
    if (!chosen || (filled & worded && !(filled & chosen)))
        return 0;

    bool row_a_replica = table->repeating & bit(item);
    if (!nouns) {
        bool numbering =
            chosen & numbers && (!lone(chosen) || is_alike_for_all(table, item, first_bit(chosen)));
        if (row_a_replica ? numbering : chosen & counts)
            return 0;
        return (lone(chosen) || row_a_replica) && has_rival(table, chosen, item) ? 0 : chosen;
    }

    /* Beside machines, a copy holds machines too if its names are like theirs. Otherwise it must
     * be a count or a constant, or each replica must have a row. */
    struct relations first = relations_of(table, first_bit(nouns));
    chosen |= copies & (~filled | (first.kin & ~numbers));
    for (uint64_t left = row_a_replica ? 0 : copies & ~chosen & ~counts; left; left &= left - 1)
        if (!(numbers & left & -left) || table->distinct[first_bit(left)] > 1)
            return 0;
    return nouns & ~first.siblings || (nouns & counts && has_rival(table, chosen, item)) ? 0
                                                                                         : chosen;
}

/* In `topic,partition,broker` it takes two columns to name an item. If items are numbers, the
 * second topic may start below the head. */
static bool has_scope(const struct table *table, size_t item)
{
    uint64_t scopes = table->roles[ROLE_NONE] & table->some[IS_FILLED] & (bit(item) - 1) &
                      ~table->all[IS_QUANTITY] & ~table->all[IS_FLAG];
    bool unseen = table->rows > HEAD_ROWS - OPENING_ROWS && table->all[IS_NUMBER] & bit(item);
    for (uint64_t left = unseen ? scopes : 0; left; left &= left - 1)
        if (table->distinct[first_bit(left)] == 1)
            return true;
    return scopes & ~relations_of(table, item).coarser;
}

static uint64_t choose_partner(const struct table *table, enum kind kind, uint64_t subject)
{
    enum role role = contents[kind].partner;
    if (role == ROLE_QUERY)
        return choose_query(table, subject);
    if (role == ROLE_MACHINE)
        return has_scope(table, first_bit(subject)) ? 0
                                                    : choose_machines(table, first_bit(subject));
    return lone(best(table, prefer(table->headed & ~subject, table->roles[role])));
}

static void pick(struct columns *columns, const struct table *table, enum kind kind, size_t column,
                 bool key)
{
    uint64_t it = bit(column);
    bool last = column + 1 == table->width, queries = kind == KIND_QUERIES;
    bool machines = !key && contents[kind].partner == ROLE_MACHINE;
    bool plural = table->plural & it && (machines || key != queries);
    bool spills = last && table->spill_line && table->separator != '\t';
    bool shuffled = machines && !spills && relations_of(table, column).shuffled;

    /* A space is part of a name where the file has another way to list several. */
    bool by_rows = queries ? columns->count && table->repeating & bit(columns->picks[0].column)
                           : key && !column;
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
    for (uint64_t keys = queries ? partner : subject; keys; keys &= keys - 1)
        pick(columns, table, kind, first_bit(keys), true);
    for (uint64_t values = queries ? subject : partner; values; values &= values - 1)
        pick(columns, table, kind, first_bit(values), false);
    return partner || (queries && subject == table->headed);
}

/* A column's number from 1, given that or its heading. 0 if there is none. */
static uint64_t find_column(const struct table *table, struct name wanted)
{
    uint64_t number;
    if (name_to_number(wanted, &number))
        return number <= (table->width ? table->width : MAX_COLUMNS) ? number : 0;
    for (number = table->width;
         number && !name_equals_in_any_case(table->headings[number - 1], wanted);)
        number--;
    return number;
}

bool name_columns(struct columns *columns, const struct table *table, enum kind kind,
                  const char *list)
{
    *columns = (struct columns){.width = table->width};
    for (const char *next = list, *comma = strchr(list, ','); *next; next += *next != '\0') {
        struct name wanted = cell_at((struct name){next, strcspn(next, ",+")}, ',', 0);
        bool lists = ends_with(wanted, LIST_MARK) && !find_column(table, wanted);
        wanted.size -= lists ? strlen(LIST_MARK) : 0;
        if (!find_column(table, wanted) || columns->count == MAX_COLUMNS)
            return false;
        pick(columns, table, kind, find_column(table, wanted) - 1, comma && next < comma);
        struct pick *last = &columns->picks[columns->count - 1];
        next += strcspn(next, ",+");
        last->joins_next = *next == '+';
        last->lists |= lists;
        last->spaced |= lists;
    }
    return true;
}
