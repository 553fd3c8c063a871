"""What the tests of the Python client share."""

import numpy as np


def plain(result):
    """The outputs, with arrays as lists."""
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in result.outputs.items()}
