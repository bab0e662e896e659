/* A scenario that is accepted has sections that can be tabulated. */
#include "tests/fuzz/fuzz.h"

#include "schema/scenario.h"
#include "solver/geometry/section.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct scenario scenario;
    enum scenario_status status =
        scenario_read(&scenario, (const char *)data, size, 0, &usual_limits);
    assert(status != SCENARIO_INVALID || json_array_size(scenario.faults) > 0);
    for (size_t k = 0; status == SCENARIO_OK && k < scenario.model.section_count; k++) {
        struct section_table table;
        assert(section_tabulate(&scenario.model.sections[k], &scenario.arena, &table));
        assert(isfinite(section_outline(&table, 1)->area + section_conveyance(&table, 1)->k[0]));
    }
    scenario_free(&scenario);
    return 0;
}
