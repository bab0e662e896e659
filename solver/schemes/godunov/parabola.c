#include "solver/schemes/godunov/parabola.h"

#include "solver/base/numeric.h"

static double slope(const double *mean, bool monotone)
{
    double central = (mean[1] - mean[-1]) / 2;
    return monotone ? limited_slope(mean[0] - mean[-1], mean[1] - mean[0], 2) : central;
}

struct parabola parabola_fit(const double means[5], bool monotone)
{
    double mean = means[2], own = slope(means + 2, monotone);
    double left = (means[1] + mean) / 2 - (own - slope(means + 1, monotone)) / 6;
    double right = (mean + means[3]) / 2 - (slope(means + 3, monotone) - own) / 6;
    if (monotone) {
        double behind = mean - left, ahead = right - mean;
        left = mean - minmod(behind, 2 * ahead);
        right = mean + minmod(ahead, 2 * behind);
    }
    return (struct parabola){left, right - left, 6 * mean - 3 * (left + right)};
}
