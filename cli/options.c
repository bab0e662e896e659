#include "cli/options.h"

#include "cli/cli.h"
#include "schema/suggest.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 40 };

struct variable {
    char name[40];
};

static struct variable variable_of(const struct option *option)
{
    struct variable variable;
    snprintf(variable.name, sizeof variable.name, "FRESHET_%s", option->flag + 2);
    for (char *c = variable.name; *c; c++)
        *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
    return variable;
}

static double amount_of(const char *text, bool whole)
{
    static const char suffixes[] = "KMGT";
    char *end;
    double value = strtod(text, &end);
    const char *suffix =
        whole && *end && end > text ? strchr(suffixes, toupper((unsigned char)*end)) : NULL;
    if (suffix)
        value = floor(ldexp(value, 10 * (int)(suffix - suffixes + 1)));
    return end[suffix != NULL] || (whole && value != floor(value)) ? NAN : value;
}

static bool set(const struct option *option, const char *text, void *settings)
{
    void *place = (char *)settings + option->offset;
    bool whole = option->type == OPTION_COUNT;
    if (option->type == OPTION_TEXT) {
        *(const char **)place = text;
    } else if (option->type == OPTION_SWITCH) {
        int index =
            word_index(text, (const char *const[]){"0", "1", "no", "yes", "false", "true", NULL});
        if (index < 0) {
            log_line("%s (or %s) is \"%s\"; give yes or no", option->flag, variable_of(option).name,
                     text);
            return false;
        }
        *(bool *)place = index % 2;
    } else {
        double value = amount_of(text, whole);
        if (!(value >= option->least && value <= option->most)) {
            log_line("%s (or %s) is \"%s\"; give a %snumber from %.16g to %.16g", option->flag,
                     variable_of(option).name, text, whole ? "whole " : "", option->least,
                     option->most);
            return false;
        }
        if (whole)
            *(size_t *)place = (size_t)value;
        else
            *(double *)place = value;
    }
    return true;
}

bool options_read(const struct option *options, int argc, char **argv, void *settings,
                  const char **operand)
{
    const char *flags[MOST_OPTIONS + 1] = {0}, *values[MOST_OPTIONS] = {0};
    for (size_t k = 0; options[k].flag; k++) {
        flags[k] = options[k].flag;
        values[k] = getenv(variable_of(&options[k]).name);
    }
    for (int i = 1, k; i < argc; i++) {
        const char *value;
        if (operand && !*operand && !is_flag(argv[i]))
            *operand = argv[i];
        else if ((k = word_index(argv[i], flags)) >= 0 && options[k].type == OPTION_SWITCH)
            values[k] = "yes";
        else if (read_flag(argv, &i, flags, &k, &value))
            values[k] = value;
        else
            return false;
    }
    for (size_t k = 0; options[k].flag; k++)
        if (values[k] && *values[k] && !set(&options[k], values[k], settings))
            return false;
    return true;
}

void options_print(const struct option *options)
{
    for (const struct option *option = options; option->flag; option++)
        printf("  %s %-*s %s\n", option->flag, 21 - (int)strlen(option->flag), option->value_name,
               option->help);
    printf("\nEach option has a variable too, such as %s for %s.\n", variable_of(options).name,
           options->flag);
}
