#include "schema/results/plains.h"

/* The channel's velocity comes first, and then so many for each plain. */
enum { PEAKS_OF_PLAIN = 5, FIELDS_OF_PLAIN = 2 };

const struct column plain_peak_columns[PLAIN_PEAKS] = {
    {"max_channel_velocity", VELOCITY},
    {"max_left_level", ELEVATION},
    {"max_left_depth", LENGTH},
    {"max_left_velocity", VELOCITY},
    {"left_flood_start", TIME},
    {"left_hazard", PLAIN},
    {"max_right_level", ELEVATION},
    {"max_right_depth", LENGTH},
    {"max_right_velocity", VELOCITY},
    {"right_flood_start", TIME},
    {"right_hazard", PLAIN},
};

const struct column plain_sample_columns[PLAIN_SAMPLE_FIELDS] = {
    {"channel_velocity", VELOCITY}, {"left_level", ELEVATION},    {"left_velocity", VELOCITY},
    {"right_level", ELEVATION},     {"right_velocity", VELOCITY},
};

bool plain_peak_is_hazard(size_t column)
{
    return column > 0 && column % PEAKS_OF_PLAIN == 0;
}

void plain_peaks(const struct envelope *envelope, size_t point, const struct units *units,
                 double values[PLAIN_PEAKS])
{
    values[0] = envelope->parts[MAIN_CHANNEL].max_velocity[point];
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        const struct envelope *plain = &envelope->parts[side];
        double depth = plain->max_depth[point], bed = plain->bed[point];
        const double own[PEAKS_OF_PLAIN] = {bed + depth, depth, plain->max_velocity[point],
                                            plain->arrival_time[point],
                                            envelope_hazard(plain, point)};
        for (size_t k = 0; k < PEAKS_OF_PLAIN; k++)
            values[1 + side * PEAKS_OF_PLAIN + k] = isnan(bed) ? NAN : own[k];
    }
    for (size_t k = 0; k < PLAIN_PEAKS; k++)
        values[k] = from_si(units, plain_peak_columns[k].quantity, values[k]);
}

void plain_sample(const struct readings *gauges, size_t gauge, const struct units *units,
                  double values[PLAIN_SAMPLE_FIELDS])
{
    values[0] = gauges->part_velocity[MAIN_CHANNEL][gauge];
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        double bed = gauges->plain_bed[side][gauge];
        values[1 + side * FIELDS_OF_PLAIN] = bed + gauges->plain_depth[side][gauge];
        values[2 + side * FIELDS_OF_PLAIN] = isnan(bed) ? NAN : gauges->part_velocity[side][gauge];
    }
    for (size_t k = 0; k < PLAIN_SAMPLE_FIELDS; k++)
        values[k] = from_si(units, plain_sample_columns[k].quantity, values[k]);
}
