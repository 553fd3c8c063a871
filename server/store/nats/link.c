// Connecting, and knowing what is wrong.
#include "core/base/text.h"
#include "server/store/nats/session.h"

#include <string.h>

nm_subject nm_subject_of(const char *format, ...) {
    nm_subject subject;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(subject.text, sizeof subject.text, format, arguments);
    va_end(arguments);
    return subject;
}

bool nm_trip_fail(nm_trip *trip, nm_code code, const char *format, ...) {
    trip->error = (nm_error){code};
    trip->refusal = 0;
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(trip->error.detail, sizeof trip->error.detail, format, arguments);
    va_end(arguments);
    return false;
}

bool nm_trip_out_of_memory(nm_trip *trip) {
    return nm_trip_fail(trip, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
}

bool nm_is_passing(const nm_error *error) {
    return error->code == NM_STORE_UNAVAILABLE || error->code == NM_OUT_OF_MEMORY;
}

// Each URL keeps what follows its last @, or else its scheme.
static void name_place(nm_link *link) {
    size_t used = 0;
    for (const char *url = link->options.nats; *url && used < sizeof link->place;) {
        size_t length = strcspn(url, ", ");
        const char *at = memrchr(url, '@', length);
        const char *scheme = memmem(url, length, "://", strlen("://"));
        const char *host = at ? at + 1 : scheme ? scheme + strlen("://") : url;
        used += (size_t)snprintf(link->place + used, sizeof link->place - used, "%s%.*s", used ? ", " : "",
                                 (int)(url + length - host), host);
        url += length + strspn(url + length, ", ");
    }
}

bool nm_link_open(nm_link *link, nm_error *error) {
    NM_TRY(nm_libnats_load(error));
    pthread_mutex_init(&link->mutex, NULL);
    pthread_cond_init(&link->closing, NULL);
    name_place(link);
    nm_trip trip = {link};
    natsOptions *settings = nm_link_settings(&trip);
    nm_libnats.natsOptions_Destroy(settings);
    *error = trip.error;
    nm_trip_fail(&trip, NM_STORE_UNAVAILABLE, "NATS at %s has not answered yet.", link->place);
    link->outage = trip.error;
    return settings != NULL;
}

static nm_session *latest_session(nm_link *link) {
    pthread_mutex_lock(&link->mutex);
    nm_session *session = nm_retain(link->session);
    pthread_mutex_unlock(&link->mutex);
    return session;
}

static bool has_status(const nm_session *session, natsConnStatus status) {
    return session && nm_libnats.natsConnection_Status(session->connection) == status;
}

static void set_trouble(nm_link *link, nm_error *trouble, const nm_error *error) {
    pthread_mutex_lock(&link->mutex);
    if (error)
        *trouble = *error;
    else
        trouble->code = NM_OK;
    pthread_mutex_unlock(&link->mutex);
}

static bool has_lost_connection(nm_trip *trip) {
    return nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "NATS at %s cannot be reached: the connection was lost.",
                        trip->link->place);
}

nm_session *nm_session_of(nm_trip *trip) {
    nm_link *link = trip->link;
    NM_AUTO nm_session *session = latest_session(link);
    bool is_connected = has_status(session, NATS_CONN_STATUS_CONNECTED) || has_lost_connection(trip);
    set_trouble(link, &link->loss, is_connected ? NULL : &trip->error);
    if (is_connected)
        return NM_TAKE(session);
    nm_link_is_troubled(link, true, &trip->error);
    return NULL;
}

static void destroy_session(void *block) {
    nm_session *session = block;
    nm_libnats.natsConnection_Close(session->connection);
    for (int i = 0; i < NM_MOST_SUBSCRIPTIONS; i++)
        nm_libnats.natsSubscription_Destroy(session->subscriptions[i]);
    nm_libnats.natsConnection_Destroy(session->connection);
}

static void receive(natsConnection *connection, natsSubscription *subscription, natsMsg *message, void *data) {
    (void)connection, (void)subscription;
    nm_link *link = data;
    NM_AUTO const nm_letter *letter = nm_letter_of(link->heap, message);
    if (letter)
        link->receive(link->data, letter);
}

static void count_listeners(nm_link *link, int change) {
    pthread_mutex_lock(&link->mutex);
    link->listeners += change;
    pthread_cond_broadcast(&link->closing);
    pthread_mutex_unlock(&link->mutex);
}

static void end_listening(void *link) {
    count_listeners(link, -1);
}

