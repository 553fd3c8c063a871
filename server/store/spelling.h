// How every store writes ids, errors and formats.
//
// An order is a batch, or a job on its own. An id is its order's random stem and then a row's number, which is zero for
// the order itself. So a job is found from its id with no index.
#pragma once

#include "proto/formats.h"
#include "proto/ids.h"

typedef struct nm_stem {
    char text[25];
} nm_stem;

nm_stem nm_stem_of(const char *text);
nm_stem nm_stem_random(void);
// False unless it has the form of an id.
NM_CHECKED bool nm_id_split(const char *id, nm_stem *stem, int *row);
nm_id nm_id_join(const nm_stem *stem, int row);

// Codes and formats are stored by name, since their numbers change between releases.
json_t *nm_error_to_json(const nm_error *error);
void nm_error_from_json(nm_error *error, const json_t *json);
nm_format nm_format_named(const char *name);

// Empty or zero if there is no such member. The text is borrowed.
const char *nm_stored_text(const json_t *object, const char *key);
int64_t nm_stored_integer(const json_t *object, const char *key);
double nm_stored_number(const json_t *object, const char *key);
bool nm_stored_flag(const json_t *object, const char *key);
