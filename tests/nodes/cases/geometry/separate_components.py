from casekit import *


@cases(output=["Mesh", "Curve", "Grease Pencil", "Point Cloud", "Volume", "Instances"])
def only(output):
    everything = node("JoinGeometry", [sample_mesh(), sample_curves(), sample_points(), sample_instances()])
    return out(node("SeparateComponents", everything), output)
