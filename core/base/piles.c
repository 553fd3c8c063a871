#include "core/base/piles.h"

enum { STRIDE = 1024, MOST_PILES = 128 };

typedef struct pile {
    char *items;
    int count;
    size_t item_size;
    nm_item_release *release;
} pile;

static _Thread_local struct {
    pile piles[MOST_PILES];
    int count;
    bool is_finishing;
    bool (*is_hurried)(void *data);
    void *data;
} own;

static void release_items(pile whole, int begin, int end) {
    for (int i = begin; i < end; i++) {
        void *item = whole.items + (size_t)i * whole.item_size;
        if (whole.release)
            whole.release(item);
        else
            nm_release(*(void **)item);
    }
}

void nm_finish_piles(void) {
    if (own.count == 0 || own.is_finishing || nm_is_destroying())
        return;
    own.is_finishing = true;
    while (own.count > 0 && !(own.is_hurried && own.is_hurried(own.data))) {
        // Its items may add piles of their own.
        pile top = own.piles[own.count - 1];
        int left = own.piles[own.count - 1].count = NM_MAX(top.count - STRIDE, 0);
        own.count -= left == 0;
        release_items(top, left, top.count);
        if (left == 0)
            nm_release(top.items);
    }
    own.is_finishing = false;
}

void nm_release_pile(void *array, int count, size_t item_size, nm_item_release *release) {
    pile whole = {array, count, item_size, release};
    if (count > STRIDE && own.count < MOST_PILES) {
        own.piles[own.count++] = whole;
        nm_finish_piles();
    } else {
        release_items(whole, 0, count);
        nm_release(array);
    }
}

void nm_postpone_piles(bool (*is_hurried)(void *data), void *data) {
    own.is_hurried = is_hurried;
    own.data = data;
}
