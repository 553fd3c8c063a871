#include "proto/flights.h"

#include <sys/queue.h>
#include <uv.h>

enum { POLL_NANOSECONDS = 5000000 };

// A counted object, which those who wait for it share.
struct nm_flight {
    LIST_ENTRY(nm_flight) link;
    nm_flights *flights;
    nm_ticket ticket;
    const nm_ctx *ctx; // NULL once it has landed
    bool has_other_plan;
    nm_landing landing;
};

struct nm_flights {
    uv_mutex_t mutex;
    uv_cond_t landed;
    LIST_HEAD(, nm_flight) airborne; // at most one for each worker
    int64_t shared;
};

static void destroy_flights(void *block) {
    nm_flights *flights = block;
    uv_cond_destroy(&flights->landed);
    uv_mutex_destroy(&flights->mutex);
}

nm_flights *nm_flights_new(nm_ctx *ctx) {
    NM_AUTO nm_flights *flights = nm_alloc_object(ctx, sizeof *flights, destroy_flights);
    NM_TRY(flights);
    flights->mutex = (uv_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    NM_TRY(uv_cond_init(&flights->landed) == 0 || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory."));
    return NM_TAKE(flights);
}

int64_t nm_flights_shared(nm_flights *flights) {
    uv_mutex_lock(&flights->mutex);
    int64_t shared = flights->shared;
    uv_mutex_unlock(&flights->mutex);
    return shared;
}

static void destroy_flight(void *block) {
    nm_flight *flight = block;
    nm_release(flight->landing.answer);
    nm_release(flight->landing.profile);
}

static bool is_written_alike(const nm_request *a, const nm_request *b) {
    return a->format == b->format && a->axes.up == b->axes.up && a->axes.scale == b->axes.scale &&
           (a->gltf == b->gltf || json_equal(a->gltf, b->gltf));
}

static nm_flight *find_equal(const nm_flights *flights, nm_ticket ticket) {
    nm_flight *flight = NULL;
    LIST_FOREACH(flight, &flights->airborne, link) {
        nm_ticket other = flight->ticket;
        if (other.wants_profile == ticket.wants_profile && is_written_alike(other.request, ticket.request) &&
            nm_are_alike_occasions(other.occasion, ticket.occasion) &&
            nm_have_equal_blocks(other.occasion->lender, ticket.occasion->lender))
            break;
    }
    return flight;
}

// With the mutex held. False if the waiter has been stopped.
static bool await_landing(nm_ctx *ctx, const nm_flight *flight) {
    while (flight->ctx) {
        NM_TRY(nm_poll(ctx));
        float progress = nm_ctx_progress(flight->ctx);
        nm_progress_enter(ctx, flight->has_other_plan ? NULL : nm_ctx_place(flight->ctx), progress, progress);
        uv_cond_timedwait(&flight->flights->landed, &flight->flights->mutex, POLL_NANOSECONDS);
    }
    return true;
}

nm_flight *nm_flights_board(nm_ctx *ctx, nm_flights *flights, nm_ticket ticket, nm_landing *shared) {
    NM_AUTO nm_flight *own = nm_alloc_object(ctx, sizeof *own, destroy_flight);
    NM_TRY(own);
    *own = (nm_flight){.flights = flights, .ticket = ticket, .ctx = ctx};
    uv_mutex_lock(&flights->mutex);
    bool must_run = true;
    while (must_run) {
        NM_AUTO const nm_flight *other = nm_retain(find_equal(flights, ticket));
        if (!other)
            break;
        must_run = await_landing(ctx, other) && !other->landing.answer;
        *shared = (nm_landing){nm_retain(other->landing.answer), nm_retain(other->landing.profile)};
    }
    flights->shared += shared->answer != NULL;
    if (must_run)
        LIST_INSERT_HEAD(&flights->airborne, own, link);
    uv_mutex_unlock(&flights->mutex);
    return must_run ? NM_TAKE(own) : NULL;
}

void nm_flight_leave_plan(nm_flight *flight) {
    uv_mutex_lock(&flight->flights->mutex);
    flight->has_other_plan = true;
    uv_mutex_unlock(&flight->flights->mutex);
}

void nm_flight_land(nm_flight *flight, nm_landing landing) {
    nm_flights *flights = flight->flights;
    uv_mutex_lock(&flights->mutex);
    LIST_REMOVE(flight, link);
    flight->ctx = NULL;
    if (landing.answer)
        flight->landing = (nm_landing){nm_retain(landing.answer), nm_retain(landing.profile)};
    if (nm_is_shared(flight))
        uv_cond_broadcast(&flights->landed);
    uv_mutex_unlock(&flights->mutex);
    nm_release(flight);
}
