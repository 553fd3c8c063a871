#include "core/base/parallel.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <uv.h>

// Waking a sleeping thread takes longer than many loops do, and loops come in bursts, so threads spin this long first.
enum { SPIN_NANOSECONDS = 100000, STACK_BYTES = 16 << 20 };

// Lives on the stack of the thread that started it, which waits for its helpers to leave.
typedef struct loop {
    struct loop *next;
    nm_ctx *ctx;
    nm_range_task *task;
    void *data;
    int count;
    int grain;
    int range_count;
    atomic_int next_range;
    atomic_int helpers;
} loop;

struct nm_pool {
    uv_mutex_t mutex;
    uv_cond_t loop_started;
    uv_cond_t helper_left;
    loop *loops;
    atomic_uint loops_started;
    int sleepers;
    bool stopping;
    int thread_count;
    uv_thread_t threads[];
};

static void relax(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#else
    __asm__ volatile("yield");
#endif
}

static void work_on(loop *work) {
    for (;;) {
        int range = atomic_fetch_add_explicit(&work->next_range, 1, memory_order_relaxed);
        if (range >= work->range_count)
            return;
        if (!nm_poll(work->ctx)) {
            atomic_store_explicit(&work->next_range, work->range_count, memory_order_relaxed);
            return;
        }
        int begin = range * work->grain;
        work->task(work->data, begin, begin + NM_MIN(work->grain, work->count - begin));
    }
}

// The unfinished loop with the fewest helpers, so that concurrent evaluations get even shares.
static loop *neediest(const nm_pool *pool) {
    loop *best = NULL;
    for (loop *work = pool->loops; work; work = work->next) {
        if (atomic_load_explicit(&work->next_range, memory_order_relaxed) < work->range_count &&
            (!best || work->helpers < best->helpers))
            best = work;
    }
    return best;
}

// Called and returns with the mutex held.
static void await_loop(nm_pool *pool) {
    unsigned seen = pool->loops_started;
    uv_mutex_unlock(&pool->mutex);
    for (uint64_t until = uv_hrtime() + SPIN_NANOSECONDS; pool->loops_started == seen && uv_hrtime() < until;)
        sched_yield(); // on a busy machine, this thread may have been woken on the core of the one that it helps
    uv_mutex_lock(&pool->mutex);
    pool->sleepers++;
    while (pool->loops_started == seen && !pool->stopping)
        uv_cond_wait(&pool->loop_started, &pool->mutex);
    pool->sleepers--;
}

static void help(void *argument) {
    nm_pool *pool = argument;
    uv_mutex_lock(&pool->mutex);
    while (!pool->stopping) {
        loop *work = neediest(pool);
        if (!work) {
            await_loop(pool);
            continue;
        }
        work->helpers++;
        uv_mutex_unlock(&pool->mutex);
        work_on(work);
        uv_mutex_lock(&pool->mutex);
        if (--work->helpers == 0)
            uv_cond_broadcast(&pool->helper_left);
    }
    uv_mutex_unlock(&pool->mutex);
}

nm_pool *nm_pool_create(int threads) {
    threads = NM_MAX(threads, 1);
    nm_pool *pool = calloc(1, sizeof *pool + (size_t)threads * sizeof(uv_thread_t));
    NM_TRY(pool);
    if (uv_mutex_init(&pool->mutex) != 0 || uv_cond_init(&pool->loop_started) != 0 ||
        uv_cond_init(&pool->helper_left) != 0) {
        free(pool);
        return NULL;
    }
    const uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, STACK_BYTES};
    for (; pool->thread_count < threads - 1; pool->thread_count++) {
        if (uv_thread_create_ex(&pool->threads[pool->thread_count], &options, help, pool) != 0) {
            nm_pool_destroy(pool);
            return NULL;
        }
    }
    return pool;
}

void nm_pool_destroy(nm_pool *pool) {
    if (!pool)
        return;
    uv_mutex_lock(&pool->mutex);
    pool->stopping = true;
    uv_cond_broadcast(&pool->loop_started);
    uv_mutex_unlock(&pool->mutex);
    for (int i = 0; i < pool->thread_count; i++)
        uv_thread_join(&pool->threads[i]);
    uv_cond_destroy(&pool->helper_left);
    uv_cond_destroy(&pool->loop_started);
    uv_mutex_destroy(&pool->mutex);
    free(pool);
}

int nm_pool_threads(const nm_pool *pool) {
    return pool ? pool->thread_count + 1 : 1;
}

static void publish(nm_pool *pool, loop *work) {
    uv_mutex_lock(&pool->mutex);
    work->next = pool->loops;
    pool->loops = work;
    pool->loops_started++;
    int wanted = NM_MIN(pool->sleepers, work->range_count - 1);
    uv_mutex_unlock(&pool->mutex);
    for (int i = 0; i < wanted; i++)
        uv_cond_signal(&pool->loop_started);
}

static void withdraw(nm_pool *pool, loop *work) {
    for (uint64_t until = uv_hrtime() + SPIN_NANOSECONDS; work->helpers > 0 && uv_hrtime() < until;)
        relax();
    uv_mutex_lock(&pool->mutex);
    loop **link = &pool->loops;
    while (*link != work)
        link = &(*link)->next;
    *link = work->next;
    while (work->helpers > 0)
        uv_cond_wait(&pool->helper_left, &pool->mutex);
    uv_mutex_unlock(&pool->mutex);
}

bool nm_parallel_for(nm_ctx *ctx, int count, int grain, nm_range_task *task, void *data) {
    grain = NM_MAX(grain, 1);
    if (count <= grain) {
        if (count > 0 && nm_poll(ctx))
            task(data, 0, count);
        return !nm_failed(ctx);
    }
    loop work = {.ctx = ctx, .task = task, .data = data, .count = count, .grain = grain};
    work.range_count = nm_range_count(count, grain);
    nm_pool *pool = nm_ctx_pool(ctx);
    // Less than half a range is done sooner than another thread can join in.
    bool shared = nm_pool_threads(pool) > 1 && count - grain > grain / 2;
    if (shared)
        publish(pool, &work);
    work_on(&work);
    if (shared)
        withdraw(pool, &work);
    return !nm_failed(ctx);
}
