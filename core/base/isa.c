#include "core/base/isa.h"

#include <stdatomic.h>
#include <string.h>

static atomic_int selected = -1;

#if defined(__x86_64__)
static const char *const names[NM_ISA_COUNT] = {"sse2", "avx2", "avx512"};

bool nm_isa_supported(int isa) {
    if (isa == 2)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
    return isa == 0 || (isa == 1 && __builtin_cpu_supports("avx2"));
}
#else
static const char *const names[NM_ISA_COUNT] = {"neon"};

bool nm_isa_supported(int isa) {
    return isa == 0;
}
#endif

const char *nm_isa_name(int isa) {
    return names[isa];
}

int nm_isa_current(void) {
    int isa = atomic_load_explicit(&selected, memory_order_relaxed);
    if (isa < 0) {
        isa = NM_ISA_COUNT - 1;
        while (isa > 0 && !nm_isa_supported(isa))
            isa--;
        atomic_store(&selected, isa);
    }
    return isa;
}

bool nm_isa_select(const char *name) {
    for (int isa = 0; isa < NM_ISA_COUNT; isa++) {
        if (strcmp(name, names[isa]) == 0 && nm_isa_supported(isa)) {
            atomic_store(&selected, isa);
            return true;
        }
    }
    return false;
}
