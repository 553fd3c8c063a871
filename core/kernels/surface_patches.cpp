// Refines a cage with OpenSubdiv. Its tables are copied into counted blocks, less what no sample needs.
#include "core/base/enclosed_cxx.h"
#include "core/kernels/surface_refiner.h"

#include <opensubdiv/far/patchTableFactory.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/stencilTable.h>

#include <algorithm>
#include <memory>
#include <numeric>
#include <tuple>
#include <vector>

extern "C" {
#include "core/kernels/surface_sums.h"
}

namespace {

namespace Far = OpenSubdiv::Far;
using PatchOptions = Far::PatchTableFactory::Options;

// Every refined point, in an order in which they can be computed.
struct Sums {
    std::vector<int> targets, offsets;
    std::vector<nm_weighted_point> terms;

    void begin(int target) {
        targets.push_back(target);
        offsets.push_back(int(terms.size()));
    }
};

// Stands in for a level's array of values, and for one of them, and notes what the refiner would do to it.
struct Recorder {
    Sums *sums;
    int point;

    Recorder operator[](int index) const {
        return {sums, point + index};
    }
    void Clear() const {
        sums->begin(point);
    }
    void AddWithWeight(const Recorder &source, float weight) const {
        // Field by field, or the term is put together in memory and read back whole, which stalls.
        nm_weighted_point &term = sums->terms.emplace_back();
        term.point = source.point;
        term.weight = weight;
    }
};

int point_count(const Far::TopologyLevel &level, int channel) {
    return channel ? level.GetNumFVarValues(channel - 1) : level.GetNumVertices();
}

Sums record_sums(const Far::TopologyRefiner &refiner, const Far::PatchTable *table, int channel) {
    Sums sums;
    sums.terms.reserve(8 * size_t(refiner.GetNumVerticesTotal()));
    sums.targets.reserve(refiner.GetNumVerticesTotal());
    sums.offsets.reserve(refiner.GetNumVerticesTotal());
    Far::PrimvarRefiner values(refiner);
    Recorder from{&sums, 0}, to{&sums, point_count(refiner.GetLevel(0), channel)};
    for (int level = 1; level < refiner.GetNumLevels(); level++) {
        if (channel)
            values.InterpolateFaceVarying(level, from, to, channel - 1);
        else
            values.Interpolate(level, from, to);
        from = to;
        to = to[point_count(refiner.GetLevel(level), channel)];
    }
    const Far::StencilTable *local = nullptr;
    if (table)
        local = channel ? table->GetLocalPointFaceVaryingStencilTable(channel - 1) : table->GetLocalPointStencilTable();
    for (int i = 0, term = 0; local && i < local->GetNumStencils(); i++) {
        to[i].Clear();
        for (int end = term + local->GetSizes()[i]; term < end; term++)
            sums.terms.push_back({local->GetControlIndices()[term], local->GetWeights()[term]});
    }
    sums.offsets.push_back(int(sums.terms.size()));
    return sums;
}

struct Samples {
    uint16_t start, first, last;
};

// Along one axis. A sample between two patches belongs to the later one. A patch within a cell may have none.
[[gnu::always_inline]] inline Samples samples_of(const Far::PatchParam &param, int place, int level) {
    int spare = level - param.GetDepth();
    bool is_last = place + 1 == 1 << (param.GetDepth() - param.NonQuadRoot());
    if (spare >= 0)
        return {uint16_t(place << spare), 0, uint16_t((1 << spare) - !is_last)};
    return {uint16_t(place >> -spare), place % (1 << -spare) != 0, is_last};
}

struct Patches {
    std::vector<nm_surface_patch> list;
    std::vector<int32_t> points;

    void add(nm_surface_patch patch, Far::ConstIndexArray own, int count, int first) {
        patch.first_point = int(points.size());
        int stride = 1;
        patch.basis = count == 4 ? NM_BILINEAR : count == 16 ? NM_B_SPLINE : NM_GREGORY;
        if (patch.basis == NM_GREGORY && patch.cells == 1) { // Only its corners are sampled.
            patch.basis = NM_BILINEAR;
            stride = 5;
        }
        for (int i = 0; i < count; i += stride)
            points.push_back(first + own[i]);
        list.push_back(patch);
    }
};

// Lists the patches of one channel.
struct Listing {
    const Far::TopologyRefiner &refiner;
    const nm_cage &cage;
    const nm_surface_rules &rules;
    int channel;
    Patches patches{};
    std::vector<std::pair<int, int>> squares{}; // the face of the cage, and the place within it

