// Which vector instructions run. The build compiles every *.simd.c once for each instruction set, with NM_ISA defined
// as its name; all of them give the same bits.
#pragma once

#include "core/base/common.h"

#if defined(__x86_64__)
enum { NM_ISA_COUNT = 3 };
#define NM_EACH_ISA(prefix, name) prefix name##_sse2, prefix name##_avx2, prefix name##_avx512
#define NM_BASELINE(name) name##_sse2
#else
enum { NM_ISA_COUNT = 1 };
#define NM_EACH_ISA(prefix, name) prefix name##_neon
#define NM_BASELINE(name) name##_neon
#endif

// The floats in the widest vector of any instruction set.
enum { NM_MAX_WIDTH = 16 };

// An external symbol in a *.simd.c is named NM_FOR_ISA(name). Other such files use it the same way; a plain file
// declares its variants with `extern type NM_ISA_VARIANTS(name);` and gets a pointer to one with NM_DISPATCH(name).
#ifdef NM_ISA
#define NM_FOR_ISA(name) NM_PASTE(name, NM_ISA)
#else
#define NM_FOR_ISA(name) name
#endif
#define NM_ISA_VARIANTS(name) NM_EACH_ISA(, name)
#define NM_DISPATCH(name) ((__typeof__(&NM_BASELINE(name))[]){NM_EACH_ISA(&, name)}[nm_isa_current()])

const char *nm_isa_name(int isa);
bool nm_isa_supported(int isa);
// The widest that the machine has, unless another was selected.
int nm_isa_current(void);
// False if the machine lacks it. Graphs keep the kernels that they were read with, so select at start-up.
NM_CHECKED bool nm_isa_select(const char *name);
