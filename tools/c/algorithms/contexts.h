/* The contexts with which the answers are arithmetic-coded (CTX-1 to CTX-4). */
#ifndef CONTEXTS_H
#define CONTEXTS_H

#include <stddef.h>

#include "history.h"

/* Each of the 15 features has a range of 512 context numbers to itself. */
enum { FEATURE_RANGE = 512, CONTEXT_COUNT = 15 * FEATURE_RANGE };

typedef struct {
    int list[4];
    size_t count;
} Contexts;

Contexts contexts_of(const History *history, Question question);

#endif
