// Makes an edit of a mesh run out of memory at each of its allocations in turn.
#pragma once

#include "core/geometry/validate.h"
#include "tests/c/harness.h"

// Makes its input anew, since what an edit derives stays with that.
typedef nm_mesh *mesh_maker(nm_ctx *ctx, int which);

static inline void assert_failures_leave_nothing_behind(mesh_maker *make, int which) {
    bool succeeded = false;
    for (size_t limit = 16; !succeeded; limit += 64) {
        nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = limit});
        nm_mesh *result = make(ctx, which);
        succeeded = result != NULL;
        ck_assert_int_eq(nm_ctx_error(ctx)->code, succeeded ? NM_OK : NM_MEMORY_LIMIT);
        ASSERT_OK(!succeeded || nm_component_validate(test_ctx, result));
        nm_release(result);
        ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
        nm_ctx_destroy(ctx);
    }
}
