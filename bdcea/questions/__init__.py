"""What takes arguments: the value of information, scenarios, attitudes to risk and priority.

`result.Analysis` has the methods that users call. Figures and reports also call the functions here
that take a result.
"""
