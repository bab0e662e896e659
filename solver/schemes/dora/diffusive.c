/* DORA's diffusive step (sections 2.2 and 5): a tridiagonal system for the new levels. A cell's
 * storage is its true area, which is nothing below its bed and grows no more above a conduit's
 * crown. Casulli and Zanolli's nested Newton method solves that whatever fills or empties. */
#include "solver/schemes/dora/dora.h"

#include "solver/base/numeric.h"

enum { MOST_ITERATIONS = 200 };
/* Keeps a cell that is cut off and dry or full from making the system singular, m. */
#define LEAST_WIDTH 1e-9

/* Equation 21, or 35 between cells that are full. The depth of a cell with a bore acts on nothing.
 */
static void couple_face(struct dora *dora, size_t f, double seconds)
{
    struct dora_face *face = &dora->faces[f];
    const struct dora_cell *own = dora->own + f;
    bool full = own[-1].depth >= own[-1].crown && own[0].depth >= own[0].crown;
    double gain = face->lag * face->weight * seconds /
                  (grid_distance(dora->cells.grid, f) * (1 + full * seconds * face->resistance));
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        face->gain[side][UPSTREAM] = own[-1].bore > 0 ? 0 : gain;
        face->gain[side][DOWNSTREAM] = own[0].bore > 0 ? 0 : -gain;
    }
    /* A front that crosses many cells in a step leaves a ripple for each step, which the frozen
     * gradient would keep for ever. Its part of the gradient is left for this step to act on. */
    const double *depth = dora->cells.flow.depth + f;
    if (face->lag < 1 && own[0].wet_steps < YOUNG_STEPS && !(face[-1].joint && face[1].joint)) {
        double behind = depth[-1] - depth[-2], ahead = depth[1] - depth[0];
        double ripple = (depth[0] - depth[-1] -
                         (face[-1].joint  ? ahead
                          : face[1].joint ? behind
                                          : (behind + ahead) / 2)) /
                        2;
        face->basis[DOWNSTREAM] -=
            minmod(ripple, copysign(lesser(depth[-1], depth[0]) / 10, ripple));
    }
}

static void couple_joint(struct dora *dora, struct dora_face *face, struct period period)
{
    struct joint *joint = face->joint;
    double discharges[3][2], nudges[2] = {1, 1};
    for (size_t k = 0; k < 3; k++) {
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
            if (!joint->has_cell[side])
                continue;
            size_t i = joint_cell(joint, side);
            face->basis[side] =
                face->direction == -outward(side) ? dora->own[i].depth : dora->cells.flow.depth[i];
            nudges[side] = 1e-5 * face->basis[side] + 1e-9;
            dora_approach(dora, joint, side, face->basis[side] + (k == side) * nudges[side],
                          face[side ? 1 : -1].discharge.end);
        }
        joint_solve(joint, period);
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            discharges[k][side] =
                joint_discharge(joint, joint->has_cell[UPSTREAM] ? side : DOWNSTREAM);
    }
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        face->gain[side][UPSTREAM] =
            greater(discharges[UPSTREAM][side] - discharges[2][side], 0) / nudges[UPSTREAM];
        face->gain[side][DOWNSTREAM] =
            lesser(discharges[DOWNSTREAM][side] - discharges[2][side], 0) / nudges[DOWNSTREAM];
    }
}

/* An opening that is choked does not answer to the head inside. But it must when the conduit fills,
 * or the water would have nowhere to go. */
static void keep_open(struct dora *dora, struct dora_face *face)
{
    const struct joint *joint = face->joint;
    if (joint->site ||
        (joint->terminal && joint->terminal->boundary->type->role == GIVES_DISCHARGE))
        return;
    for (enum end by = UPSTREAM; by <= DOWNSTREAM; by++) {
        const struct dora_cell *own =
            joint->has_cell[by] ? &dora->own[joint_cell(joint, by)] : NULL;
        if (!own || !(own->area > own->full / 2))
            continue;
        double least = 0.1 * own->full * sqrt(dora->cells.model->gravity / own->crown);
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            face->gain[side][by] = -outward(by) * greater(fabs(face->gain[side][by]), least);
    }
}

static double correction(const struct dora *dora, size_t f, enum end side)
{
    const struct dora_face *face = &dora->faces[f];
    double sum =
        f > 0 ? face->gain[side][UPSTREAM] * (dora->own[f - 1].head - face->basis[UPSTREAM]) : 0;
    return f < dora->cells.count
               ? sum + face->gain[side][DOWNSTREAM] * (dora->own[f].head - face->basis[DOWNSTREAM])
               : sum;
}

