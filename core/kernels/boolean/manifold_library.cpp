extern "C" {
#include "core/kernels/boolean/manifold_library.h"
}

#include <condition_variable>
#include <manifold/manifold.h>
#include <mutex>
#include <thread>

namespace {

using manifold::ExecutionContext;
using manifold::Manifold;
using manifold::MeshGL;
using manifold::OpType;

// The library has a flag to cancel by but calls nothing back, so a thread asks the task for as long as this lives.
class Watch {
  public:
    Watch(const nm_manifold_task &task, ExecutionContext &context)
        : thread([this, &task, &context] {
              std::unique_lock<std::mutex> lock(mutex);
              while (!ended.wait_for(lock, std::chrono::milliseconds(2), [this] { return over; })) {
                  if (!task.goes_on(task.data))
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

nm_manifold_outcome run(const nm_manifold_task &task, int *at_fault) {
    bool trims = task.operation == NM_MANIFOLD_TRIM;
    ExecutionContext context;
    Watch watch(task, context);
    std::vector<Manifold> solids;
    uint32_t first_id = Manifold::ReserveIDs(task.count);
    for (int i = 0; i < task.count - trims; i++) {
        solids.push_back(context.FromMeshGL(mesh_of(task.solids[i], first_id + i)));
        *at_fault = i;
        if (solids.back().Status() != Manifold::Error::NoError)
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
    nm_solid view = {mesh.vertProperties.data(), mesh.triVerts.data(), mesh.faceID.data(), mesh.NumVert(),
                     mesh.NumTri()};
    return task.receive(task.data, &view) ? NM_MANIFOLD_DONE : NM_MANIFOLD_STOPPED;
}

} // namespace

nm_manifold_outcome nm_run_manifold(const nm_manifold_task *task, int *at_fault) {
    try {
        return run(*task, at_fault);
    } catch (const std::bad_alloc &) {
        return NM_MANIFOLD_NO_MEMORY;
    } catch (...) {
        return NM_MANIFOLD_FAILED;
    }
}
