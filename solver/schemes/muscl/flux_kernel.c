/* From the water at the cells' ends to the fluxes through the faces. */
#include "solver/schemes/muscl/vector.h"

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

/* The change to a reconstructed velocity that makes it carry the discharge through the face. It is
 * a wave's speed at most, which keeps shores calm. Nor may it pass more than critical flow at the
 * cell's energy: that is when u + 2c reaches sqrt(6 g E), here with a little slack. */
VECTOR vec continuity(const struct muscl_block *block, size_t cell, enum end side,
                      const struct side *wet)
{
    const struct cell_ends *end = &block->ends[!side];
    const double towards = -outward(side);
    vec c = wet->celerity, change = vload(end->discharge + cell) * wet->per_area - wet->velocity;
    vec choked = vsqrt(6.15 * vpositive(c * c + vload(end->head + cell))) - 2 * c;
    return towards *
           vclamp(towards * change, -c, vclamp(choked - towards * wet->velocity, vall(0), c));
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
        wet.per_area = 1 / (wet.area + TINY);
        wet.velocity += vload(block->irregularity + cell) * continuity(block, cell, side, &wet);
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

void KERNEL_NAME(muscl_flux)(const struct muscl_fields *fields, struct muscl_block *block)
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