static natsStatus subscribe(nm_link *link, nm_session *session, int index) {
    natsSubscription **subscription = &session->subscriptions[index];
    natsStatus status = nm_libnats.natsConnection_Subscribe(subscription, session->connection,
                                                            link->subscriptions[index].text, receive, link);
    if (status == NATS_OK)
        status = nm_libnats.natsSubscription_SetOnCompleteCB(*subscription, end_listening, link);
    count_listeners(link, status == NATS_OK);
    return status;
}

static bool fail_to_connect(nm_trip *trip, natsStatus status) {
    const char *cause = nm_libnats_cause(status);
    const char *problem = strcasestr(cause, "authoriz") || strcasestr(cause, "authentic") ? "refuses the credentials"
                          : status == NATS_SSL_ERROR || status == NATS_SECURE_CONNECTION_WANTED ||
                                  status == NATS_SECURE_CONNECTION_REQUIRED
                              ? "cannot be reached over TLS"
                              : "cannot be reached";
    return nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "NATS at %s %s: %s.", trip->link->place, problem, cause);
}

// Not once the link is interrupted: nothing would then close the session under those who wait on it.
static bool adopt(nm_link *link, nm_session *session) {
    pthread_mutex_lock(&link->mutex);
    bool is_wanted = !link->is_closing;
    if (is_wanted) {
        nm_release(link->session);
        link->session = nm_retain(session);
    }
    pthread_mutex_unlock(&link->mutex);
    return is_wanted;
}

bool nm_link_connect(nm_trip *trip) {
    nm_link *link = trip->link;
    NM_AUTO nm_session *old = latest_session(link);
    if (has_status(old, NATS_CONN_STATUS_CONNECTED))
        return true;
    if (old && !has_status(old, NATS_CONN_STATUS_CLOSED))
        return has_lost_connection(trip);
    NM_AUTO nm_session *session = nm_alloc_object(link->heap, sizeof *session, destroy_session);
    natsOptions *settings = nm_trip_allocated(trip, session) ? nm_link_settings(trip) : NULL;
    NM_TRY(settings);
    natsStatus status = nm_libnats.natsConnection_Connect(&session->connection, settings);
    for (int i = 0; status == NATS_OK && i < NM_MOST_SUBSCRIPTIONS && link->subscriptions[i].text[0]; i++)
        status = subscribe(link, session, i);
    bool is_connected = status == NATS_OK || fail_to_connect(trip, status);
    nm_libnats.natsOptions_Destroy(settings);
    NM_TRY(is_connected);
    return adopt(link, session) || nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "The server is stopping.");
}

bool nm_link_pause(nm_link *link, int milliseconds) {
    struct timespec end = nm_deadline_in(milliseconds);
    pthread_mutex_lock(&link->mutex);
    while (!link->is_closing && pthread_cond_clockwait(&link->closing, &link->mutex, CLOCK_MONOTONIC, &end) == 0) {
    }
    pthread_mutex_unlock(&link->mutex);
    return !link->is_closing;
}

struct timespec nm_deadline_in(int milliseconds) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t nanoseconds = now.tv_nsec + (int64_t)milliseconds * 1000000;
    return (struct timespec){now.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
}

void nm_link_interrupt(nm_link *link) {
    pthread_mutex_lock(&link->mutex);
    link->is_closing = true;
    pthread_cond_broadcast(&link->closing);
    pthread_mutex_unlock(&link->mutex);
    NM_AUTO nm_session *session = latest_session(link);
    if (session)
        nm_libnats.natsConnection_Close(session->connection);
}

// The library stays open: once closed, it loses the messages that its own threads are still letting go of.
void nm_link_close(nm_link *link) {
    nm_release(NM_TAKE(link->session));
    pthread_mutex_lock(&link->mutex);
    while (link->listeners > 0)
        pthread_cond_wait(&link->closing, &link->mutex);
    pthread_mutex_unlock(&link->mutex);
}

void nm_link_set_outage(nm_link *link, const nm_error *error) {
    set_trouble(link, &link->outage, error);
}

void nm_link_set_fullness(nm_link *link, const nm_error *error) {
    set_trouble(link, &link->fullness, error);
}

bool nm_link_is_troubled(nm_link *link, bool for_reading, nm_error *error) {
    pthread_mutex_lock(&link->mutex);
    const nm_error *trouble = link->outage.code != NM_OK || for_reading ? &link->outage
                              : link->loss.code != NM_OK                ? &link->loss
                                                                        : &link->fullness;
    bool is_troubled = trouble->code != NM_OK;
    if (is_troubled && error)
        *error = *trouble;
    pthread_mutex_unlock(&link->mutex);
    return is_troubled;
}
