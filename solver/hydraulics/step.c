#include "solver/hydraulics/step.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/portal.h"
#include "solver/hydraulics/riemann.h"

/* One table for a blend's outline. */
static bool flatten(struct blend *blend, struct arena *arena, struct section_table *table)
{
    size_t most = 0;
    for (int i = 0; i < blend->count; i++)
        most += blend->tables[i]->outline_count;
    *table = (struct section_table){.outline = ARENA_NEW(arena, struct outline_piece, most)};
    if (arena->failed)
        return false;
    double depth = 0;
    while (isfinite(depth)) {
        table->outline[table->outline_count] = *blend_outline(blend, depth);
        depth = table->outline[table->outline_count++].high;
    }
    return true;
}

bool step_build(struct step *step, const struct grid *grid, size_t face, struct arena *arena)
{
    double rise = grid_end_bed(grid, face, UPSTREAM) - grid_end_bed(grid, face - 1, DOWNSTREAM);
    *step = (struct step){
        .sides = {grid_cell_section(grid, face - 1), grid_cell_section(grid, face)},
        .sills = {greater(rise, 0), greater(-rise, 0)},
        .opening = {.gravity = grid->model->gravity},
    };
    struct blend ends[2] = {grid_end_section(grid, face - 1, DOWNSTREAM),
                            grid_end_section(grid, face, UPSTREAM)};
    step->height =
        lesser(blend_crown(&ends[0]) - step->sills[0], blend_crown(&ends[1]) - step->sills[1]);
    for (size_t k = grid->places[face - 1][DOWNSTREAM].section;
         k < grid->places[face][UPSTREAM].section; k++)
        if (grid->model->sections[k].x == grid->model->sections[k + 1].x)
            step->contraction =
                greater(step->contraction, grid->model->sections[k].onward.contraction);
    struct section_table *tables = ARENA_NEW(arena, struct section_table, 3);
    if (!tables || !flatten(&ends[0], arena, &tables[0]) || !flatten(&ends[1], arena, &tables[1]))
        return false;
    const struct section_table *const sides[2] = {&tables[0], &tables[1]};
    blend_add(&step->opening, &tables[2], 1, 0);
    return section_overlap(sides, step->sills, arena, &tables[2]);
}

/* One side's water as it would be in the opening; its velocity is positive towards the step. */
static struct water in_opening(struct step *step, int side, double sill, struct water water)
{
    struct blend *own = &step->sides[side], *opening = &step->opening;
    double discharge = water_discharge(own, water), depth = water.depth - sill;
    if (water.depth <= DRY_DEPTH)
        return (struct water){0, 0};
    if (discharge >= 0) {
        double energy = water_energy(own, water) - sill;
        struct water in = water_with_energy(opening, discharge, energy, water_regime(own, water));
        double loss =
            step->contraction * (square(in.velocity) - square(water.velocity)) / (2 * own->gravity);
        return loss > 0
                   ? water_with_energy(opening, discharge, energy - loss, water_regime(own, water))
                   : in;
    }
    if (depth <= 0)
        return (struct water){0, 0};
    struct wetted wetted = blend_wetted(opening, depth);
    double speed = -water.velocity, fastest = greater(speed, blend_celerity(opening, wetted));
    double jet = lesser(-discharge / wetted.area, fastest);
    struct water through = water_carrying(opening, discharge,
                                          greater(depth - speed * (jet - speed) / own->gravity, 0));
    through.velocity = greater(through.velocity, -fastest);
    return through;
}

double step_solve(struct step *step, const struct water sides[2], const double lifts[2],
                  struct water edges[2])
{
    const double below[2] = {step->sills[0] - lifts[0], step->sills[1] - lifts[1]};
    const double raised = greater(-lesser(below[0], below[1]), 0);
    const double sills[2] = {below[0] + raised, below[1] + raised};
    if (isfinite(step->height) && step->height > 0)
        return portal_solve(step, sides, sills, edges);
    const struct water towards[2] = {sides[0], water_reversed(sides[1])};
    struct water through = riemann_meet(&step->opening, in_opening(step, 0, sills[0], towards[0]),
                                        water_reversed(in_opening(step, 1, sills[1], towards[1])));
    double discharge = water_discharge(&step->opening, through);
    int giver = discharge < 0, taker = !giver;

    edges[giver] = riemann_discharge(&step->sides[giver], towards[giver], fabs(discharge), 0);
    if (water_regime(&step->sides[giver], towards[giver]) == SUPERCRITICAL &&
        water_regime(&step->opening, through) == SUPERCRITICAL)
        edges[giver] = towards[giver];
    double passed = lesser(fabs(discharge), water_discharge(&step->sides[giver], edges[giver]));
    passed = greater(passed, 0);

    double energy = water_energy(&step->opening, through) + sills[taker];

    edges[taker] = riemann_discharge(&step->sides[taker], towards[taker], -passed,
                                     jet_depth(&step->sides[taker], passed, energy));
    edges[1] = water_reversed(edges[1]);
    return copysign(passed, discharge);
}
