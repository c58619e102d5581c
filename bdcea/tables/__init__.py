"""The blocks as labelled tables, for users, figures and reports alike.

`result.Tables` has those that users read. Figures and reports also call the functions here that
take a result. A function that takes a `State` serves `tables/` and `questions/` only.
"""
