#include "schema/import/numbers.h"

#include "schema/text.h"
#include "solver/base/numeric.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 64 };
#define FIGURES "0123456789"

/* Takes the separators out of a whole part whose groups are sound. Gives the end of that part. */
static char *join_groups(char *text, char separator)
{
    size_t first = strspn(text, FIGURES);
    char *end = text + first;
    if (first == 0 || first > 3 || *text == '0' || !*end ||
        !strchr((char[]){separator, ' ', '\'', 0}, *end))
        return end;
    for (char used = *end; *end == used && strspn(end + 1, FIGURES) == 3; end += 3)
        memmove(end, end + 1, strlen(end));
    return end;
}

static double convert(const char *text)
{
    char *end;
    double value = strtod(text, &end);
    bool decimal = text[strspn(text, FIGURES "+-.eE")] == '\0';
    return decimal && end > text && !*end && isfinite(value) ? value : NAN;
}

double number_read(const char *text, bool decimal_comma)
{
    char folded[LONGEST];
    if (!text_fold(text, folded, sizeof folded))
        return NAN;
    char *number = text_trim(folded);
    char *mark =
        join_groups(number + (*number == '-' || *number == '+'), decimal_comma ? '.' : ',');
    if (decimal_comma && *mark == '.')
        return NAN;
    if (decimal_comma && *mark == ',')
        *mark = '.';
    return convert(number);
}

double number_plain(const char *text)
{
    return strchr(text, ',') && strchr(text, '.') ? NAN
                                                  : number_read(text, strchr(text, ',') != NULL);
}

double number_chainage(const char *text, bool decimal_comma)
{
    char folded[LONGEST];
    if (!text_fold(text, folded, sizeof folded))
        return NAN;
    char *number = text_trim(folded), *plus = number + (*number == '-');
    plus += strspn(plus, FIGURES);
    if (plus == number || *plus != '+')
        return NAN;
    size_t figures = strspn(plus + 1, FIGURES);
    if (figures != 2 && figures != 3)
        return NAN;
    memmove(plus, plus + 1, strlen(plus));
    return number_read(number, decimal_comma);
}

bool number_is_missing(const char *text)
{
    /* The three-letter ones are the USGS's: ice, equipment, seasonal, rating and so on. */
    static const char *const words[] = {"nan",     "na",  "n/a", "#n/a", "#nv", "null", "none",
                                        "missing", "m",   "ice", "eqp",  "ssn", "rat",  "dis",
                                        "bkw",     "mnt", "fld", "tst",  "zfl", "dry",  "pr"};
    static const double marks[] = {-999, -999.9, -999.99, -9999, -9999.9, -99999, -999999};
    char folded[LONGEST];
    if (!text_fold(text, folded, sizeof folded))
        return false;
    const char *word = text_trim(folded);
    bool missing = word[strspn(word, "-*")] == '\0';
    for (size_t i = 0; isalpha((unsigned char)word[*word == '#']) && i < COUNT_OF(words); i++)
        missing |= strcasecmp(word, words[i]) == 0;
    double value = *word == '-' ? number_plain(word) : 0;
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        missing |= value == marks[i];
    return missing;
}
