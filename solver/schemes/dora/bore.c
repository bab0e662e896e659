/* DORA's bore tracking (section 4). A cell that holds a bore has the water behind the bore at one
 * end and the water ahead at the other, and passes no more than the water ahead until it is full.
 */
#include "solver/schemes/dora/dora.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"

/* A smaller ratio of the areas on its two sides is left to the ordinary equations. */
#define LEAST_RATIO 1.2
/* So is a bore that slope or friction changes by more than this share in a cell or a step, or that
 * runs into water whose depth changes by more, such as the thin edge of a flood. */
#define MOST_CHANGE 0.1

/* Discharges are positive in the direction of the bore. */
struct bore {
    struct blend *section;
    double discharge; /* behind it */
    struct water ahead;
};

/* Equation 27 for any section: what a bore of this depth lets in, less what does come in. */
static double surplus(double depth, void *context)
{
    struct bore *bore = context;
    struct wetted behind = blend_wetted(bore->section, depth),
                  ahead = blend_wetted(bore->section, bore->ahead.depth);
    double gain = riemann_bore_gain(bore->section->gravity, ahead, behind);
    return behind.area * (bore->ahead.velocity + gain) - bore->discharge;
}

/* The depth behind the bore that runs into a cell through one end; 0 if there is none. */
static double depth_behind(struct dora *dora, size_t i, enum end from, double seconds)
{
    struct cells *cells = &dora->cells;
    const struct dora_face *in = &dora->faces[i + from], *out = &dora->faces[i + !from];
    size_t next = from == UPSTREAM ? i + 1 : i - 1;
    double sign = -outward(from), discharge = sign * in->discharge.end,
           ahead = sign * out->discharge.start;
    if (in->joint || out->joint || cells->flow.stored[i] > (1 + 1e-9) * cells->flow.area[i] ||
        isfinite(dora->own[i].crown) || cells->flow.depth[next] == 0 ||
        discharge <= LEAST_RATIO * greater(ahead, 0))
        return 0;
    struct blend *section = &cells->sections[i];
    double low = cells->flow.depth[next];
    if (!cells->jointed[next + !from] &&
        fabs(cells->flow.depth[2 * next - i] - low) > MOST_CHANGE * low)
        return 0;
    double least = blend_area(section, low);
    struct bore bore = {section, discharge, {low, ahead / least}};
    double first = blend_depth(section, LEAST_RATIO * least);
    if (surplus(first, &bore) > 0)
        return 0;
    double depth = root_find(surplus, &bore, first, first, INFINITY),
           area = blend_area(section, depth);
    double slope = square(discharge / blend_conveyance(section, depth));
    bool plain =
        fabs(cells->grid->rise[i]) + slope * cells->grid->length[i] < MOST_CHANGE * (depth - low) &&
        cells->model->gravity * slope * seconds < MOST_CHANGE * discharge / area;
    double held = cells->flow.area[i];
    return plain && blend_stored(section, depth) <= (1 + 1e-9) * area && held < area &&
                   held > (1 - MOST_CHANGE) * least && cells->sources.rate[i] == 0
               ? depth
               : 0;
}

bool dora_track_bore(struct dora *dora, size_t i, double seconds)
{
    struct dora_face *faces = &dora->faces[i];
    struct dora_cell *own = &dora->own[i];
    enum end from = faces[0].direction > 0 ? UPSTREAM : DOWNSTREAM;
    bool held = own->bore > 0;
    own->bore = faces[0].direction == faces[1].direction ? depth_behind(dora, i, from, seconds) : 0;
    if (own->bore == 0) {
        /* A bore that is given up leaves its momentum to the face ahead. */
        if (held && faces[0].direction == faces[1].direction)
            faces[!from].discharge.start = dora->cells.flow.discharge[i];
        return false;
    }
    struct dora_face *in = &faces[from], *out = &faces[!from];
    double sign = -outward(from), ratio = seconds / dora->cells.grid->length[i],
           area = blend_area(&dora->cells.sections[i], own->bore);
    double beyond =
        dora->cells.flow.area[i] + ratio * sign * (in->discharge.mean - out->discharge.mean) - area;
    own->depth = dora->cells.flow.depth[i];
    if (beyond > 0) { /* the bore has left the cell */
        double share =
            lesser(beyond / (ratio * sign * (in->discharge.end - out->discharge.start)), 1);
        out->discharge.mean += sign * beyond / ratio;
        out->discharge.end = in->discharge.end;
        out->momentum.end = square(in->discharge.end) / area;
        out->momentum.mean = between(out->momentum.start, out->momentum.end, share);
        own->depth = own->bore;
        own->bore = 0;
    }
    return true;
}
