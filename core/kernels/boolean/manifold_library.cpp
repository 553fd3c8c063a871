extern "C" {
#include "core/kernels/boolean/manifold_library.h"
#include "core/base/parallel.h"
}

#include <condition_variable>
#include <manifold/manifold.h>
#include <mutex>
#include <optional>
#include <thread>

namespace {

using manifold::ExecutionContext;
using manifold::Manifold;
using manifold::MeshGL;
using manifold::OpType;

// The library has a flag to cancel by but calls nothing back, so a thread polls for as long as this lives.
class Watch {
  public:
    Watch(nm_ctx *ctx, ExecutionContext &context)
        : thread([this, ctx, &context] {
              std::unique_lock<std::mutex> lock(mutex);
              while (!ended.wait_for(lock, std::chrono::milliseconds(2), [this] { return over; })) {
                  if (!nm_poll(ctx))
                      context.Cancel();
              }
          }) {
    }

    ~Watch() {
        {
            std::lock_guard<std::mutex> lock(mutex);
            over = true;
        }
        ended.notify_one();
        thread.join();
    }

  private:
    std::mutex mutex;
    std::condition_variable ended;
    bool over = false;
    std::thread thread;
};

MeshGL mesh_of(const nm_solid &solid, uint32_t id) {
    MeshGL mesh;
    mesh.vertProperties.assign(solid.positions, solid.positions + 3 * solid.vert_count);
    mesh.triVerts.assign(solid.corners, solid.corners + 3 * solid.triangle_count);
    mesh.faceID.assign(solid.face_ids, solid.face_ids + solid.triangle_count);
    mesh.runOriginalID = {id};
    mesh.runIndex = {0, static_cast<uint32_t>(mesh.triVerts.size())};
    return mesh;
}

Manifold trimmed(const Manifold &whole, const nm_solid &plane) {
    auto corner = [&](int i) {
        const float *position = plane.positions + 3 * plane.corners[i];
        return manifold::vec3(position[0], position[1], position[2]);
    };
    manifold::vec3 normal = manifold::la::normalize(manifold::la::cross(corner(1) - corner(0), corner(2) - corner(0)));
    return whole.TrimByPlane(normal, manifold::la::dot(normal, corner(0)));
}

struct Sizes {
    int64_t total = 0, largest = 0; // in triangles

    explicit Sizes(const nm_manifold_task &task) {
        for (int i = 0; i < task.count; i++) {
            total += task.solids[i].triangle_count;
            largest = std::max(largest, task.solids[i].triangle_count);
        }
    }

    // Even if every triangle meets every other, it is over in a moment, and is not worth starting a thread for.
    bool is_brief() const {
        return total <= 2048 && total * (total - largest) <= 1 << 15;
    }

    int operands_per_range(int count) const {
        constexpr int64_t worth_a_thread = 256;
        return total - largest < worth_a_thread ? count : int(std::max<int64_t>(count * worth_a_thread / total, 1));
    }
};

// Makes the library's form of each operand, which costs about as much as the boolean.
struct Import {
    const nm_manifold_task &task;
    ExecutionContext &context;
    uint32_t first_id;
    std::vector<Manifold> solids;
    std::vector<std::exception_ptr> errors{solids.size()};

    static void range(void *data, int begin, int end) {
        auto &job = *static_cast<Import *>(data);
        try {
            for (int i = begin; i < end; i++)
                job.solids[i] = job.context.FromMeshGL(mesh_of(job.task.solids[i], job.first_id + i));
        } catch (...) {
            job.errors[begin] = std::current_exception();
        }
    }
};

template <typename T> const T *counted(nm_ctx *ctx, const std::vector<T> &items) {
    return static_cast<const T *>(nm_alloc_copy(ctx, items.data(), int64_t(items.size()), sizeof(T)));
}

nm_manifold_outcome run(nm_ctx *ctx, nm_solid &out, int *at_fault, const nm_manifold_task &task) {
    bool trims = task.operation == NM_MANIFOLD_TRIM;
    int count = task.count - trims;
    Sizes sizes(task);
    ExecutionContext context;
    std::optional<Watch> watch;
    if (!sizes.is_brief())
        watch.emplace(ctx, context);
    uint32_t first_id = Manifold::ReserveIDs(task.count);
    Import import{task, context, first_id, std::vector<Manifold>(count)};
    if (!nm_parallel_for(ctx, count, sizes.operands_per_range(count), Import::range, &import))
        return NM_MANIFOLD_STOPPED;
    const std::vector<Manifold> &solids = import.solids;
    for (int i = 0; i < count; i++) {
        if (import.errors[i])
            std::rethrow_exception(import.errors[i]);
        *at_fault = i;
        if (solids[i].Status() != Manifold::Error::NoError)
            return context.Cancelled() ? NM_MANIFOLD_STOPPED : NM_MANIFOLD_NOT_CLOSED;
    }
    OpType operation = task.operation == NM_MANIFOLD_INTERSECT ? OpType::Intersect
                       : task.operation == NM_MANIFOLD_UNION   ? OpType::Add
                                                               : OpType::Subtract;
    Manifold result =
        (trims ? trimmed(solids[0], task.solids[1]) : Manifold::BatchBoolean(solids, operation)).WithContext(context);
    if (result.Status() != Manifold::Error::NoError)
        return context.Cancelled() ? NM_MANIFOLD_STOPPED : NM_MANIFOLD_FAILED;
    MeshGL mesh = result.GetMeshGL();
    for (size_t i = 0; trims && i < mesh.runOriginalID.size(); i++) {
        if (mesh.runOriginalID[i] != first_id)
            std::fill(mesh.faceID.begin() + mesh.runIndex[i] / 3, mesh.faceID.begin() + mesh.runIndex[i + 1] / 3,
                      task.solids[1].face_ids[0]);
    }
    out = {counted(ctx, mesh.vertProperties), counted(ctx, mesh.triVerts), counted(ctx, mesh.faceID), mesh.NumVert(),
           mesh.NumTri()};
    return nm_failed(ctx) ? NM_MANIFOLD_STOPPED : NM_MANIFOLD_DONE;
}

} // namespace

nm_manifold_outcome nm_run_manifold(nm_ctx *ctx, nm_solid *result, int *at_fault, const nm_manifold_task *task) {
    try {
        return run(ctx, *result, at_fault, *task);
    } catch (const std::bad_alloc &) {
        return NM_MANIFOLD_NO_MEMORY;
    } catch (...) {
        return NM_MANIFOLD_FAILED;
    }
}
