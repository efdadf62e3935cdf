#include "evaluate/routes/json.h"

#include "common/base/array.h"
#include "common/io/utf8.h"

#include <ctype.h>
#include <stdlib.h>

/* Each `take` moves past what it names. If that is not there, it returns false. */
struct parser {
    char *at;
    struct json_route *route;
    bool has_machines, out_of_memory;
};

static bool take(struct parser *parser, char sign)
{
    parser->at += strspn(parser->at, " \t");
    bool found = *parser->at == sign;
    parser->at += found;
    return found;
}

static bool take_utf16_unit(struct parser *parser, uint32_t *unit)
{
    char digits[5] = "";
    if (strncmp(parser->at, "\\u", 2) != 0)
        return false;
    for (size_t i = 0; i < 4; i++) {
        digits[i] = parser->at[2 + i];
        if (!isxdigit((unsigned char)digits[i]))
            return false;
    }
    *unit = (uint32_t)strtoul(digits, NULL, 16);
    parser->at += sizeof "\\u0000" - 1;
    return true;
}

static bool take_escape(struct parser *parser, uint32_t *code)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = memchr(letters, parser->at[1], sizeof letters - 1);
    if (letter) {
        *code = (uint32_t)meanings[letter - letters];
        parser->at += 2;
        return true;
    }
    if (!take_utf16_unit(parser, code))
        return false;
    if (!is_surrogate(*code))
        return true;
    uint32_t low;
    if (*code >= 0xdc00 || !take_utf16_unit(parser, &low) || low < 0xdc00 || low > 0xdfff)
        return false;
    *code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
    return true;
}

static bool take_string(struct parser *parser, struct name *string)
{
    if (!take(parser, '"'))
        return false;
    char *start = parser->at, *end = start;
    while (*parser->at != '"' && *parser->at != '\n') {
        uint32_t code;
        if (*parser->at != '\\')
            *end++ = *parser->at++;
        else if (take_escape(parser, &code))
            end = utf8_write(end, code);
        else
            return false;
    }
    *string = (struct name){start, (size_t)(end - start)};
    return take(parser, '"');
}

/* Any value, up to the comma or brace that ends it. Its inside is not checked. */
static bool take_ignored(struct parser *parser)
{
    struct name string;
    for (size_t depth = 0; depth || (*parser->at != ',' && *parser->at != '}');) {
        char sign = *parser->at;
        if (sign == '\n' || (sign == '"' && !take_string(parser, &string)))
            return false;
        depth += sign == '[' || sign == '{';
        depth -= sign == ']' || sign == '}';
        parser->at += sign != '"';
    }
    return true;
}

/* Elements with commas between, in the two `brackets`. */
static bool take_list(struct parser *parser, const char *brackets,
                      bool (*take_element)(struct parser *))
{
    if (!take(parser, brackets[0]))
        return false;
    if (take(parser, brackets[1]))
        return true;
    do {
        if (!take_element(parser))
            return false;
    } while (take(parser, ','));
    return take(parser, brackets[1]);
}

static bool take_mention(struct parser *parser, enum role role)
{
    struct json_route *route = parser->route;
    struct name name;
    if (!take_string(parser, &name))
        return false;
    parser->out_of_memory = !RESERVE(route->mentions, route->capacity, route->count + 1);
    if (!parser->out_of_memory)
        route->mentions[route->count++] = (struct mention){role, name};
    return !parser->out_of_memory;
}

static bool take_served(struct parser *parser)
{
    return take_mention(parser, SERVED_ITEM);
}

static bool take_unserved(struct parser *parser)
{
    return take_mention(parser, UNSERVED_ITEM);
}

static bool take_request(struct parser *parser)
{
    return take_mention(parser, MACHINE) && take(parser, ':') &&
           take_list(parser, "[]", take_served);
}

static bool take_member(struct parser *parser)
{
    struct name key;
    if (!take_string(parser, &key) || !take(parser, ':'))
        return false;
    if (name_equals(key, name_of("unserved")))
        return take_list(parser, "[]", take_unserved);
    if (!name_equals(key, name_of("machines")))
        return take_ignored(parser);
    parser->has_machines = true;
    return take_list(parser, "{}", take_request);
}

bool json_route_parse(struct json_route *route, char *line, struct position at, struct error *error)
{
    struct parser parser = {.route = route};
    parser.at = line;
    route->count = 0;
    if (take_list(&parser, "{}", take_member) && take(&parser, '\n') && parser.has_machines)
        return true;
    if (parser.out_of_memory)
        return OUT_OF_MEMORY(error);
    return FAIL_AT(
        error, at,
        "not a route: expected {\"machines\":{\"MACHINE\":[\"ITEM\",...],...}} on one line");
}
