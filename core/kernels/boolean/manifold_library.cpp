#include "core/base/enclosed_cxx.h"

extern "C" {
#include "core/base/parallel.h"
#include "core/kernels/boolean/manifold_library.h"
}

#include <manifold/manifold.h>
#include <tuple>

namespace {

using manifold::Manifold;
using manifold::MeshGL;
using manifold::OpType;

constexpr char FAILED[] = "The Manifold solver failed on these meshes. Try the Exact solver.";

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
    // The library sizes its cutter by the bounds, and an empty solid has none.
    return whole.IsEmpty() ? whole : whole.TrimByPlane(normal, manifold::la::dot(normal, corner(0)));
}

struct Sizes {
    int64_t total = 0, largest = 0; // in triangles

    explicit Sizes(const nm_manifold_task &task) {
        for (int i = 0; i < task.count; i++) {
            total += task.solids[i].triangle_count;
            largest = std::max(largest, task.solids[i].triangle_count);
        }
    }

    // Even if every triangle meets every other, it is over in a moment.
    bool is_brief() const {
        return total <= 2048 && total * (total - largest) <= 1 << 15;
    }

    int operands_per_range(int count) const {
        constexpr int64_t worth_a_thread = 256;
        return total - largest < worth_a_thread ? count : int(std::max<int64_t>(count * worth_a_thread / total, 1));
    }
};

struct Operand {
    nm_enclosure enclosure; // of the range that starts here
    Manifold *solid;
};

// The library's objects, which all live in enclosures.
struct Solving {
    nm_ctx *ctx;
    const nm_manifold_task &task;
    bool trims = task.operation == NM_MANIFOLD_TRIM;
    int count = task.count - trims;
    Sizes sizes{task};
    uint32_t first_id = Manifold::ReserveIDs(task.count);
    Operand *operands = NM_NEW_ZEROED(ctx, Operand, count);
    nm_enclosure enclosure{};
    int open_operand = -1;
    MeshGL *mesh = nullptr;

    ~Solving() {
        nm_enclosure_release(&enclosure);
        for (int i = 0; operands && i < count; i++)
            nm_enclosure_release(&operands[i].enclosure);
        nm_release(operands);
    }

    // Making the library's form of each operand costs about as much as the boolean.
    static void import_range(void *data, int begin, int end) {
        auto &job = *static_cast<Solving *>(data);
        std::ignore = nm_enclose(job.ctx, job.operands[begin].enclosure, job.sizes.is_brief(), FAILED, [&] {
            for (int i = begin; i < end; i++)
                job.operands[i].solid = new Manifold(mesh_of(job.task.solids[i], job.first_id + i));
        });
    }

    void solve() {
        std::vector<Manifold> solids;
        for (int i = 0; i < count; i++) {
            if (solids.emplace_back(std::move(*operands[i].solid)).Status() != Manifold::Error::NoError) {
                open_operand = i;
                return;
            }
        }
        OpType operation = task.operation == NM_MANIFOLD_INTERSECT ? OpType::Intersect
                           : task.operation == NM_MANIFOLD_UNION   ? OpType::Add
                                                                   : OpType::Subtract;
        Manifold result = trims ? trimmed(solids[0], task.solids[1]) : Manifold::BatchBoolean(solids, operation);
        if (result.Status() != Manifold::Error::NoError)
            return;
        mesh = new MeshGL(result.GetMeshGL());
        for (size_t i = 0; trims && i < mesh->runOriginalID.size(); i++) {
            if (mesh->runOriginalID[i] != first_id)
                std::fill(mesh->faceID.begin() + mesh->runIndex[i] / 3,
                          mesh->faceID.begin() + mesh->runIndex[i + 1] / 3, task.solids[1].face_ids[0]);
        }
    }
};

template <typename T> const T *counted(nm_ctx *ctx, const std::vector<T> &items) {
    return static_cast<const T *>(nm_alloc_copy(ctx, items.data(), int64_t(items.size()), sizeof(T)));
}

} // namespace

bool nm_run_manifold(nm_ctx *ctx, nm_solid *result, int *open_solid, const nm_manifold_task *task) {
    Solving job{ctx, *task};
    NM_TRY(job.operands &&
           nm_parallel_for(ctx, job.count, job.sizes.operands_per_range(job.count), Solving::import_range, &job));
    NM_TRY(nm_enclose(ctx, job.enclosure, job.sizes.is_brief(), FAILED, [&] { job.solve(); }));
    *open_solid = job.open_operand;
    if (!job.mesh)
        return job.open_operand >= 0 || nm_fail(ctx, NM_INVALID_GEOMETRY, FAILED);
    *result = {counted(ctx, job.mesh->vertProperties), counted(ctx, job.mesh->triVerts), counted(ctx, job.mesh->faceID),
               job.mesh->NumVert(), job.mesh->NumTri()};
    return !nm_failed(ctx);
}
