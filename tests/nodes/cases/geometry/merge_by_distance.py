import numpy as np

from casekit import *

MODES = menu_items("MergeByDistance", "Mode")
KINDS = {"mesh": mesh, "points": points}


def numbered(domain, count):
    return attribute(domain, "FLOAT", range(1, count + 1))


def spelled(*words):
    """A face for each word, with vertices of its own. Those of one letter coincide."""
    letters = [ord(letter) - ord("a") for letter in "".join(words)]
    ends = np.cumsum([len(word) for word in words]).tolist()
    faces = [list(range(end - len(word), end)) for word, end in zip(words, ends, strict=True)]
    own = {domain.lower(): numbered(domain, len(letters)) for domain in ("EDGE", "CORNER")}
    return mesh([(i, i * i, 0) for i in letters], faces, (), own | {"face": numbered("FACE", len(words))})


@cases(mode=MODES, distance=[0.001, 1.05, 1.5, 100, 0, -1.05])
def sample(mode, distance):
    linked = node("Math", distance, 0, operation="ADD")
    return node("MergeByDistance", sample_mesh(distance == 1.05, materials=True), Mode=mode, Distance=linked)


@cases(mode=MODES)
def selection(mode):
    return node("MergeByDistance", sample_mesh(True), named("point_bool", "BOOLEAN"), mode, 2)


@cases(sample=[sample_mesh, sample_points], distance=[0.001, 1.05])
def every_type(sample, distance):
    return node("MergeByDistance", sample("all"), Distance=distance)


@cases(
    word=[
        *("aabc", "abca", "aabcaa", "abab", "abac", "abacd", "abcad", "abcdb", "abcade", "abcdbe", "abcadeafg"),
        *("abcabc", "abcdab", "abcdcb", "abcacb", "abcdefcbg", "abcdecfbgh", "abcdbaef", "abccdbe", "abcdefghijklmnoa"),
    ]
)
def folded_face(word):
    return node("MergeByDistance", spelled(word))


@cases(words=["abc bca", "abc cba", "abcd acbd", "abcd dcef", "abcade cba", "aabc abc", "abc abd abe abf abg abh abd"])
def coinciding_faces(words):
    return node("MergeByDistance", spelled(*words.split()))


@case
def repeats_that_no_merge_touches_stay():
    positions = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (2, 2, 2), (2, 2, 2)]
    return node("MergeByDistance", mesh(positions, [(0, 1, 2), (1, 2, 0)]))


@case
def split_off_face_has_default_values():
    values = {"QUATERNION": (0.8, 0.6, 0, 0), "FLOAT4X4": matrix((1, 2, 3)), "FLOAT_COLOR": (1, 0.5, 0, 1), "INT": 1}
    own = {data_type: attribute("FACE", data_type, [value]) for data_type, value in values.items()}
    bow_tie = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 0, 0), (-1, 0, 0), (-1, -1, 0)]
    return node("MergeByDistance", mesh(bow_tie, [list(range(6))], (), own))


@cases(build=KINDS, distance=[0.001, 0])
def lone_rotations_and_matrices(build, distance):
    """Where the mean is taken of one value, a rotation may change its sign and a matrix loses its shear."""
    values = {"QUATERNION": (-0.8, 0.6, 0, 0), "FLOAT4X4": [(1, 0.5, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)]}
    counts = {"POINT": 5, "EDGE": 3, "FACE": 1, "CORNER": 3} if build is mesh else {"POINT": 5}
    own = {f"{d} {t}": attribute(d, t, [value] * count) for d, count in counts.items() for t, value in values.items()}
    positions = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (2, 2, 2), (2, 2, 2)]
    geometry = mesh(positions, [(0, 1, 2)], (), own) if build is mesh else points(positions, own)
    return node("MergeByDistance", geometry, node("InputIndex"), Distance=distance)


@case
def large_cluster_sums_equal_shares():
    """Fourteen shares of a fourteenth do not add up to one, and integers show it."""
    return node("MergeByDistance", mesh([(0, 0, 0)] * 14, attributes={"big": attribute("POINT", "INT", [2**30] * 14)}))


@case
def points_lose_their_materials():
    return node("MergeByDistance", points([(0, 0, 0), (1, 0, 0)], materials=["Oak"]))


def cloud(build, positions):
    count = len(positions)
    own = {
        "id": attribute("POINT", "INT", range(0, 10 * count, 10)),
        "chosen": attribute("POINT", "BOOLEAN", np.arange(count) % 4 > 0),
    }
    return build(positions, attributes=own)


@cases(build=KINDS, selected=[False, True])
def chains(build, selected):
    """Who claims a point that two others reach depends on the order of their turns."""
    positions = np.random.RandomState(1).randint(0, 64, (40, 3)) / 64
    return node(
        "MergeByDistance", cloud(build, positions), named("chosen", "BOOLEAN") if selected else True, Distance=0.3
    )


@cases(build=KINDS, distance=[0.25, 0.26, 1e-9, 0.001])
def lattice(build, distance):
    """Points just the distance apart, or a distance too small to add to them, merge only in some places."""
    positions = np.random.RandomState(2).randint(0, 3, (30, 3)) / 4
    return node("MergeByDistance", cloud(build, positions), Distance=distance)


@cases(distance=[0, 0.001])
def unselected_points_move_to_the_front(distance):
    positions = [(i // 2, 0, 0) for i in range(8)]
    return node("MergeByDistance", cloud(points, positions), named("chosen", "BOOLEAN"), Distance=distance)


@case
def connected_clusters_move_as_they_grow():
    return node("MergeByDistance", node("MeshLine", 12, Offset=(0.25, 0, 0)), Mode="Connected", Distance=0.5)


@cases(mode=MODES)
def nested_instances(mode):
    return node("MergeByDistance", sample_instances(), Mode=mode, Distance=0.9)
