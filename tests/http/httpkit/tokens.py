"""A token for each role, and a second that submits."""

TOKENS = {name: f"{name}-0123456789abcdef" for name in ("ops", "ann", "bob", "page")}
ROLES = {"ops": "admin", "ann": "submit", "bob": "submit", "page": "evaluate"}


def write_tokens(folder, **limits):
    path = folder / "tokens"
    path.write_text("".join(f"{name} {ROLES[name]} {TOKENS[name]} {limits.get(name, '')}\n" for name in TOKENS))
    return path
