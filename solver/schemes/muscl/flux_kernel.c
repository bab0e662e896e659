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

/* The depth on one side of each face, above the higher of the two lifted beds. In this file an ease
 * is gentle only if the waves are weak too; the section is then needed only at the mean depth. */
VECTOR vec face_depth(struct ease ease, const struct muscl_block *block, size_t k, enum end side)
{
    const struct cell_ends *before = &block->ends[DOWNSTREAM], *after = &block->ends[UPSTREAM];
    if (ease.gentle)
        return 0.5 * (vload(before->level + k - 1) + vload(after->level + k));
    vec sill = vpositive(vmax(vload(before->lift + k - 1), vload(after->lift + k)));
    return vpositive(vload(block->ends[!side].level + k - !side) - sill);
}

VECTOR void find_face_depths(struct ease ease, const struct muscl_fields *fields,
                             struct muscl_block *block, enum end side)
{
    const struct span cells = block->cells;
    for (size_t i = cells.first, k = GROUP; i < cells.last; i += LANES, k += LANES) {
        const struct face_pieces *piece = pieces_at(fields, i, side);
        vec depth = face_depth(ease, block, k, side);
        vstore(block->sides[side].depth + k, depth);
        unsigned stale = vlanes(vless(depth, vload(piece->low + lane_of(i))) |
                                vat_least(depth, vload(piece->high + lane_of(i))));
        while (__builtin_expect(stale, 0)) {
            size_t lane = vnext_lane(&stale);
            muscl_refresh_face(fields, i + lane, side, block->sides[side].depth[k + lane]);
        }
    }
}

/* Each stage is a loop of its own: the processor overlaps the divisions and roots of successive
 * vectors only while a loop is short. */
VECTOR void find_face_sections(struct ease ease, const struct muscl_fields *shared,
                               struct muscl_block *block, enum end side)
{
    if (!ease.prism)
        find_face_depths(ease, shared, block, side);
    const struct muscl_fields fields = *shared;
    const struct outline_piece prism = ease.prism ? *fields.prism : (struct outline_piece){0};
    const struct span cells = block->cells;
    struct face_sides *wet = &block->sides[side];
    for (size_t i = cells.first, k = GROUP; i < cells.last; i += LANES, k += LANES) {
        vec depth = ease.prism ? face_depth(ease, block, k, side) : vload(wet->depth + k);
        vec area, width, moment;
        if (ease.prism) {
            area = depth * (prism.top_width + prism.flare / 2 * depth);
            width = prism.top_width + prism.flare * depth;
            moment = depth * depth * (prism.top_width / 2 + prism.flare / 6 * depth);
        } else {
            const struct face_pieces *piece = pieces_at(&fields, i, side);
            size_t lane = lane_of(i);
            vec d = depth - vload(piece->low + lane), spread = d * vload(piece->flare + lane);
            area = vload(piece->area + lane);
            width = vload(piece->top_width + lane);
            moment =
                vload(piece->moment + lane) + d * (area + d * (0.5 * width + spread * (1.0 / 6)));
            area += d * (width + 0.5 * spread);
            width += spread;
        }
        width = guard_divisor(ease, width);
        vstore(wet->area + k, area);
        vstore(wet->top_width + k, width);
        if (ease.gentle)
            continue;
        vstore(wet->celerity + k, vsqrt(fields.gravity * area / width));
        vstore(wet->moment + k, moment);
        if (ease.prism)
            vstore(wet->depth + k, depth);
    }
}

/* Changes a reconstructed velocity so that it carries the discharge through the face: by
 * a wave's speed at most, which keeps shores calm. Nor may it pass more than critical flow at the
 * cell's energy: that is when u + 2c reaches sqrt(6 g E), here with a little slack. */
VECTOR void keep_continuity(struct muscl_block *block, enum end side)
{
    const struct cell_ends *end = &block->ends[!side];
    struct face_sides *wet = &block->sides[side];
    const double towards = -outward(side);
    const size_t count = block_slot(block, block->cells.last);
    for (size_t k = GROUP, cell = k - !side; k < count; k += LANES, cell += LANES) {
        vec c = vload(wet->celerity + k), u = vload(end->velocity + cell),
            per_area = 1 / (vload(wet->area + k) + TINY);
        vec change = vload(end->discharge + cell) * per_area - u;
        vec choked = vsqrt(6.15 * vpositive(c * c + vload(end->head + cell))) - 2 * c;
        change = towards * vclamp(towards * change, -c, vclamp(choked - towards * u, vall(0), c));
        vstore(wet->per_area + k, per_area);
        vstore(wet->velocity + k, u + vload(block->irregularity + cell) * change);
    }
}

