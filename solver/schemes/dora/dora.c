/* Tucciarelli's DORA: a kinematic step along the flow, then an implicit diffusive one. Numbers of
 * equations and sections in this folder are those of the paper. */
#include "solver/schemes/dora/dora.h"

#include "solver/base/numeric.h"
#include "solver/schemes/pace.h"

/* The depth below which a flood has yet to arrive, m. */
#define FILM 1e-3

static void measure_conduit(struct dora_cell *own, struct blend *section)
{
    own->crown = blend_crown(section);
    own->full = own->widest = INFINITY;
    if (!isfinite(own->crown))
        return;
    own->full = blend_area(section, own->crown);
    double most = 0;
    for (double depth = 0; depth < own->crown;) {
        depth = blend_outline(section, depth)->high;
        double below = nextafter(lesser(depth, own->crown), 0),
               width = blend_wetted(section, below).top_width;
        if (width >= most)
            own->widest = below;
        most = greater(most, width);
    }
}

static void *create(struct channel *channel, struct arena *arena)
{
    struct dora *dora = cells_create(channel, sizeof *dora, arena);
    if (!dora)
        return NULL;
    dora->faces = ARENA_NEW(arena, struct dora_face, dora->cells.count + 1);
    dora->own = ARENA_NEW(arena, struct dora_cell, dora->cells.count);
    if (arena->failed)
        return NULL;
    for (size_t i = 0; i < dora->cells.count; i++)
        measure_conduit(&dora->own[i], &dora->cells.sections[i]);
    for (size_t k = 0; k < dora->cells.joints.count; k++)
        dora->faces[dora->cells.joints.all[k].face].joint = &dora->cells.joints.all[k];
    return dora;
}

void dora_approach(struct dora *dora, struct joint *joint, enum end side, double depth,
                   double discharge)
{
    struct cells *cells = &dora->cells;
    size_t i = joint_cell(joint, side);
    double rise = cells->grid->rise[i], gain = outward(side) * rise / 2;
    struct water water = {0, 0};
    if (depth > DRY_DEPTH) {
        double ratio = discharge / cells_conveyance(cells, i, lesser(depth, dora->own[i].crown));
        double most = fabs(rise) + depth / 2;
        gain +=
            outward(side) * clamp(ratio * fabs(ratio) * cells->grid->length[i], -most, most) / 2;
        water.depth = clamp(depth + gain, 0, 2 * depth);
    }
    if (water.depth > DRY_DEPTH) {
        const struct dora_face *other = &dora->faces[i + side];
        struct wetted wetted = blend_wetted(joint_section(joint, side), water.depth);
        double speed = dora_speed(other->momentum.end, other->discharge.end);
        double celerity = blend_celerity(joint_section(joint, side), wetted),
               most = greater(speed, celerity);
        /* A fast flow that leaves keeps its speed along its characteristic (equation 24). */
        water.velocity = outward(side) * discharge < 0 && speed > celerity
                             ? -outward(side) * speed
                             : clamp(discharge / wetted.area, -most, most);
    }
    joint_set(joint, side, &cells->flow, water, greater(depth + gain - water.depth, 0));
}

/* Works out what is reported, and what the next step starts from, from the areas, heads and faces.
 */
static void derive(struct dora *dora)
{
    struct cells *cells = &dora->cells;
    struct flow *flow = &cells->flow;
    for (size_t i = 0; i < cells->count; i++) {
        cells_derive(cells, i);
        int *steps = &dora->own[i].wet_steps;
        *steps = flow->depth[i] > FILM ? *steps + (*steps < YOUNG_STEPS) : 0;
        if (dora->own[i].head >= dora->own[i].crown) {
            flow->depth[i] = dora->own[i].head;
            flow->celerity[i] = 0;
        }
    }
    for (size_t f = 0; f <= cells->count; f++) {
        struct dora_face *face = &dora->faces[f];
        if (face->joint)
            continue;
        size_t feeder = f - (face->discharge.end > 0);
        double fastest =
            dora_speed(face->momentum.end, face->discharge.end) +
            2 * sqrt(cells->model->gravity * greater(flow->depth[f - 1], flow->depth[f]));
        double speed = flow->depth[feeder] > 0
                           ? lesser(fabs(face->discharge.end) / flow->area[feeder], fastest)
                           : 0;
        face->discharge.end = copysign(speed * flow->area[feeder], face->discharge.end);
        face->direction = face->discharge.end < 0 ? -1 : 1;
        face->momentum.end = speed * fabs(face->discharge.end);
    }
    for (size_t i = 0; i < cells->count; i++) {
        const struct dora_face *faces = &dora->faces[i];
        double discharge =
                   flow->depth[i] > 0
                       ? (faces[0].discharge.end + faces[1].discharge.end + faces[1].taken) / 2
                       : 0,
               fastest = 0;
        for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
            fastest =
                greater(fastest, dora_speed(faces[end].momentum.end, faces[end].discharge.end));
        if (dora->own[i].bore > 0) { /* the mean of the water behind and ahead of it */
            enum end ahead = faces[0].discharge.end + faces[1].discharge.end > 0;
            double low = flow->depth[ahead ? i + 1 : i - 1];
            double share =
                clamp((flow->depth[i] - low) / greater(dora->own[i].bore - low, DRY_DEPTH), 0, 1);
            discharge = between(faces[ahead].discharge.end, faces[!ahead].discharge.end, share);
        }
        flow->discharge[i] = discharge;
        flow->velocity[i] = discharge != 0
                                ? clamp(discharge / flow->area[i], -fastest - flow->celerity[i],
                                        fastest + flow->celerity[i])
                                : 0;
        flow->momentum[i] = flow->velocity[i] * flow->area[i];
    }
    for (struct joint *joint = cells->joints.all; joint < cells->joints.all + cells->joints.count;
         joint++)
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            if (joint->has_cell[side])
                dora_approach(dora, joint, side, flow->depth[joint_cell(joint, side)],
                              dora->faces[joint->face + (side ? 1 : -1)].discharge.end);
}

