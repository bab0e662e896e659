#include "solver/schemes/muscl/kernel.h"

#include "solver/simd.h"

/* Keeps a divisor from being zero, and is lost in any that is not. */
#define TINY 1e-40
/* Water slower than this, m/s, is at rest: it is the noise of round-off on a lake. */
#define REST_SPEED 1e-11

static void differ(const struct muscl_fields *shared, struct muscl_block *block)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    double(*across)[BLOCK_ROOM] = block->across[0].of;
    const size_t count = block_slot(block, block->cells.last) + 1;
    ptrdiff_t i = (ptrdiff_t)block->cells.first - GROUP;
    for (size_t k = 0; k < count; k += LANES, i += LANES) {
        vec h0 = vload(flow->depth + i - 1), h1 = vload(flow->depth + i), dh = h1 - h0;
        vec level = dh + 0.5 * (vload(fields.rise + i - 1) + vload(fields.rise + i));
        vec celerities = vload(flow->celerity + i - 1) + vload(flow->celerity + i);
        vec velocity = vload(flow->velocity + i) - vload(flow->velocity + i - 1);
        vstore(across[ACROSS_LEVEL] + k, level);
        vstore(across[ACROSS_VELOCITY] + k, vselect(vless(vall(0), h0 * h1), velocity, vall(0)));
        vstore(across[ACROSS_HEAD] + k, 2 * fields.gravity * level / (celerities + TINY));
        vstore(across[ACROSS_MOMENTUM] + k,
               vload(flow->momentum + i) - vload(flow->momentum + i - 1));
        /* The part of the change in area that the change in depth cannot account for. */
        vec darea = vload(flow->area + i) - vload(flow->area + i - 1);
        vec gain0 = dh * vload(fields.top_width + i - 1), gain1 = dh * vload(fields.top_width + i);
        vstore(across[ACROSS_SHAPE] + k,
               darea - vclamp(darea, vmin(gain0, gain1), vmax(gain0, gain1)));
    }
}

/* Van Leer's monotonised central limiter. */
VECTOR vec limited(vec behind, vec ahead)
{
    vec low = vmin(behind, ahead), high = vmax(behind, ahead);
    return vclamp(0.5 * (behind + ahead), vnegative(high + high), vpositive(low + low));
}

VECTOR vec vbetween(vec a, vec b, vec share)
{
    return a + share * (b - a);
}

#define BEHIND(what) vload(block->across[block->jointed].of[ACROSS_##what] + k)
#define AHEAD(what) vload(block->across[0].of[ACROSS_##what] + k + 1)

/* How much the top width changes from a cell to its two neighbours. */
VECTOR vec spread_at(const double *widths)
{
    return vabs(vload(widths + 1) - vload(widths)) + vabs(vload(widths) - vload(widths - 1));
}

/* How much the channel changes the area from a cell to its neighbours, beyond the 1 % each way that
 * counts as smooth. A sloping bed does so too, unless the banks are vertical. */
VECTOR vec area_change(const struct muscl_fields *fields, const struct muscl_block *block,
                       ptrdiff_t i, size_t k)
{
    vec sloping = vmin(2 * vload(fields->top_width + i) * vabs(vload(fields->rise + i)),
                       30 * vload(fields->flow.depth + i) * spread_at(fields->top_width + i));
    return vpositive(vabs(BEHIND(SHAPE)) + vabs(AHEAD(SHAPE)) + sloping -
                     0.02 * vload(fields->flow.area + i));
}

/* The slope of the level in an irregular channel. Fast water follows its bed: if it stood in the
 * cell like a pond, a face far larger than the cell would drive it. */
VECTOR vec irregular_dlevel(const struct muscl_fields *fields, const struct muscl_block *block,
                            ptrdiff_t i, size_t k)
{
    const double *depths = fields->flow.depth + i;
    vec h = vload(depths), u = vload(fields->flow.velocity + i),
        c = vload(fields->flow.celerity + i);
    vec dh = limited(h - vload(depths - 1), vload(depths + 1) - h), rise = vload(fields->rise + i);
    vec slack = (8 * h * c * c + TINY) / (u * u + TINY * TINY);
    return vclamp(limited(BEHIND(LEVEL), AHEAD(LEVEL)), rise + vnegative(dh) - slack,
                  rise + vpositive(dh) + slack);
}

