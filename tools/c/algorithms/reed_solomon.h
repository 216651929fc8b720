/* The systematic Reed-Solomon erasure code (RS-1 to RS-6). Shards lie one after another, each of
 * `length` bytes. */
#ifndef REED_SOLOMON_H
#define REED_SOLOMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_SHARDS = 8192 };

typedef struct {
    size_t k, n, length;
} RsCode;

/* The functions below take only codes that this allows. */
bool rs_allows(RsCode code);

/* Fills in shards k to n - 1 from the first k. */
void rs_encode(RsCode code, uint8_t *shards);

/* Fills in those of the first k shards that are not there; false if too few of all n are. */
bool rs_decode(RsCode code, uint8_t *shards, const bool *there);

#endif
