// A serial loop over plain numbers, as a row of kernel calls whose lanes are wired up once. Such a body has no effect
// and cannot fail, so it needs none of the machine's care for what is read when, which costs ten times its arithmetic.
#pragma once

#include "core/eval/serial.h"

typedef struct nm_tape nm_tape;

// Takes over from the machine between two iterations. NULL, with no failure, unless every step and value is fit for it
// and every capture is there. A counted object that borrows from `serial`.
nm_tape *nm_tape_record(nm_serial *serial);

// Runs iterations from *index up to `end`, unless the body ends the loop sooner. Then updates the loop's state.
NM_CHECKED bool nm_tape_play(const nm_tape *tape, int *index, int end);
