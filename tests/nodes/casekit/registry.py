"""Collects the cases of the file that is being read."""

import functools
import itertools

DEFINED = {}


def _define(name, build):
    if name in DEFINED:
        raise ValueError(f"two cases are named {name}")
    DEFINED[name] = build


def case(build):
    """A function that returns geometry is a case of its own name."""
    _define(build.__name__, build)
    return build


def cases(**choices):
    """A case for every combination of arguments. A dict of choices names each value by its key."""
    named = [
        c.items() if isinstance(c, dict) else [(getattr(v, "__name__", v), v) for v in c] for c in choices.values()
    ]

    def define(build):
        for combination in itertools.product(*named):
            labels, values = zip(*combination, strict=True)
            name = "-".join([build.__name__, *map(str, labels)]).replace(" ", "_")
            _define(name, functools.partial(build, **dict(zip(choices, values, strict=True))))
        return build

    return define
