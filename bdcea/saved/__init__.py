"""A result's inputs and settings in a form that outlives the code. `docs/saving.md` defines it.

`contents` turns a `State` into named files and back. `archive` keeps those files in a zip, and a
pickle holds them as they are. `first_release` opens the pickles that held something else.
"""
