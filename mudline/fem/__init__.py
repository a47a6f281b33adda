"""Elements, materials, reaction curves, constraints and assembly. Knows no case file."""
