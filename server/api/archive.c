// The rows are gone through twice: for the results, and then for the manifest, which names the files that were sent.
#include "server/api/archive.h"

#include "proto/describe.h"
#include "proto/json_dump.h"
#include "server/api/batch_views.h"
#include "server/api/reading.h"
#include "server/api/views.h"
#include "server/batch/paths.h"
#include "server/batch/zip.h"

#include <stdlib.h>
#include <string.h>

// The loop does about this much at a time.
enum { READ_BYTES = 128 << 10, ROWS_IN_A_PAGE = 100 };
enum { FETCHES_AHEAD = 8, BYTES_AHEAD = 8 << 20 };

typedef enum part { RESULTS, REQUEST, ROWS, END } part;
typedef enum row_file { NO_FILE, NAMED_FILE, NUMBERED_FILE } row_file;

// The store may take a while over a result, so a few are asked for ahead.
typedef struct fetch {
    nm_receipt receipt;
    struct archive *archive; // which it keeps alive until it has arrived
    const nm_job *job;
    bool has_arrived;
} fetch;

// A counted object that its exchange owns.
typedef struct archive {
    nm_exchange *exchange;
    nm_jobs *jobs;
    const nm_job_batch *batch;
    nm_zip zip;
    nm_map paths;
    uint8_t *files; // a row_file for each row

    part part;
    nm_page page;
    int next_in_page;
    bool missed_rows; // a read failed, so the download must break off
    int rows_listed;
    fetch request, results[FETCHES_AHEAD];
    int asked, taken; // results so far
    size_t bytes_ahead;
    bool is_resting;
    size_t request_written;

    nm_piece sending[2]; // the ZIP's own bytes, and then a result's or the directory
    const nm_output *result;
} archive;

static void destroy_archive(void *block) {
    archive *self = block;
    nm_release(self->batch);
    nm_zip_release(&self->zip);
    nm_map_release(&self->paths);
    nm_release(self->files);
    nm_page_release(&self->page);
    nm_release(self->request.receipt.held);
    for (int i = 0; i < FETCHES_AHEAD; i++) {
        nm_release(self->results[i].receipt.held);
        nm_release(self->results[i].job);
    }
    nm_release(self->result);
    nm_ctx_destroy(self->zip.ctx);
}

static void load_page(archive *self) {
    const nm_job_filter filter = {.batch = self->batch->id.text,
                                  .states = self->part == RESULTS ? 1 << NM_JOB_SUCCEEDED : 0,
                                  .oldest_first = true};
    nm_page_release(&self->page);
    self->next_in_page = 0;
    nm_jobs_list(self->jobs, &filter, &self->page);
    self->missed_rows |= nm_jobs_read_error(self->jobs) != NULL;
}

// Borrowed; NULL after the last.
static const nm_job *next_row(archive *self) {
    if (self->next_in_page == self->page.count && self->page.cursor)
        load_page(self);
    return self->next_in_page < self->page.count ? self->page.items[self->next_in_page++] : NULL;
}

static void format_path(const archive *self, char *path, const nm_job *job) {
    nm_format_path(path, job->name, self->files[job->row - 1] == NUMBERED_FILE ? job->row : 0,
                   nm_formats[job->result.format].name);
}

static void arrive(nm_receipt *receipt) {
    NM_AUTO archive *self = ((fetch *)receipt)->archive;
    ((fetch *)receipt)->has_arrived = true;
    if (self->is_resting)
        nm_exchange_resume(self->exchange);
    self->is_resting = false;
}

static void ask(archive *self, fetch *slot, const nm_job *job) {
    *slot = (fetch){.receipt.done = arrive, .archive = nm_retain(self), .job = nm_retain(job)};
    if (job)
        nm_jobs_fetch(self->jobs, job, NM_JOB_RESULT, &slot->receipt);
    else
        nm_jobs_fetch(self->jobs, self->batch, NM_BATCH_REQUEST, &slot->receipt);
}

// The fetch that the next bytes come from, or NULL.
static fetch *next_fetch(archive *self) {
    while (self->part == RESULTS && self->asked - self->taken < FETCHES_AHEAD && self->bytes_ahead < BYTES_AHEAD) {
        const nm_job *job = next_row(self);
        if (!job)
            break;
        self->bytes_ahead += job->result.size;
        ask(self, &self->results[self->asked++ % FETCHES_AHEAD], job);
    }
    if (self->part == REQUEST)
        return &self->request;
    return self->taken < self->asked ? &self->results[self->taken % FETCHES_AHEAD] : NULL;
}

static bool add_result(archive *self, fetch *fetched) {
    NM_AUTO const nm_job *job = NM_TAKE(fetched->job);
    bool needs_number = false;
    char path[NM_PATH_BYTES];
    self->result = NM_TAKE(fetched->receipt.held);
    self->taken++;
    self->bytes_ahead -= job->result.size;
    NM_TRY(nm_take_path(self->zip.ctx, &self->paths, job->name, &needs_number));
    self->files[job->row - 1] = needs_number ? NUMBERED_FILE : NAMED_FILE;
    format_path(self, path, job);
    nm_zip_add_file(&self->zip, path, job->result.size, job->result.crc32);
    self->sending[1] = *self->result->pieces;
    return true;
}

