#include "proto/profile.h"

const char nm_empty_profile[] = "{\"eval_ms\":0,\"peak_bytes\":0,\"nodes\":[],\"warnings\":[]}";
