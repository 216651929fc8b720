/* A string of bytes that grows. It starts as {0}, and its owner frees `data`. */
#ifndef BYTES_H
#define BYTES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *data;
    size_t size, capacity;
} Bytes;

void bytes_append(Bytes *bytes, uint8_t byte);

#endif
