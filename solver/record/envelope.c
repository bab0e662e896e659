#include "solver/record/envelope.h"

#include "solver/base/numeric.h"

struct readings readings_create(size_t count, struct arena *arena)
{
    return (struct readings){.depth = isa_array(arena, count),
                             .discharge = isa_array(arena, count),
                             .velocity = isa_array(arena, count)};
}

void readings_add_parts(struct readings *readings, size_t count, double *const plain_beds[2],
                        struct arena *arena)
{
    for (enum part_kind kind = 0; kind < PARTS; kind++)
        readings->part_velocity[kind] = isa_array(arena, count);
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        readings->plain_depth[side] = isa_array(arena, count);
        readings->plain_bed[side] = plain_beds[side];
    }
}

static struct readings readings_of_part(const struct readings *whole, enum part_kind kind)
{
    return (struct readings){.depth =
                                 kind == MAIN_CHANNEL ? whole->depth : whole->plain_depth[kind],
                             .velocity = whole->part_velocity[kind]};
}

static bool start_one(struct envelope *envelope, const struct model *model,
                      const struct readings *first, struct arena *arena)
{
    double **arrays[] = {&envelope->max_depth,          &envelope->max_discharge,
                         &envelope->max_velocity,       &envelope->peak_time,
                         &envelope->max_depth_velocity, &envelope->arrival_time,
                         &envelope->arrival_depth};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = isa_array(arena, envelope->count);
    if (arena->failed)
        return false;
    for (size_t i = 0; i < envelope->count; i++) {
        envelope->arrival_time[i] = NAN;
        envelope->arrival_depth[i] = first->depth[i] + model->output.arrival_rise;
    }
    envelope->kernel = ISA_PICK(model->isa, envelope_kernel);
    envelope->kernel->track(envelope, first, (struct span){0, envelope->count},
                            (struct period){0, 0});
    return true;
}

bool envelope_start(struct envelope *envelope, const struct model *model,
                    const struct readings *first, struct arena *arena)
{
    bool ready = start_one(envelope, model, first, arena);
    if (!first->part_velocity[MAIN_CHANNEL])
        return ready;
    envelope->parts = ARENA_NEW(arena, struct envelope, PARTS);
    for (enum part_kind kind = 0; envelope->parts && kind < PARTS; kind++) {
        struct readings own = readings_of_part(first, kind);
        envelope->parts[kind] =
            (struct envelope){.count = envelope->count,
                              .x = envelope->x,
                              .bed = kind == MAIN_CHANNEL ? envelope->bed : first->plain_bed[kind]};
        start_one(&envelope->parts[kind], model, &own, arena);
    }
    return !arena->failed;
}

void envelope_track(const struct envelope *envelope, const struct readings *readings,
                    struct span span, struct period step)
{
    envelope->kernel->track(envelope, readings, span, step);
    for (enum part_kind kind = 0; envelope->parts && kind < PARTS; kind++) {
        struct readings own = readings_of_part(readings, kind);
        envelope->kernel->track(&envelope->parts[kind], &own, span, step);
    }
}

double envelope_depth_velocity(const struct envelope *envelope, size_t point)
{
    return greater(envelope->max_depth_velocity[point],
                   envelope->parts ? envelope->parts[MAIN_CHANNEL].max_depth_velocity[point] : 0);
}

static int own_hazard(const struct envelope *envelope, size_t point)
{
    /* The limits of H1 to H5: m2/s, m, m/s. */
    static const struct {
        double depth_velocity, depth, velocity;
    } limits[] = {{0.3, 0.3, 2}, {0.6, 0.5, 2}, {0.6, 1.2, 2}, {1, 2, 2}, {4, 4, 4}};
    if (envelope->max_depth[point] == 0)
        return 0;
    size_t k = 0;
    while (k < COUNT_OF(limits) &&
           (envelope->max_depth_velocity[point] > limits[k].depth_velocity ||
            envelope->max_depth[point] > limits[k].depth ||
            envelope->max_velocity[point] > limits[k].velocity))
        k++;
    return (int)k + 1;
}

int envelope_hazard(const struct envelope *envelope, size_t point)
{
    int worst = own_hazard(envelope, point);
    for (enum part_kind kind = 0; envelope->parts && kind < PARTS; kind++) {
        int hazard = own_hazard(&envelope->parts[kind], point);
        worst = hazard > worst ? hazard : worst;
    }
    return worst;
}
