"""Each file format as grids of cells. Nothing here knows what a cost or an effect is."""
