#include "arithmetic.h"

#define FULL_WIDTH (UINT64_C(1) << 32)
#define LEAST_WIDTH (UINT64_C(1) << 24)

enum { CERTAIN = 65536, MAX_STRETCH = 576 };

/* The model */

/* The specification's >> rounds towards minus infinity; C leaves that to the compiler. */
static int64_t shift_down(int64_t value, int bits) {
    return value >= 0 ? value >> bits : -1 - ((-1 - value) >> bits);
}

typedef struct {
    int x;      /* the clipped sum of the weights */
    int chance; /* of a 1, out of CERTAIN */
} Prediction;

/* AC-5 */
static Prediction predict(const int64_t *weights, const int *contexts, size_t count) {
    int64_t sum = 0;
    for (size_t i = 0; i < count; i++) sum += weights[contexts[i]];
    sum = shift_down(sum, 10);
    int x = sum > MAX_STRETCH ? MAX_STRETCH : sum < -MAX_STRETCH ? -MAX_STRETCH : (int)sum;
    int magnitude = x < 0 ? -x : x;
    int64_t odds = (int64_t)(64 + magnitude % 64) << (magnitude / 64);
    int y = (int)(CERTAIN * odds / (odds + 64));
    return (Prediction){x, x >= 0 ? y : CERTAIN - y};
}

/* AC-6 */
static void learn(int64_t *weights, const int *contexts, size_t count, Prediction prediction,
                  int decision) {
    if (prediction.x == (decision ? MAX_STRETCH : -MAX_STRETCH)) return;
    int64_t change = shift_down(5 * (CERTAIN * decision - prediction.chance), 6);
    for (size_t i = 0; i < count; i++) weights[contexts[i]] += change;
}

/* AC-1: the part of the width that stands for a 0. */
static uint64_t split_of(uint64_t width, Prediction prediction) {
    return (width >> 16) * (uint64_t)(CERTAIN - prediction.chance);
}

/* The encoder */

ArithmeticEncoder arithmetic_encoder(Bytes *out) {
    return (ArithmeticEncoder){.out = out, .width = FULL_WIDTH};
}

/* AC-1: adds to low, and carries into the written bytes. */
static void raise_low(ArithmeticEncoder *encoder, uint64_t amount) {
    encoder->low += amount;
    if (encoder->low < FULL_WIDTH) return;
    encoder->low -= FULL_WIDTH;
    for (size_t i = encoder->out->size; i-- > 0;)
        if (++encoder->out->data[i] != 0) break;
}

static void write_top_byte(ArithmeticEncoder *encoder) {
    bytes_append(encoder->out, (uint8_t)(encoder->low >> 24));
    encoder->low = encoder->low * 256 % FULL_WIDTH;
}

/* AC-1, AC-2 */
void arithmetic_encode(ArithmeticEncoder *encoder, int64_t *weights, const int *contexts,
                       size_t count, int decision) {
    Prediction prediction = predict(weights, contexts, count);
    uint64_t split = split_of(encoder->width, prediction);
    if (decision) raise_low(encoder, split);
    encoder->width = decision ? encoder->width - split : split;
    for (; encoder->width < LEAST_WIDTH; encoder->width *= 256) write_top_byte(encoder);
    encoder->used = true;
    learn(weights, contexts, count, prediction, decision);
}

/* AC-3 */
void arithmetic_finish(ArithmeticEncoder *encoder) {
    if (!encoder->used) return;
    raise_low(encoder, 65535);
    write_top_byte(encoder);
    write_top_byte(encoder);
}

/* AC-3: a byte below 0xFF takes up the one carry that can still come. */
bool arithmetic_settled(const ArithmeticEncoder *encoder, size_t size) {
    const Bytes *out = encoder->out;
    return out->size > size && out->data[out->size - 1] < 0xFF;
}

/* The decoder (AC-4) */

static void move_on(ArithmeticDecoder *decoder) {
    decoder->offset *= 256;
    decoder->doubt *= 256;
    decoder->width *= 256;
    if (decoder->next < decoder->size)
        decoder->offset += decoder->data[decoder->next++];
    else
        decoder->doubt += 255;
}

ArithmeticDecoder arithmetic_decoder(const uint8_t *data, size_t size) {
    ArithmeticDecoder decoder = {.data = data, .size = size, .width = 1};
    for (int i = 0; i < 4; i++) move_on(&decoder);
    return decoder;
}

int arithmetic_decode(ArithmeticDecoder *decoder, int64_t *weights, const int *contexts,
                      size_t count) {
    Prediction prediction = predict(weights, contexts, count);
    uint64_t split = split_of(decoder->width, prediction);
    int decision = decoder->offset >= split;
    if (decision) {
        decoder->offset -= split;
        decoder->width -= split;
    } else if (decoder->offset + decoder->doubt < split) {
        decoder->width = split;
    } else {
        return UNDETERMINED;
    }
    while (decoder->width < LEAST_WIDTH) move_on(decoder);
    learn(weights, contexts, count, prediction, decision);
    return decision;
}
