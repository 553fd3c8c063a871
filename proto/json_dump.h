// jansson's trees as text.
#pragma once

#include <jansson.h>

// As json_dumps, but also NULL if the tree or its text may lack something: see nm_json_ran_out.
char *nm_dump_json(const json_t *json, size_t flags);
