"""Shows the examples in docstrings as code on the API page. Markdown takes >>> for a quotation."""

import re

import griffe


class FenceExamples(griffe.Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            example = r"^>>> .*(?:\n.+)*"
            fenced = re.sub(example, r"```pycon\n\g<0>\n```", obj.docstring.value, flags=re.M)
            obj.docstring.value = fenced
