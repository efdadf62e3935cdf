#include "common/route/format.h"

#include "common/route/requests.h"

#include <inttypes.h>
#include <stdlib.h>

bool formatter_start(struct formatter *formatter, const struct placement *placement,
                     struct router *router, bool json)
{
    *formatter = (struct formatter){.placement = placement, .router = router, .json = json};
    formatter->labels = calloc(placement->machines.count + 1, sizeof *formatter->labels);
    struct buffer text = {0};
    for (size_t machine = 0; formatter->labels && machine < placement->machines.count; machine++) {
        text.size = 0;
        write_name(&text, name_at(&placement->machines, machine));
        buffer_add_char(&text, ' ');
        if (!text.failed && text.size <= LABEL_SIZE) {
            memcpy(formatter->labels[machine].text, text.bytes, text.size);
            formatter->labels[machine].size = (unsigned char)text.size;
        } else {
            formatter->has_long_names = true;
        }
    }
    buffer_free(&text);
    return formatter->labels;
}

void formatter_free(struct formatter *formatter)
{
    free(formatter->labels);
    free(formatter->places);
    lists_free(&formatter->requests);
    *formatter = (struct formatter){0};
}

/* The first field of a route, and the tab after it. */
static void write_cover(const struct formatter *formatter, struct list cover, struct buffer *out)
{
    if (formatter->has_long_names) {
        write_names(out, &formatter->placement->machines, cover);
        buffer_add_char(out, '\t');
        return;
    }
    if (!buffer_reserve(out, (cover.count + 1) * sizeof(struct label)))
        return;
    const struct label *labels = formatter->labels;
    char *end = out->bytes + out->size;
    for (size_t i = 0; i < cover.count; i++) {
        const struct label *label = &labels[cover.ids[i]];
        memcpy(end, label, sizeof *label);
        end += label->size;
    }
    end += !cover.count;
    end[-1] = '\t';
    out->size = (size_t)(end - out->bytes);
}

/* The items that are not `unserved`, which has the others in the query's order. */
static void write_served(const struct queries *queries, struct list query, struct list unserved,
                         struct buffer *out)
{
    for (size_t i = 0, skipped = 0; i < query.count; i++) {
        if (skipped < unserved.count && unserved.ids[skipped] == query.ids[i]) {
            skipped++;
            continue;
        }
        if (i > skipped)
            buffer_add_char(out, ' ');
        write_name_plainly(out, queries_item(queries, query.ids[i]));
    }
}

static void write_json_items(const struct queries *queries, struct list items, struct buffer *out)
{
    buffer_add_char(out, '[');
    for (size_t i = 0; i < items.count; i++) {
        if (i)
            buffer_add_char(out, ',');
        write_json_name(out, queries_item(queries, items.ids[i]));
    }
    buffer_add_char(out, ']');
}

/* A machine that gets no item gets no request. */
static void write_json(const struct formatter *formatter, const struct queries *queries,
                       struct list cover, const struct route *route, struct buffer *out)
{
    buffer_add_string(out, "{\"machines\":{");
    for (size_t place = 0, written = 0; place < cover.count; place++) {
        struct list items = list_at(&formatter->requests, place);
        if (!items.count)
            continue;
        if (written++)
            buffer_add_char(out, ',');
        write_json_name(out, name_at(&formatter->placement->machines, cover.ids[place]));
        buffer_add_char(out, ':');
        write_json_items(queries, items, out);
    }
    buffer_add_string(out, "},\"unserved\":");
    write_json_items(queries, list_at(&formatter->requests, cover.count), out);
    buffer_add_string(out, route->proven ? ",\"proven\":true" : ",\"proven\":false");
    buffer_printf(out, ",\"bound\":%" PRIu32 "}", route->bound);
}

const struct lists *requests_of(struct formatter *formatter, struct list query, struct list cover)
{
    size_t quorum = router_rules(formatter->router)->quorum, reads = query.count * quorum;
    if (!RESERVE(formatter->places, formatter->places_capacity, reads) ||
        !reserve_requests(&formatter->requests, cover.count, reads) ||
        !router_assign(formatter->router, query, cover, formatter->places))
        return NULL;
    list_requests(&formatter->requests, query, formatter->places, quorum, cover.count);
    return &formatter->requests;
}

/* A route that needs to know which machine serves each item. */
static void write_in_detail(struct formatter *formatter, const struct queries *queries,
                            const struct routes *routes, size_t q, struct buffer *out)
{
    struct list query = list_at(&queries->lists, q), cover = cover_of(routes, q);
    if (!requests_of(formatter, query, cover)) {
        out->failed = true;
    } else if (formatter->json) {
        write_json(formatter, queries, cover, &routes->each[q], out);
    } else {
        struct list unserved = list_at(&formatter->requests, cover.count);
        write_cover(formatter, cover, out);
        write_served(queries, query, unserved, out);
        buffer_add_char(out, '\t');
        write_served(queries, unserved, (struct list){0}, out);
    }
}

void format_routes(struct formatter *formatter, const struct queries *queries,
                   const struct routes *routes, struct buffer *out)
{
    for (size_t q = 0; q < queries->lists.count; q++) {
        if (formatter->json || routes->each[q].unserved) {
            write_in_detail(formatter, queries, routes, q, out);
        } else {
            write_cover(formatter, cover_of(routes, q), out);
            if (queries->origins && queries->origins[q].text.size)
                buffer_add_name(out, queries->origins[q].text);
            else
                write_items(out, queries, list_at(&queries->lists, q));
        }
        buffer_add_char(out, '\n');
    }
}
