"""Meshes of bricks and of frame elements."""
