/* A JSON reader by recursive descent. Each function moves *at past what it reads, and returns NULL
 * or false if that is malformed. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "json.h"

enum { MAX_DEPTH = 32 }; /* GEN-5 */

static void skip_space(char **at) { *at += strspn(*at, " \t\r\n"); }

static bool take(char **at, const char *token) {
    skip_space(at);
    if (strncmp(*at, token, strlen(token)) != 0) return false;
    *at += strlen(token);
    return true;
}

/* Reads what follows a backslash. No operation here takes text beyond ASCII, so any other
 * character becomes DEL, which none accepts. */
static bool read_escape(char **at, char *character) {
    static const char written[] = "\"\\/bfnrt", meant[] = "\"\\/\b\f\n\r\t";
    const char *simple = **at ? strchr(written, **at) : NULL;
    if (simple) {
        *character = meant[simple - written];
        *at += 1;
        return true;
    }
    if (**at != 'u' || strspn(*at + 1, "0123456789abcdefABCDEF") < 4) return false;
    char digits[5] = {0};
    long code = strtol(memcpy(digits, *at + 1, 4), NULL, 16);
    *character = (char)(code > 0 && code < 0x7F ? code : 0x7F);
    *at += 5;
    return true;
}

static const char *read_text(char **at) {
    if (!take(at, "\"")) return NULL;
    char *text = *at, *end = text;
    while (**at != '"') {
        char character = *(*at)++;
        if ((unsigned char)character < ' ') return NULL;
        if (character == '\\' && !read_escape(at, &character)) return NULL;
        *end++ = character;
    }
    *at += 1;
    *end = '\0';
    return text;
}

static Json *read_number(char **at) {
    char *start = *at;
    size_t length = strspn(start, "+-.0123456789eE"); /* strtod also knows hex and "nan" */
    double number = strtod(start, at);
    return length > 0 && *at == start + length && isfinite(number) ? json_number(number) : NULL;
}

static Json *read_value(char **at, int depth);

static Json *read_members(char **at, int depth, JsonType type, const char *close) {
    if (depth > MAX_DEPTH) return NULL;
    Json *container = json_new(type);
    if (take(at, close)) return container;
    do {
        const char *key = NULL;
        if (type == JSON_OBJECT && !((key = read_text(at)) && take(at, ":"))) return NULL;
        Json *member = read_value(at, depth);
        if (!member) return NULL;
        json_set(container, key, member);
    } while (take(at, ","));
    return take(at, close) ? container : NULL;
}

static Json *read_value(char **at, int depth) {
    if (take(at, "[")) return read_members(at, depth + 1, JSON_ARRAY, "]");
    if (take(at, "{")) return read_members(at, depth + 1, JSON_OBJECT, "}");
    if (take(at, "null")) return json_new(JSON_NULL);
    if (take(at, "false")) return json_new(JSON_BOOLEAN);
    if (take(at, "true")) {
        Json *value = json_new(JSON_BOOLEAN);
        value->number = 1;
        return value;
    }
    if (**at != '"') return read_number(at);
    const char *text = read_text(at);
    return text ? json_string(text) : NULL;
}

Json *json_read(char *text) {
    Json *value = read_value(&text, 0);
    if (!value) return NULL;
    skip_space(&text);
    return *text ? NULL : value;
}
