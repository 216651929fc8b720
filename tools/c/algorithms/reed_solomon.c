#include "reed_solomon.h"

#include <stdlib.h>
#include <string.h>

#include "allocate.h"
#include "field.h"

/* RS-1: the bytes of a symbol. */
static size_t symbol_size(RsCode code) { return code.n > 256 ? 2 : 1; }

/* RS-4 */
bool rs_allows(RsCode code) {
    return 1 <= code.k && code.k <= code.n && code.n <= MAX_SHARDS &&
           code.length % symbol_size(code) == 0 &&
           code.length <= (size_t)MAX_SHARDS * 65000 / code.n;
}

/* RS-2 */
static unsigned point_of(const Field *field, size_t shard) {
    return shard == 0 ? 0 : field_power(field, (int64_t)shard - 1);
}

/* Adds a multiple of one shard to another, symbol by symbol (RS-1). */
static void add_multiple(const Field *field, RsCode code, uint8_t *sum, const uint8_t *shard,
                         unsigned factor) {
    if (symbol_size(code) == 1) {
        for (size_t i = 0; i < code.length; i++)
            sum[i] ^= (uint8_t)field_multiply(field, shard[i], factor);
        return;
    }
    for (size_t i = 0; i < code.length; i += 2) {
        unsigned product = field_multiply(field, shard[i] * 256u + shard[i + 1], factor);
        sum[i] ^= (uint8_t)(product >> 8);
        sum[i + 1] ^= (uint8_t)product;
    }
}

/* A member of the set K of RS-3. */
typedef struct {
    const uint8_t *shard;
    unsigned point;
    unsigned denominator; /* of its term in Lagrange's formula */
} Known;

/* The product of x - x_m over K, without a factor that is 0. */
static unsigned differences(const Field *field, const Known *known, size_t k, unsigned x) {
    uint64_t exponent = 0;
    for (size_t m = 0; m < k; m++)
        if (known[m].point != x) exponent += field->logarithm[x ^ known[m].point];
    return field_power(field, (int64_t)exponent);
}

/* RS-3, RS-5: computes each of the first `wanted` shards that is not there, from the first k that
 * are. */
static bool interpolate(RsCode code, uint8_t *shards, const bool *there, size_t wanted) {
    const Field *field = field_of(8 * (int)symbol_size(code));
    Known *known = allocate(code.k, sizeof *known);
    size_t k = 0;
    for (size_t i = 0; i < code.n && k < code.k; i++)
        if (there[i]) known[k++] = (Known){shards + i * code.length, point_of(field, i), 0};
    if (k < code.k) { /* RS-6 */
        free(known);
        return false;
    }
    for (size_t j = 0; j < k; j++)
        known[j].denominator = differences(field, known, k, known[j].point);

    for (size_t i = 0; i < wanted; i++) {
        if (there[i]) continue;
        uint8_t *shard = memset(shards + i * code.length, 0, code.length);
        unsigned x = point_of(field, i), all = differences(field, known, k, x);
        for (size_t j = 0; j < k; j++) { /* `all` has one factor too many, x - x_j */
            unsigned divisor = field_multiply(field, known[j].denominator, x ^ known[j].point);
            unsigned factor = field_multiply(field, all, field_inverse(field, divisor));
            add_multiple(field, code, shard, known[j].shard, factor);
        }
    }
    free(known);
    return true;
}

void rs_encode(RsCode code, uint8_t *shards) {
    bool *there = allocate(code.n, sizeof *there);
    for (size_t i = 0; i < code.k; i++) there[i] = true;
    interpolate(code, shards, there, code.n);
    free(there);
}

bool rs_decode(RsCode code, uint8_t *shards, const bool *there) {
    return interpolate(code, shards, there, code.k);
}
