"""The functions that compute each block from checked arrays. They know nothing of tables."""
