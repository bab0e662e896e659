/* The TVD weighted average flux on HLL, in the three forms of Mohammadi (2019), section 2.3.7. The
 * numbers are those of the thesis's equations. */
#include "solver/schemes/ends.h"

#include "solver/base/numeric.h"

enum option { LIMITER, BALANCE };
enum limiter { MINMOD, SUPERBEE, VAN_LEER, VAN_ALBADA };
enum balance { PLAIN, FIRST_ORDER, SECOND_ORDER };

struct waf {
    struct cells cells;
    cell_ends *ends;
    double *jumps; /* of the depth at each face, which the limiter compares */
};

struct side {
    double velocity, celerity;
    double state[2], flux[2];
};

static void *create(struct channel *channel, struct arena *arena)
{
    struct waf *waf = cells_create(channel, sizeof *waf, arena);
    if (!waf)
        return NULL;
    waf->ends = ARENA_NEW(arena, cell_ends, channel->grid.cells);
    waf->jumps = ARENA_NEW(arena, double, channel->grid.cells + 1);
    return arena->failed ? NULL : waf;
}

static double limiter_at(enum limiter limiter, double r)
{
    if (!(r > 0))
        return 0;
    if (limiter == SUPERBEE)
        return greater(lesser(2 * r, 1), lesser(r, 2));
    if (limiter == VAN_LEER)
        return 2 * r / (1 + r);
    return limiter == VAN_ALBADA ? r * (1 + r) / (1 + r * r) : lesser(r, 1);
}

/* Level and discharge are linear in a cell (2.88 to 2.97), with the wet/dry correction of 2.3.6. */
static void reconstruct(struct cells *cells, size_t i, double half, cell_ends ends)
{
    const struct flow *flow = &cells->flow;
    double levels[2], discharges[2], depth = flow->depth[i], u = flow->velocity[i];
    ends_differences(cells, NULL, i, levels);
    ends_differences(cells, flow->momentum, i, discharges);
    double dlevel = minmod(levels[0], levels[1]), dq = minmod(discharges[0], discharges[1]);
    ends_tilt(cells, i, depth, dlevel, ends);
    ends[UPSTREAM].velocity = ends[DOWNSTREAM].velocity = 0;
    if (depth == 0)
        return;

    /* Not in the thesis: the lines move on by half a step, without which they are unstable at the
     * Courant numbers of the plain scheme. */
    double ratio = half / cells->grid->length[i], gravity = cells->model->gravity, velocities[2];
    ends_differences(cells, flow->velocity, i, velocities);
    dlevel = ends[DOWNSTREAM].level - ends[UPSTREAM].level + cells->grid->rise[i];
    double du = minmod(velocities[0], velocities[1]);
    u -= ratio * (u * du + gravity * dlevel);
    u *=
        2 /
        (1 + sqrt(1 + 4 * half * gravity * square(flow->area[i] / cells->conveyance[i]) * fabs(u)));
    depth +=
        clamp((half * cells->sources.rate[i] - ratio * dq) / cells->top_width[i], -depth, depth);
    ends_tilt(cells, i, depth, dlevel, ends);

    /* 2.92, kept within a wave's speed of the cell's own velocity where the end is thin. */
    double discharge = u * blend_area(&cells->sections[i], depth);
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        struct blend *section = cells_end_section(cells, i, end);
        struct wetted wetted = blend_wetted(section, greater(ends[end].level - ends[end].lift, 0));
        double own = u + outward(end) * du / 2, slack = 0.4 * blend_celerity(section, wetted);
        ends[end].velocity =
            wetted.area > 0
                ? clamp((discharge + outward(end) * dq / 2) / wetted.area, own - slack, own + slack)
                : own;
    }
}

static void set_ends(struct waf *waf, size_t i, double seconds)
{
    struct cells *cells = &waf->cells;
    enum balance balance = (enum balance)cells->model->options[BALANCE];
    if (balance == SECOND_ORDER) {
        reconstruct(cells, i, seconds / 2, waf->ends[i]);
        return;
    }
    /* Plain: the depth is uniform, and the bed's slope is a source (2.110). First order: the cell's
     * bed is flat, and the slope acts at the faces (2.80 to 2.87). */
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        double lift = balance == PLAIN ? 0 : -outward(end) * cells->grid->rise[i] / 2;
        waf->ends[i][end] =
            (struct cell_end){cells->flow.depth[i] + lift, lift, cells->flow.velocity[i]};
    }
}

static struct side side_of(struct blend *section, struct water water)
{
    struct wetted wetted = blend_wetted(section, water.depth);
    double discharge = wetted.area * water.velocity;
    return (struct side){
        water.velocity,
        blend_celerity(section, wetted),
        {wetted.area, discharge},
        {discharge, discharge * water.velocity + section->gravity * wetted.moment}};
}

