import struct

from casekit import *

VERTS = "v 0 0 0\nv 1 0 0\nv 1 2 0\nv 0 2 3\nv 5 4 5\nv 6 5 7\n"
OBJ = {
    "unused_vertices": VERTS + "f 2 3 4\nf 4 3 5\n",
    "objects": "mtllib absent.mtl\no A\n" + VERTS + "vt 0 0\nvt 1 0\nvt 1 1\nusemtl Red\ns 1\nf 1/1 2/2 3/3\ng part\n"
    "usemtl Blue\nf 1 3 4\no B\nv 7 7 7\nv 8 7 7\nv 7 8 7\nf -3 -2 -1\nusemtl Red\ns off\nf 1 2 7\n"
    "o Empty\no C\nl 4 6\n",
    "normals": VERTS + "vn 0 0 1\nvn 0 3 4\nvn 1 -1 1\nf 1//1 2//1 3//1\ns 1\nf 1//2 3//3 4//2\no Plain\nf 4 5 6\n",
    "lines": VERTS + "f 1 2 3\nl 4 5 6\nl 2 1\n",
    "points": VERTS,
    "colours": "v 0 0 0 1 0.5 0\nv 1 0 0 0.02 0.2 0.2\nv 0 1 0 0 0 1\nf 1 2 3\n",
    "repeats": VERTS + "f 6 4 1\nf 1 4 6\nf 2 2 4 5 2\n",
    "continued": VERTS.replace("\n", "\r\n") + "f 1 2 \\\r\n3 4 # a quad\r\n",
}


@cases(text=OBJ)
def obj(text):
    return node("ImportOBJ", file("part.obj", text))


A, B, C, D, E = (0, 0, 0), (1, 0, 0), (1, 2, 0), (0, 2, 3), (7, 7, 7)
FACETS = [(B, C, A), (A, C, D), (A, B, C), (C, B, A), (A, A, E), ((-0.0, 0, 0), D, B)]


def stl_text():
    loops = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in facet) for facet in FACETS)
    facets = "".join(f"facet normal 0 1 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    return f"solid part\n{facets}endsolid part\n"


def stl_bytes():
    facets = b"".join(struct.pack("<12fH", 0, 1, 0, *a, *b, *c, 0) for a, b, c in FACETS)
    return b"solid".ljust(80) + struct.pack("<I", len(FACETS)) + facets


@cases(content={"text": stl_text(), "binary": stl_bytes()})
def stl(content):
    return node("ImportSTL", file("part.stl", content))


FACES = "element face 2\nproperty list uchar int vertex_indices\n", "3 1 2 0\n3 0 2 3\n"
EDGES = "element edge 4\nproperty int vertex1\nproperty int vertex2\n", "1 3\n3 1\n2 2\n2 0\n"
RICH = "float nx,float ny,float nz,float s,float t,uchar red,uchar green,uchar blue,uchar alpha,int rank,double mass"


def ply_text(elements, properties="", values=""):
    declared = "".join(f"property {each}\n" for each in f"float x,float y,float z,{properties}".split(",") if each)
    rows = "".join(f"{x} {y} {z} {values}\n" for x, y, z in (A, B, C, D))
    return f"ply\nformat ascii 1.0\nelement vertex 4\n{declared}{elements[0]}end_header\n{rows}{elements[1]}"


PLY = {
    "plain": ply_text(FACES),
    "rich": ply_text(FACES, RICH, "1 0 2 .25 .5 255 128 0 64 7 2.5"),
    "cloud": ply_text(
        ("", ""), "float nx,float ny,float nz,ushort red,ushort green,ushort blue", "0 3 3 65535 30000 0"
    ),
    "edges": ply_text((FACES[0] + EDGES[0], FACES[1] + EDGES[1]), "float u,float v", "1 2"),
    "repeats": ply_text(
        ("element face 4\nproperty list uchar int vertex_index\n", "2 0 3\n3 0 1 2\n3 2 1 0\n4 0 2 3 3\n")
    ),
    "strips": ply_text(("element tristrips 1\nproperty list int int vertex_indices\n", "8 0 1 2 3 -1 1 3 0\n")),
}


@cases(text=PLY)
def ply(text):
    return node("ImportPLY", file("part.ply", text))


CSV = {
    "types": 'x,y,name,mixed,"in quotes",gap, spaced\n1,2.5,a,1,"5",, 1\n\n-4,5,b,2.5e1,"6",1,+2 \n',
    "names": "position,radius,id,a,a,\n1,2,3,4,5,6\n",
    "ragged": "a,b,radius\r\n1,2,0.5\r\n5,x,6,7\r\n",
    "header_alone": "a,b\n",
}


@cases(text=CSV)
def csv(text):
    return node("ImportCSV", file("table.csv", text))


@cases(delimiter={"semicolon": ";", "tab": "\t", "two": ";;", "quote": '"', "none": ""})
def csv_delimiter(delimiter):
    return node("ImportCSV", file("table.csv", "a;b\tc\n1;2\t3.5\n"), Delimiter=delimiter)


@case
def text():
    return table(hashed(node("ImportText", file("note.txt", "hé\r\nb\n"))))


@case
def linked_path():
    return node("ImportSTL", node("InputString", string=file("part.stl", stl_bytes())))


@cases(kind=["CSV", "OBJ", "PLY", "STL"], path={"empty": "", "absent": "/absent/file"})
def no_file(kind, path):
    return node(f"Import{kind}", path)
