/* SPIHT's trees over the coefficients (TREE-1 to TREE-6).
 *
 * A coefficient is named by its index n: channel * area + row * width + column. */
#ifndef TREES_H
#define TREES_H

#include <stdbool.h>
#include <stdint.h>

#include "subbands.h"

enum { NONE = -1 };

typedef struct {
    int parent;                   /* NONE for a root */
    int first_child, next_sibling; /* the children in the order of TREE-4; NONE ends them */
    uint8_t band;                 /* an index into `bands` */
    bool opaque;
    bool has_d, has_l; /* D(n), L(n) is not empty */
} Node;

typedef struct {
    Layout layout;
    int area, count; /* the coefficients of one channel, and of all */
    Subband bands[MAX_SUBBANDS];
    bool is_parent_band[MAX_SUBBANDS];
    Node *nodes;
    int *order; /* every n by subband, then channel, then raster order: parents before children */
    int roots;  /* the first so many of `order` are the roots (TREE-4) */
} Trees;

/* `mask` is the picture's, or NULL. */
void trees_build(Trees *trees, Layout layout, int channels, const uint8_t *mask);
void trees_free(Trees *trees);

/* The coefficient so far below and to the right of n, or NONE if that is outside its subband. */
int trees_neighbour(const Trees *trees, int n, int down, int right);

#endif
