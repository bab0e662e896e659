#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct import_request choices[] = {
        {0},
        {.options = {[IMPORT_AS] = "series", [IMPORT_ZONE] = "+01:00"}},
        {.options =
             {[IMPORT_UNITS] = "us", [IMPORT_DECIMAL] = "comma", [IMPORT_ENCODING] = "cp932"}},
        {.options = {[IMPORT_AS] = "sections", [IMPORT_CHAINAGE] = "upstream"}},
        {.options = {[IMPORT_DATES] = "year-first", [IMPORT_TIME_UNIT] = "serial"}},
    };
    return fuzz_import("", data, size, choices, sizeof choices / sizeof *choices);
}
