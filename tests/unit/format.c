#include "tests/unit/unit.h"

#include "schema/json_write.h"
#include "schema/timestamp.h"
#include "server/store/packing.h"

#include <stdlib.h>
#include <string.h>

static const char *written(struct buffer *out, double value, int digits)
{
    out->size = 0;
    write_number(out, value, digits);
    return buffer_string(out);
}

START_TEST(numbers_are_written_plainly)
{
    struct buffer out = {0};
    ck_assert_str_eq(written(&out, -0.0, 12), "0");
    ck_assert_str_eq(written(&out, 0.1 + 0.2, 12), "0.3");
    ck_assert_str_eq(written(&out, -12345.678, 3), "-12300");
    ck_assert_str_eq(written(&out, 9.9996, 4), "10");
    ck_assert_str_eq(written(&out, 0.000125, 12), "0.000125");
    ck_assert_str_eq(written(&out, 1.5e-7, 12), "1.5e-07");
    ck_assert_str_eq(written(&out, NAN, 12), "null");
    buffer_free(&out);
}

START_TEST(numbers_keep_the_digits_asked_for)
{
    struct buffer out = {0};
    uint64_t seed = 7;
    bool sound = true;
    for (int i = 0; i < 200000 && sound; i++) {
        int digits = 1 + i % EXACT_DIGITS;
        double value = uniform(&seed, -1, 1) * pow(10, uniform(&seed, -40, 25));
        double unit = pow(10, floor(log10(fabs(value))) + 1 - digits);
        double error = fabs(strtod(written(&out, value, digits), NULL) - value);
        sound = digits == EXACT_DIGITS ? error == 0 : error <= 0.5 * unit + 4e-16 * fabs(value);
    }
    ck_assert_msg(sound, "%s is off", out.data);
    buffer_free(&out);
}

START_TEST(written_json_reads_back)
{
    json_t *json = json_pack("{s[s f i n b [] {}] s{s[[i i]]}}", "a\"\\\n\x01", "caf\xc3\xa9", 0.1,
                             -3, 1, "b", "c", 1, 2);
    struct buffer plain = {0}, indented = {0};
    write_json(&plain, json, EXACT_DIGITS);
    write_json_indented(&indented, json);
    struct buffer *texts[] = {&plain, &indented};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        json_t *read = json_loads(buffer_string(texts[i]), 0, NULL);
        ck_assert(json_equal(json, read));
        json_decref(read);
        buffer_free(texts[i]);
    }
    json_decref(json);
}

START_TEST(timestamps_follow_rfc_3339)
{
    int64_t time;
    ck_assert(timestamp_parse("1959-12-02T21:13:00.25+01:00", &time));
    ck_assert_str_eq(timestamp_format(time).text, "1959-12-02T20:13:00.250Z");
    ck_assert(timestamp_parse("2000-02-29t00:00:00z", &time));
    ck_assert_int_eq(time, 951782400000);
    const char *wrong[] = {"",
                           "2001-02-29T00:00:00Z",
                           "2000-01-01T24:00:00Z",
                           "2000-01-01T00:60:00Z",
                           "2000-01-01T00:00:00",
                           "2000-01-01",
                           "2000-01-01T00:00:00+0100",
                           "2000-01-01T00:00:00Zx"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        ck_assert_msg(!timestamp_parse(wrong[i], &time), "%s was taken", wrong[i]);
}

START_TEST(packing_keeps_every_byte_and_notices_damage)
{
    double values[1000];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = 100 + sin((double)i / 99);
    struct packer packer = {0};
    struct buffer packed = {0}, back = {0};
    size_t size = sizeof values - 3;
    ck_assert(packer_compress(&packer, values, size, &packed) && packed.size < size);
    ck_assert(packer_expand(&packer, packed.data, packed.size, &back) && back.size == size);
    ck_assert_mem_eq(back.data, values, size);
    packed.data[packed.size / 2] ^= 1;
    ck_assert(!packer_expand(&packer, packed.data, packed.size, &back));
    buffer_free(&packed);
    buffer_free(&back);
    packer_free(&packer);
}

void add_format_tests(TCase *tests)
{
    tcase_add_test(tests, numbers_are_written_plainly);
    tcase_add_test(tests, numbers_keep_the_digits_asked_for);
    tcase_add_test(tests, written_json_reads_back);
    tcase_add_test(tests, timestamps_follow_rfc_3339);
    tcase_add_test(tests, packing_keeps_every_byte_and_notices_damage);
}
