/* The family arithmetic. */
#include <stdlib.h>

#include "arithmetic.h"
#include "operations.h"
#include "scratch.h"
#include "values.h"

enum { CONTEXT_NUMBERS = 65536 };

typedef struct {
    int *list;
    size_t count;
} Listed;

/* The contexts of each decision. All are checked, also those that a decoder does not reach. */
static Listed *as_contexts(const Json *lists) {
    Listed *all = scratch(lists->size, sizeof *all), *to = all;
    for (const Json *list = lists->first; list; list = list->next, to++) {
        to->list = scratch(as_list(list)->size, sizeof *to->list);
        for (const Json *item = list->first; item; item = item->next)
            to->list[to->count++] = (int)as_integer(item, 0, CONTEXT_NUMBERS - 1);
    }
    return all;
}

void op_arithmetic_encode(const Json *args, Json *result) {
    Span bits = as_bits(json_get(args, "bits"), "01");
    const Json *lists = as_list(json_get(args, "contexts"));
    require(lists->size == bits.size, "each decision needs one list of contexts");
    Listed *contexts = as_contexts(lists);
    int64_t *weights = scratch(CONTEXT_NUMBERS, sizeof *weights);

    Bytes out = {0};
    ArithmeticEncoder encoder = arithmetic_encoder(&out);
    for (size_t i = 0; i < bits.size; i++)
        arithmetic_encode(&encoder, weights, contexts[i].list, contexts[i].count, bits.data[i]);
    arithmetic_finish(&encoder);
    json_set(result, "data", from_bytes(out.data, out.size));
    free(out.data);
}

void op_arithmetic_decode(const Json *args, Json *result) {
    Span data = as_bytes(json_get(args, "data"));
    const Json *lists = as_list(json_get(args, "contexts"));
    Listed *contexts = as_contexts(lists);
    int64_t *weights = scratch(CONTEXT_NUMBERS, sizeof *weights);

    ArithmeticDecoder decoder = arithmetic_decoder(data.data, data.size);
    uint8_t *bits = scratch(lists->size, 1);
    size_t i = 0;
    for (; i < lists->size; i++) {
        int decision = arithmetic_decode(&decoder, weights, contexts[i].list, contexts[i].count);
        if (decision == UNDETERMINED) break;
        bits[i] = (uint8_t)decision;
    }
    json_set(result, "bits", from_bits(bits, i));
}
