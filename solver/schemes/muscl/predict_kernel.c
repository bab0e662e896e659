/* From the cells to the water at their ends, half a step on. */
#include "solver/schemes/muscl/vector.h"

void KERNEL_NAME(muscl_differ)(const struct muscl_fields *shared, struct muscl_block *block)
{
    const struct muscl_fields fields = *shared;
    const struct flow *flow = &fields.flow;
    double(*across)[BLOCK_ROOM] = block->across[0].of;
    const size_t count = block_slot(block, block->cells.last) + 1;
    ptrdiff_t i = (ptrdiff_t)block->cells.first - GROUP;
    for (size_t k = 0; k < count; k += LANES, i += LANES) {
        vec h0 = vload(flow->depth + i - 1), h1 = vload(flow->depth + i), dh = h1 - h0;
        vec level = dh + 0.5 * (vload(fields.rise + i - 1) + vload(fields.rise + i));
        vec velocity = vload(flow->velocity + i) - vload(flow->velocity + i - 1);
        vstore(across[ACROSS_LEVEL] + k, level);
        vstore(across[ACROSS_VELOCITY] + k, vselect(vless(vall(0), h0 * h1), velocity, vall(0)));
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
        vec c = vload(flow->celerity + i), per_level = fields.gravity / (c + TINY);
        vec behind = per_level * BEHIND(LEVEL), ahead = per_level * AHEAD(LEVEL);
        vec forward = limited(BEHIND(VELOCITY) + behind, AHEAD(VELOCITY) + ahead);
        vec backward = limited(BEHIND(VELOCITY) - behind, AHEAD(VELOCITY) - ahead);
        vec du = 0.5 * (forward + backward);
        vec low = vmin(BEHIND(LEVEL), AHEAD(LEVEL)), high = vmax(BEHIND(LEVEL), AHEAD(LEVEL));
        vec dlevel = vclamp(per_gravity * c * (forward - backward), vnegative(high + high),
                            vpositive(low + low));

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

/* Hancock's half step, which gives the water at both ends of each cell. */
void KERNEL_NAME(muscl_predict)(const struct muscl_fields *shared, struct muscl_block *block,
                                double seconds)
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
        if (irregular) {
            vstore(up->head + k, 0.5 * (u_half * u_half + gravity * dlevel));
            vstore(down->head + k, 0.5 * (u_half * u_half - gravity * dlevel));
        }
    }
}
