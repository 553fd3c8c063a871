// The library can find a cage's edges itself, but takes the square of a vertex's valence to.
#include "core/kernels/surface_refiner.h"

#include <opensubdiv/far/error.h>
#include <opensubdiv/far/topologyRefinerFactory.h>

#include <algorithm>
#include <vector>

namespace {

struct Edge {
    int from, to;
    int face_count, last_face;
    bool is_manifold;
};

// Edges are numbered, and point, as the first face along each has them.
struct Topology {
    const nm_cage &cage;
    std::vector<int> corner_edges{};
    std::vector<Edge> edges{};

    void find_edges() {
        const int32_t *verts = cage.channels[0].corner_controls;
        for (int face = 0, first = 0; face < cage.face_count; first += cage.face_sizes[face++]) {
            for (int corner = first, end = first + cage.face_sizes[face]; corner < end; corner++) {
                int from = verts[corner], to = verts[corner + 1 < end ? corner + 1 : first];
                int known =
                    cage.first_sides[corner] < corner && from != to ? corner_edges[cage.first_sides[corner]] : -1;
                corner_edges.push_back(pass(known, {from, to, 1, face, from != to}));
            }
        }
    }

    // A face that passes along an edge twice gets a second one.
    int pass(int known, Edge side) {
        if (known >= 0) {
            Edge &edge = edges[known];
            bool is_repeat = edge.last_face == side.last_face;
            edge.is_manifold &= !is_repeat && edge.face_count == 1 && edge.from != side.from;
            if (!is_repeat) {
                edge.face_count++;
                edge.last_face = side.last_face;
                return known;
            }
            side.is_manifold = false;
        }
        edges.push_back(side);
        return int(edges.size()) - 1;
    }
};

// The library prints on standard output otherwise, where the log or a result is. Each error also gives a null result.
__attribute__((constructor)) void silence_library() {
    OpenSubdiv::Far::SetErrorCallback([](OpenSubdiv::Far::ErrorType, const char *) {});
    OpenSubdiv::Far::SetWarningCallback([](const char *) {});
}

} // namespace

