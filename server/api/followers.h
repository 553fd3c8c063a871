// Exchanges that follow a job or a batch: streams of server-sent events, and replies that wait for its end.
#pragma once

#include "server/http/exchange.h"

// A job or a batch as it is now. All borrowed.
typedef struct nm_news {
    const char *id;
    const char *batch; // that a job is a row of; or NULL or empty
    int64_t sequence;
    int stage; // a change of this is never skipped, and never delayed
    bool is_over;
    const void *subject;
    json_t *(*describe)(const void *subject);
} nm_news;

// A counted object, for the loop thread. It must outlive every exchange, and its timer is closed with the loop.
typedef struct nm_followers nm_followers;

NM_CHECKED nm_followers *nm_followers_new(nm_ctx *heap, uv_loop_t *loop);

// Replies with events, which start with this news and end when it is over.
void nm_follow_events(nm_followers *followers, nm_exchange *exchange, const nm_news *news);
// Calls `reply` once it is over, or when the seconds have passed, the client has left or the server is stopping.
void nm_follow_to_end(nm_followers *followers, nm_exchange *exchange, const nm_news *news, double seconds,
                      nm_handler *reply);

// Costs next to nothing if nobody follows it.
void nm_followers_tell(nm_followers *followers, const nm_news *news);
// Calls `visit` with the id of each row of this batch that is followed. It may tell the followers.
void nm_followers_each_row(nm_followers *followers, const char *batch, void (*visit)(void *data, const char *id),
                           void *data);

// Sends a comment on each quiet stream, so that proxies keep it open.
void nm_followers_keep_alive(nm_followers *followers);
void nm_followers_dismiss(nm_followers *followers);
int nm_followers_streams(const nm_followers *followers);
