"""The client of nodemill, which evaluates Blender's geometry nodes over HTTP. `nodemill.graph` builds graphs."""

from .client import Client
from .errors import Error, GraphError, ServerError, TransportError
from .files import File
from .geometry import Attribute, Curves, Geometry, Instances, Mesh, Points
from .literals import Material
from .result import Result
from .stored import Asset, StoredGraph
from .work import Batch, Job

__all__ = [
    "Asset",
    "Attribute",
    "Batch",
    "Client",
    "Curves",
    "Error",
    "File",
    "Geometry",
    "GraphError",
    "Instances",
    "Job",
    "Material",
    "Mesh",
    "Points",
    "Result",
    "ServerError",
    "StoredGraph",
    "TransportError",
]
