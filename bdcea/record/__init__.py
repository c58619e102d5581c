"""What an analysis records beside its settings: the questions asked of it, and its author's words.

Each question is declared in a file of its own, and listed in `questions.py`. Flags,
`analysis.toml`, the app, saved results and reports all follow those declarations.
"""
