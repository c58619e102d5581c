"""What the command line and the app share. Both describe an analysis as `analysis.toml` does."""
