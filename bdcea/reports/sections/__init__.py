"""The parts from which the templates are put together. Each adds its text and tables to a draft."""
