/* A header is cut into words. Some name the role, and a run of others the unit, so that
 * "Flow (m3/s)", "flow_m3_s" and "Q [m3 s-1]" are all one. */
#include "schema/import/table/heading.h"

#include "schema/import/dates.h"
#include "schema/text.h"
#include "solver/base/numeric.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { MOST_WORDS = 24, LONGEST_WORD = 24, LONGEST_UNIT = 4 };
#define FOOT 0.3048
#define CUBIC_FOOT (FOOT * FOOT * FOOT)
#define GALLON 0.003785411784

/* The first row with a word of the header holds. Two words in a row are also tried as one. */
static const struct {
    enum role role;
    const char *words;
} vocabulary[] = {
    {ROLE_NONE, "area velocity speed temperature temp rain rainfall precipitation code cd flag "
                "quality qualifier grade approval error accuracy remark remarks comment comments "
                "width percent"},
    {ROLE_ZONE, "timezone tz zone"},
    {ROLE_MANNING, "manning mannings roughness nvalue"},
    {ROLE_CHAINAGE, "chainage riverstation rivermile riverkm along longitudinal downstream "
                    "abscisse stationing progressiva"},
    {ROLE_EASTING, "easting eastings east rechtswert este"},
    {ROLE_NORTHING, "northing northings north hochwert norte"},
    {ROLE_DEPTH, "depth profondeur tiefe"},
    {ROLE_LEVEL, "waterlevel watersurface wse wsel gageheight gaugeheight stage"},
    {ROLE_ELEVATION,
     "elevation elev altitude bedlevel groundlevel height cote cota hohe elevacion"},
    {ROLE_LEVEL, "level niveau nivel wasserstand pegel tide"},
    {ROLE_VOLUME, "volume storage vol volumen inhalt contents"},
    {ROLE_DISCHARGE, "discharge flow inflow outflow streamflow flowrate debit abfluss durchfluss "
                     "caudal vazao"},
    {ROLE_TIME, "date time datetime timestamp elapsed fecha hora zeit heure temps tiempo"},
    {ROLE_VOLUME, "capacity"},
    {ROLE_NONE, "point pt"},
    {ROLE_NAME, "stationname stationid stationno"},
    {ROLE_OFFSET, "offset across lateral transverse"},
    {ROLE_STATION, "station sta"},
    {ROLE_DISTANCE, "distance dist"},
    {ROLE_SECTION, "section xs crosssection profile profil transect"},
    {ROLE_NAME, "name id label nom"},
};

/* These count only as a header's first word, and `alone` only with nothing but a unit after. */
static const struct {
    enum role role;
    bool alone;
    const char *words;
} short_forms[] = {
    {ROLE_DISCHARGE, false, "q qin qout"},
    {ROLE_ELEVATION, false, "z el rl bed ground"},
    {ROLE_CHAINAGE, true, "ch rs pk km"},
    {ROLE_X, false, "x"},
    {ROLE_Y, false, "y"},
    {ROLE_EASTING, true, "e"},
    {ROLE_MANNING, true, "n"},
    {ROLE_LEVEL, true, "h wl"},
    {ROLE_VOLUME, true, "v"},
    {ROLE_TIME, true, "t datum seconds second minutes minute hours hour hrs hr days day"},
};

