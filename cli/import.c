#include "cli/cli.h"

#include "schema/import/import.h"

#include <string.h>
#include <unistd.h>

/* Reads the HEC-RAS project that has the file's name, if there is one. */
static bool read_project(const char *path, struct buffer *project)
{
    const char *dot = strrchr(path, '.');
    bool read = true;
    for (int capitals = 0; dot && !strchr(dot, '/') && capitals < 2 && !project->size; capitals++) {
        struct buffer name = {0};
        buffer_printf(&name, "%.*s.%s", (int)(dot - path), path, capitals ? "PRJ" : "prj");
        if (access(buffer_string(&name), R_OK) == 0)
            read = read_file(name.data, project);
        buffer_free(&name);
    }
    return read;
}

static int print_import(const char *path, const struct import_request *request)
{
    struct imported imported = import_file(request);
    int status = imported.status == IMPORT_NO_MEMORY ? EXIT_RUN_FAILED : EXIT_BAD_INPUT;
    if (imported.status == IMPORT_OK) {
        print_warnings(imported.warnings);
        status = print_json(imported.part) ? 0 : EXIT_RUN_FAILED;
    } else {
        log_line("cannot import %s: %s", strcmp(path, "-") == 0 ? "the input" : path,
                 imported.fault ? json_string_value(json_object_get(imported.fault, "detail"))
                                : "out of memory");
    }
    imported_free(&imported);
    return status;
}

static int import(int argc, char **argv)
{
    static const char *const flags[] = {IMPORT_OPTION_NAMES("--"), NULL};
    struct import_request request = {.as_flags = true, .limits = &no_limits};
    struct buffer reaches = {0}, file = {0}, project = {0};
    const char *path = NULL, *value;
    bool sound = true;
    for (int i = 1, option; sound && i < argc; i++) {
        if (!is_flag(argv[i]) && !path)
            path = argv[i];
        else if ((sound = read_flag(argv, &i, flags, &option, &value)) && option == IMPORT_REACH)
            buffer_printf(&reaches, "%s%s", reaches.size ? ";" : "", value);
        else if (sound)
            request.options[option] = value;
    }
    request.options[IMPORT_REACH] = reaches.size ? buffer_string(&reaches) : NULL;
    if (sound && !path)
        log_line("import takes one file, or - for standard input");
    int status = EXIT_BAD_INPUT;
    if (sound && path && read_file(path, &file) && read_project(path, &project)) {
        request.bytes = file.data;
        request.size = file.size;
        request.project = project.data;
        request.project_size = project.size;
        status = print_import(path, &request);
    }
    buffer_free(&reaches);
    buffer_free(&file);
    buffer_free(&project);
    return status;
}

const struct command command_import = {
    "import",
    "FILE [--units si|us] [--as KIND] [--reach NAME] [OPTION...]",
    "Prints a survey, a series or a table as part of a scenario.",
    "FILE is a HEC-RAS geometry, a Mascaret .geo or .georef, a USGS RDB file or a table, or - for\n"
    "standard input. A message names the option to give where a file leaves a doubt.\n\n"
    "  --units si|us     of the result, and of numbers that name no unit\n"
    "  --as KIND         sections, series, storage or rating\n"
    "  --reach NAME      a reach, \"river,reach\" or a river; again for each that follows\n"
    "  --manning N       the roughness of sections that have none\n"
    "  --chainage WAY    downstream or upstream: the way in which it grows\n"
    "  --column NAME     the header of the values, or a part of it\n"
    "  --datum LEVEL     added to levels, such as the elevation of a gauge's zero\n"
    "  --dates ORDER     day-first, month-first or year-first\n"
    "  --zone OFFSET     of times that name none, like +01:00 or EST\n"
    "  --time-unit UNIT  s, min, h, d, or serial for a spreadsheet's dates\n"
    "  --decimal MARK    point or comma\n"
    "  --encoding NAME   a code page, like cp1250, for text that is not Unicode\n",
    import,
    NULL};
