/* Memory for the algorithms. Running out of it ends the program, so no caller checks. */
#ifndef ALLOCATE_H
#define ALLOCATE_H

#include <stddef.h>

/* Returns `count` items of `size` bytes, all zero. Release them with free(). */
void *allocate(size_t count, size_t size);

/* Like realloc(), for a size above 0. */
void *reallocate(void *memory, size_t size);

#endif
