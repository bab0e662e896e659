/* What the libFuzzer targets share. tests/fuzz/run builds and runs them. */
#ifndef FRESHET_TESTS_FUZZ_FUZZ_H
#define FRESHET_TESTS_FUZZ_FUZZ_H

#include "schema/import/import.h"
#include "schema/json_write.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Imports the data after a line that fixes its format, with one of some sets of options. Either the
 * result has no hole in it, or there is a reason. */
static inline int fuzz_import(const char *first_line, const uint8_t *data, size_t size,
                              const struct import_request *choices, size_t count)
{
    struct buffer file = {0}, written = {0};
    buffer_text(&file, first_line);
    buffer_add(&file, data, size);
    struct import_request request = choices[size % count];
    request.bytes = file.data;
    request.size = file.size;
    request.limits = &usual_limits;
    struct imported imported = import_file(&request);
    if (imported.status == IMPORT_OK) {
        write_json(&written, imported.part, EXACT_DIGITS);
        json_t *again = json_loadb(written.data, written.size, JSON_DECODE_INT_AS_REAL, NULL);
        assert(json_object_size(again) >= 2);
        assert(!strstr(buffer_string(&written), "null]") ||
               memmem(file.data, file.size, "null", 4));
        json_decref(again);
    } else {
        assert(json_string_length(json_object_get(imported.fault, "detail")) > 0);
    }
    for (size_t i = 0; i < json_array_size(imported.warnings); i++)
        assert(json_is_string(json_object_get(json_array_get(imported.warnings, i), "message")));
    imported_free(&imported);
    buffer_free(&file);
    buffer_free(&written);
    return 0;
}

#endif
