#include "server/store/nats/libnats.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

nm_libnats_table nm_libnats;

static bool find_functions(void *library) {
    bool has_all = true;
#define FIND(name) has_all &= (nm_libnats.name = (__typeof__(name) *)dlsym(library, #name)) != NULL;
    NM_LIBNATS_FUNCTIONS(FIND)
    return has_all;
}

// Its file is named for its minor version. Only opaque types cross, so another version serves as well.
bool nm_libnats_load(nm_error *error) {
    char name[32];
    snprintf(name, sizeof name, "libnats.so.%d.%d", NATS_VERSION_MAJOR, NATS_VERSION_MINOR);
    void *library = dlopen(name, RTLD_NOW);
    if (!library)
        library = dlopen("libnats.so", RTLD_NOW);
    if (library && find_functions(library))
        return true;
    error->code = NM_STORE_UNAVAILABLE;
    snprintf(error->detail, sizeof error->detail, "A cluster needs %s, which Debian has in libnats%d.%d: %s.", name,
             NATS_VERSION_MAJOR, NATS_VERSION_MINOR, library ? "the one here is too old" : "it cannot be loaded");
    return false;
}

const char *nm_libnats_cause(natsStatus status) {
    natsStatus latest = NATS_OK;
    const char *text = nm_libnats.nats_GetLastError(&latest);
    const char *words = text && latest == status ? strstr(text, "): ") : NULL;
    return words && words[3] ? words + 3 : nm_libnats.natsStatus_GetText(status);
}
