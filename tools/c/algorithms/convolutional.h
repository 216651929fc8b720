/* Convolutional codes and their encoder (CONV-1 to CONV-4). Bits take one byte each. */
#ifndef CONVOLUTIONAL_H
#define CONVOLUTIONAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most outputs, and the most for k plus the sum of the rows' degrees. */
enum { CONV_LIMIT = 16 };

typedef struct {
    int k, n;
    uint16_t generator[CONV_LIMIT][CONV_LIMIT];
    int degree[CONV_LIMIT]; /* of each row */
    int memory;             /* m, the highest degree */
    int state_bits;         /* the sum of the degrees */
} ConvCode;

/* One step of the encoder. In a word of inputs or of outputs, number 0 is the highest bit, so that
 * words rise in dictionary order. */
typedef struct {
    unsigned next, outputs;
} Branch;

/* Takes the k by n entries of a generator row by row; false if they must be refused. */
bool conv_code(ConvCode *code, const int64_t *entries, size_t k, size_t n);
ConvCode conv_default_code(void);

Branch conv_branch(const ConvCode *code, unsigned state, unsigned inputs);

/* Turns a message of steps * k bits into a block of (steps + m) * n. */
void conv_encode(const ConvCode *code, const uint8_t *message, size_t steps, uint8_t *block);

unsigned bits_to_word(const uint8_t *bits, int count);
void word_to_bits(unsigned word, uint8_t *bits, int count);
int count_ones(unsigned word);

#endif
