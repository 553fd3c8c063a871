// C++ in an enclosure, where `new` gives loans. What is made with it outlasts the run, and is never deleted.
#pragma once

extern "C" {
#include "core/base/enclosure.h"
}

// An exception fails the context with NM_INVALID_GEOMETRY and `complaint`.
NM_CHECKED bool nm_run_enclosed_cxx(nm_ctx *ctx, nm_enclosure *enclosure, nm_enclosed_work work, const char *complaint);

template <typename Work>
NM_CHECKED bool nm_enclose(nm_ctx *ctx, nm_enclosure &enclosure, bool is_brief, const char *complaint, Work work) {
    auto run = [](void *data) { (*static_cast<Work *>(data))(); };
    return nm_run_enclosed_cxx(ctx, &enclosure, {run, &work, is_brief}, complaint);
}
