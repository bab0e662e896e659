/* What the kernel cannot do in vectors, and seldom needs. */
#include "solver/schemes/muscl/kernel.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"

/* Cells and faces beyond the channel, which only fill the last vectors, copy the last real one. */
static size_t real_cell(const struct grid *grid, size_t cell)
{
    return cell < grid->cells ? cell : grid->cells - 1;
}

static struct blend face_section(const struct grid *grid, size_t face)
{
    return grid_end_section(grid, real_cell(grid, face),
                            face < grid->cells ? UPSTREAM : DOWNSTREAM);
}

void muscl_refresh_cell(const struct muscl_fields *fields, size_t cell, double stored)
{
    struct cell_pieces *piece = &fields->cell_pieces[cell / GROUP];
    size_t lane = cell % GROUP;
    struct blend section = grid_cell_section(fields->grid, real_cell(fields->grid, cell));
    struct outline_piece outline = *blend_storage_holding(&section, stored, piece->depth[lane]);
    double depth =
        clamp(blend_depth_holding(&section, stored), outline.low, nextafter(outline.high, 0));
    const struct conveyance_piece *conveyance = blend_conveyance_piece(&section, depth);

    double high = lesser(outline.high, conveyance->high);
    piece->area_high[lane] = isfinite(high) ? outline_from(&outline, high).area : INFINITY;
    outline = outline_from(&outline, greater(outline.low, conveyance->low));
    piece->area_low[lane] = outline.area;
    piece->depth[lane] = outline.low;
    piece->top_width[lane] = outline.top_width;
    piece->flare[lane] = outline.flare;
    struct conveyance_piece from_low = conveyance_from(conveyance, outline.low);
    for (int j = 0; j < 3; j++)
        piece->conveyance[j][lane] = from_low.k[j];
    if (!fields->moving_pieces)
        return;
    struct moving_pieces *moving = &fields->moving_pieces[cell / GROUP];
    outline = outline_from(blend_outline(&section, depth), outline.low);
    moving->area[lane] = outline.area;
    moving->top_width[lane] = outline.top_width;
    moving->flare[lane] = outline.flare;
}

void muscl_refresh_face(const struct muscl_fields *fields, size_t face, enum end side, double depth)
{
    struct face_pieces *piece = &fields->face_pieces[face / GROUP][side];
    size_t lane = face % GROUP;
    struct blend section = face_section(fields->grid, face);
    const struct outline_piece *outline = blend_outline(&section, depth);
    piece->low[lane] = outline->low;
    piece->high[lane] = outline->high;
    piece->area[lane] = outline->area;
    piece->moment[lane] = outline->moment;
    piece->top_width[lane] = outline->top_width;
    piece->flare[lane] = outline->flare;
}

/* Just above its banks a section is critical at a small discharge. If the water beyond is lower,
 * the same energy can pass more at a depth within the banks, and so it does. */
static struct water most_passing(struct blend *section, struct water free, double depth_beyond)
{
    enum { DEPTHS = 8 };
    double energy = water_energy(section, free), lowest = greater(depth_beyond, 0.6 * free.depth);
    struct water best = free;
    for (int k = 0; k < DEPTHS && lowest < free.depth; k++) {
        double depth = between(lowest, free.depth, (double)k / DEPTHS);
        struct water other = {depth, sqrt(2 * section->gravity * (energy - depth))};
        if (water_discharge(section, other) > water_discharge(section, best))
            best = other;
    }
    return best;
}

void muscl_sonic_flux(const struct muscl_fields *fields, const struct muscl_block *block,
                      struct sonic_face sonic)
{
    size_t face = sonic.face, k = block_slot(block, face);
    if (face == 0 || face >= fields->grid->cells)
        return;
    struct blend section = face_section(fields->grid, face);
    double sign = -outward(sonic.side);
    struct water water = {block->sides[sonic.side].depth[k], sign * sonic.velocity};
    water = riemann_free(&section, water);
    if (section.stores && water.depth > 0)
        water = most_passing(&section, water, block->sides[!sonic.side].depth[k]);
    double force = water_force(&section, water);
    fields->flux[face] = sign * water_discharge(&section, water);
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
        fields->push[end][face] = force - fields->gravity * block->sides[end].moment[k];
    fields->push[DOWNSTREAM][face] += block->weight[k];
}

void muscl_cut_outflow(const struct muscl_fields *fields, size_t cell, double share)
{
    if (cell < fields->grid->cells)
        flow_cut_outflow(&fields->flow, cell, share, fields->flux, fields->push);
}
