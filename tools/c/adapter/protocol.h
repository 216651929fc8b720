/* The oracle's protocol (ORA-2, ORA-4): requests on standard input, answers on standard output. */
#ifndef PROTOCOL_H
#define PROTOCOL_H

#include "json.h"

typedef struct {
    const char *name;
    void (*run)(const Json *args, Json *result); /* adds its results to an empty object */
} Operation;

/* Answers requests until the input ends. Operations that are not listed are unsupported. */
void serve(const Operation *operations, size_t count);

/* Unless the condition holds, leaves the running operation at once and answers "invalid". */
void require(bool condition, const char *message);

#endif
