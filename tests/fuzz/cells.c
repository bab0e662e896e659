/* The readers of single values. */
#include "tests/fuzz/fuzz.h"

#include "schema/import/dates.h"
#include "schema/import/numbers.h"
#include "schema/import/table/heading.h"
#include "schema/text.h"
#include "schema/timestamp.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *cell = strndup((const char *)data, size);
    for (int comma = 0; comma < 2; comma++)
        assert(!isinf(number_read(cell, comma)) && !isinf(number_chainage(cell, comma)));
    assert(!number_is_missing(cell) || !(number_plain(cell) >= 0));
    for (enum date_order order = 0; order < DATE_ORDERS; order++)
        assert(!(fabs(date_read(cell, order).seconds) > 2e10));
    assert(!(clock_read(cell) < 0) && !(fabs(zone_offset(cell)) > 15 * 3600));
    assert(!(heading_read(cell).scale <= 0));
    int64_t time, again;
    if (timestamp_parse(cell, &time) && time > 0 && time < 200000000000000)
        assert(timestamp_parse(timestamp_format(time).text, &again) && again == time);
    free(cell);

    struct buffer text = {0};
    text_decode(&text, (const char *)data, size, NULL);
    text_mend(&text);
    json_t *valid = json_stringn(buffer_string(&text), text.size);
    assert(valid);
    json_decref(valid);
    buffer_free(&text);
    return 0;
}
