"""Reads the manual's pages and the systemd unit."""

import configparser
import re

from httpkit.spec import ROOT


def blocks(page):
    """Each block of code, as its language and its text."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


def read_service(path):
    unit = configparser.ConfigParser(interpolation=None)
    unit.read_string(path.read_text())
    return unit["Service"]
