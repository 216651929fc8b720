#include "subbands.h"

int low_side(int side, int levels) {
    while (levels-- > 0) side = (side + 1) / 2;
    return side;
}

/* DWT-4 */
int list_subbands(Layout layout, Subband bands[MAX_SUBBANDS]) {
    int low_rows = low_side(layout.height, layout.levels);
    int low_columns = low_side(layout.width, layout.levels);
    int count = 0;
    bands[count++] = (Subband){LL, layout.levels, 0, 0, low_rows, low_columns};
    for (int level = layout.levels; level >= 1; level--) {
        int high_rows = low_side(layout.height, level - 1) - low_rows;
        int high_columns = low_side(layout.width, level - 1) - low_columns;
        bands[count++] = (Subband){HL, level, 0, low_columns, low_rows, high_columns};
        bands[count++] = (Subband){LH, level, low_rows, 0, high_rows, low_columns};
        bands[count++] = (Subband){HH, level, low_rows, low_columns, high_rows, high_columns};
        low_rows += high_rows;
        low_columns += high_columns;
    }
    return count;
}

static int ceil_log2(int side) {
    int exponent = 0;
    while ((1L << exponent) < side) exponent++;
    return exponent;
}

/* DWT-6 */
int default_levels(int height, int width) {
    int s = ceil_log2(height < width ? height : width);
    int l = ceil_log2(height < width ? width : height);
    int levels = l - 3 < s + 3 ? l - 3 : s + 3;
    if (levels < l - 16) levels = l - 16;
    return levels < 0 ? 0 : levels;
}
