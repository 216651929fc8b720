#include "values.h"

#include <math.h>
#include <string.h>

#include "scratch.h"

enum { MAX_PIXELS = 1 << 26 }; /* GEN-5 */

static const Json *of_type(const Json *value, JsonType type) {
    require(value && value->type == type, "an argument is missing or of the wrong kind");
    return value;
}

int64_t checked_integer(double number, int64_t least, int64_t most) {
    require(number == floor(number), "an integer has a fraction");
    require(number >= (double)least && number <= (double)most, "an integer is out of range");
    return (int64_t)number;
}

int64_t as_integer(const Json *value, int64_t least, int64_t most) {
    return checked_integer(of_type(value, JSON_NUMBER)->number, least, most);
}

bool as_boolean(const Json *value) { return of_type(value, JSON_BOOLEAN)->number != 0; }

const Json *as_list(const Json *value) { return of_type(value, JSON_ARRAY); }

Span as_bits(const Json *value, const char *alphabet) {
    size_t size = of_type(value, JSON_STRING)->size;
    Span bits = {scratch(size, 1), size};
    for (size_t i = 0; i < size; i++) {
        const char *found = strchr(alphabet, value->text[i]);
        require(found != NULL, "a string has a character that it may not have");
        bits.data[i] = (uint8_t)(found - alphabet);
    }
    return bits;
}

static int hex_digit(int place) { return place < 16 ? place : place - 6; }

Span as_bytes(const Json *value) {
    Span bytes = as_bits(value, "0123456789abcdefABCDEF");
    require(bytes.size % 2 == 0, "bytes have an odd number of hex digits");
    bytes.size /= 2;
    for (size_t i = 0; i < bytes.size; i++)
        bytes.data[i] =
            (uint8_t)(hex_digit(bytes.data[2 * i]) * 16 + hex_digit(bytes.data[2 * i + 1]));
    return bytes;
}

static Layout checked_size(int64_t height, int64_t width) {
    require(height >= 1 && width >= 1 && height <= MAX_PIXELS / width,
            "a plane is empty or too large");
    return (Layout){(int)height, (int)width, 0};
}

Layout as_size(const Json *height, const Json *width) {
    return checked_size(as_integer(height, 1, MAX_PIXELS), as_integer(width, 1, MAX_PIXELS));
}

Plane new_plane(Layout layout) {
    size_t area = (size_t)layout.height * (size_t)layout.width;
    return (Plane){scratch(area, sizeof(double)), layout.height, layout.width};
}

Plane as_plane(const Json *value) {
    size_t height = as_list(value)->size, width = height ? as_list(value->first)->size : 0;
    Plane plane = new_plane(checked_size((int64_t)height, (int64_t)width));
    double *to = plane.data;
    for (const Json *row = value->first; row; row = row->next) {
        require(as_list(row)->size == width, "rows differ in length");
        for (const Json *item = row->first; item; item = item->next)
            *to++ = of_type(item, JSON_NUMBER)->number;
    }
    return plane;
}

const uint8_t *as_optional_mask(const Json *value, Layout layout) {
    if (!value) return NULL;
    Plane plane = as_plane(value);
    require(plane.height == layout.height && plane.width == layout.width,
            "the mask is not of the picture's size");
    int area = plane.height * plane.width;
    uint8_t *mask = scratch((size_t)area, 1);
    for (int i = 0; i < area; i++) mask[i] = (uint8_t)checked_integer(plane.data[i], 0, 1);
    return mask;
}

Json *from_bytes(const uint8_t *data, size_t size) {
    char *text = scratch(2 * size + 1, 1);
    for (size_t i = 0; i < size; i++) {
        text[2 * i] = "0123456789abcdef"[data[i] / 16];
        text[2 * i + 1] = "0123456789abcdef"[data[i] % 16];
    }
    return json_string(text);
}

Json *from_bits(const uint8_t *bits, size_t size) {
    char *text = scratch(size + 1, 1);
    for (size_t i = 0; i < size; i++) text[i] = bits[i] ? '1' : '0';
    return json_string(text);
}

Json *from_plane(Plane plane) {
    Json *rows = json_new(JSON_ARRAY);
    const double *from = plane.data;
    for (int r = 0; r < plane.height; r++) {
        Json *row = json_append(rows, json_new(JSON_ARRAY));
        for (int c = 0; c < plane.width; c++) {
            require(isfinite(*from), "a result is too large for a double");
            json_append(row, json_number(*from++));
        }
    }
    return rows;
}
