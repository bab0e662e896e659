/* From the fluxes to the cells' new state. */
#include "solver/schemes/muscl/vector.h"

/* Water slower than this, m/s, is at rest: it is the noise of round-off on a lake. */
#define REST_SPEED 1e-11

void KERNEL_NAME(muscl_limit_outflow)(const struct muscl_fields *fields, struct span cells,
                                      double seconds)
{
    const struct flow *flow = &fields->flow;
    const double ratio = seconds / fields->grid->spacing;
    for (size_t i = cells.first; i < cells.last; i += LANES) {
        vec area = vload(flow->area + i);
        vec leaving =
            ratio * (vpositive(vload(fields->flux + i + 1)) - vnegative(vload(fields->flux + i)));
        unsigned drained = vlanes(vless(area, leaving));
        while (__builtin_expect(drained, 0)) {
            size_t lane = vnext_lane(&drained);
            muscl_cut_outflow(fields, i + lane, area[lane] / leaving[lane]);
        }
        const double *u = flow->velocity + i, *c = flow->celerity + i;
        vec limit =
            vmax(vmax(vabs(vload(u - 1)) + 2 * vload(c - 1), vabs(vload(u + 1)) + 2 * vload(c + 1)),
                 vmax(vabs(vload(u)), 2 * vload(c)));
        vstore(fields->speed_limit + i,
               limit + fields->gravity * ratio * vabs(vload(fields->rise + i)));
    }
}

/* What an update works out for a block before it applies friction. */
struct renewal {
    double area[BLOCK], momentum[BLOCK], conveyance[BLOCK];
    double top_width[BLOCK], depth[BLOCK], per_area[BLOCK];
    double old_drag[BLOCK]; /* the step's mean area over the old conveyance */
};

VECTOR void fill(const struct muscl_fields *fields, size_t cell, struct renewal *next, size_t k)
{
    const struct cell_pieces *piece = &fields->cell_pieces[cell / GROUP];
    size_t lane = cell % GROUP;
    vec area = vload(next->area + k);
    unsigned stale = vlanes(vless(area, vload(piece->area_low + lane)) |
                            vat_least(area, vload(piece->area_high + lane)));
    while (__builtin_expect(stale, 0)) {
        size_t j = vnext_lane(&stale);
        muscl_refresh_cell(fields, cell + j, next->area[k + j]);
    }
    vec extra = 2 * (area - vload(piece->area_low + lane)), low = vload(piece->top_width + lane);
    vec width = vsqrt(vpositive(low * low + vload(piece->flare + lane) * extra));
    vec d = extra / (low + width + TINY);
    vstore(next->top_width + k, width);
    vstore(next->depth + k, vload(piece->depth + lane) + d);
    vstore(next->conveyance + k,
           vload(piece->conveyance[0] + lane) +
               d * (vload(piece->conveyance[1] + lane) + d * vload(piece->conveyance[2] + lane)));
}

/* Applies the fluxes, and finds what follows from the new areas. */
static void conserve(const struct muscl_fields *shared, struct span cells, double seconds,
                     struct renewal *next, vec *sum)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    const double ratio = seconds / fields.grid->spacing;
    vec total = *sum;
    for (size_t i = cells.first, k = 0; i < cells.last; i += LANES, k += LANES) {
        vec area =
            vload(flow->area + i) + ratio * (vload(fields.flux + i) - vload(fields.flux + i + 1));
        vec q = vload(flow->momentum + i) +
                ratio * (vload(fields.push[DOWNSTREAM] + i) - vload(fields.push[UPSTREAM] + i + 1));
        if (fields.inflow) {
            vec added = seconds * vload(fields.inflow + i);
            area += added;
            q += vnegative(added) * vload(flow->velocity + i);
        }
        total += area + q;
        vstore(next->area + k, vpositive(area)); /* round-off only: limit_outflow left enough */
        vstore(next->momentum + k, q);
        fill(shared, i, next, k);
    }
    *sum = total;
}

/* Stores the new state, but for the momentum. */
static void derive(const struct muscl_fields *shared, struct span cells, struct renewal *next)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    for (size_t i = cells.first, k = 0; i < cells.last; i += LANES, k += LANES) {
        vec area = vload(next->area + k), width = vload(next->top_width + k);
        vec conveyance = vload(next->conveyance + k);
        vmask wet = vless(vall(DRY_DEPTH), vload(next->depth + k));
        vec inverse = vselect(wet, 1 / (area * width * conveyance + TINY * TINY), vall(0));
        vstore(next->old_drag + k, 0.5 * (area + vload(flow->area + i)) * vload(fields.drag + i));
        vstore(next->per_area + k, inverse * width * conveyance);
        vstore(flow->area + i, area);
        vstore(flow->depth + i, vselect(wet, vload(next->depth + k), vall(0)));
        vstore(flow->celerity + i, vsqrt(fields.gravity * area * area * inverse * conveyance));
        vstore(fields.top_width + i, width);
        vstore(fields.drag + i, inverse * area * width);
    }
}

static void resist(const struct muscl_fields *shared, struct span cells, double seconds,
                   const struct renewal *next, bool *moving, vec *fastest)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    vec fast = *fastest;
    unsigned moves = 0;
    for (size_t i = cells.first, k = 0; i < cells.last; i += LANES, k += LANES) {
        vec area = vload(next->area + k), q = vload(next->momentum + k);
        vec old_q = vload(flow->momentum + i), drag = vload(fields.drag + i);
        /* Friction is centred in time while it is weak, and fully implicit when it is stiff. */
        vec braking = seconds * fields.gravity * drag, implicit = braking * area * drag;
        vec centred = vpositive(1 - implicit * vmax(vabs(q), vabs(old_q)));
        q = resisted(q, (1 - centred) * implicit,
                     1 + centred * braking * vabs(old_q) * vload(next->old_drag + k), old_q);
        vmask wet = vless(vall(0), vload(flow->depth + i));
        vec limit = area * vload(fields.speed_limit + i);
        q = vselect(wet, vclamp(q, -limit, limit), vall(0));
        vec u = q * vload(next->per_area + k);
        vstore(flow->momentum + i, q);
        vstore(flow->velocity + i, u);
        /* The fluxes are half a step old; the momentum tells how they have changed since. */
        vec entering = vload(fields.flux + i), leaving = vload(fields.flux + i + 1);
        vstore(flow->discharge + i, vselect(wet, 0.5 * (entering + leaving + q - old_q), vall(0)));

        fast = vmax(fast, vabs(u) + vload(flow->celerity + i));
        moves |= vlanes(vless(REST_SPEED * area, vabs(q) + vabs(entering) + vabs(leaving)));
        if ((i + LANES) % TILE == 0) {
            moving[i / TILE] = moves != 0;
            moves = 0;
        }
    }
    *fastest = fast;
}

void KERNEL_NAME(muscl_update)(const struct muscl_fields *fields, struct span cells, double seconds,
                               bool *moving, struct muscl_survey *survey)
{
    _Alignas(64) struct renewal next;
    vec fastest = vall(0), sum = vall(0);
    for (size_t first = cells.first; first < cells.last; first += BLOCK) {
        struct span block = block_from(first, cells);
        conserve(fields, block, seconds, &next, &sum);
        derive(fields, block, &next);
        resist(fields, block, seconds, &next, moving, &fastest);
    }
    survey->fastest = fmax(survey->fastest, vlargest(fastest));
    for (int lane = 0; lane < LANES; lane++)
        survey->sum += sum[lane];
}