/* Toro's estimates (2.50 to 2.55), with the celerity standing for the depth. */
static void wave_speeds(const struct side *l, const struct side *r, double speeds[2])
{
    if (l->celerity == 0 || r->celerity == 0) {
        speeds[0] = l->celerity > 0 ? l->velocity - l->celerity : r->velocity - 2 * r->celerity;
        speeds[1] = r->celerity > 0 ? r->velocity + r->celerity : l->velocity + 2 * l->celerity;
        return;
    }
    double middle = greater((l->celerity + r->celerity) / 2 + (l->velocity - r->velocity) / 4, 0);
    const struct side *sides[] = {l, r};
    for (int k = 0; k < 2; k++) {
        double c = sides[k]->celerity, ratio = square(middle / c);
        speeds[k] =
            sides[k]->velocity + (k ? c : -c) * (ratio > 1 ? sqrt((ratio + 1) * ratio / 2) : 1);
    }
    /* The estimate of a bore into a film has no bound, but the bore is no faster than on dry
     * ground. */
    speeds[0] =
        greater(speeds[0], lesser(l->velocity - l->celerity, r->velocity - 2 * r->celerity));
    speeds[1] =
        lesser(speeds[1], greater(r->velocity + r->celerity, l->velocity + 2 * l->celerity));
}

static void face_flux(struct waf *waf, size_t face, double ratio)
{
    struct cells *cells = &waf->cells;
    struct water waters[2];
    ends_meet(waf->ends, face, waters);
    if (waters[0].depth + waters[1].depth == 0) {
        ends_set_flux(cells, face, waters, 0, 0);
        return;
    }
    struct side l = side_of(&cells->faces[face], waters[0]),
                r = side_of(&cells->faces[face], waters[1]);
    double speeds[2], weights[2], flux[2];
    wave_speeds(&l, &r, speeds);
    for (int k = 0; k < 2; k++) { /* 2.70 and 2.71 */
        double upwind = waf->jumps[speeds[k] > 0 ? face - 1 : face + 1];
        double psi = waters[0].depth * waters[1].depth > 0 && waf->jumps[face] != 0
                         ? limiter_at((enum limiter)cells->model->options[LIMITER],
                                      upwind / waf->jumps[face])
                         : 0;
        weights[k] = copysign(1, speeds[k]) * (1 - greater(1 - fabs(speeds[k]) * ratio, 0) * psi);
    }
    const double jumps[2] = {r.state[0] - l.state[0], r.state[1] - l.state[1]};
    for (int n = 0; n < 2; n++) { /* 2.69 */
        double middle =
            (speeds[1] * l.flux[n] - speeds[0] * r.flux[n] + speeds[0] * speeds[1] * jumps[n]) /
            (speeds[1] - speeds[0]);
        flux[n] = (l.flux[n] + r.flux[n] - weights[0] * (middle - l.flux[n]) -
                   weights[1] * (r.flux[n] - middle)) /
                  2;
    }
    ends_set_flux(cells, face, waters, flux[0], flux[1]);
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct waf *waf = state;
    struct cells *cells = &waf->cells;
    struct exchange exchange = cells_begin_step(cells, seconds, period);
    for (size_t i = 0; i < cells->count; i++)
        set_ends(waf, i, seconds);
    for (size_t face = 1; face < cells->count; face++) {
        struct water waters[2];
        ends_meet(waf->ends, face, waters);
        waf->jumps[face] = cells->jointed[face] ? 0 : waters[1].depth - waters[0].depth;
    }
    for (size_t face = 1; face < cells->count; face++)
        if (!cells->jointed[face])
            face_flux(waf, face, seconds / grid_distance(cells->grid, face));
    ends_finish_step(cells, waf->ends, seconds, period, &exchange);
    return exchange;
}

const struct scheme scheme_waf = {
    .name = "waf",
    .description = "Mohammadi's TVD weighted average flux on HLL, plain or well balanced.",
    .takes = TAKES_RIVERS | TAKES_DRY_BEDS,
    .default_cfl = 0.8,
    .largest_cfl = 1,
    .options =
        {[LIMITER] = {"limiter", "the TVD limiter of the flux", MINMOD,
                      .choices = (const char *const[]){"minmod", "superbee", "van-leer",
                                                       "van-albada", NULL}},
         [BALANCE] = {"balance",
                      "how the bed's slope is balanced; plain does not keep still water still",
                      SECOND_ORDER,
                      .choices =
                          (const char *const[]){"plain", "first-order", "second-order", NULL}}},
    .create = create,
    .advance = advance,
    ENDS_INTERFACE,
};
