#include "server/http/caller.h"

#include <string.h>

const char *const nm_clearance_names[NM_CLEARANCE_COUNT] = {"admin", "submit", "evaluate", "anyone"};

bool nm_caller_sees(const nm_caller *caller, const char *owner) {
    return caller->role == NM_FOR_ADMIN || strcmp(caller->name, owner) == 0;
}

const char *nm_caller_filter(const nm_caller *caller) {
    return caller->role == NM_FOR_ADMIN ? NULL : caller->name;
}
