"""The settings, and the blocks derived from them. `state.py` says what depends on what."""
