#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct import_request choices[] = {
        {.options = {[IMPORT_UNITS] = "si", [IMPORT_REACH] = "Alder Brook"}},
        {.options = {[IMPORT_UNITS] = "us"}},
        {.options =
             {[IMPORT_UNITS] = "us", [IMPORT_REACH] = "Race;Lower", [IMPORT_MANNING] = "0.03"}},
    };
    return fuzz_import("Geom Title=\n", data, size, choices, sizeof choices / sizeof *choices);
}
