#include "proto/base64.h"

#include "tests/c/harness.h"

#include <sodium.h>

NM_TEST(encoding_agrees_with_libsodium_and_reads_back) {
    uint8_t bytes[300], back[sizeof bytes];
    char ours[2 * sizeof bytes], theirs[sizeof ours];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i * 167);
    for (size_t size = 0; size <= sizeof bytes; size++) {
        size_t length = nm_base64_length(size), back_size = 0;
        nm_base64_encode(ours, bytes, size);
        ours[length] = '\0';
        sodium_bin2base64(theirs, sizeof theirs, bytes, size, sodium_base64_VARIANT_ORIGINAL);
        ck_assert_str_eq(ours, theirs);
        ck_assert(nm_base64_decode(back, &back_size, ours, length, ""));
        ck_assert(back_size == size && memcmp(back, bytes, size) == 0);
    }
}

// Every text of up to nine characters of these kinds.
NM_TEST(decoding_accepts_just_what_libsodium_does) {
    static const char kinds[] = "Q/= !";
    enum { KINDS = sizeof kinds - 1, LONGEST = 9 };
    int accepted = 0, wrong = 0;
    for (int length = 0, texts = 1; length <= LONGEST; length++, texts *= KINDS) {
        for (int number = 0; number < texts; number++) {
            char text[LONGEST];
            for (int i = 0, rest = number; i < length; i++, rest /= KINDS)
                text[i] = kinds[rest % KINDS];
            uint8_t ours[LONGEST], theirs[LONGEST];
            size_t our_size = 0, their_size = 0;
            bool is_valid = sodium_base642bin(theirs, sizeof theirs, text, length, " ", &their_size, NULL,
                                              sodium_base64_VARIANT_ORIGINAL) == 0;
            accepted += is_valid;
            wrong += nm_base64_decode(ours, &our_size, text, length, " ") != is_valid ||
                     (is_valid && (our_size != their_size || memcmp(ours, theirs, our_size) != 0));
        }
    }
    ck_assert_int_gt(accepted, 1000);
    ck_assert_int_eq(wrong, 0);
}