/* The slopes across each cell. Waves are sharpest when limited in the Riemann invariants. Where the
 * channel changes more than the surface does, those are not smooth, but level and discharge are. */
static void limit_slopes(const struct muscl_fields *shared, struct muscl_block *block)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    const size_t count = block_slot(block, block->cells.last);
    const double per_gravity = 0.5 / fields.gravity;
    ptrdiff_t i = (ptrdiff_t)block->cells.first - GROUP;
    block->irregular = false;
    for (size_t k = 0; k < count; k += LANES, i += LANES) {
        vec forward = limited(BEHIND(VELOCITY) + BEHIND(HEAD), AHEAD(VELOCITY) + AHEAD(HEAD));
        vec backward = limited(BEHIND(VELOCITY) - BEHIND(HEAD), AHEAD(VELOCITY) - AHEAD(HEAD));
        vec du = 0.5 * (forward + backward);
        vec low = vmin(BEHIND(LEVEL), AHEAD(LEVEL)), high = vmax(BEHIND(LEVEL), AHEAD(LEVEL));
        vec dlevel = vclamp(per_gravity * vload(flow->celerity + i) * (forward - backward),
                            vnegative(high + high), vpositive(low + low));

        vec irregularity = area_change(&fields, block, i, k);
        if (vlanes(vless(vall(0), irregularity))) {
            vec dynamic = vload(fields.top_width + i) * (vabs(BEHIND(LEVEL)) + vabs(AHEAD(LEVEL)));
            irregularity = vmin(vall(1), 3 * irregularity / (irregularity + dynamic + TINY));
            dlevel = vbetween(dlevel, irregular_dlevel(&fields, block, i, k), irregularity);
            du = vbetween(du, limited(BEHIND(VELOCITY), AHEAD(VELOCITY)), irregularity);
            block->irregular = true;
        }

        /* A thin sheet must not be tilted off its bed, or it would dam itself. */
        vec h = vload(flow->depth + i), rise = vload(fields.rise + i);
        vec room_behind = 2 * (h - vmin(vload(flow->depth + i - 1), 0.75 * h));
        vec room_ahead = 2 * (h - vmin(vload(flow->depth + i + 1), 0.75 * h));
        vstore(block->dlevel + k,
               vclamp(dlevel, vnegative(rise - room_ahead), vpositive(rise + room_behind)));
        vstore(block->dvelocity + k, du);
        vstore(block->irregularity + k, irregularity);
    }
}

/* The root of linear x + a x |x| = b, which is friction taken implicitly. While friction is weak,
 * one Newton step from the old value finds it without a square root. */
VECTOR vec resisted(vec b, vec a, vec linear, vec old)
{
    vec grip = a * vabs(old), above = b + grip * old, below = linear + 2 * grip;
    vmask strong = vless(vall(0.02), vmax(grip, a * vabs(b)));
    if (vlanes(strong)) {
        above = vselect(strong, 2 * b, above);
        below = vselect(strong, linear + vsqrt(linear * linear + 4 * a * vabs(b)), below);
    }
    return above / below;
}

