"""The plots of each type of analysis."""
