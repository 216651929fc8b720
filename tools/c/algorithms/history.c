#include "history.h"

#include <stdlib.h>

#include "allocate.h"

History history_start(const Trees *trees) {
    History history = {.trees = trees, .of = allocate((size_t)trees->count, sizeof(Knowledge))};
    for (int n = 0; n < trees->count; n++)
        history.of[n] = (Knowledge){.sign = UNKNOWN, .first_yes = {NONE, NONE, NONE}};
    return history;
}

void history_free(History *history) { free(history->of); }

/* CTX-1: the flag is cleared just before a question with place 1. */
bool history_found(const History *history, Question question) {
    return question.place != 1 && history->found[question.kind];
}

void history_record(History *history, Question question, int answer) {
    Knowledge *known = &history->of[question.n];
    if (question.kind == SIGN) {
        known->sign = answer ? NEGATIVE : POSITIVE;
        known->magnitude = UINT32_C(1) << question.plane;
        known->known_to = (uint8_t)question.plane;
    } else if (question.kind == REFINEMENT) {
        known->magnitude |= (uint32_t)answer << question.plane;
        known->known_to = (uint8_t)question.plane;
    } else {
        history->found[question.kind] = answer || history_found(history, question);
        if (answer && known->first_yes[question.kind] == NONE)
            known->first_yes[question.kind] = (int8_t)question.plane;
    }
}

/* BITS-3 */
int32_t history_estimate(const History *history, int n) {
    const Knowledge *known = &history->of[n];
    if (known->sign == UNKNOWN) return 0;
    int64_t g = known->known_to == known->first_yes[SIGNIFICANCE] ? 6 : 7;
    int32_t magnitude = (int32_t)(known->magnitude + (g << known->known_to) / 16);
    return known->sign == NEGATIVE ? -magnitude : magnitude;
}
