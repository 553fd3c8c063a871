import bpy

from casekit import *


def camera(**settings):
    data = bpy.data.cameras.new("Camera")
    for name, value in settings.items():
        setattr(data, name, value)
    return place(bpy.data.objects.new("Camera", data), (1, -4, 2), (1.2, 0, 0.3))


@cases(kind=["PERSP", "ORTHO", "PANO"], fit=["AUTO", "HORIZONTAL", "VERTICAL"])
def tall_picture(kind, fit):
    render = bpy.context.scene.render
    render.resolution_x, render.resolution_y, render.pixel_aspect_y = 1000, 800, 2
    lens = {"lens": 35, "ortho_scale": 4, "clip_start": 0.5, "clip_end": 20}
    return table(node("CameraInfo", camera(type=kind, sensor_fit=fit, shift_x=0.1, shift_y=-0.2, **lens)))


@case
def active():
    bpy.context.scene.camera = camera(shift_y=0.1)
    bpy.context.scene.camera.data.dof.focus_object = place(None, (0, 3, 1))
    found = node("InputActiveCamera")
    return table(node("CameraInfo", found), out(node("ObjectInfo", found), "Location"))


@case
def no_camera():
    return table(node("CameraInfo", node("InputActiveCamera")), node("CameraInfo", place(None)))
