/* One section, tabulated against the depth above its lowest point.
 *
 * The outline is exact: between two breaks the top width is linear in depth, so area and first
 * moment are polynomials. Conveyance is a chain of parabolas through exact values, which keeps
 * powers out of the time loop. It always rises with depth. */
#ifndef FRESHET_SOLVER_GEOMETRY_SECTION_H
#define FRESHET_SOLVER_GEOMETRY_SECTION_H

#include "solver/base/arena.h"
#include "solver/geometry/strips.h"

/* The values are those at depth `low`, and hold up to but not including `high`. */
struct outline_piece {
    double low, high;
    double area;
    double moment; /* of the area about the surface, m3; times g it is the pressure force */
    double top_width;
    double flare; /* growth of the top width with depth */
};

/* Conveyance is k[0] + k[1] d + k[2] d^2 at d above `low`. */
struct conveyance_piece {
    double low, high;
    double k[3];
};

enum part_kind { LEFT_PLAIN = LEFT, RIGHT_PLAIN = RIGHT, MAIN_CHANNEL, PARTS };
/* The velocities that are reported: of each part, and then their mean. */
enum { MEAN_SPEED = PARTS, SPEEDS };

/* Each of those velocities over the one that a scheme works with, at the bottom, the middle and the
 * top of a piece. */
struct speed_piece {
    float ratio[3][SPEEDS];
    bool sudden; /* ineffective water comes to flow so fast here that the flow may tremble */
};

struct section_table {
    struct outline_piece *outline; /* of the water that a scheme moves */
    size_t outline_count;
    /* Conveyance times `manning`, so that frictionless sections can be blended too. */
    struct conveyance_piece *conveyance;
    size_t conveyance_count;
    /* Only of a section's part (parts.h): the area that is not ineffective, in pieces like those of
     * conveyance. NULL if all of it flows. */
    struct conveyance_piece *flow_area;
    /* Only of a compound table (compound.h), and then in pieces like those of the outline: the
     * water that a metre of river holds, and how its speed is shared out. */
    struct outline_piece *storage;
    struct speed_piece *speeds;
    double plain_floors[2]; /* the depths at which the plains get wet; infinite if there is none */
    double manning;
    double crown; /* the depth at which a conduit is full; else infinite */
    /* Unless surveyed or closed, the wetted perimeter is perimeter[0] + perimeter[1] * depth. */
    bool surveyed;
    double perimeter[2];
};

/* These three give false when memory runs out. The first takes the section as one body of water. */
bool section_tabulate(const struct section *section, struct arena *arena,
                      struct section_table *table);
/* The same for a survey within an extent, from the section's bed up. */
bool section_tabulate_extent(const struct section *section, struct extent extent,
                             struct arena *arena, struct section_table *table);
/* The outline that two sections at a step have in common, from the higher bed up. Each sill is the
 * height of that bed above the section's own. The table has no conveyance. */
bool section_overlap(const struct section_table *const sides[2], const double sills[2],
                     struct arena *arena, struct section_table *table);

/* Whether the two differ in no more than place and elevation, so that one table serves both. */
bool section_same_shape(const struct section *a, const struct section *b);
/* Whether the two are the same in all but name and place. */
bool section_equal(const struct section *a, const struct section *b);
/* The first point whose station lies before the last one's; 0 if there is none. */
size_t section_overhang(const struct section *section);
/* The depth at which water first passes an end of a survey; infinite for other shapes. */
double section_surveyed_depth(const struct section *section);

const struct outline_piece *section_outline(const struct section_table *table, double depth);
const struct outline_piece *section_storage(const struct section_table *table, double depth);
const struct conveyance_piece *section_conveyance(const struct section_table *table, double depth);

/* The same piece, with its values taken at `depth`. */
static inline struct outline_piece outline_from(const struct outline_piece *piece, double depth)
{
    double d = depth - piece->low, width = piece->top_width, flare = piece->flare;
    return (struct outline_piece){
        .low = depth,
        .high = piece->high,
        .area = piece->area + d * (width + d * flare / 2),
        .moment = piece->moment + d * (piece->area + d * (width / 2 + d * flare * (1.0 / 6))),
        .top_width = width + d * flare,
        .flare = flare,
    };
}

static inline double conveyance_at(const struct conveyance_piece *piece, double depth)
{
    double d = depth - piece->low;
    return piece->k[0] + d * (piece->k[1] + d * piece->k[2]);
}

/* The same piece, with its values taken at `depth`. */
static inline struct conveyance_piece conveyance_from(const struct conveyance_piece *piece,
                                                      double depth)
{
    const double *k = piece->k, d = depth - piece->low;
    return (struct conveyance_piece){
        depth, piece->high, {conveyance_at(piece, depth), k[1] + 2 * d * k[2], k[2]}};
}

/* Manning's A R^(2/3). */
double section_factor(double area, double perimeter);
/* The rising parabola through the values at the bottom, middle and top of [low, high]. */
struct conveyance_piece conveyance_fit(double low, double high, const double values[3]);
/* Lets the last piece go on for ever, as a straight line. */
void conveyance_extend(struct conveyance_piece *last);

#endif
