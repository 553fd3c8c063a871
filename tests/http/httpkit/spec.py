"""Holds replies against proto/openapi.json."""

import functools
import json
import re
from pathlib import Path

from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parents[3]
SPEC = json.loads((ROOT / "proto/openapi.json").read_text())
OPERATIONS = [
    (method.upper(), path) for path, item in SPEC["paths"].items() for method in item if method != "parameters"
]


def _closed(schema):
    """The same, but refusing members that it does not describe: a reply may not have more than the spec says."""
    if isinstance(schema, list):
        return [_closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    closed = {key: _closed(value) for key, value in schema.items()}
    return {"additionalProperties": False, **closed} if "properties" in schema else closed


@functools.cache
def _validator(schema_text):
    return Draft202012Validator(_closed({**json.loads(schema_text), "components": SPEC["components"]}))


def check_schema(value, name):
    _validator(json.dumps({"$ref": f"#/components/schemas/{name}"})).validate(value)


def _operation(method, target):
    for path, item in SPEC["paths"].items():
        if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", path), target.partition("?")[0]):
            return item.get("get" if method == "HEAD" else method.lower())
    return None


def check_reply(method, target, reply):
    assert reply.headers["X-Request-Id"]
    if method == "OPTIONS" and reply.status == 204:
        return
    responses = (_operation(method, target) or {"responses": {"4XX": {"$ref": "Problem"}}})["responses"]
    declared = responses.get(str(reply.status)) or responses[f"{reply.status // 100}XX"]
    if "$ref" in declared:
        declared = SPEC["components"]["responses"][declared["$ref"].rpartition("/")[2]]
    for name, header in declared.get("headers", {}).items():
        assert name in reply.headers or not header.get("required"), f"no {name} header"
    if "content" not in declared:
        assert reply.body == b""
        return
    if reply.headers.get_content_type() == "multipart/form-data":
        assert "multipart/form-data" in declared["content"]
        return
    schema = declared["content"][reply.headers["Content-Type"]].get("schema")
    if schema and method != "HEAD":
        _validator(json.dumps(schema)).validate(reply.json)
