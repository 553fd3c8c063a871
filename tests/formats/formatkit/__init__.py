"""Readers of nodemill's formats that share no code with it, and small geometry to feed it."""
