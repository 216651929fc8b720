#include "bytes.h"

#include "allocate.h"

void bytes_append(Bytes *bytes, uint8_t byte) {
    if (bytes->size == bytes->capacity) {
        bytes->capacity = 2 * bytes->capacity + 64;
        bytes->data = reallocate(bytes->data, bytes->capacity);
    }
    bytes->data[bytes->size++] = byte;
}
