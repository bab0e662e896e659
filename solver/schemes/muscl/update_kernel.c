/* From the fluxes to the cells' new state. */
#include "solver/schemes/muscl/vector.h"

/* Water slower than this, m/s, is at rest: it is the noise of round-off on a lake. */
#define REST_SPEED 1e-11

void KERNEL_NAME(muscl_limit_outflow)(const struct muscl_fields *fields, struct span cells,
                                      double seconds)
{
    const struct flow *flow = &fields->flow;
    for (size_t i = cells.first; i < cells.last; i += LANES) {
        vec area = vload(flow->stored + i - 1);
        vec leaving = seconds * per_length(fields, (ptrdiff_t)i - 1) *
                      (vpositive(vload(fields->flux + i)) - vnegative(vload(fields->flux + i - 1)));
        unsigned drained = vlanes(vless(area, leaving));
        while (__builtin_expect(drained, 0)) {
            size_t lane = vnext_lane(&drained);
            muscl_cut_outflow(fields, i + lane - 1, area[lane] / leaving[lane]);
        }
        const double *u = flow->velocity + i, *c = flow->celerity + i;
        vec limit =
            vmax(vmax(vabs(vload(u - 1)) + 2 * vload(c - 1), vabs(vload(u + 1)) + 2 * vload(c + 1)),
                 vmax(vabs(vload(u)), 2 * vload(c)));
        vstore(fields->speed_limit + i, limit + fields->gravity * seconds *
                                                    per_length(fields, (ptrdiff_t)i) *
                                                    vabs(vload(fields->rise + i)));
    }
}

/* Asks for the data, `size` bytes for each group, of a cell that the sweep will come to soon. A
 * processor does not follow this many arrays by itself, and a long channel would wait for memory.
 */
VECTOR void fetch_ahead(const void *groups, size_t size, size_t cell)
{
    enum { LINE = 64, LEAD = 3 * BLOCK };
    if (lane_of(cell) != 0)
        return;
#pragma GCC unroll 12
    for (size_t byte = 0; byte < size; byte += LINE)
        __builtin_prefetch((const char *)groups + (cell + LEAD) / GROUP * size + byte, 0, 2);
}

VECTOR void fetch_state_ahead(struct ease ease, const struct muscl_fields *fields, size_t cell)
{
    const struct flow *flow = &fields->flow;
    const double *arrays[] = {flow->area,        flow->momentum, flow->discharge,
                              flow->depth,       flow->velocity, flow->celerity,
                              fields->top_width, fields->drag,   fields->rise};
#pragma GCC unroll 9
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        fetch_ahead(arrays[k], GROUP * sizeof(double), cell);
    if (!ease.prism)
        fetch_ahead(fields->face_pieces, sizeof *fields->face_pieces, cell);
}

/* What an update works out for a block before it applies friction. */
struct renewal {
    double area[BLOCK], momentum[BLOCK], top_width[BLOCK], per_area[BLOCK];
    double depth[BLOCK];    /* above the bottom of the cell's piece */
    double old_drag[BLOCK]; /* the step's mean area over the old conveyance */
};

VECTOR void fill(struct ease ease, const struct muscl_fields *fields, size_t cell,
                 struct renewal *next, size_t k)
{
    const struct cell_pieces *piece = &fields->cell_pieces[cell / GROUP];
    size_t lane = lane_of(cell);
    vec area = vload(next->area + k);
    unsigned stale = vlanes(vless(area, vload(piece->area_low + lane)) |
                            vat_least(area, vload(piece->area_high + lane)));
    while (__builtin_expect(stale, 0)) {
        size_t j = vnext_lane(&stale);
        muscl_refresh_cell(fields, cell + j, next->area[k + j]);
    }
    vec extra = 2 * (area - vload(piece->area_low + lane)), low = vload(piece->top_width + lane);
    vec flare = ease.prism ? vall(fields->prism->flare) : vload(piece->flare + lane);
    vec width = vsqrt(vpositive(low * low + flare * extra));
    vstore(next->top_width + k, width);
    vstore(next->depth + k, extra / (low + width + TINY));
}

/* Applies the fluxes, and finds what follows from the new areas. */
VECTOR void conserve(struct ease ease, const struct muscl_fields *shared, struct span cells,
                     double seconds, struct renewal *next, vec *sum)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    vec total = *sum;
    for (size_t i = cells.first, k = 0; i < cells.last; i += LANES, k += LANES) {
        vec ratio = seconds * per_length(&fields, (ptrdiff_t)i);
        vec area =
            vload(flow->stored + i) + ratio * (vload(fields.flux + i) - vload(fields.flux + i + 1));
        vec q = vload(flow->momentum + i) +
                ratio * (vload(fields.push[DOWNSTREAM] + i) - vload(fields.push[UPSTREAM] + i + 1));
        if (!ease.gentle && fields.inflow) {
            vec added = seconds * vload(fields.inflow + i);
            area += added;
            q += vnegative(added) * vload(flow->velocity + i);
        }
        total += area + q;
        vstore(next->area + k,
               guard_positive(ease, area)); /* round-off only: limit_outflow left enough */
        vstore(next->momentum + k, q);
        fill(ease, shared, i, next, k);
    }
    *sum = total;
}

/* In a compound grid, turns the stored water that `conserve` has found into the water that moves.
 * The rest of what the fluxes have brought has spread to storage, which leaves its speed as they
 * have made it. A step of no length keeps the momentum that was loaded. */
