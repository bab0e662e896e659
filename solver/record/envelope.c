#include "solver/record/envelope.h"

#include "solver/base/numeric.h"

struct readings readings_create(size_t count, struct arena *arena)
{
    return (struct readings){isa_array(arena, count), isa_array(arena, count),
                             isa_array(arena, count)};
}

bool envelope_start(struct envelope *envelope, const struct model *model,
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

int envelope_hazard(const struct envelope *envelope, size_t point)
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