// Takes `json`.
static bool write_json(archive *self, const char *before, json_t *json, const char *after) {
    char *text = nm_dump_json(json, NM_DUMP_FLAGS);
    char *line = NULL;
    int size = text ? asprintf(&line, "%s%s%s", before, text, after) : -1;
    json_decref(json);
    free(text);
    NM_TRY(size >= 0);
    nm_zip_write(&self->zip, line, (size_t)size);
    free(line);
    return true;
}

static bool begin_manifest(archive *self) {
    self->part = REQUEST;
    nm_zip_begin_file(&self->zip, "manifest.json");
    return write_json(self, "{\"batch\":", nm_describe_batch(self->batch), ",\n\"request\":");
}

static void write_request(archive *self) {
    static const char after[] = ",\n\"rows\":[";
    const nm_output *request = self->request.receipt.held;
    size_t size = NM_MIN(request->size - self->request_written, (size_t)READ_BYTES);
    nm_zip_write(&self->zip, (const char *)request->pieces->bytes + self->request_written, size);
    self->request_written += size;
    if (self->request_written < request->size)
        return;
    nm_zip_write(&self->zip, after, strlen(after));
    self->part = ROWS;
    load_page(self);
}

static bool write_row(archive *self, const nm_job *job) {
    char path[NM_PATH_BYTES];
    json_t *row = nm_describe_row(job);
    format_path(self, path, job);
    json_object_set_new(row, "file", self->files[job->row - 1] == NO_FILE ? json_null() : json_string(path));
    return write_json(self, self->rows_listed++ ? ",\n" : "\n", row, "");
}

// Rows are missing if the batch was deleted meanwhile.
static bool end_manifest(archive *self) {
    static const char end[] = "\n]}\n";
    nm_zip_write(&self->zip, end, strlen(end));
    nm_zip_end_file(&self->zip);
    nm_zip_finish(&self->zip);
    self->sending[1] = (nm_piece){self->zip.directory.bytes, self->zip.directory.size};
    self->part = END;
    return self->rows_listed == self->batch->total;
}

// Makes the next bytes to send.
static bool advance(archive *self, fetch *fetched) {
    nm_release(NM_TAKE(self->result));
    self->zip.out.size = 0;
    NM_TRY(!fetched || fetched->receipt.held);
    const nm_job *job = self->part == ROWS ? next_row(self) : NULL;
    if (self->part == REQUEST)
        write_request(self);
    else if (self->part == RESULTS)
        NM_TRY(fetched ? add_result(self, fetched) : begin_manifest(self));
    else
        NM_TRY(job ? write_row(self, job) : end_manifest(self));
    self->sending[0] = (nm_piece){self->zip.out.bytes, self->zip.out.size};
    return !nm_failed(self->zip.ctx) && !self->missed_rows;
}

static ssize_t read_archive(void *data, uint64_t position, char *out, size_t capacity) {
    (void)position;
    archive *self = data;
    size_t filled = 0;
    while (filled < capacity) {
        nm_piece *piece = &self->sending[self->sending[0].size == 0];
        if (piece->size == 0 && self->part == END)
            break;
        if (piece->size == 0) {
            fetch *fetched = next_fetch(self);
            if (fetched && !fetched->has_arrived)
                break;
            if (!advance(self, fetched))
                return MHD_CONTENT_READER_END_WITH_ERROR;
            continue;
        }
        size_t size = NM_MIN(piece->size, capacity - filled);
        memcpy(out + filled, piece->bytes, size);
        *piece = (nm_piece){(const char *)piece->bytes + size, piece->size - size};
        filled += size;
    }
    self->exchange->reply.size += filled;
    if (filled == 0 && self->part == END)
        return MHD_CONTENT_READER_END_OF_STREAM;
    self->is_resting = filled == 0;
    if (self->is_resting)
        nm_rest(self->exchange);
    return (ssize_t)filled;
}

void nm_reply_archive(nm_exchange *exchange, const nm_job_batch *batch) {
    nm_service *service = nm_service_of(exchange);
    archive *self = exchange->state = nm_alloc_object(service->heap, sizeof *self, destroy_archive);
    if (self) {
        *self = (archive){.exchange = exchange,
                          .jobs = service->jobs,
                          .batch = nm_retain(batch),
                          .zip = {nm_ctx_create(&(nm_ctx_options){0}), batch->created},
                          .files = NM_NEW_ZEROED(service->heap, uint8_t, batch->total),
                          .page.limit = ROWS_IN_A_PAGE};
    }
    if (!self || !self->zip.ctx || !self->files) {
        nm_reply_out_of_memory(exchange);
        return;
    }
    ask(self, &self->request, NULL);
    if (self->request.receipt.verdict == NM_CHANGE_FAILED) {
        nm_reply_error(exchange, &self->request.receipt.error);
        return;
    }
    load_page(self);
    if (!nm_expect_read(exchange))
        return;
    exchange->lingers = true;
    nm_reply(exchange, MHD_HTTP_OK, "application/zip",
             MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, READ_BYTES, read_archive, self, NULL));
    nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_DISPOSITION, "attachment; filename=\"batch-%.8s.zip\"",
                    batch->id.text);
    nm_reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
}
