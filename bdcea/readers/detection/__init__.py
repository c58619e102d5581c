"""Finding the layout of a model's output: which cells, which rows and which columns."""
