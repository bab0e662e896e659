/* What a column's header says: what the column holds, and in which unit. */
#ifndef FRESHET_SCHEMA_IMPORT_TABLE_HEADING_H
#define FRESHET_SCHEMA_IMPORT_TABLE_HEADING_H

#include <stdbool.h>

enum role {
    ROLE_NONE,
    ROLE_SECTION, /* the name of a section */
    ROLE_NAME,    /* of a section or of a point */
    ROLE_ZONE,
    ROLE_TIME,
    ROLE_MANNING,
    ROLE_DISCHARGE,
    ROLE_VOLUME,
    /* Lengths. Which of the first six run along the river and which across depends on the rest. */
    ROLE_CHAINAGE,
    ROLE_OFFSET,
    ROLE_STATION,
    ROLE_DISTANCE,
    ROLE_X,
    ROLE_Y,
    ROLE_EASTING,
    ROLE_NORTHING,
    ROLE_ELEVATION,
    ROLE_LEVEL,
    ROLE_DEPTH,
};

/* Of a date that is spread over several columns. */
enum calendar_part { NO_PART, YEAR, MONTH, DAY_OF_MONTH, HOUR_OF_DAY, MINUTE_OF_HOUR, CALENDAR };

struct heading {
    char title[120];
    enum role role;
    double scale;       /* of its unit, in SI; NAN if it names none */
    const char *system; /* that the unit belongs to */
    bool unknown_unit;  /* it seems to name one, but none that fits */
    bool only_unit;     /* it names nothing else */
    bool from_gauge;    /* a height above a gauge's zero, and no elevation */
    /* Of a time */
    bool says_date;
    bool in_minutes; /* its clock is mm:ss */
    enum calendar_part part;
    int date_order; /* -1 if it does not say */
    double zone;    /* NAN likewise */
};

struct heading heading_read(const char *title);
/* Reads it again for a role that its words do not give. */
void heading_assign(struct heading *heading, enum role role);

#endif
