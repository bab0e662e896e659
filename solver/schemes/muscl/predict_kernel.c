/* From the cells to the water at their ends, half a step on. */
#include "solver/schemes/muscl/vector.h"

#include "solver/schemes/eddies.h"

/* Water is gentle if it is deeper than the first of these, m, and its Froude number is below 2 and
 * not near 1; and if from cell to cell its bed, depth and velocity change by less than the second,
 * as a share of its depth or celerity. */
#define GENTLE_DEPTH 1e-3
#define GENTLE_CHANGE (1.0 / 16)
/* The share of its area by which a channel may change from a cell to the next, and be smooth. */
#define SMOOTH_CHANGE 0.01

VECTOR void differ(struct ease ease, const struct muscl_fields *shared, struct muscl_block *block)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    double(*across)[BLOCK_ROOM] = block->across[0].of;
    const size_t count = block_slot(block, block->cells.last) + GROUP;
    /* In a prism the bed alone tells whether the channel is smooth. */
    const double rise_weight =
        ease.prism && fields.prism->flare > 0 ? 2 * GENTLE_CHANGE / SMOOTH_CHANGE : 1;
    ptrdiff_t i = (ptrdiff_t)(block->cells.first + block->start) - GROUP;
    unsigned harsh = 0;
    for (size_t k = block->start; k < count; k += LANES, i += LANES) {
        vec h0 = vload(flow->depth + i - 1), h1 = vload(flow->depth + i), dh = h1 - h0;
        vec rise = vload(fields.rise + i), u = vload(flow->velocity + i),
            du = u - vload(flow->velocity + i - 1);
        vstore(across[ACROSS_LEVEL] + k, dh + 0.5 * (vload(fields.rise + i - 1) + rise));
        vstore(across[ACROSS_VELOCITY] + k, guard_wet(ease, h0 * h1, du));
        if (ease.gentle) {
            vec c = vload(flow->celerity + i);
            vec height =
                vmax(vmax(vabs(dh), rise_weight * vabs(rise)), vall(GENTLE_CHANGE * GENTLE_DEPTH));
            harsh |=
                vlanes(vat_least(height, GENTLE_CHANGE * h1) |
                       vat_least(vmax(vabs(du), GENTLE_CHANGE / 2 * vabs(u)), GENTLE_CHANGE * c) |
                       vless(vabs(vabs(u) - c), 2 * GENTLE_CHANGE * c));
            if (!ease.prism) /* under an overhang the level rises fast */
                harsh |= vlanes(vless(2 * fields.gravity * h1, c * c));
            if (harsh)
                break;
        }
        if (!ease.gentle || !ease.prism)
            vstore(across[ACROSS_MOMENTUM] + k,
                   vload(flow->momentum + i) - vload(flow->momentum + i - 1));
        if (ease.prism)
            continue;
        /* The part of the change in area that the change in depth cannot account for. */
        vec darea = vload(flow->area + i) - vload(flow->area + i - 1);
        vec gain0 = dh * vload(fields.top_width + i - 1), gain1 = dh * vload(fields.top_width + i);
        vstore(across[ACROSS_SHAPE] + k,
               darea - vclamp(darea, vmin(gain0, gain1), vmax(gain0, gain1)));
    }
    block->gentle = ease.gentle && !harsh;
}

/* Scales each difference to the length of the cell that sees it. */
static void scale_to_cells(const struct muscl_fields *fields, struct muscl_block *block)
{
    const double *per_length = fields->per_length + block->cells.first - GROUP;
    const size_t count = block_slot(block, block->cells.last) + GROUP;
    unsigned unequal = 0;
    for (size_t k = block->start; k < count; k += LANES)
        unequal |= vlanes(vless(vall(0), vabs(vload(per_length + k) - vload(per_length + k - 1))));
    block->two_sided = unequal;
    for (size_t k = block->start; unequal && k < count; k += LANES) {
        vec own = vload(per_length + k), upstream = 2 * own / (own + vload(per_length + k - 1));
        for (int what = 0; what < ACROSS_COUNT; what++) {
            vec difference = vload(block->across[UPSTREAM].of[what] + k);
            vstore(block->across[UPSTREAM].of[what] + k, upstream * difference);
            vstore(block->across[DOWNSTREAM].of[what] + k, (2 - upstream) * difference);
        }
    }
}

