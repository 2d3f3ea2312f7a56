"""Maps of areas: their outlines, their classes, their names and the drawing."""
