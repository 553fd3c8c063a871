#include "proto/json_dump.h"

#include "proto/json_load.h"

#include <stdlib.h>

char *nm_dump_json(const json_t *json, size_t flags) {
    char *text = json_dumps(json, flags);
    if (!nm_json_ran_out())
        return text;
    free(text);
    return NULL;
}
