from casekit import *


@case
def default():
    return table(node("InputSceneTime"))