VECTOR struct side side_at(const struct muscl_block *block, size_t k, enum end side, bool irregular)
{
    const struct face_sides *found = &block->sides[side];
    vec depth = vload(found->depth + k);
    vec velocity =
        irregular ? vload(found->velocity + k) : vload(block->ends[!side].velocity + k - !side);
    return (struct side){depth,
                         vload(found->area + k),
                         vload(found->per_area + k),
                         vload(found->moment + k),
                         vload(found->top_width + k),
                         vload(found->celerity + k),
                         vselect(vless(vall(0), depth), velocity, vall(0))};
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

/* Whether the two sides of every face differ so little that the square of it does not count. */
static bool has_weak_waves(const struct muscl_fields *fields, const struct muscl_block *block)
{
    const double weak = 3e-5;
    const struct cell_ends *before = &block->ends[DOWNSTREAM], *after = &block->ends[UPSTREAM];
    unsigned strong = 0;
    for (size_t i = block->cells.first, k = GROUP; i < block->cells.last; i += LANES, k += LANES) {
        vec h = vload(after->level + k), dh = h - vload(before->level + k - 1);
        vec du = vload(after->velocity + k) - vload(before->velocity + k - 1);
        strong |= vlanes(vless(weak * h, vabs(dh)) |
                         vless(weak * vload(fields->flow.celerity + i), vabs(du)));
    }
    return !strong;
}

/* HLL for waves so weak that their speeds are those of the water around them. */
static void find_weak_fluxes(const struct muscl_fields *shared, struct muscl_block *block)
{
    const struct muscl_fields fields = *shared;
    const struct span cells = block->cells;
    const struct face_sides *mean = &block->sides[UPSTREAM];
    const struct cell_ends *before = &block->ends[DOWNSTREAM], *after = &block->ends[UPSTREAM];
    for (size_t i = cells.first, k = GROUP; i < cells.last; i += LANES, k += LANES) {
        vec area = vload(mean->area + k);
        vec c = 0.5 * (vload(fields.flow.celerity + i - 1) + vload(fields.flow.celerity + i));
        vec u_l = vload(before->velocity + k - 1), u_r = vload(after->velocity + k),
            u = 0.5 * (u_l + u_r);
        vec dh = vload(after->level + k) - vload(before->level + k - 1),
            darea = dh * vload(mean->top_width + k);
        vec q_l = (area - 0.5 * darea) * u_l, q_r = (area + 0.5 * darea) * u_r;
        vec carried_l = q_l * u_l, pressure = fields.gravity * area * dh;
        vec dq = q_r - q_l, dforce = q_r * u_r - carried_l + pressure;
        vec slow = vnegative(u - c), fast = vpositive(u + c), share = slow / (fast - slow);
        vec push = carried_l + share * (fast * dq - dforce);
        vstore(fields.flux + i, q_l + share * (fast * darea - dq));
        vstore(fields.push[UPSTREAM] + i, push);
        vstore(fields.push[DOWNSTREAM] + i, push - pressure + vload(block->weight + k));
    }
}

void KERNEL_NAME(muscl_flux)(const struct muscl_fields *fields, struct muscl_block *block)
{
    if (block->gentle && has_weak_waves(fields, block)) {
        WITH_EASE(find_face_sections, true, fields, block, UPSTREAM);
        find_weak_fluxes(fields, block);
        return;
    }
    for (enum end side = UPSTREAM; block->gentle && side <= DOWNSTREAM; side++)
        memset(block->ends[side].lift, 0, sizeof block->ends[side].lift);
    WITH_EASE(find_face_sections, false, fields, block, UPSTREAM);
    WITH_EASE(find_face_sections, false, fields, block, DOWNSTREAM);
    block->sonic_count = 0;
    if (block->irregular) {
        keep_continuity(block, UPSTREAM);
        keep_continuity(block, DOWNSTREAM);
        find_fluxes(fields, block, true);
    } else {
        find_fluxes(fields, block, false);
    }
    for (size_t j = 0; j < block->sonic_count; j++)
        muscl_sonic_flux(fields, block, block->sonic[j]);
}
