"""Pictures of the model: in 3D where pyvista can render, and otherwise drawn."""
