/* The CDF 9/7 transform of a plane or of an object (DWT-1 to DWT-9).
 *
 * Planes are in raster order and are transformed in place. A mask has one byte for each pixel of
 * the picture, 1 where it is opaque; NULL makes every pixel opaque. */
#ifndef DWT_H
#define DWT_H

#include <stdint.h>

#include "subbands.h"

void dwt_forward(double *plane, const uint8_t *mask, Layout layout);
void dwt_inverse(double *plane, const uint8_t *mask, Layout layout);

/* Returns the mask of the coefficients, which the caller frees. */
uint8_t *dwt_mask(const uint8_t *mask, Layout layout);

#endif
