"""What the engineer describes: soil, foundations, frame, loads and analyses."""
