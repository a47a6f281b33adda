"""Turns a checked case into meshes, element groups, constraints and load vectors."""
