/* Viterbi's decoder, for errors and erasures (CONV-6, CONV-7, CONV-9). */
#ifndef VITERBI_H
#define VITERBI_H

#include "convolutional.h"

enum { ERASED = 2 }; /* a received bit is 0, 1 or this */

/* Whether a received block of so many bits is decoded. */
bool viterbi_allows(const ConvCode *code, size_t length);

/* Writes the (length / n - m) * k bits of the nearest message, and returns its distance. */
uint32_t viterbi_decode(const ConvCode *code, const uint8_t *received, size_t length,
                        uint8_t *message);

#endif
