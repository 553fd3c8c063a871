"""Colour ramps and the curves of curve mappings."""

from .graph import node


def color_ramp(factor, stops, **settings):
    made = node("ValToRGB", factor)
    elements = made.color_ramp.elements
    elements.remove(elements[1])
    elements[0].position = stops[0][0]
    for position, _ in stops[1:]:
        elements.new(position)
    for element, (_, color) in zip(elements, stops, strict=True):
        element.color = color
    for name, value in settings.items():
        setattr(made.color_ramp, name, value)
    return made


def drawn(made, shapes, handles="AUTO", **settings):
    """Gives a node's curves these points."""
    for name, value in settings.items():
        setattr(made.mapping, name, value)
    for curve, shape in zip(made.mapping.curves, shapes, strict=False):
        curve.points[0].location, curve.points[1].location = shape[0], shape[-1]
        for location in shape[1:-1]:
            curve.points.new(*location)
        for point in curve.points:
            point.handle_type = handles
    made.mapping.update()
    return made
