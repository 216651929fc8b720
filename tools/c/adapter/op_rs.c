/* The family rs. */
#include <string.h>

#include "operations.h"
#include "reed_solomon.h"
#include "scratch.h"
#include "values.h"

/* Completes the code with the length of the first shard that is there, and returns room for all n
 * shards, with those of the list in their places. */
static uint8_t *as_shards(const Json *list, RsCode *code) {
    const Json *item = list->first;
    while (item && item->type == JSON_NULL) item = item->next;
    code->length = item ? as_bytes(item).size : 0;
    require(rs_allows(*code), "k, n or the length of a shard is not allowed (RS-4)");
    uint8_t *shards = scratch(code->n * code->length, 1), *to = shards;
    for (item = list->first; item; item = item->next, to += code->length) {
        if (item->type == JSON_NULL) continue;
        Span shard = as_bytes(item);
        require(shard.size == code->length, "the shards differ in length (RS-4)");
        memcpy(to, shard.data, shard.size);
    }
    return shards;
}

static Json *from_shards(const uint8_t *shards, size_t count, size_t length) {
    Json *list = json_new(JSON_ARRAY);
    for (size_t i = 0; i < count; i++) json_append(list, from_bytes(shards + i * length, length));
    return list;
}

void op_rs_encode(const Json *args, Json *result) {
    const Json *data = as_list(json_get(args, "data"));
    for (const Json *item = data->first; item; item = item->next)
        require(item->type != JSON_NULL, "a data shard is missing");
    RsCode code = {.k = data->size, .n = (size_t)as_integer(json_get(args, "n"), 1, MAX_SHARDS)};
    uint8_t *shards = as_shards(data, &code);
    rs_encode(code, shards);
    json_set(result, "shards", from_shards(shards, code.n, code.length));
}

void op_rs_decode(const Json *args, Json *result) {
    const Json *list = as_list(json_get(args, "shards"));
    RsCode code = {.k = (size_t)as_integer(json_get(args, "k"), 1, MAX_SHARDS), .n = list->size};
    uint8_t *shards = as_shards(list, &code);
    bool *there = scratch(code.n, sizeof *there), *to = there;
    for (const Json *item = list->first; item; item = item->next) *to++ = item->type != JSON_NULL;
    require(rs_decode(code, shards, there), "fewer than k shards are there (RS-6)");
    json_set(result, "data", from_shards(shards, code.k, code.length));
}
