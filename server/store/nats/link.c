// Connecting, and knowing what is wrong.
#include "core/base/text.h"
#include "server/store/nats/session.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_URLS = 32, PING_MILLISECONDS = 2000, RECONNECT_MILLISECONDS = 250, WRITE_MILLISECONDS = 10000 };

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

// The library's own words, less the place in its source that it puts first.
static const char *cause_of(natsStatus status) {
    natsStatus latest = NATS_OK;
    const char *text = nm_libnats.nats_GetLastError(&latest);
    const char *words = text && latest == status ? strstr(text, "): ") : NULL;
    return words && words[3] ? words + 3 : nm_libnats.natsStatus_GetText(status);
}

static bool is_readable(nm_trip *trip, const char *option, const char *path) {
    return !path || access(path, R_OK) == 0 ||
           nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "%s cannot be read (--%s): %s.", path, option, strerror(errno));
}

static natsStatus set_servers(natsOptions *settings, const char *list) {
    const char *urls[MOST_URLS];
    int count = 0;
    char *copy = strdup(list);
    char *rest = NULL;
    for (char *url = copy ? strtok_r(copy, ", ", &rest) : NULL; url && count < MOST_URLS;
         url = strtok_r(NULL, ", ", &rest))
        urls[count++] = url;
    natsStatus status = count ? nm_libnats.natsOptions_SetServers(settings, urls, count) : NATS_ADDRESS_MISSING;
    free(copy);
    return status;
}

static natsStatus set_security(natsOptions *settings, const nm_cluster_options *options) {
    natsStatus status = NATS_OK;
    if (options->authority || options->certificate || strstr(options->nats, "tls://"))
        status = nm_libnats.natsOptions_SetSecure(settings, true);
    if (status == NATS_OK && options->authority)
        status = nm_libnats.natsOptions_LoadCATrustedCertificates(settings, options->authority);
    if (status == NATS_OK && options->certificate)
        status = nm_libnats.natsOptions_LoadCertificatesChain(settings, options->certificate,
                                                              options->key ? options->key : options->certificate);
    if (status == NATS_OK && options->credentials)
        status = nm_libnats.natsOptions_SetUserCredentialsFromFiles(settings, options->credentials, NULL);
    return status;
}

// The library would print these. Whatever they cost shows as a request that fails.
static void ignore_error(natsConnection *connection, natsSubscription *subscription, natsStatus status, void *data) {
    (void)connection, (void)subscription, (void)status, (void)data;
}

static natsOptions *new_settings(nm_trip *trip) {
    const nm_cluster_options *options = &trip->link->options;
    NM_TRY(is_readable(trip, "nats-credentials", options->credentials) &&
           is_readable(trip, "nats-ca", options->authority) &&
           is_readable(trip, "nats-certificate", options->certificate) && is_readable(trip, "nats-key", options->key));
    natsOptions *settings = NULL;
    natsStatus status = nm_libnats.natsOptions_Create(&settings);
    if (status == NATS_OK)
        status = set_servers(settings, options->nats);
    if (status == NATS_OK)
        status = set_security(settings, options);
    if (status != NATS_OK) {
        nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "The options for NATS are refused: %s.", cause_of(status));
        nm_libnats.natsOptions_Destroy(settings);
        return NULL;
    }
    nm_libnats.natsOptions_SetName(settings, options->name);
    nm_libnats.natsOptions_SetErrorHandler(settings, ignore_error, NULL);
    nm_libnats.natsOptions_SetSendAsap(settings, true);
    nm_libnats.natsOptions_SetMaxReconnect(settings, -1);
    nm_libnats.natsOptions_SetReconnectWait(settings, RECONNECT_MILLISECONDS);
    nm_libnats.natsOptions_SetFailRequestsOnDisconnect(settings, true);
    nm_libnats.natsOptions_SetPingInterval(settings, PING_MILLISECONDS);
    nm_libnats.natsOptions_SetMaxPingsOut(settings, 3);
    nm_libnats.natsOptions_SetWriteDeadline(settings, WRITE_MILLISECONDS);
    return settings;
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
    natsOptions *settings = new_settings(&trip);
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

static bool fail_to_connect(nm_trip *trip, natsStatus status) {
    const char *cause = cause_of(status);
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
    natsOptions *settings = nm_trip_allocated(trip, session) ? new_settings(trip) : NULL;
    NM_TRY(settings);
    natsStatus status = nm_libnats.natsConnection_Connect(&session->connection, settings);
    for (int i = 0; status == NATS_OK && i < NM_MOST_SUBSCRIPTIONS && link->subscriptions[i].text[0]; i++)
        status = nm_libnats.natsConnection_Subscribe(&session->subscriptions[i], session->connection,
                                                     link->subscriptions[i].text, receive, link);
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

void nm_link_close(nm_link *link) {
    nm_release(NM_TAKE(link->session));
    nm_libnats.nats_CloseAndWait(WRITE_MILLISECONDS);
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
