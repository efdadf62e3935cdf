/* The forms are a proxy's line of text, a record of JSON, and a curl command:
 *
 *     192.0.2.7 - - [01/Mar/2026:10:00:00 +0000] "GET /shop/_search?routing=u1 HTTP/1.1" 200 81
 *     {"method": "GET", "uri": "/shop/_search", "args": "routing=u1", "status": 200}
 *     curl -X GET 'localhost:9200/shop/_search?routing=u1'
 */
#include "genqueries/searches/log_line.h"

#include "common/io/utf8.h"

#include <ctype.h>

/* The fields of nginx, Apache, Caddy, Envoy, Traefik and the Elastic Common Schema. A key is
 * compared in lower case, without dashes and underscores, and from its last dot on. */
#define METHOD_KEYS "method requestmethod httpmethod verb"
#define TARGET_KEYS "uri url path request requesturi requesturl requestpath uripath original"
#define ARGUMENT_KEYS "args params query querystring uriquery requestquery"
#define STATUS_KEYS "status statuscode responsecode responsestatus httpstatus downstreamstatus"

#define CURL_OPTIONS_WITH_TEXT \
    "-d --data --data-raw --data-binary --json -H --header -o --output -e"

int hex_number(struct name text, size_t digits)
{
    int number = 0;
    for (size_t i = 0; i < digits; i++) {
        if (i == text.size || !isxdigit((unsigned char)text.text[i]))
            return -1;
        char c = text.text[i];
        number = 16 * number + (is_digit(c) ? c - '0' : (c | 0x20) - 'a' + 10);
    }
    return number;
}

static bool is_method(struct name word)
{
    return is_one_of(word, "GET POST PUT DELETE HEAD OPTIONS PATCH");
}

static bool is_path_or_url(struct name word)
{
    return name_starts_with(word, "/") || is_url(word);
}

