"""For schemathesis: the two rules of the API that OpenAPI cannot state. A refusal by one of them is no fault."""

import json

import schemathesis
from schemathesis.openapi.checks import RejectedPositiveData


def holds_nul(case):
    return "\\u0000" in json.dumps([case.body, case.query], default=str)


def is_csv_without_graph(case):
    is_csv = case.operation.label == "POST /v1/batches" and (case.query or case.media_type == "text/csv")
    return is_csv and "graph" not in (case.query or {})


@schemathesis.hook
def filter_failure(context, failure, case, response):
    if not isinstance(failure, RejectedPositiveData) or response.status_code != 400:
        return True
    return not (holds_nul(case) or is_csv_without_graph(case))
