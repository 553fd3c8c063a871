// A connection to NATS, and plain messages over it. Any thread but the loop's may call, unless said otherwise: even a
// write can wait for the network.
#pragma once

#include "server/store/spelling.h"
#include "server/store/store.h"

#include <pthread.h>
#include <stdatomic.h>

// A message that has come. A counted object.
typedef struct nm_letter {
    const char *subject, *reply; // the second may be empty
    int status;                  // zero, unless it is the server's word on a request
    size_t size;
    char bytes[]; // with a NUL after them
} nm_letter;

// One to send. All but the subject may be NULL.
typedef struct nm_message {
    const char *subject;
    const void *bytes;
    size_t size;
    const char *reply;
    const char *header, *value;
} nm_message;

typedef struct nm_subject {
    char text[256];
} nm_subject;

nm_subject nm_subject_of(const char *format, ...) NM_PRINTF(1);

enum { NM_MOST_SUBSCRIPTIONS = 3 };

// Its owner sets the first five members.
typedef struct nm_link {
    nm_cluster_options options;
    nm_ctx *heap;
    nm_subject subscriptions[NM_MOST_SUBSCRIPTIONS];      // until an empty one
    void (*receive)(void *data, const nm_letter *letter); // on a thread of the library's
    void *data;

    char place[200]; // the URLs, without their secrets
    atomic_bool is_draining, is_closing;
    pthread_mutex_t mutex;
    pthread_cond_t closing;
    struct nm_session *session;
    int listeners; // subscriptions that may still call `receive`
    nm_error outage, fullness;
    nm_error loss; // of the connection, as its latest use found it: health tells of that before it is an outage
} nm_link;

// One thread's dealings with NATS. A function that fails leaves the cause here.
typedef struct nm_trip {
    nm_link *link;
    nm_error error; // NM_STORE_UNAVAILABLE if trying again may help
    int refusal;    // JetStream's code for it, or zero
} nm_trip;

// These return false.
bool nm_trip_fail(nm_trip *trip, nm_code code, const char *format, ...) NM_PRINTF(3);
bool nm_trip_out_of_memory(nm_trip *trip);
static inline bool nm_trip_allocated(nm_trip *trip, const void *block) {
    return block || nm_trip_out_of_memory(trip);
}
// Whether trying again may help.
bool nm_is_passing(const nm_error *error);

// For the loop. It fails only on what no retry can mend: a missing library, a bad URL or an unreadable file.
NM_CHECKED bool nm_link_open(nm_link *link, nm_error *error);
// For the loop. Whatever waits, or comes later, fails.
void nm_link_interrupt(nm_link *link);
// Once no other thread uses it. Nothing is received after this.
void nm_link_close(nm_link *link);

// For one thread. The library mends a broken connection by itself; this makes the first, and one that it gave up on.
NM_CHECKED bool nm_link_connect(nm_trip *trip);
// False if it was cut short by nm_link_interrupt.
bool nm_link_pause(nm_link *link, int milliseconds);
// On CLOCK_MONOTONIC.
struct timespec nm_deadline_in(int milliseconds);
// The most bytes that a message may hold.
size_t nm_link_room(nm_link *link);

// The loop may call these three. NULL clears one.
void nm_link_set_outage(nm_link *link, const nm_error *error);
void nm_link_set_fullness(nm_link *link, const nm_error *error);
// Whether nothing can be stored, or with `for_reading` read, and why.
bool nm_link_is_troubled(nm_link *link, bool for_reading, nm_error *error);

bool nm_link_send(nm_trip *trip, nm_message message);
// If nobody listens, or nobody answers in time, it fails with one of these as the refusal.
enum { NM_NOBODY_LISTENS = -1, NM_NO_ANSWER = -2 };
const nm_letter *nm_link_request(nm_trip *trip, nm_message message, int milliseconds);

// Letters for one thread to wait on. A counted object.
typedef struct nm_inbox nm_inbox;
nm_inbox *nm_inbox_open(nm_trip *trip, const char *subject);
const nm_letter *nm_inbox_next(nm_trip *trip, nm_inbox *inbox, int milliseconds);