/* By the role that stands for the dimension. */
static const struct unit {
    enum role dimension;
    const char *system;
    double scale;
    const char *spellings;
} units[] = {
    {ROLE_DISCHARGE, "si", 1,
     "m3s m3sec m3s1 cms cumec cumecs cubicmetressecond cubicmeterssecond"},
    {ROLE_DISCHARGE, "si", 1e-3, "ls lsec ls1 lps litressecond literssecond"},
    {ROLE_DISCHARGE, "si", 1.0 / 3600, "m3h m3hr m3hour"},
    {ROLE_DISCHARGE, "si", 1.0 / 86400, "m3d m3day"},
    {ROLE_DISCHARGE, "si", 1000.0 / 86400, "mld mlday"},
    {ROLE_DISCHARGE, "us", CUBIC_FOOT, "cfs ft3s ft3sec ft3s1 cusec cusecs cubicfeetsecond cufts"},
    {ROLE_DISCHARGE, "us", 1000 * CUBIC_FOOT, "kcfs"},
    {ROLE_DISCHARGE, "us", GALLON / 60, "gpm"},
    {ROLE_DISCHARGE, "us", 1e6 * GALLON / 86400, "mgd"},
    {ROLE_VOLUME, "si", 1, "m3 cubicmetres cubicmeters cum"},
    {ROLE_VOLUME, "si", 1e3, "ml dam3 megalitres megaliters"},
    {ROLE_VOLUME, "si", 1e4, "ham"},
    {ROLE_VOLUME, "si", 1e6, "mm3 hm3 mcm gl gigalitres"},
    {ROLE_VOLUME, "si", 1e9, "km3 bcm"},
    {ROLE_VOLUME, "us", CUBIC_FOOT, "ft3 cf cuft cubicfeet"},
    {ROLE_VOLUME, "us", 43560 * CUBIC_FOOT, "af acft acreft acrefeet acrefoot"},
    {ROLE_VOLUME, "us", 43560e3 * CUBIC_FOOT, "taf kaf"},
    {ROLE_DEPTH, "si", 1, "m metre metres meter meters masl mamsl maod mahd mod mngf mnap"},
    {ROLE_DEPTH, "si", 0.01, "cm"},
    {ROLE_DEPTH, "si", 0.001, "mm"},
    {ROLE_DEPTH, "si", 1000, "km kilometres kilometers"},
    {ROLE_DEPTH, "us", FOOT, "ft feet foot usft ftus"},
    {ROLE_DEPTH, "us", FOOT / 12, "inch inches"},
    {ROLE_DEPTH, "us", 5280 * FOOT, "mi mile miles"},
    {ROLE_TIME, NULL, 1, "s sec secs second seconds"},
    {ROLE_TIME, NULL, 60, "min mins minute minutes"},
    {ROLE_TIME, NULL, 3600, "h hr hrs hour hours"},
    {ROLE_TIME, NULL, 86400, "d day days"},
};

struct words {
    char all[MOST_WORDS][LONGEST_WORD];
    int bracketed[MOST_WORDS]; /* the number of its pair of brackets; 0 outside */
    bool used[MOST_WORDS];
    size_t count;
};

