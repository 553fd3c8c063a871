"""Makes a recipe smaller for as long as it still shows its fault."""

from dataclasses import replace

from recipe import Link


def _upstream(recipe, link):
    """Links of the same type from further up, the furthest first, and then the geometry that is given as code."""
    above = replace(recipe, result=link)
    found = [other for name in above.in_use() for other in recipe.steps[name].links() if other.type == link.type]
    return list(dict.fromkeys(found))


def _simpler_sources(recipe, source):
    if isinstance(source, Link):
        yield from _upstream(recipe, source)
    elif isinstance(source, list):
        for i, member in enumerate(source):
            yield source[:i] + source[i + 1 :]
            for simpler in _simpler_sources(recipe, member):
                yield [*source[:i], simpler, *source[i + 1 :]]


def _simpler_steps(recipe, name):
    step = recipe.steps[name]
    for key, source in step.inputs.items():
        yield recipe.with_step(name, inputs={other: kept for other, kept in step.inputs.items() if other != key})
        for simpler in _simpler_sources(recipe, source):
            yield recipe.with_step(name, inputs=step.inputs | {key: simpler})
    if "attributes=True" in step.make:
        yield recipe.with_step(name, make=step.make.replace("attributes=True", "attributes=False"))
    if step.body:
        for body in _simpler_recipes(step.body):
            yield recipe.with_step(name, body=body)


def _simpler_recipes(recipe):
    for result in _simpler_sources(recipe, recipe.result):
        yield replace(recipe, result=result)
    if recipe.frame > 1:
        yield replace(recipe, frame=recipe.frame - 1)
    for name in reversed(recipe.in_use()):
        yield from _simpler_steps(recipe, name)


def shrink(recipe, still_fails, most_tries=400):
    tried = set()
    while len(tried) < most_tries:
        for candidate in _simpler_recipes(recipe):
            if (code := candidate.code("case()")) not in tried:
                tried.add(code)
                if still_fails(candidate):
                    recipe = candidate
                    break
        else:
            break
    return recipe
