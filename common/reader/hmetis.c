#include "common/reader/hmetis.h"

#include <inttypes.h>

/* A few queries can fit by chance, so with fewer edges the last vertex has to occur too. */
enum { CONVINCING_EDGES = 20 };

static bool take_number(struct name *rest, uint64_t *number)
{
    struct name word;
    return cut_cell(rest, BLANKS, &word) && name_to_number(word, number) && *number <= INT64_MAX;
}

bool hmetis_start(struct hmetis *hmetis, struct row row)
{
    *hmetis = (struct hmetis){row.at};
    uint64_t weights = 0;
    if (!take_number(&row.text, &hmetis->edges) || !take_number(&row.text, &hmetis->vertices) ||
        (count_cells(row.text, BLANKS) && !take_number(&row.text, &weights)))
        return false;
    hmetis->edge_weights = weights % 10 == 1;
    hmetis->vertex_weights = weights / 10 == 1;
    return weights % 10 <= 1 && weights / 10 <= 1 && !count_cells(row.text, BLANKS);
}

bool hmetis_take(struct hmetis *hmetis, struct name row, struct name *vertices)
{
    uint64_t number;
    bool edge = hmetis->rows < hmetis->edges;
    if (hmetis->rows == hmetis_rows(hmetis) ||
        ((hmetis->edge_weights || !edge) && !take_number(&row, &number)))
        return false;
    *vertices = row;
    for (struct name word; cut_cell(&row, BLANKS, &word);) {
        if (!word.size)
            continue;
        if (!edge || !name_to_number(word, &number) || !number || number > hmetis->vertices)
            return false;
        hmetis->largest = MAX(hmetis->largest, number);
    }
    hmetis->rows++;
    return true;
}

uint64_t hmetis_rows(const struct hmetis *hmetis)
{
    return hmetis->edges + (hmetis->vertex_weights ? hmetis->vertices : 0);
}

bool hmetis_is_certain(const struct hmetis *hmetis)
{
    return hmetis->rows == hmetis_rows(hmetis) &&
           (hmetis->edges >= CONVINCING_EDGES ||
            (hmetis->edges > 1 && hmetis->largest == hmetis->vertices));
}

bool hmetis_finish(const struct hmetis *hmetis, const char *remedy, struct error *error)
{
    return hmetis->rows == hmetis_rows(hmetis) ||
           FAIL_AT(error, hmetis->at,
                   "these hMETIS counts announce %" PRIu64 " rows, but only %" PRIu64 " follow%s",
                   hmetis_rows(hmetis), hmetis->rows, remedy);
}