static bool listed(const char *word, const char *list)
{
    size_t length = strlen(word);
    for (const char *at = list; length > 0 && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

static void cut_words(struct words *words, const char *text)
{
    size_t length = 0;
    int bracketed = 0, pairs = 0;
    for (const char *c = text; words->count < MOST_WORDS; c++) {
        char *word = words->all[words->count];
        bool part = isalnum((unsigned char)*c) || *c == '?';
        bool hump = length > 0 && isupper((unsigned char)*c) && islower((unsigned char)c[-1]);
        if (*c == '^' || (*c == ',' && length > 0 && isdigit((unsigned char)c[-1])))
            continue;
        if (length > 0 && (!part || hump)) {
            word[length] = '\0';
            words->count += strcmp(word, "per") != 0;
            length = 0;
            c--;
        } else if (!*c) {
            return;
        } else if (!part) {
            bracketed = *c == '(' || *c == '[' ? ++pairs : *c == ')' || *c == ']' ? 0 : bracketed;
        } else if (length + 1 < LONGEST_WORD) {
            words->bracketed[words->count] = bracketed;
            word[length++] = (char)tolower((unsigned char)*c);
        }
    }
}

/* Whether `count` words from the i-th, joined, are in a list. */
static bool run_is(const struct words *words, size_t i, size_t count, const char *list)
{
    char joined[LONGEST_UNIT * LONGEST_WORD], *end = joined;
    for (size_t k = i; k < i + count && k < words->count; k++)
        end = stpcpy(end, words->all[k]);
    return i + count <= words->count && listed(joined, list);
}

static bool has(const struct words *words, const char *list)
{
    for (size_t i = 0; i < words->count; i++)
        if (run_is(words, i, 1, list) || run_is(words, i, 2, list))
            return true;
    return false;
}

/* Whether a run is not yet used, and lies within one pair of brackets or outside all. */
static bool is_free(const struct words *words, size_t i, size_t count)
{
    return i + count <= words->count && !memchr(words->used + i, true, count) &&
           words->bracketed[i] == words->bracketed[i + count - 1];
}

/* Finds the longest run of words from `first` on that is a unit of a dimension, and marks it. */
static const struct unit *take_unit(struct words *words, size_t first, enum role dimension)
{
    for (size_t count = LONGEST_UNIT; count > 0; count--) {
        for (size_t i = words->count; i-- > first;) {
            for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++) {
                if (unit->dimension != dimension || !is_free(words, i, count) ||
                    !run_is(words, i, count, unit->spellings))
                    continue;
                memset(words->used + i, true, count);
                return unit;
            }
        }
    }
    return NULL;
}

/* Words like "million", "1000" and "10^6", whose caret has been dropped. */
static double take_multiplier(struct words *words)
{
    double factor = 1;
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->all[i] + (words->all[i][0] == 'x');
        bool beside = words->bracketed[i] ||
                      (i + 1 < words->count && words->used[i + 1] && !words->bracketed[i + 1]);
        double each = listed(word, "thousand thousands tsd")        ? 1e3
                      : listed(word, "million millions mio mill")   ? 1e6
                      : listed(word, "billion billions")            ? 1e9
                      : listed(word, "1000 1000s 000 000s 103 1e3") ? 1e3
                      : listed(word, "1000000 106 1e6")             ? 1e6
                      : beside && listed(word, "k")                 ? 1e3
                      : beside && listed(word, "m")                 ? 1e6
                                                                    : 1;
        bool counts = isalpha((unsigned char)*words->all[i]) || beside;
        if (!words->used[i] && each > 1 && counts) {
            words->used[i] = true;
            factor = factor == each ? each : factor * each; /* it may be said twice */
        }
    }
    return factor;
}

/* Whether what is left over could change the unit's meaning. */
static bool spoils_unit(const struct words *words, bool found, enum role role)
{
    bool height = role >= ROLE_ELEVATION, inside = false;
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->all[i];
        bool follows = i > 0 && words->used[i - 1];
        if (words->used[i])
            continue;
        if (follows && listed(word, "s sec min h hr d day month year yr a km2 mi2"))
            return true;
        if (found && !height && words->bracketed[i] &&
            (follows ? words->bracketed[i - 1] && strpbrk(word, "0123456789")
                     : i + 1 < words->count && words->used[i + 1] && words->bracketed[i + 1] &&
                           !listed(word, "x in us")))
            return true;
        if (role == ROLE_VOLUME && i + 1 < words->count && words->used[i + 1] &&
            (isdigit((unsigned char)*word) || listed(word, "lakh lakhs crore hundred hundreds")))
            return true;
        inside |= words->bracketed[i] > 0;
    }
    return !found && inside &&
           !(height && has(words, "navd88 navd ngvd29 ngvd msl amsl asl aod ahd nap ngf nhn"));
}

static enum role find_role(const struct words *words)
{
    for (size_t k = 0; k < COUNT_OF(vocabulary); k++)
        if (has(words, vocabulary[k].words))
            return vocabulary[k].role;
    for (size_t k = 0; k < COUNT_OF(short_forms) && words->count > 0; k++) {
        if (!listed(words->all[0], short_forms[k].words) || words->bracketed[0])
            continue;
        struct words rest = *words;
        enum role role = short_forms[k].role;
        if (!short_forms[k].alone || words->count == 1 || words->bracketed[1] ||
            take_unit(&rest, 1, role >= ROLE_CHAINAGE ? ROLE_DEPTH : role))
            return role;
    }
    return ROLE_NONE;
}

