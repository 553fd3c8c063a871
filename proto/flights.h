// Lets equal requests that are in flight together run once. Any thread may use it.
#pragma once

#include "core/eval/trace.h"
#include "proto/inputs.h"

// A counted object.
typedef struct nm_flights nm_flights;

NM_CHECKED nm_flights *nm_flights_new(nm_ctx *ctx);
// How many requests have taken another's answer.
int64_t nm_flights_shared(nm_flights *flights);

// All that an answer depends on. Borrowed until the flight lands.
typedef struct nm_ticket {
    const nm_occasion *occasion; // whose lender is nm_inputs, with digests
    const nm_request *request;
    bool wants_profile;
} nm_ticket;

// Owns both.
typedef struct nm_landing {
    const struct nm_answer *answer;
    char *profile;
} nm_landing;

typedef struct nm_flight nm_flight;

// Waits for any equal request, and shows its progress and its node. If one succeeds, this fills in `shared` and gives
// NULL. Else it gives a flight of the caller's own, which must be landed; or NULL, on failure.
NM_CHECKED nm_flight *nm_flights_board(nm_ctx *ctx, nm_flights *flights, nm_ticket ticket, nm_landing *shared);
// Before it runs a plan other than its ticket's. Those who wait do not keep that one alive, so they show no node of it.
void nm_flight_leave_plan(nm_flight *flight);
// Takes the flight, and shares the landing, whose answer is NULL on failure. Those who waited then run for themselves,
// since a cancel or a deadline is no fault of theirs.
void nm_flight_land(nm_flight *flight, nm_landing landing);
