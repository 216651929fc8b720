/* The family gf. */
#include "field.h"
#include "operations.h"
#include "values.h"

static const Field *field_in(const Json *args) {
    const Field *field = field_of((int)as_integer(json_get(args, "bits"), 8, 16));
    require(field != NULL, "a field has 8 or 16 bits");
    return field;
}

void op_gf_multiply(const Json *args, Json *result) {
    const Field *field = field_in(args);
    const Json *left = as_list(json_get(args, "a")), *right = as_list(json_get(args, "b"));
    require(left->size == right->size, "a and b differ in length");
    Json *products = json_set(result, "products", json_new(JSON_ARRAY));
    for (const Json *a = left->first, *b = right->first; a; a = a->next, b = b->next) {
        unsigned product = field_multiply(field, (unsigned)as_integer(a, 0, field->order),
                                          (unsigned)as_integer(b, 0, field->order));
        json_append(products, json_number(product));
    }
}

void op_gf_inverse(const Json *args, Json *result) {
    const Field *field = field_in(args);
    Json *inverses = json_set(result, "inverses", json_new(JSON_ARRAY));
    for (const Json *a = as_list(json_get(args, "a"))->first; a; a = a->next) {
        unsigned element = (unsigned)as_integer(a, 1, field->order);
        json_append(inverses, json_number(field_inverse(field, element)));
    }
}

void op_gf_power(const Json *args, Json *result) {
    const Field *field = field_in(args);
    Json *powers = json_set(result, "powers", json_new(JSON_ARRAY));
    for (const Json *e = as_list(json_get(args, "exponents"))->first; e; e = e->next) {
        int64_t exponent = as_integer(e, -MAX_INTEGER, MAX_INTEGER);
        json_append(powers, json_number(field_power(field, exponent)));
    }
}
