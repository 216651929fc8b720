#include "viterbi.h"

#include <stdlib.h>

#include "allocate.h"

/* CONV-9 */
bool viterbi_allows(const ConvCode *code, size_t length) {
    size_t steps = length / (size_t)code->n;
    return length % (size_t)code->n == 0 && steps >= (size_t)code->memory && steps <= 1u << 18 &&
           steps <= 1u << (27 - code->k - code->state_bits);
}

/* The received bits of one step, as two words of outputs. */
typedef struct {
    unsigned ones, not_erased;
} Seen;

static Seen seen_in(const uint8_t *received, int n) {
    Seen seen = {0, 0};
    for (int j = 0; j < n; j++) {
        seen.ones = seen.ones << 1 | (received[j] == 1);
        seen.not_erased = seen.not_erased << 1 | (received[j] != ERASED);
    }
    return seen;
}

typedef struct {
    unsigned inputs;
    uint32_t distance; /* from here to the end */
} Choice;

/* CONV-6, CONV-7: the first of `count` branches that is nearest, given the distance to the end from
 * each state of the next step. */
static Choice choose(const Branch *branches, unsigned count, Seen seen, const uint32_t *rest) {
    Choice best = {0, UINT32_MAX};
    for (unsigned inputs = 0; inputs < count; inputs++) {
        Branch branch = branches[inputs];
        int wrong = count_ones((branch.outputs ^ seen.ones) & seen.not_erased);
        uint32_t distance = (uint32_t)wrong + rest[branch.next];
        if (distance < best.distance) best = (Choice){inputs, distance};
    }
    return best;
}

/* CONV-7: backward for the distances, and then forward for the message. */
uint32_t viterbi_decode(const ConvCode *code, const uint8_t *received, size_t length,
                        uint8_t *message) {
    size_t k = (size_t)code->k, n = (size_t)code->n;
    size_t steps = length / n, message_steps = steps - (size_t)code->memory;
    unsigned states = 1u << code->state_bits, words = 1u << k;

    Branch *branches = allocate(states * words, sizeof *branches);
    for (unsigned i = 0; i < states * words; i++)
        branches[i] = conv_branch(code, i / words, i % words);

    /* rest[t * states + s] is the least distance from state s before step t to the end. */
    uint32_t *rest = allocate((steps + 1) * states, sizeof *rest);
    for (size_t t = steps; t-- > 0;) {
        Seen seen = seen_in(received + t * n, code->n);
        unsigned count = t < message_steps ? words : 1; /* CONV-6: the tail has only zeros */
        for (unsigned s = 0; s < states; s++)
            rest[t * states + s] =
                choose(branches + s * words, count, seen, rest + (t + 1) * states).distance;
    }

    unsigned state = 0;
    for (size_t t = 0; t < message_steps; t++) {
        const Branch *from = branches + state * words;
        Seen seen = seen_in(received + t * n, code->n);
        unsigned inputs = choose(from, words, seen, rest + (t + 1) * states).inputs;
        word_to_bits(inputs, message + t * k, code->k);
        state = from[inputs].next;
    }
    uint32_t distance = rest[0];
    free(branches);
    free(rest);
    return distance;
}
