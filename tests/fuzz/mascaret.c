#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct import_request choices[] = {
        {0},
        {.options = {[IMPORT_UNITS] = "us", [IMPORT_CHAINAGE] = "upstream"}},
        {.options = {[IMPORT_REACH] = "Alder;B"}},
    };
    return fuzz_import("PROFIL Alder XS0 -9\n0 1\n1 0\n", data, size, choices,
                       sizeof choices / sizeof *choices);
}
