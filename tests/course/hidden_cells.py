"""Run a chapter's hidden cells in the kernel of its notebook, which must work without them."""


class HiddenCells:
    """These cells see the notebook's names. The notebook never sees a name that they set."""

    def __init__(self, notebook):
        self.notebook, self.seen, self.names = notebook, {}, {}

    def run(self, code):
        for name, value in self.notebook.items():
            if name not in self.seen or self.seen[name] is not value:
                self.names[name] = self.seen[name] = value
        exec(code, self.names)
