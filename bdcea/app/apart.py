"""The earlier name of `render_process`."""

from bdcea.app.render_process import figure as figure
