#include "genqueries/searches/request.h"

#include "common/io/utf8.h"
#include "genqueries/searches/log_line.h"

static bool is_utf8(struct name text)
{
    uint32_t code;
    for (size_t size = 0; text.size; text = skip(text, size))
        if (!(size = utf8_read(text.text, text.size, &code)))
            return false;
    return true;
}

/* Undoes %HH, and the \xHH by which proxies log a byte. The text must be writable. */
static bool decode(struct name *text, bool plus_is_space)
{
    char *out = (char *)text->text;
    struct name rest = *text;
    for (text->size = 0; rest.size; text->size++) {
        size_t mark = name_starts_with(rest, "\\x") ? 2 : *rest.text == '%';
        if (!mark) {
            out[text->size] = (char)(plus_is_space && *rest.text == '+' ? ' ' : *rest.text);
            rest = skip(rest, 1);
            continue;
        }
        int byte = hex_number(skip(rest, mark), 2);
        if (byte < 0)
            return false;
        out[text->size] = (char)byte;
        rest = skip(rest, mark + 2);
    }
    return is_utf8(*text);
}

/* The server drops the empty parts at the end of a list. */
static struct name list_of(struct name text)
{
    while (ends_with(text, ","))
        text.size--;
    return text;
}

static void set_parameter(struct request *request, struct name key, struct name value)
{
    request->may_be_point_in_time &= !is_one_of(key, "index routing");
    if (equals(key, "index")) {
        request->indices = list_of(value);
    } else if (equals(key, "routing")) {
        request->has_routing = true;
        request->routing = list_of(value);
    } else if (equals(key, "preference")) {
        request->has_shards = name_starts_with(value, "_shards:");
        request->shards = before(after(value, ":"), "|");
    } else if (equals(key, "ignore_unavailable")) {
        request->ignore_unavailable = equals(value, "true");
    } else if (equals(key, "allow_no_indices")) {
        request->allow_no_indices = !equals(value, "false");
    } else {
        bool all = is_among(name_of("all"), value, ",");
        request->expand_open = (all || is_among(name_of("open"), value, ",")) &&
                               !is_among(name_of("none"), value, ",");
        request->expand_closed = all || is_among(name_of("closed"), value, ",");
        request->expand_hidden = all || is_among(name_of("hidden"), value, ",");
    }
}

static bool read_parameters(struct request *request, struct name query)
{
    while (query.size) {
        for (struct name group = cut(&query, "&"); group.size;) {
            struct name value = cut(&group, ";"), key = cut(&value, "=");
            if (!is_one_of(key, "index routing preference ignore_unavailable allow_no_indices "
                                "expand_wildcards"))
                continue;
            if (!decode(&value, true))
                return false;
            set_parameter(request, key, value);
        }
    }
    return true;
}

/* The last segments of a path, and what they ask for. */
static const struct endpoint {
    const char *path;
    enum outcome outcome;
    bool takes_point_in_time;
} endpoints[] = {
    {"_search", SEARCH, true},
    {"_search/template", SEARCH, true},
    {"_async_search", SEARCH, true},
    {"_plugins/_asynchronous_search", SEARCH, true},
    {"_opendistro/_asynchronous_search", SEARCH, true},
    {"_count", SEARCH},
    {"_msearch", MULTI_SEARCH},
    {"_msearch/template", MULTI_SEARCH},
    {"_pit", OPENS_POINT_IN_TIME},
    {"_search/point_in_time", OPENS_POINT_IN_TIME},
};

/* Takes the endpoint off the path. NULL if it has none of those above. */
static const struct endpoint *cut_endpoint(struct name *path)
{
    for (size_t i = 0; i < LENGTH(endpoints); i++) {
        if (!ends_with(*path, endpoints[i].path))
            continue;
        struct name head = {path->text, path->size - strlen(endpoints[i].path)};
        if (head.size && !ends_with(head, "/"))
            continue;
        path->size = head.size - (head.size > 0);
        return &endpoints[i];
    }
    return NULL;
}

/* Leaves the index expression of a search. */
static enum outcome read_path(struct request *request, struct name *path)
{
    if (is_url(*path))
        *path = after(after(*path, "//"), "/");
    else if (name_starts_with(*path, "/"))
        *path = skip(*path, 1);
    path->size -= ends_with(*path, "/");

    const struct endpoint *endpoint = cut_endpoint(path);
    if (!endpoint)
        return OTHER_REQUEST;
    request->may_be_point_in_time = endpoint->takes_point_in_time && !path->size;
    if (endpoint->outcome != SEARCH || !contains(before(*path, "<"), "/"))
        return endpoint->outcome;

    /* As in /_plugins/_ml/models/_search. No index starts with an underscore. */
    return name_starts_with(*path, "_") ? OTHER_REQUEST : LONG_PATH;
}

/* A redirection or a client's error. But nginx logs 499 for a client that did not wait, and that
 * search ran. */
static bool was_refused(struct name status)
{
    return status.size && (*status.text == '3' || *status.text == '4') && !equals(status, "499");
}

enum outcome request_parse(struct request *request, char *text, size_t size)
{
    *request = (struct request){name_of(""), .allow_no_indices = true, .expand_open = true};
    struct name whole = {text, size};
    bool shows_point_in_time = contains(whole, "\"pit\"");
    struct log_line line;
    if (name_starts_with(whole, "#"))
        return BLANK;
    /* In JSON that was not recognised, \u0026 would hide a parameter. */
    if (!log_line_parse(&line, text, size) || contains(line.target, "\\u"))
        return UNKNOWN_FORM;
    if (!line.target.size)
        return BLANK;
    if (line.method.size && !is_one_of(line.method, "GET POST"))
        return OTHER_REQUEST;

    struct name query = before(line.target, "#"), path = cut(&query, "?");
    enum outcome outcome = SEARCH;
    if (line.method.size || contains(before(path, "<"), "/") || is_one_of(path, "_search _count"))
        outcome = read_path(request, &path);
    if (outcome != OTHER_REQUEST && was_refused(line.status))
        return REFUSED;
    if (outcome != SEARCH)
        return outcome;
    if (!read_parameters(request, query.size ? query : line.arguments) || !decode(&path, false))
        return BAD_ESCAPE;
    if (line.routing.size && !request->has_routing)
        set_parameter(request, name_of("routing"), line.routing);
    if (request->may_be_point_in_time && shows_point_in_time)
        return POINT_IN_TIME;
    if (path.size)
        request->indices = list_of(path);
    if (contains(request->indices, "<"))
        return DATE_MATH;
    return contains(request->indices, ":") ? REMOTE_CLUSTER : SEARCH;
}