    bool is_wanted(int face) const {
        return face >= cage.first_wanted && face < cage.first_wanted + cage.wanted_count;
    }

    // False if it holds no sample.
    bool place(nm_surface_patch &patch, const Far::PatchParam &param) const {
        Samples x = samples_of(param, param.GetU(), rules.level), y = samples_of(param, param.GetV(), rules.level);
        auto [face, square] = squares.at(param.GetFaceId());
        auto cells = uint16_t(1 << std::max(rules.level - param.GetDepth(), 0));
        patch = {face - cage.first_wanted, square, 0, cells, x.start, y.start, x.first, x.last, y.first, y.last};
        return x.first <= x.last && y.first <= y.last && is_wanted(face);
    }

    // The refined face under a patch. The library's own linear patches would move its corners to the limit.
    void add_refined_face(const nm_surface_patch &patch, const Far::PatchParam &param) {
        int face = cage.first_wanted + patch.face, first = 0;
        for (int depth = 0; depth < param.GetDepth(); depth++) {
            int bit = param.GetDepth() - 1 - depth, right = param.GetU() >> bit & 1, top = param.GetV() >> bit & 1;
            int child = depth == 0 && param.NonQuadRoot() ? patch.square : top ? 3 - right : right;
            face = refiner.GetLevel(depth).GetFaceChildFaces(face)[child];
            first += point_count(refiner.GetLevel(depth), channel);
        }
        const Far::TopologyLevel &level = refiner.GetLevel(param.GetDepth());
        patches.add(patch, channel ? level.GetFaceFVarValues(face, channel - 1) : level.GetFaceVertices(face), 4,
                    first);
    }

    void add_every_cell() {
        for (int square = 0; square < int(squares.size()); square++) {
            bool is_part = cage.face_sizes[squares[square].first] != 4;
            int size = 1 << (cage.depth - is_part);
            for (int cell = 0; cell < size * size; cell++) {
                Far::PatchParam param;
                param.Set(square, short(cell % size), short(cell / size), cage.depth, is_part, 0, 0);
                if (nm_surface_patch patch; place(patch, param))
                    add_refined_face(patch, param);
            }
        }
    }

    void add_from(const Far::PatchTable &table, int array, int i) {
        int map = channel - 1;
        Far::PatchParam param = channel ? table.GetPatchFVarPatchParam(array, i, map) : table.GetPatchParam(array, i);
        nm_surface_patch patch;
        if (!place(patch, param))
            return;
        if (!rules.limit_surface && !param.IsRegular())
            return add_refined_face(patch, param);
        Far::PatchDescriptor kind = table.GetPatchArrayDescriptor(array);
        if (channel)
            kind = param.IsRegular() ? table.GetFVarPatchDescriptorRegular(map)
                                     : table.GetFVarPatchDescriptorIrregular(map);
        patch.boundary = uint8_t(param.GetBoundary());
        patches.add(patch, channel ? table.GetPatchFVarValues(array, i, map) : table.GetPatchVertices(array, i),
                    kind.GetNumControlVertices(), 0);
    }

