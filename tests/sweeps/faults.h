// Hooks on every allocation of the process and on every poll, which can make one of them fail.
#pragma once

#include "core/base/common.h"

typedef enum fault_kind { FAULT_DENIAL, FAULT_CANCEL, FAULT_KIND_COUNT } fault_kind;

// A place where a fault can strike: the allocation or the poll of this number.
typedef struct fault {
    fault_kind kind;
    int number;
} fault;

// Until faults_end, `visit` is told of each such place, with a hash of the calls that lead there.
void faults_survey(void (*visit)(fault place, uint64_t calls));
void faults_arm(fault place);
void faults_end(void);

// Whether the fault that was armed last has struck. A denial spares what would crash jansson's parser.
bool fault_has_struck(void);
// Where, as addresses in the program, on standard error. Safe in a signal's handler.
void fault_print_calls(void);

long faults_live_blocks(void);