/* The square of the celerity by which water counts as fast; see water_regime. */
VECTOR vec regime_celerity(const struct muscl_fields *fields, ptrdiff_t i)
{
    vec c = vload(fields->flow.celerity + i);
    if (!fields->agility)
        return c * c;
    return vmax(c * c, fields->gravity / 2 * vload(fields->flow.depth + i));
}

/* From 0 in slow water to 1 in supercritical flow. */
VECTOR vec swiftness(const struct muscl_fields *fields, ptrdiff_t i)
{
    vec u = vload(fields->flow.velocity + i);
    return vclamp(2 * u * u / (regime_celerity(fields, i) + TINY) - 1, vall(0), vall(1));
}

/* The surface of fast water bends where its bed does. Each cell is to see the level beyond such a
 * bend as if its own bed went on, or it would take up some of its neighbour's slope. */
static void follow_bends(const struct muscl_fields *fields, struct muscl_block *block)
{
    const size_t count = block_slot(block, block->cells.last) + GROUP;
    ptrdiff_t i = (ptrdiff_t)(block->cells.first + block->start) - GROUP;
    for (size_t k = block->start; k < count; k += LANES, i += LANES) {
        vec per_before = per_length(fields, i - 1), per_after = per_length(fields, i);
        vec bend = vload(fields->rise + i) * per_after - vload(fields->rise + i - 1) * per_before;
        vmask bends = vless(vall(1e-9), vabs(bend));
        if (!vlanes(bends))
            continue;
        bend = vselect(bends, bend, vall(0)) *
               vmin(swiftness(fields, i - 1), swiftness(fields, i)) / (per_before + per_after);
        if (!vlanes(vless(vall(0), vabs(bend))))
            continue;
        if (!block->two_sided)
            block->across[DOWNSTREAM] = block->across[UPSTREAM];
        block->two_sided = true;
        double *ahead = block->across[UPSTREAM].of[ACROSS_LEVEL] + k;
        double *behind = block->across[DOWNSTREAM].of[ACROSS_LEVEL] + k;
        vstore(ahead, vload(ahead) - bend);
        vstore(behind, vload(behind) + bend);
    }
}

/* The caller says whether the block may be gentle. */
void KERNEL_NAME(muscl_differ)(const struct muscl_fields *fields, struct muscl_block *block)
{
    if (block->gentle)
        WITH_EASE(differ, true, fields, block);
    if (!block->gentle)
        WITH_EASE(differ, false, fields, block);
    block->two_sided = false;
    if (!fields->grid->even)
        scale_to_cells(fields, block);
    if (!block->gentle)
        follow_bends(fields, block);
}

/* A value held between 0 and the gentler of two differences; 0 if they differ in sign. */
VECTOR vec within(vec value, vec behind, vec ahead)
{
    return vclamp(value, vnegative(vmax(behind, ahead)), vpositive(vmin(behind, ahead)));
}

/* Half the slope by van Leer's monotonised central limiter. */
VECTOR vec half_limited(vec behind, vec ahead)
{
    return within(0.25 * (behind + ahead), behind, ahead);
}

VECTOR vec limited(vec behind, vec ahead)
{
    return 2 * half_limited(behind, ahead);
}

#define BEHIND(what) vload(block->across[block->two_sided].of[ACROSS_##what] + k)
#define AHEAD(what) vload(block->across[0].of[ACROSS_##what] + k + 1)

/* How much the top width changes from a cell to its two neighbours. */
VECTOR vec spread_at(const double *widths)
{
    return vabs(vload(widths + 1) - vload(widths)) + vabs(vload(widths) - vload(widths - 1));
}

/* How much the channel changes the area from a cell to its neighbours, beyond what counts as
 * smooth. A sloping bed does so too, unless the banks are vertical. */
