"""The server's documents, as `/openapi.json` describes them."""

from collections.abc import Mapping
from typing import Any, Literal, NotRequired, TypedDict

Json = dict[str, Any]
Format = Literal["glb", "gltf", "json", "buffers", "obj", "stl", "ply"]
State = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Options(TypedDict, total=False):
    """The members of a request beside its graph, inputs and format."""

    frame: float
    fps: float
    up: Literal["Y", "Z"]
    scale: float
    cache: bool
    limits: Mapping[str, float]
    gltf: Mapping[str, Any]


class Problem(TypedDict):
    type: str
    title: str
    status: int
    code: str
    detail: str
    pointer: NotRequired[str]
    group: NotRequired[str]
    node: NotRequired[str]


class NodeWarning(TypedDict):
    message: str
    group: NotRequired[str]
    node: NotRequired[str]
    severity: NotRequired[Literal["error", "warning", "info"]]
    count: NotRequired[int]
    iteration: NotRequired[list[int]]


class Parameter(TypedDict):
    name: str
    type: str
    default: NotRequired[Any]
    min: NotRequired[float]
    max: NotRequired[float]
    subtype: NotRequired[str]
    description: NotRequired[str]
    panel: NotRequired[str]
    items: NotRequired[list[str]]
    default_input: NotRequired[str]
    default_summary: NotRequired[Json]
    contract: NotRequired[str]
    functions: NotRequired[list[Json]]


class Interface(TypedDict):
    name: str
    description: NotRequired[str]
    inputs: list[Parameter]
    outputs: list[Parameter]


class Outcome(TypedDict):
    format: Format
    bytes: int
    eval_ms: float
    write_ms: float
    warnings: list[NodeWarning]


class _Work(TypedDict):
    id: str
    graph: str
    state: State
    progress: float
    priority: int
    cancel_requested: bool
    created_at: str
    finished_at: str | None


class JobStatus(_Work):
    current: dict[str, str] | None
    error: Problem | None
    result: Outcome | None
    started_at: str | None
    batch: NotRequired[str]
    row: NotRequired[int]
    name: NotRequired[str]


class BatchStatus(_Work):
    total: int
    queued: int
    running: int
    succeeded: int
    failed: int
    cancelled: int
    seconds_left: float | None


class Row(TypedDict):
    row: int
    name: str
    job: str
    state: State
    inputs: Json
    frame: NotRequired[float]
    error: Problem | None
    result: Outcome | None
