// Throwing from `new` would not do: Manifold's arrays come from malloc, and free twice if they unwind.
#include "core/base/enclosed_cxx.h"

#include <memory>
#include <new>

bool nm_run_enclosed_cxx(nm_ctx *ctx, nm_enclosure *enclosure, nm_enclosed_work work, const char *complaint) {
    struct Attempt {
        nm_enclosed_work work;
        bool threw;
    } attempt{work, false};
    auto run = [](void *data) {
        auto &own = *static_cast<Attempt *>(data);
        try {
            own.work.run(own.work.data);
        } catch (...) {
            nm_enclosed_shield(); // the exception is the C library's to free
            own.threw = true;
        }
    };
    return nm_run_enclosed(ctx, enclosure, {run, &attempt, work.is_brief}) &&
           (!attempt.threw || nm_fail(ctx, NM_INVALID_GEOMETRY, "%s", complaint));
}

// Every form is replaced, since a sanitizer would supply its own for any that was left out.
#define REPLACE(new_form, delete_form)                                                                                 \
    void *operator new_form(size_t size) {                                                                             \
        void *block = nm_enclosed_malloc(size);                                                                        \
        return block ? block : throw std::bad_alloc();                                                                 \
    }                                                                                                                  \
    void *operator new_form(size_t size, const std::nothrow_t &) noexcept {                                            \
        return nm_enclosed_malloc(size);                                                                               \
    }                                                                                                                  \
    void operator delete_form(void *block) noexcept {                                                                  \
        nm_enclosed_free(block);                                                                                       \
    }                                                                                                                  \
    void operator delete_form(void *block, size_t) noexcept {                                                          \
        nm_enclosed_free(block);                                                                                       \
    }                                                                                                                  \
    void operator delete_form(void *block, const std::nothrow_t &) noexcept {                                          \
        nm_enclosed_free(block);                                                                                       \
    }
REPLACE(new, delete)
REPLACE(new[], delete[])

// These stand in for the constructor and the destructor of the lock around an atomic shared_ptr, which is one of a few
// that the whole process shares.
extern "C" void nm_enclosed_lock_pointer(std::_Sp_locker *lock, const void *pointer);
extern "C" void nm_enclosed_unlock_pointer(std::_Sp_locker *lock);

void nm_enclosed_lock_pointer(std::_Sp_locker *lock, const void *pointer) {
    nm_enclosed_shield();
    new (lock) std::_Sp_locker(pointer);
}

void nm_enclosed_unlock_pointer(std::_Sp_locker *lock) {
    lock->~_Sp_locker();
    nm_enclosed_unshield();
}
