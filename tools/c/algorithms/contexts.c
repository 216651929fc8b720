#include "contexts.h"

/* The rows of the tables in CTX-2 and CTX-3, and the one feature of CTX-4. */
typedef enum {
    S_FAMILY, S_SIDES, S_CORNERS, S_TWIN,
    D_FAMILY, D_AROUND, D_SELF, D_TWIN,
    L_CHILDREN, L_AROUND,
    SIGN_CROSS, SIGN_ROW, SIGN_COLUMN, SIGN_CHANNELS,
    REFINEMENT_AGE
} Feature;

/* Lists a context. `values` is any number that tells the feature's combinations apart. */
static void add(Contexts *contexts, Feature feature, int values) {
    contexts->list[contexts->count++] = (int)feature * FEATURE_RANGE + values;
}

static int least(int a, int b) { return a < b ? a : b; }

/* The terms of CTX-1. NONE stands for a coefficient that is not there. */

static bool had_yes(const History *history, Kind kind, int n) {
    return n != NONE && history->of[n].first_yes[kind] != NONE;
}

/* 0 to 4 */
static int age(const History *history, Kind kind, int n, int plane) {
    return had_yes(history, kind, n) ? least(history->of[n].first_yes[kind] - plane + 1, 4) : 0;
}

/* Of the two neighbours at this offset and at its opposite, how many have had a yes. */
static int pair(const History *history, Kind kind, int n, int down, int right) {
    return had_yes(history, kind, trees_neighbour(history->trees, n, down, right)) +
           had_yes(history, kind, trees_neighbour(history->trees, n, -down, -right));
}

/* row and column together: 0 to 8 */
static int sides(const History *history, Kind kind, int n) {
    return pair(history, kind, n, 0, 1) * 3 + pair(history, kind, n, 1, 0);
}

/* 0 to 4 */
static int corners(const History *history, Kind kind, int n) {
    return pair(history, kind, n, 1, 1) + pair(history, kind, n, 1, -1);
}

static int family(const History *history, Question question) {
    bool childless = !history->trees->is_parent_band[history->trees->nodes[question.n].band];
    bool found = question.place != 0 && history_found(history, question);
    return (childless * 5 + least(question.place, 4)) * 2 + found;
}

/* CTX-2: min(t >> p, 7). No child was found below plane p, so each term can be shifted alone. */
static int children_weight(const History *history, int n, int plane) {
    const Node *nodes = history->trees->nodes;
    int weight = 0;
    for (int child = nodes[n].first_child; child != NONE; child = nodes[child].next_sibling)
        if (had_yes(history, SIGNIFICANCE, child))
            weight += 1 << least(history->of[child].first_yes[SIGNIFICANCE] - plane, 3);
    return least(weight, 7);
}

/* CTX-3: the states at this offset and at its opposite, together: 0 to 8 */
static int states(const History *history, int n, int down, int right) {
    int before = trees_neighbour(history->trees, n, -down, -right);
    int after = trees_neighbour(history->trees, n, down, right);
    return (before == NONE ? UNKNOWN : history->of[before].sign) * 3 +
           (after == NONE ? UNKNOWN : history->of[after].sign);
}

/* CTX-3 */
static void add_sign_contexts(Contexts *contexts, const History *history, int n, int orientation) {
    int beside = states(history, n, 0, 1), upright = states(history, n, 1, 0);
    add(contexts, SIGN_CROSS, (beside * 9 + upright) * 4 + orientation);
    add(contexts, SIGN_ROW, (beside * 9 + states(history, n, 0, 2)) * 4 + orientation);
    add(contexts, SIGN_COLUMN, (upright * 9 + states(history, n, 2, 0)) * 4 + orientation);
    int area = history->trees->area, channel = n / area;
    if (channel > 0) {
        int first = history->of[n % area].sign, second = history->of[n % area + area].sign;
        add(contexts, SIGN_CHANNELS, (channel * 3 + first) * 3 + second);
    }
}

Contexts contexts_of(const History *history, Question question) {
    const Kind S = SIGNIFICANCE, D = DESCENDANTS, L = BEYOND;
    const Trees *trees = history->trees;
    int n = question.n, p = question.plane;
    int parent = trees->nodes[n].parent, twin = n >= trees->area ? n - trees->area : NONE;
    int orientation = (int)trees->bands[trees->nodes[n].band].orientation;
    Contexts contexts = {.count = 0};
    switch (question.kind) {
    case SIGNIFICANCE: /* CTX-2 */
        add(&contexts, S_FAMILY, family(history, question));
        add(&contexts, S_SIDES, sides(history, S, n) * 4 + orientation);
        add(&contexts, S_CORNERS, corners(history, S, n) * 5 + age(history, S, parent, p));
        if (twin != NONE) add(&contexts, S_TWIN, age(history, S, twin, p));
        break;
    case DESCENDANTS:
        add(&contexts, D_FAMILY, family(history, question));
        add(&contexts, D_AROUND, sides(history, D, n) * 5 + corners(history, D, n));
        add(&contexts, D_SELF,
            (age(history, S, n, p) * 5 + age(history, D, n, p)) * 9 + sides(history, S, n));
        if (twin != NONE) add(&contexts, D_TWIN, age(history, D, twin, p));
        break;
    case BEYOND:
        add(&contexts, L_CHILDREN, children_weight(history, n, p));
        add(&contexts, L_AROUND, sides(history, L, n) * 5 + corners(history, L, n));
        break;
    case SIGN:
        add_sign_contexts(&contexts, history, n, orientation);
        break;
    case REFINEMENT: /* CTX-4 */
        add(&contexts, REFINEMENT_AGE, age(history, S, n, p));
        break;
    }
    return contexts;
}
