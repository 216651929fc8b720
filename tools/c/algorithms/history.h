/* The questions of a coder (BITS-2), and all that their answers have told so far. The encoder and
 * the decoder keep the same history: it gives both their contexts, and the decoder its result. */
#ifndef HISTORY_H
#define HISTORY_H

#include "trees.h"

/* The first three are S, D and L of CTX-1. */
typedef enum { SIGNIFICANCE, DESCENDANTS, BEYOND, SIGN, REFINEMENT } Kind;
typedef enum { UNKNOWN, POSITIVE, NEGATIVE } Sign;

typedef struct {
    Kind kind;
    int n, plane, place;
} Question;

typedef struct {
    uint32_t magnitude;  /* the bits that are known, */
    uint8_t known_to;    /* down to this plane */
    uint8_t sign;        /* a Sign */
    int8_t first_yes[3]; /* to S, D and L: the plane, or NONE */
} Knowledge;

typedef struct {
    const Trees *trees;
    Knowledge *of; /* for each coefficient */
    bool found[3]; /* the flags of CTX-1, as the last answer to S, D and L left them */
} History;

History history_start(const Trees *trees);
void history_free(History *history);
void history_record(History *history, Question question, int answer);

/* The flag found(K) as this question sees it. */
bool history_found(const History *history, Question question);

int32_t history_estimate(const History *history, int n);

#endif
