// One iteration after another. A loop's state lies in its step's outputs between them, and moves into the body for
// each.
#pragma once

#include "core/eval/machine.h"

typedef struct nm_serial {
    nm_machine *machine;
    nm_value *state;        // the step's outputs
    const int32_t *readers; // of those
    bool has_ended, concludes;
} nm_serial;

// Enters the machine, and sets the state to what it is before the first iteration.
nm_serial nm_serial_begin(const nm_nested *loop, nm_machine *machine);

// An iteration, up to the state for the next. The body may refuse it, or make it the last.
NM_CHECKED bool nm_serial_advance(nm_serial *serial, int index, bool is_last);
// The rest of it, if it `concludes`: the outputs that count only after the last.
NM_CHECKED bool nm_serial_conclude(const nm_serial *serial);
