#include "genqueries/trec.h"

#include "common/base/array.h"
#include "common/base/limits.h"
#include "common/formats/text.h"

#include <math.h>
#include <stdlib.h>

enum column { TOPIC, ITERATION, DOCUMENT, RANK, SCORE, TAG, COLUMNS };

/* A shard, and how well its best document did. */
struct hit {
    double score;
    uint64_t rank;
    uint32_t shard;
};

/* The best shards of a topic so far, best first. So memory follows the output, not the run. */
struct ranking {
    struct name topic; /* set once the run is read */
    struct hit *hits;
    size_t count, capacity;
};

static bool add_document(struct trec *trec, const struct record *record, struct error *error)
{
    if (trec->progress)
        trec->progress("documents read", trec->documents.count);
    if (record->count != 2)
        return FAIL_AT(error, record->at, "expected a document and its shard, not %zu %s",
                       record->count, record->count == 1 ? "name" : "names");
    size_t known = trec->documents.count;
    uint32_t document = names_add(&trec->documents, record->names[0]);
    uint32_t shard = names_add(&trec->shards, record->names[1]);
    if (document == NO_ID || shard == NO_ID ||
        !RESERVE(trec->shard_of, trec->shard_of_capacity, known + 1))
        return OUT_OF_MEMORY(error);
    if (document < known && trec->shard_of[document] != shard)
        return FAIL_AT(error, record->at, "document '%.*s' is already in another shard",
                       SHOWN(record->names[0]));
    trec->shard_of[document] = shard;
    return true;
}

bool trec_read_shards(struct trec *trec, struct reader *reader, struct error *error)
{
    struct record record = {0};
    enum read status;
    do
        status = reader_record(reader, &record, error);
    while (status == READ_OK && add_document(trec, &record, error));
    record_free(&record);
    return status == READ_END;
}

/* A run knows no quoting, and what follows the tag does not count. Returns how many words it found.
 */
static size_t split_words(const struct line *line, struct name words[COLUMNS])
{
    struct name rest = {line->text, line->size};
    size_t count = 0;
    while (count < COLUMNS && (words[count] = cut_word(&rest)).size)
        count++;
    return count;
}

static bool parse_hit(const struct trec *trec, const struct name words[COLUMNS], struct position at,
                      struct hit *hit, struct error *error)
{
    /* trec_eval ignores the rank, so it may be anything. Here it only breaks ties. */
    if (!name_to_number(before(words[RANK], "."), &hit->rank))
        hit->rank = UINT64_MAX;

    /* strtod would skip a leading control character, and could then run past the line. */
    char *end = NULL;
    if (words[SCORE].text[0] > ' ')
        hit->score = strtod(words[SCORE].text, &end);
    if (end != words[SCORE].text + words[SCORE].size || isnan(hit->score))
        return FAIL_AT(error, at, "the score '%.*s' is not a number", SHOWN(words[SCORE]));

    uint32_t document = names_find(&trec->documents, words[DOCUMENT]);
    if (document == NO_ID)
        return FAIL_AT(error, at, "document '%.*s' is in no shard", SHOWN(words[DOCUMENT]));
    hit->shard = trec->shard_of[document];
    return true;
}

/* The score decides, as in trec_eval, since many runs leave the rank at 0. */
static bool beats(const struct names *shards, struct hit a, struct hit b)
{
    if (a.score != b.score)
        return a.score > b.score;
    if (a.rank != b.rank)
        return a.rank < b.rank;
    return name_compare(name_at(shards, a.shard), name_at(shards, b.shard)) < 0;
}

/* The hit competes with its shard's earlier one, or else takes a free place, or else competes with
 * the last. Returns false if memory ran out. */
static bool rank_hit(const struct trec *trec, struct ranking *ranking, struct hit hit)
{
    size_t place = 0;
    while (place < ranking->count && ranking->hits[place].shard != hit.shard)
        place++;
    place = MIN(place, trec->top - 1);
    if (place == ranking->count) {
        if (!RESERVE(ranking->hits, ranking->capacity, ranking->count + 1))
            return false;
        ranking->count++;
    } else if (!beats(&trec->shards, hit, ranking->hits[place])) {
        return true;
    }
    for (; place && beats(&trec->shards, hit, ranking->hits[place - 1]); place--)
        ranking->hits[place] = ranking->hits[place - 1];
    ranking->hits[place] = hit;
    return true;
}

/* NULL if memory ran out. */
static struct ranking *ranking_of(struct trec *trec, struct name topic)
{
    uint32_t id = names_add(&trec->topics, topic);
    if (id == NO_ID || !RESERVE(trec->rankings, trec->rankings_capacity, (size_t)id + 1))
        return NULL;
    if (id == trec->ranking_count)
        trec->rankings[trec->ranking_count++] = (struct ranking){0};
    return &trec->rankings[id];
}

static bool add_result(struct trec *trec, const struct line *line, struct error *error)
{
    if (trec->progress)
        trec->progress("results read", line->at.line);
    struct name words[COLUMNS];
    size_t count = split_words(line, words);
    if (!count || words[TOPIC].text[0] == '#')
        return true;
    if (count != COLUMNS)
        return FAIL_AT(error, line->at,
                       "expected the 6 fields TOPIC Q0 DOCUMENT RANK SCORE TAG, not %zu", count);
    if (words[TOPIC].size > MAX_NAME)
        return FAIL_AT(error, line->at, "a topic is longer than %d bytes", MAX_NAME);

    struct hit hit = {0};
    if (!parse_hit(trec, words, line->at, &hit, error))
        return false;
    struct ranking *ranking = ranking_of(trec, words[TOPIC]);
    return (ranking && rank_hit(trec, ranking, hit)) || OUT_OF_MEMORY(error);
}

static int compare_topics(const void *left, const void *right)
{
    const struct ranking *a = left, *b = right;
    return name_compare(a->topic, b->topic);
}

bool trec_read_run(struct trec *trec, struct reader *reader, struct error *error)
{
    struct line line;
    enum read status;
    do
        status = reader_line(reader, &line, error);
    while (status == READ_OK && add_result(trec, &line, error));

    for (size_t id = 0; id < trec->ranking_count; id++)
        trec->rankings[id].topic = name_at(&trec->topics, id);
    if (trec->ranking_count)
        qsort(trec->rankings, trec->ranking_count, sizeof(struct ranking), compare_topics);
    return status == READ_END;
}

void trec_write_query(struct buffer *out, const struct trec *trec, size_t index)
{
    const struct ranking *ranking = &trec->rankings[index];
    for (size_t i = 0; i < ranking->count; i++) {
        write_name(out, name_at(&trec->shards, ranking->hits[i].shard));
        buffer_add_char(out, i + 1 < ranking->count ? ' ' : '\n');
    }
}

void trec_free(struct trec *trec)
{
    for (size_t i = 0; i < trec->ranking_count; i++)
        free(trec->rankings[i].hits);
    free(trec->rankings);
    free(trec->shard_of);
    names_free(&trec->documents);
    names_free(&trec->shards);
    names_free(&trec->topics);
    *trec = (struct trec){0};
}