static bool is_status(struct name word)
{
    return word.size == 3 && is_number(word);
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

/* HAProxy and Amazon's balancers put the status before the request, after their timers. */
static bool is_timer(struct name word)
{
    return made_of(word, "0123456789/.+-") && (count_of(word, '/') > 2 || count_of(word, '.') == 1);
}

/* Finds a method with its target. The console of the dashboards starts a line with the method, and
 * needs no slash before the path. */
static bool read_text(struct log_line *line, struct name rest)
{
    struct name first = next_word(&rest), status = name_of("");
    for (struct name last = first, word; (word = next_word(&rest)).size; last = word) {
        if (!status.size && is_timer(last) && is_status(word))
            status = word;
        bool adjacent = word.text == last.text + last.size + 1;
        if (!is_method(last) || (last.text != first.text && !(adjacent && is_path_or_url(word))))
            continue;
        struct name next = next_word(&rest);
        next = name_starts_with(next, "HTTP/") ? next_word(&rest) : next;
        line->method = last;
        line->target = word;
        if (is_status(next) || status.size)
            line->status = is_status(next) ? next : status;
        return true;
    }
    return false;
}

/* Takes \uHHHH off the text, or two of them that make a pair. Returns -1 if it is not there. */
static int32_t cut_code(struct name *rest)
{
    int32_t code = name_starts_with(*rest, "\\u") ? hex_number(skip(*rest, 2), 4) : -1;
    *rest = skip(*rest, code < 0 ? 0 : 6);
    int32_t low = name_starts_with(*rest, "\\u") ? hex_number(skip(*rest, 2), 4) : -1;
    if (code >> 10 != 0xd800 >> 10 || low >> 10 != 0xdc00 >> 10)
        return code;
    *rest = skip(*rest, 6);
    return 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
}

/* Takes a string of JSON off the text, which starts after its first quote. Escapes that no request
 * needs stay as they are. */
static struct name cut_string(struct name *rest)
{
    char *start = (char *)rest->text, *out = start;
    while (rest->size && *rest->text != '"') {
        int32_t code = cut_code(rest);
        if (code >= 0) {
            out = utf8_write(out, (uint32_t)code);
            continue;
        }
        bool escaped = rest->size > 1 && *rest->text == '\\' && strchr("\"\\/", rest->text[1]);
        *out++ = rest->text[escaped];
        *rest = skip(*rest, 1 + escaped);
    }
    *rest = skip(*rest, rest->size > 0);
    return (struct name){start, (size_t)(out - start)};
}

static bool is_key(struct name key, const char *keys)
{
    char plain[32];
    size_t size = 0;
    for (size_t i = 0; i < key.size; i++) {
        if (key.text[i] == '.')
            size = 0;
        else if (key.text[i] != '_' && key.text[i] != '-' && size < sizeof plain)
            plain[size++] = (char)tolower((unsigned char)key.text[i]);
    }
    return is_one_of((struct name){plain, size}, keys);
}

/* Of several paths, that of the server's API beats that of a file, and a whole one beats a part. */
static int rank_of(struct name target)
{
    return (target.size > 0) + 2 * contains(target, "/_") + contains(target, "?");
}

static void set_field(struct log_line *line, struct name key, struct name value)
{
    if (is_method(value) && is_key(key, METHOD_KEYS))
        line->method = value;
    else if (is_status(value) && is_key(key, STATUS_KEYS))
        line->status = value;
    else if (contains(value, "=") && is_key(key, ARGUMENT_KEYS))
        line->arguments = skip(value, *value.text == '?');
    else if (equals(key, "routing") && !equals(value, "-"))
        line->routing = value;
    else if (is_path_or_url(value) && is_key(key, TARGET_KEYS))
        line->target = rank_of(value) > rank_of(line->target) ? value : line->target;
    else if (!line->target.size && contains(value, " ") && contains(value, "/"))
        read_text(line, value);
}

static struct name cut_while(struct name *rest, const char *alphabet)
{
    struct name head = {rest->text, 0};
    while (head.size < rest->size && made_of((struct name){head.text + head.size, 1}, alphabet))
        head.size++;
    *rest = skip(*rest, head.size);
    return head;
}

/* Looks at each string and number, at any depth, with the key just before it. */
static bool read_json(struct log_line *line, struct name rest)
{
    struct name key = name_of("");
    for (cut(&rest, "\""); rest.size; cut(&rest, "\"")) {
        struct name string = cut_string(&rest);
        if (!contains(cut_while(&rest, ": \t"), ":")) {
            set_field(line, key, string);
            key = name_of("");
        } else if (name_starts_with(rest, "\"")) {
            key = string;
        } else {
            set_field(line, string, cut_while(&rest, "0123456789"));
        }
    }
    return line->target.size;
}

/* Takes a word of the shell off the text, without its quotes. */
static struct name cut_argument(struct name *rest)
{
    cut_while(rest, " \t");
    char *start = (char *)rest->text, *out = start, quote = 0;
    for (; rest->size && (quote || !isblank((unsigned char)*rest->text)); *rest = skip(*rest, 1)) {
        char c = *rest->text;
        if (quote ? c == quote : c == '"' || c == '\'') {
            quote = (char)(quote ? 0 : c);
            continue;
        }
        if (c == '\\' && quote != '\'' && rest->size > 1)
            *rest = skip(*rest, 1);
        *out++ = *rest->text;
    }
    return (struct name){start, (size_t)(out - start)};
}

/* A URL may lack its scheme, and a variable may stand for its host. Some options add to its query
 * string, and are not understood. */
static bool read_curl(struct log_line *line, struct name rest)
{
    line->method = name_of("GET");
    for (struct name last = name_of(""), word; rest.size; last = word) {
        word = cut_argument(&rest);
        if (is_one_of(word, "| && ;"))
            break;
        if (is_one_of(word, "-G --get --url-query"))
            return false;
        struct name path = is_url(word) ? after(word, "//") : word;
        path = skip(path, before(path, "/").size);
        if (name_starts_with(word, "-") && is_method(after(word, "X")))
            line->method = after(word, "X");
        else if (is_method(word) && (ends_with(last, "X") || equals(last, "--request")))
            line->method = word;
        else if (!name_starts_with(word, "-") && !is_one_of(last, CURL_OPTIONS_WITH_TEXT) &&
                 rank_of(path) > rank_of(line->target))
            line->target = path;
    }
    return line->target.size;
}

/* Takes the word `curl` off the text, with the few words of a prompt before it. */
static bool cut_curl(struct name *text)
{
    enum { LONGEST_PROMPT = 4 };
    struct name rest = *text;
    for (int i = 0; i <= LONGEST_PROMPT; i++)
        if (is_one_of(cut_word(&rest), "curl curl.exe") && contains(rest, "/")) {
            *text = rest;
            return true;
        }
    return false;
}

bool log_line_parse(struct log_line *line, char *text, size_t size)
{
    struct name none = name_of(""), whole = {text, size}, rest = whole;
    *line = (struct log_line){none, none, none, none, none};
    struct name head = before(whole, "{"), braced = after(whole, "{");
    cut_while(&braced, " ");
    bool is_json = name_starts_with(braced, "\"");
    if (cut_curl(&rest) && contains(head, "curl") && !contains(head, " HTTP/"))
        return read_curl(line, rest);
    if (read_text(line, is_json ? head : whole))
        return true;
    if (is_json)
        return read_json(line, braced);

    /* A lone brace is part of a body. */
    line->target = next_word(&whole);
    return !next_word(&whole).size && !made_of(line->target, "{}[],");
}