static struct wetted stored(struct dora *dora, size_t i, double depth)
{
    if (depth < 0 || depth > dora->own[i].crown)
        return (struct wetted){.area = depth < 0 ? 0 : dora->own[i].full};
    struct outline_piece here = outline_from(blend_storage(&dora->cells.sections[i], depth), depth);
    return (struct wetted){.depth = depth, .area = here.area, .top_width = here.top_width};
}

/* The storage is a convex part, less the narrowing above the widest depth. The outer iteration
 * holds the tangent of that. */
static struct wetted stored_for_newton(struct dora *dora, size_t i)
{
    const struct dora_cell *own = &dora->own[i];
    struct wetted wetted = stored(dora, i, lesser(own->head, own->widest));
    if (own->head > own->widest)
        wetted.area += wetted.top_width * (own->head - own->widest);
    if (own->outer > own->widest) {
        struct wetted widest = stored(dora, i, own->widest), outer = stored(dora, i, own->outer);
        double narrowing = widest.top_width - outer.top_width;
        wetted.area -= widest.area + widest.top_width * (own->outer - own->widest) - outer.area +
                       narrowing * (own->head - own->outer);
        wetted.top_width -= narrowing;
    }
    return wetted;
}

/* One step of Newton's method. Gives the largest error of area before it, as a share. */
static double improve(struct dora *dora, double seconds, size_t *worst)
{
    size_t count = dora->cells.count;
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        struct dora_cell *own = &dora->own[i];
        const double *in = dora->faces[i].gain[DOWNSTREAM],
                     *out = dora->faces[i + 1].gain[UPSTREAM];
        double ratio = seconds / dora->cells.grid->length[i];
        struct wetted wetted = stored_for_newton(dora, i);
        double error =
            wetted.area - own->area +
            ratio * (correction(dora, i + 1, UPSTREAM) - correction(dora, i, DOWNSTREAM));
        double coupling = ratio * (out[UPSTREAM] - in[DOWNSTREAM]),
               diagonal = wetted.top_width + coupling;
        /* A cell that is cut off has its water already. */
        double size =
            coupling > 0
                ? fabs(error) / (fabs(own->area) + 1e-3 * coupling * (1 + fabs(own->head)) + 1e-3)
                : 0;
        if (!(size <= largest)) {
            largest = size;
            *worst = i;
        }
        if (i > 0) {
            diagonal += ratio * in[UPSTREAM] * own[-1].factor;
            error -= ratio * in[UPSTREAM] * own[-1].change;
        }
        diagonal = greater(diagonal, LEAST_WIDTH);
        own->factor = i + 1 < count ? ratio * out[DOWNSTREAM] / diagonal : 0;
        own->change = -error / diagonal;
    }
    for (size_t i = count; i-- > 0;) {
        if (i + 1 < count)
            dora->own[i].change -= dora->own[i].factor * dora->own[i + 1].change;
        dora->own[i].head += dora->own[i].change;
    }
    return largest;
}

static bool find_heads(struct dora *dora, double seconds, size_t *worst)
{
    for (size_t i = 0; i < dora->cells.count; i++) {
        dora->own[i].head = dora->own[i].depth;
        dora->own[i].outer = -INFINITY;
    }
    bool fresh = false; /* the tangents have just been taken */
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double error = improve(dora, seconds, worst);
        if (error < 1e-10 && fresh)
            return true;
        fresh = error < 1e-10;
        for (size_t i = 0; fresh && i < dora->cells.count; i++)
            dora->own[i].outer = dora->own[i].head;
    }
    return false;
}

bool dora_diffusive(struct dora *dora, double seconds, struct period period, size_t *worst)
{
    for (size_t f = 0; f <= dora->cells.count; f++) {
        if (dora->faces[f].joint) {
            couple_joint(dora, &dora->faces[f], period);
            keep_open(dora, &dora->faces[f]);
        } else {
            couple_face(dora, f, seconds);
        }
    }
    if (!find_heads(dora, seconds, worst))
        return false;
    for (size_t f = 0; f <= dora->cells.count; f++) {
        struct dora_face *face = &dora->faces[f];
        double change = correction(dora, f, DOWNSTREAM);
        face->taken += correction(dora, f, UPSTREAM) - change;
        face->discharge.mean += change;
        face->discharge.end += change / face->lag;
    }
    return true;
}