VECTOR vec area_change(struct ease ease, const struct muscl_fields *fields,
                       const struct muscl_block *block, ptrdiff_t i, size_t k)
{
    vec sloping = vmin(2 * vload(fields->top_width + i) * vabs(vload(fields->rise + i)),
                       30 * vload(fields->flow.depth + i) * spread_at(fields->top_width + i));
    vec change = ease.prism ? sloping : vabs(BEHIND(SHAPE)) + vabs(AHEAD(SHAPE)) + sloping;
    return vpositive(change - 2 * SMOOTH_CHANGE * vload(fields->flow.area + i));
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

/* The slopes across each cell. Waves are sharpest when limited in the Riemann invariants, which are
 * taken here times the celerity. */
VECTOR void limit_waves(struct ease ease, const struct muscl_fields *fields,
                        struct muscl_block *block)
{
    const double *celerity = fields->flow.celerity + block->cells.first - GROUP;
    const double gravity = fields->gravity, per_gravity = 0.5 / gravity;
    const size_t count = block_slot(block, block->cells.last);
    for (size_t k = block->start; k < count; k += LANES) {
        vec c = vload(celerity + k), per_celerity = 1 / guard_divisor(ease, c);
        vec behind = c * BEHIND(VELOCITY), ahead = c * AHEAD(VELOCITY);
        vec forward =
            half_limited(behind + gravity * BEHIND(LEVEL), ahead + gravity * AHEAD(LEVEL));
        vec backward =
            half_limited(behind - gravity * BEHIND(LEVEL), ahead - gravity * AHEAD(LEVEL));
        vstore(block->dvelocity + k, per_celerity * (forward + backward));
        vstore(block->dlevel + k,
               2 * within(per_gravity * (forward - backward), BEHIND(LEVEL), AHEAD(LEVEL)));
    }
}

/* From 1 at a Froude number of 2 to 0 at 3. In faster flow a level and a discharge that are limited
 * apart make waves grow, and speeds that nothing drives. Beside storage they do so from 1 on. */
VECTOR vec slowness(const struct muscl_fields *fields, ptrdiff_t i)
{
    vec u = vload(fields->flow.velocity + i);
    vec fifth = u * u / (5 * regime_celerity(fields, i) + TINY); /* of the Froude number squared */
    return vclamp(fields->agility ? 2 - 10 * fifth : 1.8 - fifth, vall(0), vall(1));
}

/* Where the channel changes more than the surface does, the invariants are not smooth, but level
 * and discharge are. */
VECTOR void limit_irregular(struct ease ease, const struct muscl_fields *shared,
                            struct muscl_block *block)
{
    const struct muscl_fields fields = *shared;
    const size_t count = block_slot(block, block->cells.last);
    ptrdiff_t i = (ptrdiff_t)(block->cells.first + block->start) - GROUP;
    for (size_t k = block->start; k < count; k += LANES, i += LANES) {
        vec irregularity = area_change(ease, &fields, block, i, k);
        if (vlanes(vless(vall(0), irregularity))) {
            vec dynamic = vload(fields.top_width + i) * (vabs(BEHIND(LEVEL)) + vabs(AHEAD(LEVEL)));
            irregularity = vmin(vall(1), 3 * irregularity / (irregularity + dynamic + TINY)) *
                           slowness(&fields, i);
            vstore(block->dlevel + k,
                   vbetween(vload(block->dlevel + k), irregular_dlevel(&fields, block, i, k),
                            irregularity));
            vstore(block->dvelocity + k,
                   vbetween(vload(block->dvelocity + k), limited(BEHIND(VELOCITY), AHEAD(VELOCITY)),
                            irregularity));
            block->irregular = true;
        }
        vstore(block->irregularity + k, irregularity);
    }
}

/* A thin sheet must not be tilted off its bed, or it would dam itself. */
static void limit_sheets(const struct muscl_fields *fields, struct muscl_block *block)
{
    const double *depth = fields->flow.depth + block->cells.first - GROUP,
                 *rises = fields->rise + block->cells.first - GROUP;
    const size_t count = block_slot(block, block->cells.last);
    for (size_t k = block->start; k < count; k += LANES) {
        vec h = vload(depth + k), rise = vload(rises + k);
        vec room_behind = 2 * (h - vmin(vload(depth + k - 1), 0.75 * h));
        vec room_ahead = 2 * (h - vmin(vload(depth + k + 1), 0.75 * h));
        vstore(block->dlevel + k, vclamp(vload(block->dlevel + k), vnegative(rise - room_ahead),
                                         vpositive(rise + room_behind)));
    }
}

/* Nor may a sheet that runs fast over a wide plain: a little more depth at one end would be many
 * times the flow. The limit fades in slow water, and where the mean depth is not small.
 * Supercritical water that spills into storage follows its bed, for any tilt makes it surge. */
static void limit_plain_sheets(const struct muscl_fields *fields, struct muscl_block *block)
{
    const struct flow *flow = &fields->flow;
    const size_t count = block_slot(block, block->cells.last);
    ptrdiff_t i = (ptrdiff_t)(block->cells.first + block->start) - GROUP;
    for (size_t k = block->start; k < count; k += LANES, i += LANES) {
        vec c = vload(flow->celerity + i), u = vload(flow->velocity + i),
            rise = vload(fields->rise + i);
        vec mean_depth = c * c * (1 / fields->gravity), depth = vload(flow->depth + i);
        vmask thin = vless(4 * mean_depth, depth);
        vmask spilling =
            vless(c, vabs(u)) & vless(vall(0.1), vabs(vload(fields->swelling + i) - 1));
        if (!vlanes(thin | spilling))
            continue;
        vec calm = c * c / (u * u + TINY), dlevel = vload(block->dlevel + k);
        vec room = mean_depth * (0.5 + 4 * calm * calm) * depth / (depth - 4 * mean_depth + TINY);
        dlevel = vselect(thin, vclamp(dlevel, rise - room, rise + room), dlevel);
        vstore(block->dlevel + k, vselect(spilling, rise, dlevel));
    }
}

/* The share of a cell's speed that changes across one face and counts for its eddies, times their
 * coefficient. `per_area` and `per_speed` are the cell's. */
VECTOR vec eddy_loss(const struct muscl_fields *fields, ptrdiff_t i, vec du, vec of_shape,
                     vec per_area, vec per_speed)
{
    vec of_bed = vload(fields->top_width + i) * vabs(vload(fields->rise + i));
    vec most = vmin(EDDY_MOST_RESPONSE * (vabs(of_shape) + of_bed) * per_area, vall(2));
    return vmin(vabs(du) * per_speed, most) * vselect(vless(vall(0), du),
                                                      vload(fields->grid->contraction + i),
                                                      vload(fields->grid->expansion + i));
}

static void find_eddies(const struct muscl_fields *shared, const struct muscl_block *block)
{
    const struct muscl_fields fields = *shared;
    const size_t count = block_slot(block, block->cells.last);
    ptrdiff_t i = (ptrdiff_t)block->cells.first;
    for (size_t k = GROUP; k < count; k += LANES, i += LANES) {
        vec area = vload(fields.flow.area + i) + TINY,
            speed = vabs(vload(fields.flow.velocity + i)) + TINY;
        vec inverse = 1 / (area * speed), per_area = inverse * speed, per_speed = inverse * area;
        vec sum = eddy_loss(&fields, i, BEHIND(VELOCITY), fields.prism ? vall(0) : BEHIND(SHAPE),
                            per_area, per_speed) +
                  eddy_loss(&fields, i, AHEAD(VELOCITY), fields.prism ? vall(0) : AHEAD(SHAPE),
                            per_area, per_speed);
        vstore(fields.eddy + i, 0.5 * sum * per_length(&fields, i));
    }
}

/* Hancock's half step. */
VECTOR void step_half(struct ease ease, const struct muscl_fields *shared,
                      struct muscl_block *block, double seconds)
{
    const bool irregular = !ease.gentle && block->irregular;
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    const double gravity = fields.gravity, half = seconds / 2;
    const size_t count = block_slot(block, block->cells.last);
    ptrdiff_t i = (ptrdiff_t)(block->cells.first + block->start) - GROUP;
    for (size_t k = block->start; k < count; k += LANES, i += LANES) {
        vec h = vload(flow->depth + i), u = vload(flow->velocity + i), area = vload(flow->area + i);
        vec width = vload(fields.top_width + i), dlevel = vload(block->dlevel + k),
            du = vload(block->dvelocity + k);

        vec half_ratio = half * per_length(&fields, i);
        vec darea = width * guard_clamp(ease, dlevel - vload(fields.rise + i), -2 * h, 2 * h);
        if (!ease.prism)
            darea += vminmod(BEHIND(SHAPE), AHEAD(SHAPE));
        vec dq = area * du + u * darea, outflow = dq;
        if (irregular) {
            dq = vminmod(BEHIND(MOMENTUM), AHEAD(MOMENTUM));
            outflow = vbetween(outflow, dq, vload(block->irregularity + k));
        }
        vec gain = -half_ratio * outflow;
        const bool compound = !ease.prism && fields.agility;
        vec agility = compound ? vload(fields.agility + i) : vall(1);
        vec u_half = u - agility * half_ratio * (u * du + gravity * dlevel);
        if (!ease.gentle && fields.inflow) {
            vec added = half * vload(fields.inflow + i);
            gain += added;
            u_half *= (area + TINY) / (area + TINY + vpositive(added));
        }
        if (compound)
            gain *= vload(fields.swelling + i);
        vec resistance = area * vload(fields.drag + i);
        vec braking = gravity * resistance * resistance;
        if (fields.eddy)
            braking += vload(fields.eddy + i);
        vstore(block->velocity + k, resisted(u_half, half * agility * braking, vall(1), u));
        vstore(block->swell + k, guard_clamp(ease, gain / guard_divisor(ease, width), -h, h));
        if (!ease.gentle)
            vstore(block->ddischarge + k, dq);
    }
}

/* The water at both ends of each cell, half a step on. */
VECTOR void find_ends(struct ease ease, const struct muscl_fields *shared,
                      struct muscl_block *block)
{
    const bool irregular = !ease.gentle && block->irregular;
    const struct muscl_fields fields = *shared;
    const double gravity = fields.gravity;
    const struct cell_pieces *pieces = fields.cell_pieces + block->cells.first / GROUP - 1;
    const struct moving_pieces *moving =
        fields.moving_pieces ? fields.moving_pieces + block->cells.first / GROUP - 1 : NULL;
    const size_t count = block_slot(block, block->cells.last);
    struct cell_ends *up = &block->ends[UPSTREAM], *down = &block->ends[DOWNSTREAM];
    ptrdiff_t i = (ptrdiff_t)(block->cells.first + block->start) - GROUP;
    for (size_t k = block->start; k < count; k += LANES, i += LANES) {
        vec h = vload(fields.flow.depth + i), width = vload(fields.top_width + i),
            rise = vload(fields.rise + i);
        vec swell = vload(block->swell + k), h_half = h + swell;
        vec u_half = vload(block->velocity + k), du = vload(block->dvelocity + k);

        /* No end may be less than dry. What tilting the surface cannot mend lifts the bed. */
        vec dlevel = guard_clamp(ease, vload(block->dlevel + k), vnegative(rise - 2 * h_half),
                                 vpositive(rise + 2 * h_half));
        vec tilt = 0.5 * (dlevel - rise), dh = guard_clamp(ease, tilt, -h_half, h_half);

        /* The mean area over the cell's depths conserves momentum in a prism. The bound is for
         * nearly flat ground, whose flare holds over a very short rise. */
        vec flare =
            ease.prism
                ? vall(fields.prism->flare)
                : vload((moving ? moving[k / GROUP].flare : pieces[k / GROUP].flare) + lane_of(k));
        if (!ease.prism)
            flare = vselect(vless(vabs(flare) * h, 1.001 * width), flare, vall(0));
        vec area_half = guard_positive(ease, vload(fields.flow.area + i) +
                                                 swell * (width + 0.5 * flare * swell));
        vstore(block->weight + k, -gravity * dlevel * (area_half + flare * (1.0 / 6) * dh * dh));

        vstore(up->level + k, h_half - tilt);
        vstore(down->level + k, h_half + tilt);
        vstore(up->velocity + k, u_half - 0.5 * du);
        vstore(down->velocity + k, u_half + 0.5 * du);
        if (ease.gentle)
            continue;
        vstore(up->lift + k, dh - tilt);
        vstore(down->lift + k, tilt - dh);
        vstore(up->discharge + k, area_half * u_half - 0.5 * vload(block->ddischarge + k));
        vstore(down->discharge + k, area_half * u_half + 0.5 * vload(block->ddischarge + k));
        if (irregular) {
            vstore(up->head + k, 0.5 * (u_half * u_half + gravity * dlevel));
            vstore(down->head + k, 0.5 * (u_half * u_half - gravity * dlevel));
        }
    }
}

void KERNEL_NAME(muscl_predict)(const struct muscl_fields *fields, struct muscl_block *block,
                                double seconds)
{
    WITH_EASE(limit_waves, block->gentle, fields, block);
    block->irregular = block->start > 0 && block->irregularity[GROUP - 1] > 0;
    if (!block->gentle || !fields->prism)
        WITH_EASE(limit_irregular, false, fields, block);
    block->gentle &= !block->irregular;
    if (!block->gentle)
        limit_sheets(fields, block);
    if (!block->gentle && fields->agility)
        limit_plain_sheets(fields, block);
    if (fields->eddy)
        find_eddies(fields, block);
    WITH_EASE(step_half, block->gentle, fields, block, seconds);
    WITH_EASE(find_ends, block->gentle, fields, block);
}
