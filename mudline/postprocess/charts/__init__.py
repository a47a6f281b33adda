"""Plots as plain descriptions, drawn as SVG and PNG for a run, and by matplotlib for a script.

matplotlib takes longer to start than a pile on springs takes to solve, so a run does not use it.
"""