namespace OpenSubdiv::OPENSUBDIV_VERSION::Far {

template <>
bool TopologyRefinerFactory<Topology>::resizeComponentTopology(TopologyRefiner &newRefiner, const Topology &mesh) {
    const nm_cage_channel &verts = mesh.cage.channels[0];
    setNumBaseFaces(newRefiner, mesh.cage.face_count);
    for (int face = 0; face < mesh.cage.face_count; face++)
        setNumBaseFaceVertices(newRefiner, face, mesh.cage.face_sizes[face]);
    std::vector<int> faces_at(verts.control_count), edges_at(verts.control_count);
    for (size_t corner = 0; corner < mesh.corner_edges.size(); corner++)
        faces_at[verts.corner_controls[corner]]++;
    setNumBaseEdges(newRefiner, int(mesh.edges.size()));
    for (int edge = 0; edge < int(mesh.edges.size()); edge++) {
        setNumBaseEdgeFaces(newRefiner, edge, mesh.edges[edge].face_count);
        edges_at[mesh.edges[edge].from]++;
        edges_at[mesh.edges[edge].to]++;
    }
    setNumBaseVertices(newRefiner, verts.control_count);
    for (int vert = 0; vert < verts.control_count; vert++) {
        setNumBaseVertexFaces(newRefiner, vert, faces_at[vert]);
        setNumBaseVertexEdges(newRefiner, vert, edges_at[vert]);
    }
    return true;
}

template <>
bool TopologyRefinerFactory<Topology>::assignComponentTopology(TopologyRefiner &newRefiner, const Topology &mesh) {
    const nm_cage_channel &verts = mesh.cage.channels[0];
    std::vector<int> faces_at(verts.control_count), edges_at(verts.control_count), faces_along(mesh.edges.size());
    for (int face = 0, corner = 0; face < mesh.cage.face_count; face++) {
        for (int i = 0; i < mesh.cage.face_sizes[face]; i++, corner++) {
            int vert = getBaseFaceVertices(newRefiner, face)[i] = verts.corner_controls[corner];
            int edge = getBaseFaceEdges(newRefiner, face)[i] = mesh.corner_edges[corner];
            getBaseVertexFaces(newRefiner, vert)[faces_at[vert]++] = face;
            getBaseEdgeFaces(newRefiner, edge)[faces_along[edge]++] = face;
        }
    }
    for (int edge = 0; edge < int(mesh.edges.size()); edge++) {
        const Edge &own = mesh.edges[edge];
        setBaseEdgeNonManifold(newRefiner, edge, !own.is_manifold);
        for (int end = 0; end < 2; end++) {
            int vert = getBaseEdgeVertices(newRefiner, edge)[end] = end ? own.to : own.from;
            getBaseVertexEdges(newRefiner, vert)[edges_at[vert]++] = edge;
            if (!own.is_manifold)
                setBaseVertexNonManifold(newRefiner, vert, true);
        }
    }
    newRefiner.getLevel(0).orientIncidentComponents();
    populateBaseLocalIndices(newRefiner);
    return true;
}

template <>
bool TopologyRefinerFactory<Topology>::assignComponentTags(TopologyRefiner &newRefiner, const Topology &mesh) {
    for (size_t corner = 0; corner < mesh.corner_edges.size(); corner++) {
        if (mesh.cage.edge_sharpness[corner] > 0)
            setBaseEdgeSharpness(newRefiner, mesh.corner_edges[corner], mesh.cage.edge_sharpness[corner]);
    }
    for (int vert = 0; vert < mesh.cage.channels[0].control_count; vert++) {
        if (mesh.cage.vert_sharpness[vert] > 0)
            setBaseVertexSharpness(newRefiner, vert, mesh.cage.vert_sharpness[vert]);
    }
    return true;
}

template <>
bool TopologyRefinerFactory<Topology>::assignFaceVaryingTopology(TopologyRefiner &newRefiner, const Topology &mesh) {
    for (int channel = 1; channel < mesh.cage.channel_count; channel++) {
        const nm_cage_channel &uvs = mesh.cage.channels[channel];
        int map = createBaseFVarChannel(newRefiner, uvs.control_count);
        for (int face = 0, first = 0; face < mesh.cage.face_count; first += mesh.cage.face_sizes[face++])
            std::copy_n(uvs.corner_controls + first, mesh.cage.face_sizes[face],
                        getBaseFaceFVarValues(newRefiner, face, map).begin());
    }
    return true;
}

} // namespace OpenSubdiv::OPENSUBDIV_VERSION::Far

std::unique_ptr<OpenSubdiv::Far::TopologyRefiner> nm_surface_refiner(const nm_cage &cage,
                                                                     const nm_surface_rules &rules) {
    using Scheme = OpenSubdiv::Sdc::Options;
    using Factory = OpenSubdiv::Far::TopologyRefinerFactory<Topology>;
    static const Scheme::FVarLinearInterpolation uv_rules[] = {
        Scheme::FVAR_LINEAR_ALL,           Scheme::FVAR_LINEAR_CORNERS_ONLY, Scheme::FVAR_LINEAR_CORNERS_PLUS1,
        Scheme::FVAR_LINEAR_CORNERS_PLUS2, Scheme::FVAR_LINEAR_BOUNDARIES,   Scheme::FVAR_LINEAR_NONE};
    Scheme scheme;
    scheme.SetVtxBoundaryInterpolation(rules.keep_corners ? Scheme::VTX_BOUNDARY_EDGE_AND_CORNER
                                                          : Scheme::VTX_BOUNDARY_EDGE_ONLY);
    scheme.SetFVarLinearInterpolation(uv_rules[rules.uv_smoothing]);
    Topology topology{cage};
    topology.find_edges();
    return std::unique_ptr<OpenSubdiv::Far::TopologyRefiner>(
        Factory::Create(topology, Factory::Options(OpenSubdiv::Sdc::SCHEME_CATMARK, scheme)));
}
