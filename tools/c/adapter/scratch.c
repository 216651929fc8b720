#include "scratch.h"

#include <stdlib.h>

#include "allocate.h"

typedef struct Block {
    struct Block *earlier;
    void *memory;
} Block;

static Block *latest;

void *scratch(size_t count, size_t size) {
    Block *block = allocate(1, sizeof *block);
    *block = (Block){latest, allocate(count, size)};
    latest = block;
    return block->memory;
}

void scratch_release(void) {
    while (latest) {
        Block *block = latest;
        latest = block->earlier;
        free(block->memory);
        free(block);
    }
}
