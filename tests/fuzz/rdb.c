#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct import_request choices[] = {
        {0},
        {.options = {[IMPORT_COLUMN] = "00065", [IMPORT_DATUM] = "100"}},
        {.options = {[IMPORT_UNITS] = "si", [IMPORT_AS] = "rating"}},
    };
    return fuzz_import("# //RATING EXPANSION=\"logarithmic\"\n", data, size, choices,
                       sizeof choices / sizeof *choices);
}
