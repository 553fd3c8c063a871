// Archives too large to make through a server. The positions are those of PKWARE's APPNOTE, sections 4.3 and 4.5.3.
#include "server/batch/zip.h"
#include "tests/c/harness.h"

static uint64_t number_at(const char *bytes, int size) {
    uint64_t number = 0;
    while (size-- > 0)
        number = number << 8 | (uint8_t)bytes[size];
    return number;
}

// ZIP64's end record, found as a reader finds it: from the end, through the locator.
static const char *wide_end(const nm_zip *zip) {
    const char *locator = zip->directory.bytes + zip->directory.size - 22 - 20;
    ck_assert_uint_eq(number_at(locator, 4), 0x07064b50);
    const char *end = zip->directory.bytes + (number_at(locator + 8, 8) - zip->offset);
    ck_assert_uint_eq(number_at(end, 4), 0x06064b50);
    return end;
}

NM_TEST(sizes_and_offsets_past_four_gigabytes_are_in_wide_fields) {
    const uint64_t large = UINT64_C(5) << 30, second_offset = 30 + 1 + 20 + large;
    nm_zip zip = {test_ctx};
    nm_zip_add_file(&zip, "a", large, 0);
    nm_zip_add_file(&zip, "b", 7, 0);
    nm_zip_finish(&zip);

    const char *first = zip.directory.bytes, *second = first + 46 + 1 + 20;
    ck_assert_uint_eq(number_at(first + 24, 4), UINT32_MAX);
    ck_assert_uint_eq(number_at(first + 46 + 1 + 4, 8), large);
    ck_assert_uint_eq(number_at(second + 24, 4), 7);
    ck_assert_uint_eq(number_at(second + 42, 4), UINT32_MAX);
    ck_assert_uint_eq(number_at(second + 46 + 1 + 4, 8), second_offset);
    ck_assert_uint_eq(number_at(wide_end(&zip) + 48, 8), second_offset + 30 + 1 + 7);
    nm_zip_release(&zip);
}

NM_TEST(a_count_past_sixteen_bits_is_in_the_wide_end) {
    nm_zip zip = {test_ctx};
    for (int i = 0; i < 70000; i++)
        nm_zip_add_file(&zip, "a", 0, 0);
    nm_zip_finish(&zip);
    ck_assert_uint_eq(number_at(zip.directory.bytes + zip.directory.size - 22 + 10, 2), UINT16_MAX);
    ck_assert_uint_eq(number_at(wide_end(&zip) + 32, 8), 70000);
    nm_zip_release(&zip);
}