/* Hancock's half step, which gives the water at both ends of each cell. */
static void predict(const struct muscl_fields *shared, struct muscl_block *block, double seconds)
{
    limit_slopes(shared, block);
    const bool irregular = block->irregular;
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    const double gravity = fields.gravity, half = seconds / 2;
    const double half_ratio = half / fields.grid->spacing;
    const struct cell_pieces *pieces = fields.cell_pieces + block->cells.first / GROUP - 1;
    const size_t count = block_slot(block, block->cells.last);
    ptrdiff_t i = (ptrdiff_t)block->cells.first - GROUP;
    for (size_t k = 0; k < count; k += LANES, i += LANES) {
        vec h = vload(flow->depth + i), u = vload(flow->velocity + i), area = vload(flow->area + i);
        vec width = vload(fields.top_width + i), rise = vload(fields.rise + i);
        vec dlevel = vload(block->dlevel + k), du = vload(block->dvelocity + k);

        vec darea =
            width * vclamp(dlevel - rise, -2 * h, 2 * h) + vminmod(BEHIND(SHAPE), AHEAD(SHAPE));
        vec dq = area * du + u * darea, outflow = dq;
        if (irregular) {
            dq = vminmod(BEHIND(MOMENTUM), AHEAD(MOMENTUM));
            outflow = vbetween(outflow, dq, vload(block->irregularity + k));
        }
        vec gain = -half_ratio * outflow;
        vec u_half = u - half_ratio * (u * du + gravity * dlevel);
        if (fields.inflow) {
            vec added = half * vload(fields.inflow + i);
            gain += added;
            u_half *= (area + TINY) / (area + TINY + vpositive(added));
        }
        vec resistance = area * vload(fields.drag + i);
        u_half = resisted(u_half, half * gravity * resistance * resistance, vall(1), u);
        vec swell = vclamp(gain / (width + TINY), -h, h), h_half = h + swell;

        /* No end may be less than dry. What tilting the surface cannot mend lifts the bed. */
        dlevel = vclamp(dlevel, vnegative(rise - 2 * h_half), vpositive(rise + 2 * h_half));
        vec tilt = 0.5 * (dlevel - rise), dh = vclamp(tilt, -h_half, h_half);

        /* The mean area over the cell's depths conserves momentum in a prism. The bound is for
         * nearly flat ground, whose flare holds over a very short rise. */
        vec flare = vload(pieces[k / GROUP].flare + k % GROUP);
        flare = vselect(vless(vabs(flare) * h, 1.001 * width), flare, vall(0));
        vec area_half = vpositive(area + swell * (width + 0.5 * flare * swell));
        vstore(block->weight + k, -gravity * dlevel * (area_half + flare * dh * dh * (1.0 / 6)));

        struct cell_ends *up = &block->ends[UPSTREAM], *down = &block->ends[DOWNSTREAM];
        vstore(up->level + k, h_half - tilt);
        vstore(down->level + k, h_half + tilt);
        vstore(up->lift + k, dh - tilt);
        vstore(down->lift + k, tilt - dh);
        vstore(up->velocity + k, u_half - 0.5 * du);
        vstore(down->velocity + k, u_half + 0.5 * du);
        vstore(up->discharge + k, area_half * u_half - 0.5 * dq);
        vstore(down->discharge + k, area_half * u_half + 0.5 * dq);
    }
}

#undef BEHIND
#undef AHEAD

/* The water on one side of a vector of faces, in the faces' own sections. */
struct side {
    vec depth, area, per_area, moment, top_width;
    vec celerity, velocity;
};

VECTOR const struct face_pieces *pieces_at(const struct muscl_fields *fields, size_t face,
                                           enum end side)
{
    return &fields->face_pieces[face / GROUP][side];
}

/* The depths on both sides of each face, above the higher of the two lifted beds. */
static void find_face_depths(const struct muscl_fields *fields, struct muscl_block *block)
{
    const struct span cells = block->cells;
    for (size_t i = cells.first, k = GROUP; i < cells.last; i += LANES, k += LANES) {
        vec sill = vpositive(vmax(vload(block->ends[DOWNSTREAM].lift + k - 1),
                                  vload(block->ends[UPSTREAM].lift + k)));
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
            const struct face_pieces *piece = pieces_at(fields, i, side);
            vec depth = vpositive(vload(block->ends[!side].level + k - !side) - sill);
            vstore(block->sides[side].depth + k, depth);
            unsigned stale = vlanes(vless(depth, vload(piece->low + i % GROUP)) |
                                    vat_least(depth, vload(piece->high + i % GROUP)));
            while (__builtin_expect(stale, 0)) {
                size_t lane = vnext_lane(&stale);
                muscl_refresh_face(fields, i + lane, side, block->sides[side].depth[k + lane]);
            }
        }
    }
}

/* Each stage is a loop of its own: the processor overlaps the divisions and roots of successive
 * vectors only while a loop is short. */
static void find_face_sections(const struct muscl_fields *fields, struct muscl_block *block,
                               enum end side)
{
    const struct span cells = block->cells;
    const double gravity = fields->gravity;
    struct face_sides *wet = &block->sides[side];
    for (size_t i = cells.first, k = GROUP; i < cells.last; i += LANES, k += LANES) {
        const struct face_pieces *piece = pieces_at(fields, i, side);
        size_t lane = i % GROUP;
        vec d = vload(wet->depth + k) - vload(piece->low + lane), area = vload(piece->area + lane);
        vec width = vload(piece->top_width + lane), spread = d * vload(piece->flare + lane);
        vstore(wet->moment + k,
               vload(piece->moment + lane) + d * (area + d * (0.5 * width + spread * (1.0 / 6))));
        area += d * (width + 0.5 * spread);
        width += spread + TINY;
        vstore(wet->area + k, area);
        vstore(wet->top_width + k, width);
        vstore(wet->celerity + k, vsqrt(gravity * area / width));
    }
}

