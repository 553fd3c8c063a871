#include "core/eval/trace.h"
#include "tests/c/harness.h"

NM_TEST(a_change_to_any_number_of_an_input_is_seen) {
    for (nm_type type = NM_FLOAT; !nm_type_is_counted(type); type++) {
        for (int i = 0; nm_types[type].name && i < nm_types[type].components; i++) {
            nm_value before = {type}, after = {type};
            ck_assert(nm_is_same_input(&before, &after));
            after.as.lanes[i] = 1;
            ck_assert(!nm_is_same_input(&before, &after));
        }
    }
}