    Patches of(const Far::PatchTable *table) {
        for (int face = 0; face < cage.face_count; face++) {
            for (int i = 0; i < (cage.face_sizes[face] == 4 ? 1 : cage.face_sizes[face]); i++)
                squares.emplace_back(face, i);
        }
        if (!table) {
            add_every_cell();
            return std::move(patches);
        }
        for (int array = 0; array < table->GetNumPatchArrays(); array++) {
            for (int i = 0; i < table->GetNumPatches(array); i++)
                add_from(*table, array, i);
        }
        std::stable_sort(patches.list.begin(), patches.list.end(), [](const auto &a, const auto &b) {
            return std::tie(a.basis, a.boundary, a.cells) < std::tie(b.basis, b.boundary, b.cells);
        });
        return std::move(patches);
    }
};

void destroy_patches(void *block) {
    const auto *set = static_cast<const nm_surface_patches *>(block);
    nm_release(set->sources);
    nm_release(set->sum_offsets);
    nm_release(set->terms);
    nm_release(set->patches);
    nm_release(set->patch_points);
}

bool copy_out(nm_ctx *ctx, const nm_surface_patches *&out, const nm_cage_channel &channel, const Sums &sums,
              Patches &patches, bool direct) {
    auto *set = static_cast<nm_surface_patches *>(nm_alloc_object(ctx, sizeof *out, destroy_patches));
    out = set;
    NM_TRY(set);
    set->control_count = channel.control_count;
    set->patch_count = int(patches.list.size());
    auto keep = [&](auto *&array, const auto *items, size_t count) {
        array = static_cast<decltype(items)>(nm_alloc_copy(ctx, items, int64_t(count), sizeof *items));
        set->bytes += count * sizeof *items;
        return array != nullptr;
    };
    nm_refinement refinement = {sums.targets.data(), sums.offsets.data(), sums.terms.data(), int(sums.targets.size())};
    return nm_surface_keep_sums(ctx, set, patches.points.data(), int(patches.points.size()), &refinement, direct) &&
           keep(set->sources, channel.sources, channel.control_count) &&
           keep(set->patches, patches.list.data(), patches.list.size()) &&
           keep(set->patch_points, patches.points.data(), patches.points.size());
}

// Gives no table for uniform refinement.
Far::PatchTable *refine(Far::TopologyRefiner &refiner, const nm_cage &cage, const nm_surface_rules &rules) {
    if (cage.is_uniform) {
        Far::TopologyRefiner::UniformOptions uniform(cage.depth);
        uniform.fullTopologyInLastLevel = cage.channel_count > 1;
        refiner.RefineUniform(uniform);
        return nullptr;
    }
    PatchOptions options(cage.depth);
    options.SetEndCapType(rules.limit_surface ? PatchOptions::ENDCAP_GREGORY_BASIS
                                              : PatchOptions::ENDCAP_BILINEAR_BASIS);
    options.useInfSharpPatch = true;
    options.generateVaryingTables = options.generateVaryingLocalPoints = false;
    options.generateFVarTables = cage.channel_count > 1;
    options.generateFVarLegacyLinearPatches = false;
    std::vector<int> faces(cage.wanted_count);
    std::iota(faces.begin(), faces.end(), cage.first_wanted);
    Far::ConstIndexArray wanted(faces.data(), cage.wanted_count);
    refiner.RefineAdaptive(options.GetRefineAdaptiveOptions(), wanted);
    return Far::PatchTableFactory::Create(refiner, options, wanted);
}

struct Channel {
    Patches patches;
    Sums sums;
};

// Null if the library refuses the cage.
Channel *build(const nm_cage &cage, const nm_surface_rules &rules) {
    std::unique_ptr<Far::TopologyRefiner> refiner = nm_surface_refiner(cage, rules);
    if (!refiner)
        return nullptr;
    std::unique_ptr<Far::PatchTable> table(refine(*refiner, cage, rules));
    auto *channels = new Channel[cage.channel_count];
    for (int i = 0; i < cage.channel_count; i++)
        channels[i] = {Listing{*refiner, cage, rules, i}.of(table.get()), record_sums(*refiner, table.get(), i)};
    return channels;
}

bool is_brief(const nm_cage &cage) {
    constexpr int few_corners = 64, shallow = 3;
    return cage.depth <= shallow && cage.channel_count <= 2 &&
           std::accumulate(cage.face_sizes, cage.face_sizes + cage.face_count, int64_t(0)) <= few_corners;
}

} // namespace

bool nm_surface_patches_of(nm_ctx *ctx, const nm_surface_patches **out, const nm_cage *cage,
                           const nm_surface_rules *rules) {
    constexpr char refusal[] =
        "The mesh cannot be subdivided: its faces do not fit together, or over 65,535 edges meet at a vertex.";
    NM_AUTO_ENCLOSURE enclosure{};
    Channel *channels = nullptr;
    NM_TRY(nm_enclose(ctx, enclosure, is_brief(*cage), refusal, [&] { channels = build(*cage, *rules); }));
    if (!channels)
        return nm_fail(ctx, NM_INVALID_GEOMETRY, "%s", refusal);
    for (int i = 0; i < cage->channel_count; i++)
        NM_TRY(copy_out(ctx, out[i], cage->channels[i], channels[i].sums, channels[i].patches, cage->is_direct));
    return true;
}
