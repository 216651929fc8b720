/* The adaptive binary arithmetic coder (AC-1 to AC-6).
 *
 * A decision comes with `count` contexts, which are indices into `weights`. The caller owns the
 * weights, and starts them at 0. */
#ifndef ARITHMETIC_H
#define ARITHMETIC_H

#include <stdbool.h>

#include "bytes.h"

enum { UNDETERMINED = -1 };

typedef struct {
    Bytes *out;
    uint64_t low, width;
    bool used; /* there has been a decision */
} ArithmeticEncoder;

typedef struct {
    const uint8_t *data;
    size_t size, next;
    uint64_t offset, doubt, width;
} ArithmeticDecoder;

/* `out` must be empty. */
ArithmeticEncoder arithmetic_encoder(Bytes *out);
void arithmetic_encode(ArithmeticEncoder *encoder, int64_t *weights, const int *contexts,
                       size_t count, int decision);
void arithmetic_finish(ArithmeticEncoder *encoder);

/* Whether the first `size` bytes are written and no carry can reach them any more. */
bool arithmetic_settled(const ArithmeticEncoder *encoder, size_t size);

ArithmeticDecoder arithmetic_decoder(const uint8_t *data, size_t size);

/* Returns 0, 1, or UNDETERMINED, which ends the decoding. */
int arithmetic_decode(ArithmeticDecoder *decoder, int64_t *weights, const int *contexts,
                      size_t count);

#endif
