"""For a Python that has the module bpy."""

import sys

from .command import main

sys.exit(main(sys.argv[1:], "python -m nodemill_blender"))
