/* Shock fitting: the flows on both sides of a captured jump are carried on into it, and it stands
 * where their momentum is the same. */
#include "solver/schemes/box/box.h"

#include "solver/base/numeric.h"

/* A jump is steady if the discharges on its two sides differ by less than this share. */
#define STEADY 0.01

struct fitting {
    struct box *box;
    size_t node;      /* that has captured it */
    double discharge; /* positive if the supercritical side is upstream */
    double critical;  /* depth */
    double x, depths[2];
    enum end side; /* that is being carried on */
};

static bool is_fast(const struct fitting *fitting, enum end side)
{
    return (side == UPSTREAM) == (fitting->discharge > 0);
}

static double imbalance(double depth, void *context)
{
    struct fitting *fitting = context;
    const struct nodes *shown = &fitting->box->shown;
    size_t j = fitting->node, from = fitting->side == UPSTREAM ? j - 1 : j + 1;
    size_t near = fitting->x < shown->x[j] ? j - 1 : j + 1;
    double bed = between(shown->bed[j], shown->bed[near],
                         (fitting->x - shown->x[j]) / (shown->x[near] - shown->x[j]));
    struct blend *section = &fitting->box->nodes[j].section;
    struct point there =
        point_of(section, (struct pair){blend_stored(section, depth), fitting->discharge});
    struct stretch stretch = {section, fitting->x - shown->x[from], bed - shown->bed[from], 0};
    double balance =
        stretch_balance(stretch, &fitting->box->nodes[from].old, &there).value.momentum;
    return is_fast(fitting, fitting->side) ? -balance : balance;
}

/* By how much the momentum downstream of x exceeds that upstream. */
static double excess(double x, void *context)
{
    struct fitting *fitting = context;
    struct blend *section = &fitting->box->nodes[fitting->node].section;
    double sum = 0;
    fitting->x = x;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        double critical = fitting->critical,
               guess = fitting->box->nodes[side ? fitting->node + 1 : fitting->node - 1].old.depth;
        double low = is_fast(fitting, side) ? guess / 10 : critical,
               high = is_fast(fitting, side) ? critical : 10 * guess;
        fitting->side = side;
        double depth = fitting->depths[side] =
            root_find(imbalance, fitting, clamp(guess, low, high), low, high);
        sum += outward(side) *
               water_force(section, water_carrying(section, fitting->discharge, depth));
    }
    return sum;
}

void box_fit_jumps(struct box *box)
{
    struct nodes *shown = &box->shown;
    shown->jump_count = 0;
    for (size_t face = 1; face < box->cells.count; face++) {
        const struct box_cell *cell = &box->boxes[face];
        struct box_node *node = &box->nodes[cell->node];
        double discharge = node[-1].old.discharge;
        size_t family = discharge < 0;
        if (box->cells.jointed[face] || cell[-1].waves.speed[family] <= 0 ||
            cell->waves.speed[family] > 0 ||
            fabs(node[1].old.discharge - discharge) >= STEADY * fabs(discharge))
            continue;
        const double *x = &shown->x[cell->node];
        struct fitting fitting = {
            box, cell->node, discharge,
            .critical = critical_depth(&node->section, fabs(discharge), node->old.depth)};
        excess(root_find(excess, &fitting, x[0], x[-1], x[1]), &fitting);
        shown->jumps[shown->jump_count++] =
            (struct jump){fitting.x, fitting.depths[family], fitting.depths[!family]};
    }
}
