#include "convolutional.h"

unsigned bits_to_word(const uint8_t *bits, int count) {
    unsigned word = 0;
    for (int i = 0; i < count; i++) word = word << 1 | bits[i];
    return word;
}

void word_to_bits(unsigned word, uint8_t *bits, int count) {
    for (int i = 0; i < count; i++) bits[i] = word >> (count - 1 - i) & 1;
}

int count_ones(unsigned word) {
    int count = 0;
    for (; word; word &= word - 1) count++;
    return count;
}

/* CONV-1 */
bool conv_code(ConvCode *code, const int64_t *entries, size_t k, size_t n) {
    if (k < 1 || k > CONV_LIMIT || n < 1 || n > CONV_LIMIT) return false;
    *code = (ConvCode){.k = (int)k, .n = (int)n};
    for (size_t i = 0; i < k; i++) {
        int degree = -1;
        for (size_t j = 0; j < n; j++) {
            int64_t entry = entries[i * n + j];
            if (entry < 0 || entry > UINT16_MAX) return false;
            code->generator[i][j] = (uint16_t)entry;
            while (entry >> (degree + 1)) degree++;
        }
        if (degree < 0) return false;
        code->degree[i] = degree;
        code->state_bits += degree;
        if (degree > code->memory) code->memory = degree;
    }
    return code->k + code->state_bits <= CONV_LIMIT;
}

/* CONV-2 */
ConvCode conv_default_code(void) {
    static const int64_t entries[] = {1, 1, 1, 1, 0, 3, 2, 1, 0, 2, 5, 5};
    ConvCode code;
    conv_code(&code, entries, 3, 4);
    return code;
}

/* CONV-3. A state holds, for each input in turn, as many of its past values as its row's degree. */
Branch conv_branch(const ConvCode *code, unsigned state, unsigned inputs) {
    Branch branch = {0, 0};
    int offset = 0;
    for (int i = 0; i < code->k; i++) {
        unsigned kept = (1u << code->degree[i]) - 1;
        /* Bit d is u_i(t - d). */
        unsigned delayed = (state >> offset & kept) << 1 | (inputs >> (code->k - 1 - i) & 1);
        for (int j = 0; j < code->n; j++) {
            unsigned parity = (unsigned)count_ones(code->generator[i][j] & delayed) & 1;
            branch.outputs ^= parity << (code->n - 1 - j);
        }
        branch.next |= (delayed & kept) << offset;
        offset += code->degree[i];
    }
    return branch;
}

/* CONV-3, CONV-4 */
void conv_encode(const ConvCode *code, const uint8_t *message, size_t steps, uint8_t *block) {
    unsigned state = 0;
    for (size_t t = 0; t < steps + (size_t)code->memory; t++) {
        unsigned inputs = t < steps ? bits_to_word(message + t * (size_t)code->k, code->k) : 0;
        Branch branch = conv_branch(code, state, inputs);
        word_to_bits(branch.outputs, block + t * (size_t)code->n, code->n);
        state = branch.next;
    }
}