VECTOR struct side side_at(const struct muscl_block *block, size_t k, enum end side, bool irregular)
{
    const struct face_sides *found = &block->sides[side];
    size_t cell = k - !side;
    struct side wet = {vload(found->depth + k),
                       vload(found->area + k),
                       vall(0),
                       vload(found->moment + k),
                       vload(found->top_width + k),
                       vload(found->celerity + k),
                       vload(block->ends[!side].velocity + cell)};
    if (irregular) {
        /* The velocity that carries the discharge through the face. It may differ from the
         * reconstructed one by a wave's speed at most, which keeps shores calm. */
        wet.per_area = 1 / (wet.area + TINY);
        vec change = vload(block->ends[!side].discharge + cell) * wet.per_area - wet.velocity;
        wet.velocity +=
            vload(block->irregularity + cell) * vclamp(change, -wet.celerity, wet.celerity);
    }
    wet.velocity = vselect(vless(vall(0), wet.depth), wet.velocity, vall(0));
    return wet;
}

/* The Riemann problem at a vector of faces. */
struct meeting {
    struct side l, r;
    vec slow, fast; /* the waves' speeds */
    vec u_mean, per_celerities;
    vec dq, dforce; /* the jumps in the fluxes of water and of momentum */
};

/* How the fluxes at the faces differ from those of the water on each side. */
struct changes {
    vec discharge_l, force_l, force_r;
};

VECTOR struct changes hll(const struct meeting *m)
{
    vec slow = vnegative(m->slow), fast = vpositive(m->fast), share = slow / (fast - slow + TINY);
    vec force = share * (fast * m->dq - m->dforce);
    return (struct changes){share * (fast * (m->r.area - m->l.area) - m->dq), force,
                            force - m->dforce};
}

/* HLL for an irregular channel. A small wave is given the width, area and speed of the cell that it
 * runs into, and not the face's: only then is it stable where they differ, as when one of them is
 * on a flood plain. This is exact for linear waves between two different channels. It fades to
 * plain HLL for a bore, and where the face is a throttle. */
VECTOR struct changes hll_between_cells(const struct muscl_fields *fields,
                                        const struct muscl_block *block, size_t i, size_t k,
                                        const struct meeting *m)
{
    const struct flow *flow = &fields->flow;
    const struct side *l = &m->l, *r = &m->r;
    vec darea = vabs(r->area - l->area), dh = r->depth - l->depth;
    vec fill_l = vload(flow->area + i - 1) * l->per_area,
        fill_r = vload(flow->area + i) * r->per_area;
    vec strength = darea * vmin(l->per_area, r->per_area) +
                   vabs(r->velocity - l->velocity) * m->per_celerities;
    vec share = vmax(vload(block->irregularity + k - 1), vload(block->irregularity + k)) *
                vpositive(1 - 3 * strength);
    share = vselect(vless(vall(0), vmin(l->depth, r->depth)), share, vall(0));
    vec share_l = share * vclamp(2 - 0.25 * fill_l, vall(0), vall(1));
    vec share_r = share * vclamp(2 - 0.25 * fill_r, vall(0), vall(1));

    vec slow = vnegative(vbetween(m->slow, m->u_mean - vload(flow->celerity + i - 1), share_l));
    vec fast = vpositive(vbetween(m->fast, m->u_mean + vload(flow->celerity + i), share_r));
    vec width = (darea + 1e-9 * (l->top_width + r->top_width)) / (vabs(dh) + 2e-9);
    vec sweep_l = slow * vbetween(width, vload(fields->top_width + i - 1), share_l);
    vec sweep_r = fast * vbetween(width, vload(fields->top_width + i), share_r);
    vec inertia_l = vbetween(vall(1), fill_l, share_l),
        inertia_r = vbetween(vall(1), fill_r, share_r);
    vec force = slow * (fast * m->dq - inertia_r * m->dforce) /
                (fast * inertia_l - slow * inertia_r + TINY);
    return (struct changes){sweep_l * (sweep_r * dh - m->dq) / (sweep_r - sweep_l + TINY),
                            inertia_l * force, inertia_r * (force - m->dforce)};
}