static void load(void *state, const double *stored, const double *momentum)
{
    struct dora *dora = state;
    struct flow *flow = &dora->cells.flow;
    size_t count = dora->cells.count;
    cells_load(state, stored, momentum);
    for (size_t f = 0; f <= count; f++) {
        size_t up = f - (f > 0), down = f - (f == count);
        double discharge = (flow->momentum[up] + flow->momentum[down]) / 2;
        dora->faces[f].discharge.end = discharge;
        dora->faces[f].momentum.end = fabs(discharge * flow->velocity[discharge > 0 ? up : down]);
    }
    for (size_t i = 0; i < count; i++) {
        dora->own[i].head = flow->depth[i];
        dora->own[i].wet_steps = YOUNG_STEPS;
        flow->stored[i] = lesser(flow->stored[i], dora->own[i].full);
    }
    derive(dora);
}

/* The Courant number is that of the free surface: a conduit's waves, which grow ever faster as it
 * fills, do not count beyond those of an open channel as deep. */
static double longest_step(void *state, double most, struct period period)
{
    const struct dora *dora = state;
    const struct flow *flow = &dora->cells.flow;
    double fastest = 0, sum = 0;
    for (size_t i = 0; i < dora->cells.count; i++) {
        double depth = lesser(flow->depth[i], dora->own[i].crown);
        double celerity = depth > dora->own[i].widest ? sqrt(dora->cells.model->gravity * depth)
                                                      : flow->celerity[i];
        fastest = greater(fastest, (fabs(flow->velocity[i]) + celerity) *
                                       dora->cells.quickening[i] / dora->cells.grid->length[i]);
        sum += flow->area[i] + flow->discharge[i] + flow->depth[i];
    }
    if (flow->breakdown || !isfinite(sum + fastest))
        return NAN;
    return pace_step(&dora->cells.joints, fastest, dora->cells.last_step, most, period);
}

/* When the last free surface closes, whole columns of water change speed within a step. */
static void note_blows(struct dora *dora)
{
    struct flow *flow = &dora->cells.flow;
    for (size_t i = 0; i < dora->cells.count; i++) {
        double crown = dora->own[i].crown,
               fall = flow->depth[i] - greater(dora->own[i].head, crown);
        if (fall > greater(greater(crown, flow->depth[i]) / 4, flow->blow)) {
            flow->blow = fall;
            flow->blow_x = dora->cells.grid->x[i];
        }
    }
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct dora *dora = state;
    struct cells *cells = &dora->cells;
    double *flux = cells->flux, *area = cells->flow.stored;
    const double *length = cells->grid->length;
    struct exchange exchange = cells_begin_step(cells, seconds, period);
    dora_kinematic(dora, seconds, period);
    for (size_t f = 0; f <= cells->count; f++)
        flux[f] = dora->faces[f].discharge.mean;
    sources_draw(&cells->sources, grid_all(cells->grid), area, flux, seconds, &exchange);
    for (size_t i = 0; i < cells->count; i++)
        dora->own[i].area =
            area[i] + seconds / length[i] * (flux[i] - flux[i + 1] - dora->faces[i + 1].taken) +
            seconds * cells->sources.rate[i];
    size_t worst = 0;
    if (!dora_diffusive(dora, seconds, period, &worst)) {
        cells->flow.breakdown = BREAKDOWN_NO_CONVERGENCE;
        cells->flow.breakdown_x = cells->grid->x[worst];
        return exchange;
    }
    for (size_t f = 0; f <= cells->count; f++) {
        const struct dora_face *face = &dora->faces[f];
        flux[f] = face->discharge.mean;
        if (face->joint && face->joint->site && f > 0) {
            face->joint->flow.discharge = flux[f];
            face->joint->flow.taken = flux[f] + face->taken;
        }
    }
    joints_pass(&cells->joints, grid_all(cells->grid), flux, seconds, period, &exchange);
    for (size_t i = 0; i < cells->count; i++)
        area[i] = greater(area[i] + seconds / length[i] * (flux[i] - flux[i + 1]) +
                              seconds * cells->sources.rate[i],
                          0);
    if (period.to > period.from)
        note_blows(dora);
    derive(dora);
    cells->last_step = period.to - period.from;
    return exchange;
}

const struct scheme scheme_dora = {
    .name = "dora",
    .description = "Tucciarelli's DORA: a kinematic step along the flow and an implicit diffusive "
                   "step. For long steps on dry beds, and for conduits. First order.",
    .implicit = true,
    .longest_march = 10,
    .first_order = true,
    .takes = TAKES_RIVERS | TAKES_DRY_BEDS | TAKES_CONDUITS,
    .default_cfl = 0.5,
    .largest_cfl = 100,
    .create = create,
    .flow = cells_flow,
    .load = load,
    .longest_step = longest_step,
    .advance = advance,
    .joints = cells_joints,
};
