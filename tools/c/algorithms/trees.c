#include "trees.h"

#include <stdlib.h>

#include "allocate.h"
#include "dwt.h"

static bool is_empty(const Subband *band) { return band->height == 0 || band->width == 0; }

/* TREE-1, for a band other than LL. Each level has three bands, which follow LL at index 0. */
static int parent_band(const Subband *bands, int band) {
    int coarser = band - 3;
    if (coarser < 1) return 0;
    if (!is_empty(&bands[coarser])) return coarser;
    int first = coarser - (coarser - 1) % 3;
    for (int other = first; other < first + 3; other++)
        if (!is_empty(&bands[other])) return other;
    return 0;
}

static int index_in(const Trees *trees, const Subband *band, int channel, int r, int c) {
    return channel * trees->area + (band->top + r) * trees->layout.width + band->left + c;
}

/* TREE-2, TREE-3 */
static int parent_of(const Trees *trees, int band, int channel, int r, int c) {
    const Subband *above = &trees->bands[parent_band(trees->bands, band)];
    r /= 2;
    c /= 2;
    if (above->orientation == LL) {
        r = 2 * r + (trees->bands[band].orientation != HL);
        c = 2 * c + (trees->bands[band].orientation != LH);
    }
    if (r >= above->height) r = above->height - 1;
    if (c >= above->width) c = above->width - 1;
    return index_in(trees, above, channel, r, c);
}

/* Makes the nodes of one band of one channel, and returns where `order` goes on. */
static int *add_band(Trees *trees, int band, int channel, const uint8_t *opaque, int *order) {
    const Subband *own = &trees->bands[band];
    for (int r = 0; r < own->height; r++) {
        for (int c = 0; c < own->width; c++) {
            int n = *order++ = index_in(trees, own, channel, r, c);
            trees->nodes[n] = (Node){
                .parent = band == 0 ? NONE : parent_of(trees, band, channel, r, c),
                .first_child = NONE,
                .next_sibling = NONE,
                .band = (uint8_t)band,
                .opaque = opaque[n % trees->area],
            };
        }
    }
    return order;
}

/* TREE-4 to TREE-6. Going backward puts each child in front of the later ones, and completes its
 * sets before its parent needs them. */
static void link_children(Trees *trees) {
    for (int i = trees->count - 1; i >= trees->roots; i--) {
        int n = trees->order[i];
        Node *child = &trees->nodes[n], *parent = &trees->nodes[child->parent];
        child->next_sibling = parent->first_child;
        parent->first_child = n;
        parent->has_d |= child->opaque || child->has_d;
        parent->has_l |= child->has_d;
        trees->is_parent_band[parent->band] = true;
    }
}

void trees_build(Trees *trees, Layout layout, int channels, const uint8_t *mask) {
    *trees = (Trees){.layout = layout, .area = layout.height * layout.width};
    trees->count = channels * trees->area;
    trees->nodes = allocate((size_t)trees->count, sizeof *trees->nodes);
    trees->order = allocate((size_t)trees->count, sizeof *trees->order);
    int bands = list_subbands(layout, trees->bands);
    trees->roots = channels * trees->bands[0].height * trees->bands[0].width;

    uint8_t *opaque = dwt_mask(mask, layout);
    int *order = trees->order;
    for (int band = 0; band < bands; band++)
        for (int channel = 0; channel < channels; channel++)
            order = add_band(trees, band, channel, opaque, order);
    free(opaque);
    link_children(trees);
}

void trees_free(Trees *trees) {
    free(trees->nodes);
    free(trees->order);
}

int trees_neighbour(const Trees *trees, int n, int down, int right) {
    const Subband *band = &trees->bands[trees->nodes[n].band];
    int width = trees->layout.width;
    int r = n % trees->area / width - band->top + down;
    int c = n % width - band->left + right;
    if (r < 0 || r >= band->height || c < 0 || c >= band->width) return NONE;
    return n + down * width + right;
}