static enum calendar_part find_part(const struct words *words)
{
    static const char *const names[CALENDAR] = {"",
                                                "year yyyy yr jahr annee ano",
                                                "month mm mon monat mois mes",
                                                "day dd tag jour dia",
                                                "hour hh hr stunde heure hora",
                                                "minute min mn"};
    enum calendar_part part = words->count == 1 ? MINUTE_OF_HOUR : NO_PART;
    while (part > NO_PART && !listed(words->all[0], names[part]))
        part--;
    return part;
}

static void read_time_hints(struct heading *heading, const struct words *words, const char *text)
{
    heading->says_date = has(words, "date datetime timestamp datum fecha");
    heading->in_minutes = has(words, "mmss minsec") && !has(words, "hhmm hmm hmin");
    heading->date_order =
        has(words, "ddmm ddmmyyyy ddmmyy ttmm jjmm") && !has(words, "mmdd") ? DAY_FIRST
        : has(words, "yymm")                                                ? YEAR_FIRST
        : has(words, "mmdd mmddyyyy mmddyy") && !has(words, "yyyymm")       ? MONTH_FIRST
                                                                            : -1;
    for (; *text && isnan(heading->zone); text += strspn(text, " ()[],_")) {
        char word[16];
        size_t length = strcspn(text, "()[],_");
        /* "UTC +1" is one word here, and "time UTC" two. */
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        char *blank = strchr(word, ' ');
        if (blank && blank[1] && strchr("+-", blank[1]))
            memmove(blank, blank + 1, strlen(blank));
        word[strcspn(word, " ")] = '\0';
        heading->zone = strlen(word) >= 3 ? zone_offset(word) : NAN;
        text += strcspn(text, " ()[],_");
    }
}

static struct words words_of(const char *title, char *folded, size_t room)
{
    struct words words = {0};
    text_fold(title, folded, room);
    cut_words(&words, folded);
    return words;
}

void heading_assign(struct heading *heading, enum role role)
{
    char text[sizeof heading->title];
    struct words words = words_of(heading->title, text, sizeof text);
    bool bulk = role == ROLE_DISCHARGE || role == ROLE_VOLUME;
    enum role dimension = bulk || role == ROLE_TIME ? role : ROLE_DEPTH;
    const struct unit *unit = take_unit(&words, 0, dimension);
    heading->role = role;
    heading->scale = !unit ? NAN : unit->scale * (bulk ? take_multiplier(&words) : 1);
    heading->system = unit ? unit->system : NULL;

    heading->unknown_unit = spoils_unit(&words, unit != NULL, role);
    for (const struct unit *other; (other = take_unit(&words, 0, dimension));)
        heading->unknown_unit |= other != unit;
    heading->from_gauge = has(&words, "gageheight gaugeheight");
    if (role == ROLE_TIME)
        read_time_hints(heading, &words, text);
}

struct heading heading_read(const char *title)
{
    struct heading heading = {.date_order = -1, .zone = NAN};
    char text[sizeof heading.title];
    snprintf(heading.title, sizeof heading.title, "%s", title);
    struct words words = words_of(heading.title, text, sizeof text);
    enum role role = find_role(&words);
    /* A unit of discharge or volume tells the role better than a name like "North Fork" does. */
    bool open = role == ROLE_NONE ? !has(&words, vocabulary[0].words)
                                  : (role != ROLE_DISCHARGE && role < ROLE_ELEVATION &&
                                     (role != ROLE_VOLUME || has(&words, "capacity")));
    if (open)
        role = take_unit(&words, 0, ROLE_DISCHARGE) ? ROLE_DISCHARGE
               : take_unit(&words, 0, ROLE_VOLUME)  ? ROLE_VOLUME
                                                    : role;
    heading_assign(&heading, role);
    heading.part = find_part(&words);
    take_unit(&words, 0, ROLE_TIME);
    take_unit(&words, 0, ROLE_DEPTH);
    take_multiplier(&words);
    heading.only_unit =
        words.count > 0 && (words.bracketed[0] || !memchr(words.used, false, words.count));
    return heading;
}
