/* Between JSON and the kinds of value of ORA-3. Each as_ function refuses the request if its value
 * is missing (NULL), of another kind, or out of range. All memory is scratch memory. */
#ifndef VALUES_H
#define VALUES_H

#include <stdint.h>

#include "protocol.h"
#include "subbands.h"

#define MAX_INTEGER (INT64_C(1) << 53)

typedef struct {
    uint8_t *data;
    size_t size;
} Span;

typedef struct {
    double *data; /* in raster order */
    int height, width;
} Plane;

int64_t as_integer(const Json *value, int64_t least, int64_t most);
int64_t checked_integer(double number, int64_t least, int64_t most);
bool as_boolean(const Json *value);
const Json *as_list(const Json *value);
Span as_bytes(const Json *value);

/* One byte for each character: its place in the alphabet, such as "01". */
Span as_bits(const Json *value, const char *alphabet);

/* A plane of at least 1 by 1. */
Plane as_plane(const Json *value);

/* Refuses a size that GEN-1 or GEN-5 rules out. */
Layout as_size(const Json *height, const Json *width);

/* A mask of this size, or NULL if the argument is left out. */
const uint8_t *as_optional_mask(const Json *value, Layout layout);

Json *from_bytes(const uint8_t *data, size_t size);
Json *from_bits(const uint8_t *bits, size_t size);
Json *from_plane(Plane plane);

Plane new_plane(Layout layout);

#endif
