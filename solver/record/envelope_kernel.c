/* The envelope's vector loop, compiled once for each instruction set. */
#include "solver/record/envelope.h"

#include "solver/base/simd.h"

/* A rise smaller than this, m, is round-off and does not move the time of the peak. */
#define NOISE 1e-9

VECTOR void raise_to(double *greatest, vec value)
{
    if (vlanes(vless(vload(greatest), value)))
        vstore(greatest, vmax(vload(greatest), value));
}

VECTOR void raise_depth(const struct envelope *envelope, size_t i, vec depth, struct period step)
{
    vec deepest = vload(envelope->max_depth + i), mark = vload(envelope->arrival_depth + i);
    unsigned arrived = vlanes(vless(mark, depth));
    while (__builtin_expect(arrived, 0)) {
        size_t k = vnext_lane(&arrived);
        double share = (mark[k] - deepest[k]) / (depth[k] - deepest[k]);
        envelope->arrival_time[i + k] = step.from + share * (step.to - step.from);
        envelope->arrival_depth[i + k] = INFINITY;
    }
    vstore(envelope->peak_time + i,
           vselect(vless(deepest + NOISE, depth), vall(step.to), vload(envelope->peak_time + i)));
    vstore(envelope->max_depth + i, vmax(deepest, depth));
}

/* Behind a peak nothing is written, and less is read. */
static void track(const struct envelope *shared, const struct readings *readings, struct span span,
                  struct period step)
{
    const struct envelope envelope = *shared;
    const struct readings now = *readings;
    for (size_t i = span.first; i < span.last; i += LANES) {
        vec depth = vload(now.depth + i);
        if (!now.discharge && !vlanes(vless(vall(0), depth))) /* a dry plain */
            continue;
        vec speed = vabs(vload(now.velocity + i));
        if (vlanes(vless(vload(envelope.max_depth + i), depth)))
            raise_depth(&envelope, i, depth, step);
        if (now.discharge)
            raise_to(envelope.max_discharge + i, vabs(vload(now.discharge + i)));
        raise_to(envelope.max_velocity + i, speed);
        raise_to(envelope.max_depth_velocity + i, depth * speed);
    }
}

const struct envelope_kernel KERNEL_NAME(envelope_kernel) = {track};
