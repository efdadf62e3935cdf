#include "genqueries/searches/request.h"

#include "common/io/utf8.h"

static int hex_digit(char c)
{
    if (is_digit(c))
        return c - '0';
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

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
        if (rest.size < mark + 2 || hex_digit(rest.text[mark]) < 0 ||
            hex_digit(rest.text[mark + 1]) < 0)
            return false;
        out[text->size] = (char)(hex_digit(rest.text[mark]) * 16 + hex_digit(rest.text[mark + 1]));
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

/* Takes `endpoint` off the path, if those are its last segments. */
static bool cut_endpoint(struct name *path, const char *endpoint)
{
    if (!ends_with(*path, endpoint))
        return false;
    struct name head = {path->text, path->size - strlen(endpoint)};
    if (head.size && !ends_with(head, "/"))
        return false;
    path->size = head.size - (head.size > 0);
    return true;
}

static bool is_url(struct name target)
{
    return name_starts_with(target, "http://") || name_starts_with(target, "https://");
}

/* Leaves the index expression of a search. */
static enum outcome read_path(struct name *path)
{
    if (is_url(*path))
        *path = after(after(*path, "//"), "/");
    else if (name_starts_with(*path, "/"))
        *path = skip(*path, 1);
    path->size -= ends_with(*path, "/");

    if (cut_endpoint(path, "_msearch") || cut_endpoint(path, "_msearch/template"))
        return MULTI_SEARCH;
    if (!cut_endpoint(path, "_search") && !cut_endpoint(path, "_count") &&
        !cut_endpoint(path, "_search/template"))
        return OTHER_REQUEST;

    if (!contains(before(*path, "<"), "/"))
        return SEARCH;

    /* As in /_plugins/_ml/models/_search. No index starts with an underscore. */
    return name_starts_with(*path, "_") ? OTHER_REQUEST : LONG_PATH;
}

/* Words end at white space, and at a quote that no backslash escapes. */
static struct name next_word(struct name *rest)
{
    struct name word = {rest->text, 0};
    for (; rest->size; *rest = skip(*rest, 1)) {
        char c = *rest->text;
        if ((unsigned char)c > ' ' && (c != '"' || ends_with(word, "\\")))
            word.size++;
        else if (word.size)
            break;
        else
            word.text++;
    }
    return word;
}

/* Finds a method with its target, or else a word that stands alone. The console of the dashboards
 * starts a line with the method, and needs no slash before the path. */
static bool find_target(struct name line, struct name *method, struct name *target)
{
    struct name first = *method = next_word(&line);
    for (*target = next_word(&line); target->size; *method = *target, *target = next_word(&line)) {
        bool adjacent = target->text == method->text + method->size + 1;
        if (is_one_of(*method, "GET POST PUT DELETE HEAD OPTIONS PATCH") &&
            (method->text == first.text || (adjacent && (*target->text == '/' || is_url(*target)))))
            return true;
    }
    *target = first;
    bool alone = method->text == first.text;
    method->size = 0;
    return alone;
}

enum outcome request_parse(struct request *request, char *line, size_t size)
{
    *request = (struct request){name_of(""), .allow_no_indices = true, .expand_open = true};
    struct name method, query;
    bool found = find_target((struct name){line, size}, &method, &query);
    if (name_starts_with((struct name){line, size}, "#") || (found && !query.size))
        return BLANK;
    /* In a log of JSON, \u0026 would hide a parameter. A lone brace is part of a body. */
    if (!found || contains(query, "\\u") || made_of(query, "{}[],"))
        return UNKNOWN_FORM;
    if (method.size && !is_one_of(method, "GET POST"))
        return OTHER_REQUEST;

    query = before(query, "#");
    struct name path = cut(&query, "?");
    if (method.size || contains(before(path, "<"), "/") || is_one_of(path, "_search _count")) {
        enum outcome outcome = read_path(&path);
        if (outcome != SEARCH)
            return outcome;
    }
    if (!read_parameters(request, query) || !decode(&path, false))
        return BAD_ESCAPE;
    if (path.size)
        request->indices = list_of(path);
    if (contains(request->indices, "<"))
        return DATE_MATH;
    return contains(request->indices, ":") ? REMOTE_CLUSTER : SEARCH;
}
