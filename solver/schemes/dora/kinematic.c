/* DORA's kinematic step (section 2.1). A cell is solved once all that enters it is known, so that a
 * flood may cross many cells, wet or dry, in one step. */
#include "solver/schemes/dora/dora.h"

#include "solver/base/numeric.h"

enum { MOST_PARTS = 32 };
/* Beside deep water a thin sheet feels the gradient over at most this many times its area. */
#define MOST_AREAS 10

/* One cell's equations 8 and 9, over a part of the step. Arrays are by the cell's ends. */
struct element {
    struct dora *dora;
    size_t cell;
    struct period period;
    double seconds;
    double supply;                  /* its area if nothing left */
    double entering[2], pushed[2];  /* discharge into it, and momentum along x into its faces */
    double before[2], discharge[2]; /* along x, through the faces that it feeds */
    double momentum[2], taken, depth;
};

static bool feeds(const struct dora *dora, size_t i, enum end end)
{
    return dora->faces[i + end].direction == outward(end);
}

/* Its mean over a part of the step. The ends are held in so that it keeps its sign. */
static double course_over(struct course course, double from, double to)
{
    double low = lesser(3 * course.mean, 0), high = greater(3 * course.mean, 0);
    double start = clamp(course.start, low, high), end = clamp(course.end, low, high);
    double middle = (from + to) / 2, bulge = 6 * course.mean - 3 * (start + end);
    return between(start, end, middle) + bulge * (middle - (from * from + from * to + to * to) / 3);
}

/* The momentum that a face's neighbours carry into it, along x. */
static double pushed_into(const struct dora *dora, size_t f, double from, double to)
{
    const struct dora_face *face = &dora->faces[f];
    return (face[-1].direction > 0 ? course_over(face[-1].momentum, from, to) : 0) -
           (face[1].direction < 0 ? course_over(face[1].momentum, from, to) : 0);
}

static double pulled_area(const struct dora_face *face, double area)
{
    return clamp(area + face->area, area / MOST_AREAS, area * MOST_AREAS);
}

/* Equation 11: the discharge from the momentum, with what it carries off and friction implicit. */
static void through_face(struct element *element, enum end end, double area, double conveyance)
{
    const struct cells *cells = &element->dora->cells;
    struct dora_face *face = &element->dora->faces[element->cell + end];
    double ratio = element->seconds / grid_distance(cells->grid, element->cell + end),
           weight = cells->model->gravity * pulled_area(face, area);
    double drive = greater(outward(end) * (element->before[end] + ratio * element->pushed[end] -
                                           element->seconds * weight * face->gradient),
                           0);
    double friction = weight / square(conveyance);
    double discharge =
        2 * drive / (1 + sqrt(1 + 4 * drive * (ratio / area + element->seconds * friction)));
    element->discharge[end] = outward(end) * discharge;
    element->momentum[end] = square(discharge) / area;
    face->resistance = friction * discharge;
    face->weight = weight;
}

static void through_joint(struct element *element, enum end end)
{
    struct dora *dora = element->dora;
    struct joint *joint = dora->faces[element->cell + end].joint;
    double other = feeds(dora, element->cell, !end) ? element->before[!end]
                                                    : outward(end) * element->entering[!end];
    dora_approach(dora, joint, !end, element->depth, other);
    joint_solve(joint, element->period);
    element->discharge[end] = joint_discharge(joint, !end);
    element->momentum[end] = fabs(joint->flow.discharge * joint->flow.edge[end].velocity);
    if (end == DOWNSTREAM)
        element->taken = element->discharge[end] - joint->flow.discharge;
}

static double excess(double area, void *context)
{
    struct element *element = context;
    struct dora *dora = element->dora;
    size_t i = element->cell;
    const struct dora_cell *own = &dora->own[i];
    struct blend *section = &dora->cells.sections[i];
    /* A conduit that is full stays so, at its head, until the diffusive step says otherwise. */
    bool full = dora->cells.flow.depth[i] >= own->crown;
    double held = full ? own->full : lesser(area, own->full), leaving = 0;
    element->depth = full ? dora->cells.flow.depth[i] : blend_depth_holding(section, held);
    double moving = section->stores ? blend_area(section, element->depth) : held;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        element->discharge[end] = element->momentum[end] = 0;
        if (feeds(dora, i, end) && dora->faces[i + end].joint)
            through_joint(element, end);
        else if (feeds(dora, i, end) && element->depth > DRY_DEPTH)
            through_face(element, end, moving,
                         cells_conveyance(&dora->cells, i, lesser(element->depth, own->crown)));
        leaving += outward(end) * element->discharge[end];
    }
    return area - element->supply + leaving * element->seconds / dora->cells.grid->length[i];
}

/* So many that the water crosses no more than the cell in each (equation 10). */
static size_t parts_for(const struct dora *dora, size_t i, double seconds)
{
    double fastest = 0;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        const struct dora_face *face = &dora->faces[i + end];
        fastest = greater(fastest, dora_speed(face->momentum.mean, face->discharge.mean));
    }
    return (size_t)clamp(ceil(fastest * seconds / dora->cells.grid->length[i]), 1, MOST_PARTS);
}