static void share_with_storage(const struct muscl_fields *shared, struct span cells, double seconds,
                               struct renewal *next)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    for (size_t i = cells.first, k = 0; i < cells.last; i += LANES, k += LANES) {
        const struct moving_pieces *piece = &fields.moving_pieces[i / GROUP];
        size_t lane = lane_of(i);
        vec stored = vload(next->area + k), d = vload(next->depth + k);
        vec low = vload(piece->top_width + lane), width = low + d * vload(piece->flare + lane);
        vec area = vload(piece->area + lane) + 0.5 * d * (low + width);
        vec agility = vmax(vall(1), area / (stored + TINY));
        vec swollen = vload(flow->area + i) + (stored - vload(flow->stored + i));
        vec u = vload(flow->velocity + i), impulse = vload(next->momentum + k) - u * swollen;
        if (seconds > 0)
            vstore(next->momentum + k,
                   area * (u + agility * impulse / (vmax(swollen, area) + TINY)));
        vstore(fields.swelling + i, width / (vload(next->top_width + k) + TINY));
        vstore(fields.agility + i, agility);
        vstore(flow->stored + i, stored);
        vstore(next->area + k, area);
        vstore(next->top_width + k, width);
    }
}

/* Stores the new state, but for the momentum. */
VECTOR void derive(struct ease ease, const struct muscl_fields *shared, struct span cells,
                   struct renewal *next)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    for (size_t i = cells.first, k = 0; i < cells.last; i += LANES, k += LANES) {
        fetch_ahead(fields.cell_pieces, sizeof *fields.cell_pieces, i);
        vec area = vload(next->area + k), width = vload(next->top_width + k);
        const struct cell_pieces *piece = &fields.cell_pieces[i / GROUP];
        size_t lane = lane_of(i);
        vec d = vload(next->depth + k), depth = vload(piece->depth + lane) + d;
        vec conveyance =
            vload(piece->conveyance[0] + lane) +
            d * (vload(piece->conveyance[1] + lane) + d * vload(piece->conveyance[2] + lane));
        vec product = area * width * conveyance;
        depth = guard_wet(ease, depth - DRY_DEPTH, depth);
        vec inverse = guard_wet(ease, depth, 1 / (ease.gentle ? product : product + TINY * TINY));
        vstore(next->old_drag + k, 0.5 * (area + vload(flow->area + i)) * vload(fields.drag + i));
        vstore(next->per_area + k, inverse * width * conveyance);
        vstore(flow->area + i, area);
        vstore(flow->depth + i, depth);
        vstore(flow->celerity + i, vsqrt(fields.gravity * area * area * inverse * conveyance));
        vstore(fields.top_width + i, width);
        vstore(fields.drag + i, inverse * area * width);
    }
}

VECTOR void resist(struct ease ease, const struct muscl_fields *shared, struct span cells,
                   double seconds, const struct renewal *next, bool *moving, vec *fastest)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    vec fast = *fastest;
    unsigned moves = 0;
    for (size_t i = cells.first, k = 0; i < cells.last; i += LANES, k += LANES) {
        fetch_state_ahead(ease, &fields, i);
        vec area = vload(next->area + k), q = vload(next->momentum + k);
        vec old_q = vload(flow->momentum + i), drag = vload(fields.drag + i);
        /* Friction is centred in time while it is weak, and fully implicit when it is stiff. */
        const bool compound = !ease.prism && fields.agility;
        vec agility = compound ? vload(fields.agility + i) : vall(1);
        vec braking = seconds * fields.gravity * agility * drag, implicit = braking * area * drag;
        vec centred = vpositive(1 - implicit * vmax(vabs(q), vabs(old_q)));
        implicit *= 1 - centred;
        if (fields.eddy)
            implicit += seconds * agility * vload(fields.eddy + i) * vload(next->per_area + k);
        q = resisted(q, implicit, 1 + centred * braking * vabs(old_q) * vload(next->old_drag + k),
                     old_q);
        vec depth = vload(flow->depth + i);
        vec limit = area * vload(fields.speed_limit + i);
        q = guard_wet(ease, depth, guard_clamp(ease, q, -limit, limit));
        vec u = q * vload(next->per_area + k);
        vstore(flow->momentum + i, q);
        vstore(flow->velocity + i, u);
        /* The fluxes are half a step old; the momentum tells how they have changed since. */
        vec entering = vload(fields.flux + i), leaving = vload(fields.flux + i + 1);
        vstore(flow->discharge + i, guard_wet(ease, depth, 0.5 * (entering + leaving - old_q + q)));

        vec speed = vabs(u) + vload(flow->celerity + i);
        if (compound)
            speed *= vmax(agility, vload(fields.swelling + i));
        fast = vmax(fast, speed * per_length(&fields, (ptrdiff_t)i));
        if (!moves)
            moves = vlanes(vless(REST_SPEED * area, vabs(q) + vabs(entering) + vabs(leaving)));
        if ((i + LANES) % TILE == 0) {
            moving[i / TILE] = moves != 0;
            moves = 0;
        }
    }
    *fastest = fast;
}

VECTOR void update(struct ease ease, const struct muscl_fields *fields, struct span cells,
                   double seconds, bool *moving, struct muscl_survey *survey)
{
    _Alignas(64) struct renewal next;
    vec fastest = vload(survey->fastest), sum = vload(survey->sum);
    conserve(ease, fields, cells, seconds, &next, &sum);
    if (!ease.prism && fields->moving_pieces)
        share_with_storage(fields, cells, seconds, &next);
    derive(ease, fields, cells, &next);
    resist(ease, fields, cells, seconds, &next, moving, &fastest);
    vstore(survey->fastest, fastest);
    vstore(survey->sum, sum);
}

void KERNEL_NAME(muscl_update)(const struct muscl_fields *fields, struct span cells, bool gentle,
                               double seconds, bool *moving, struct muscl_survey *survey)
{
    WITH_EASE(update, gentle, fields, cells, seconds, moving, survey);
}
