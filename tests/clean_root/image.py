"""Carries out a Dockerfile with debootstrap and chroot, for machines that have no Docker engine.

It knows only the instructions that docker/Dockerfile uses, and refuses any other.
"""

import json
import os
import re
import shlex
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

BASE = "debian:12-slim"
PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
# The mounts, and every process, end with the command.
ENTER = """
root=$1 user=$2 folder=$3; shift 3
mount -t proc proc "$root/proc"
exec chroot --userspec="$user" "$root" env --chdir="$folder" "$@"
"""


def copy(source, target):
    subprocess.run(["cp", "--archive", "--no-target-directory", source, target], check=True)


@dataclass
class Image:
    root: Path
    user: str = "0:0"
    folder: str = "/"
    variables: dict = field(default_factory=dict)
    declared: dict = field(default_factory=dict)  # the instructions that take effect when it is started

    def command(self, *arguments, **variables):
        assignments = [f"{key}={value}" for key, value in {"PATH": PATH, **self.variables, **variables}.items()]
        inside = ["env", "--ignore-environment", "HOME=/tmp", *assignments, *arguments]
        apart = ["unshare", "--mount", "--pid", "--kill-child"]
        return [*apart, "sh", "-ec", ENTER, "enter", self.root, self.user, self.folder, *inside]

    def run(self, script, **variables):
        subprocess.run(self.command("sh", "-c", script, **variables), check=True)

    def path(self, inside):
        return self.root / Path(self.folder, inside).relative_to("/")

    def program(self, instruction):
        return json.loads(re.search(r"\[.*", self.declared.get(instruction, "[]"))[0])


def _trust_as_this_machine_does(image):
    """Where npm or pip needs an extra certificate here, it needs it in there."""
    variables = {name: f"/tmp/{name}.pem" for name in ("NODE_EXTRA_CA_CERTS", "PIP_CERT") if os.environ.get(name)}
    for name, inside in variables.items():
        image.path(inside).write_bytes(Path(os.environ[name]).read_bytes())
    return variables


def build(dockerfile, context, base, work):
    """Each stage's image, by its name or else its number."""
    text = re.sub(r"^#.*", "", dockerfile.read_text(), flags=re.MULTILINE).replace("\\\n", " ")
    stages = {}
    for instruction, rest in (line.split(maxsplit=1) for line in text.splitlines() if line.strip()):
        print(instruction, rest, flush=True)
        match instruction, shlex.split(rest):
            case "FROM", [name, *alias] if name == BASE:
                stage = alias[-1] if alias else len(stages)
                image = stages[stage] = Image(work / f"stage-{stage}")
                copy(base, image.root)
            case "RUN", _:
                image.run(rest, **_trust_as_this_machine_does(image))
            case "WORKDIR", [folder]:
                image.folder = folder
                image.path(".").mkdir(parents=True, exist_ok=True)
            case "COPY", [source, target]:
                copy(context / source, image.path(target))
            case "COPY", [option, source, target] if option.startswith("--from="):
                copy(stages[option.removeprefix("--from=")].path(source), image.path(target))
            case "ENV", assignments:
                image.variables |= dict(assignment.split("=", 1) for assignment in assignments)
            case "USER", [user]:
                image.user = user
            case (("VOLUME" | "EXPOSE" | "HEALTHCHECK" | "ENTRYPOINT" | "CMD"), _):
                image.declared[instruction] = rest
            case _:
                raise NotImplementedError(f"{instruction} {rest}")
    return stages
