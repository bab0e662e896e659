#include "solver/base/numeric.h"

#include <stdbool.h>

enum { MOST_ITERATIONS = 100 };

/* Regula falsi with Anderson and Bjorck's correction; fa and fb differ in sign. Bisects whenever
 * three rounds have not closed in, because sections make functions with jumps. */
static double refine(double (*f)(double, void *), void *context, double a, double fa, double b,
                     double fb)
{
    for (int round = 1; round <= MOST_ITERATIONS; round++) {
        double x = b - fb * (b - a) / (fb - fa);
        if (fabs(x - b) <= 1e-14 * fabs(b) && fabs(b - a) <= 1e-2 * fabs(b))
            return x;
        if ((round > 4 && round % 3 == 0) || !(x > lesser(a, b) && x < greater(a, b)))
            x = (a + b) / 2;
        double fx = f(x, context);
        if (fx == 0 || fabs(b - a) <= 1e-14 * fabs(b))
            return x;
        if ((fx > 0) == (fb > 0)) {
            double shrink = 1 - fx / fb;
            fa *= shrink > 0 ? shrink : 0.5;
        } else {
            a = b;
            fa = fb;
        }
        b = x;
        fb = fx;
    }
    return b;
}

double root_find(double (*rising)(double, void *), void *context, double guess, double low,
                 double high)
{
    double a = clamp(guess, low, high), fa = rising(a, context);
    if (fa == 0)
        return a;
    bool upward = fa < 0;
    double stride = a != 0 ? 4e-3 * fabs(a) : 1e-4;
    for (int round = 0; round < MOST_ITERATIONS && a != (upward ? high : low); round++) {
        double b = clamp(upward ? a + stride : a - stride, low, high), fb = rising(b, context);
        if (fb == 0)
            return b;
        if ((fb > 0) == upward)
            return refine(rising, context, a, fa, b, fb);
        a = b;
        fa = fb;
        stride *= 6;
    }
    return a;
}