/* Notes the faces that a rarefaction spans, judged by the velocity between two rarefactions. */
VECTOR void note_sonic_faces(struct muscl_block *block, size_t face, const struct meeting *m,
                             vec middle)
{
    const struct side *l = &m->l, *r = &m->r;
    vmask from_left = vless(l->velocity, l->celerity) & vless(vall(DRY_DEPTH), l->depth) &
                      vless(2 * l->celerity + l->velocity, 3 * middle);
    vmask from_right = vless(-r->velocity, r->celerity) & vless(vall(DRY_DEPTH), r->depth) &
                       vless(2 * r->celerity - r->velocity, -3 * middle);
    unsigned sonic = vlanes(from_left | from_right);
    while (__builtin_expect(sonic, 0)) {
        size_t lane = vnext_lane(&sonic);
        bool left = vlanes(from_left) >> lane & 1;
        block->sonic[block->sonic_count++] =
            (struct sonic_face){face + lane, left ? UPSTREAM : DOWNSTREAM,
                                left ? l->velocity[lane] : r->velocity[lane]};
    }
}

VECTOR void find_fluxes(const struct muscl_fields *shared, struct muscl_block *block,
                        bool irregular)
{
    const struct muscl_fields fields = *shared;
    const struct span cells = block->cells;
    for (size_t i = cells.first, k = GROUP; i < cells.last; i += LANES, k += LANES) {
        struct meeting m; /* an initialiser would clear it in every round */
        m.l = side_at(block, k, UPSTREAM, irregular);
        m.r = side_at(block, k, DOWNSTREAM, irregular);
        const struct side *l = &m.l, *r = &m.r;

        /* Einfeldt's speeds, with two terms of the series for the root mean square. */
        vec celerities = l->celerity + r->celerity, gap = r->celerity - l->celerity;
        m.per_celerities = 1 / (celerities + TINY);
        vec c_mean = 0.5 * celerities + 0.25 * gap * gap * m.per_celerities;
        m.u_mean = (l->celerity * l->velocity + r->celerity * r->velocity) * m.per_celerities;
        m.slow = vmin(l->velocity - l->celerity, m.u_mean - c_mean);
        m.fast = vmax(r->velocity + r->celerity, m.u_mean + c_mean);

        vec q_l = l->area * l->velocity, q_r = r->area * r->velocity;
        vec carried_l = q_l * l->velocity, carried_r = q_r * r->velocity;
        m.dq = q_r - q_l;
        m.dforce = carried_r - carried_l + fields.gravity * (r->moment - l->moment);
        struct changes changes = irregular ? hll_between_cells(&fields, block, i, k, &m) : hll(&m);
        vstore(fields.flux + i, q_l + changes.discharge_l);
        vstore(fields.push[UPSTREAM] + i, carried_l + changes.force_l);
        vstore(fields.push[DOWNSTREAM] + i, carried_r + changes.force_r + vload(block->weight + k));
        note_sonic_faces(block, i, &m,
                         0.5 * (l->velocity + r->velocity) -
                             fields.gravity * (r->depth - l->depth) * m.per_celerities);
    }
}

static void flux(const struct muscl_fields *fields, struct muscl_block *block)
{
    find_face_depths(fields, block);
    find_face_sections(fields, block, UPSTREAM);
    find_face_sections(fields, block, DOWNSTREAM);
    block->sonic_count = 0;
    if (block->irregular)
        find_fluxes(fields, block, true);
    else
        find_fluxes(fields, block, false);
    for (size_t j = 0; j < block->sonic_count; j++)
        muscl_sonic_flux(fields, block, block->sonic[j]);
}

static void limit_outflow(const struct muscl_fields *fields, struct span cells, double seconds)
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

static void update(const struct muscl_fields *fields, struct span cells, double seconds,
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

const struct muscl_kernel KERNEL_NAME(muscl_kernel) = {differ, predict, flux, limit_outflow,
                                                       update};
