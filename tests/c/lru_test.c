#include "core/base/lru.h"
#include "tests/c/harness.h"

#include <stdio.h>

static const char *key_of(int number) {
    static char key[16];
    snprintf(key, sizeof key, "%d", number);
    return key;
}

NM_TEST(entries_keep_their_order_through_growth_and_removal) {
    nm_lru lru = {0};
    ck_assert_ptr_null(nm_lru_find(&lru, "0"));
    for (int i = 0; i < 1000; i++) {
        NM_AUTO int *value = nm_alloc_copy(test_ctx, &i, 1, sizeof i);
        ASSERT_OK(value && nm_lru_add(test_ctx, &lru, key_of(i), value, 10));
    }
    for (int i = 1; i < 1000; i += 2)
        nm_lru_remove(&lru, nm_lru_find(&lru, key_of(i)));
    nm_lru_touch(&lru, nm_lru_find(&lru, "0"));

    ck_assert_uint_eq(lru.bytes, 5000);
    ck_assert_ptr_null(nm_lru_find(&lru, "999"));
    const nm_lru_entry *entry = lru.oldest;
    for (int i = 2; i <= 1000; i += 2, entry = entry->newer) {
        ck_assert_int_eq(*(int *)entry->value, i % 1000);
        ck_assert_ptr_eq(nm_lru_find(&lru, key_of(i % 1000)), entry);
    }
    ck_assert_ptr_null(entry);
    nm_lru_release(&lru);
}