static void solve_cell(struct dora *dora, size_t i, double seconds, struct period period)
{
    const struct cells *cells = &dora->cells;
    struct dora_face *faces = &dora->faces[i];
    if (dora_track_bore(dora, i, seconds))
        return;
    size_t parts = parts_for(dora, i, seconds);
    double area = cells->flow.stored[i], share = 1.0 / (double)parts,
           ratio = share * seconds / cells->grid->length[i];
    struct element element = {dora, i, period, share * seconds,
                              .before = {faces[0].discharge.start, faces[1].discharge.start}};
    double sums[2][2] = {{0}}, taken = 0;
    for (size_t k = 0; k < parts; k++) {
        double from = (double)k * share, to = from + share;
        element.supply = area + element.seconds * cells->sources.rate[i];
        for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
            element.entering[end] =
                feeds(dora, i, end) ? 0
                                    : -outward(end) * (course_over(faces[end].discharge, from, to) +
                                                       (end == DOWNSTREAM ? faces[end].taken : 0));
            element.pushed[end] = faces[end].joint ? 0 : pushed_into(dora, i + end, from, to);
            element.supply += ratio * element.entering[end];
        }
        area = root_find(excess, &element, greater(area, element.supply / 2), 0, INFINITY);
        area -= excess(area, &element);
        taken += share * element.taken;
        for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
            element.before[end] = element.discharge[end];
            sums[end][0] += share * element.discharge[end];
            sums[end][1] += share * element.momentum[end];
        }
    }
    dora->own[i].depth = element.depth;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        if (!feeds(dora, i, end))
            continue;
        faces[end].discharge.end = element.discharge[end] - end * element.taken;
        faces[end].discharge.mean = sums[end][0] - end * taken;
        faces[end].momentum.end = element.momentum[end];
        faces[end].momentum.mean = sums[end][1];
        faces[end].taken = end * taken;
        faces[end].lag = faces[end].joint ? 1 : (1 + share) / 2;
    }
}

static struct course constant(double value)
{
    return (struct course){value, value, value};
}

static void begin_joint(struct dora *dora, struct joint *joint, struct period period)
{
    struct dora_face *face = &dora->faces[joint->face];
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        if (joint->has_cell[side])
            dora_approach(dora, joint, side, dora->cells.flow.depth[joint_cell(joint, side)],
                          face[side ? 1 : -1].discharge.end);
    joint_solve(joint, period);
    double discharge = joint->flow.discharge;
    /* While nothing passes, the water that may come is that from upstream, or from within. */
    face->direction = discharge < 0 || (discharge == 0 && !joint->has_cell[UPSTREAM]) ? -1 : 1;
    face->lag = 1;
    face->discharge = constant(discharge);
    face->momentum = constant(fabs(discharge * joint->flow.edge[discharge > 0].velocity));
    if (joint->terminal && joint->terminal->boundary->type == &boundary_discharge &&
        discharge * outward(joint->terminal->end) < 0) {
        const struct series *given = &joint->terminal->boundary->value;
        face->discharge =
            (struct course){series_at(given, period.from), series_at(given, period.to), discharge};
    }
    face->taken = joint->has_cell[UPSTREAM] ? joint_discharge(joint, UPSTREAM) - discharge : 0;
}

/* Gives the direction in which a face will flow. */
static int begin_face(struct dora *dora, size_t f, double seconds)
{
    struct cells *cells = &dora->cells;
    struct dora_face *face = &dora->faces[f];
    const struct dora_cell *own = dora->own + f;
    double depths[2] = {cells->flow.depth[f - 1], cells->flow.depth[f]},
           distance = grid_distance(cells->grid, f);
    double rise = cells_level_rise(cells, f) - (depths[1] - depths[0]);
    /* Water that follows a bore meets the depth behind that, not the mean of the cell. */
    size_t fed = face->direction > 0;
    if (dora->own[f - 1 + fed].bore > 0)
        depths[fed] = dora->own[f - 1 + fed].bore;
    double mean = lesser(blend_mean_area(&cells->faces[f], lesser(depths[0], own[-1].crown),
                                         lesser(depths[1], own[0].crown)),
                         greater(own[-1].full, own[0].full));
    face->basis[UPSTREAM] = depths[0];
    face->basis[DOWNSTREAM] = depths[1];
    face->gradient = (rise + depths[1] - depths[0]) / distance;
    double drive = face->discharge.end + seconds * (pushed_into(dora, f, 0, 1) / distance -
                                                    cells->model->gravity * mean * face->gradient);
    int direction = (drive != 0 ? drive : -face->gradient) < 0 ? -1 : 1;
    face->area = mean - cells->flow.area[f - (direction > 0)];
    face->resistance = face->weight = 0;
    face->lag = 1;
    return direction;
}

void dora_kinematic(struct dora *dora, double seconds, struct period period)
{
    size_t count = dora->cells.count;
    struct dora_face *faces = dora->faces;
    for (size_t k = 0; k < dora->cells.joints.count; k++)
        begin_joint(dora, &dora->cells.joints.all[k], period);
    for (size_t f = 1; f < count; f++) {
        faces[f].discharge = constant(faces[f].discharge.end);
        faces[f].momentum = constant(faces[f].momentum.end);
    }
    int behind =
        faces[0].direction; /* set late, so that every face sees its neighbours as they were */
    for (size_t f = 1; f <= count; f++) {
        int direction = faces[f].joint ? faces[f].direction : begin_face(dora, f, seconds);
        if (behind != faces[f - 1].direction)
            faces[f - 1].momentum = constant(0);
        faces[f - 1].direction = behind;
        behind = direction;
    }
    /* Down the channel through the cells that nothing enters from below, then up through the rest.
     */
    for (size_t i = 0; i < count; i++)
        if (feeds(dora, i, DOWNSTREAM))
            solve_cell(dora, i, seconds, period);
    for (size_t i = count; i-- > 0;)
        if (!feeds(dora, i, DOWNSTREAM))
            solve_cell(dora, i, seconds, period);
}
