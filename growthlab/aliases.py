"""Module paths that a release printed in its reference, or wrote into a notebook, still import."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "growthlab.figures.animals": "growthlab.course.drawings.animals",
    "growthlab.joint.tags_and_ages": "growthlab.methods.tags.tags_and_ages",
    "growthlab.length_at_age.fit_curve": "growthlab.methods.ages.fit_curve",
    "growthlab.plotting.style": "growthlab.plots.style",
    "growthlab.priors.posterior": "growthlab.methods.bayes.posterior",
}
FOLDERS = {path.rpartition(".")[0] for path in MOVED}


class Aliases(MetaPathFinder, Loader):
    """Gives an old folder, and each file in it, the contents of its new home on first use."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        known = name in MOVED or name in FOLDERS
        return ModuleSpec(name, self, is_package=name in FOLDERS) if known else None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])
        for path in MOVED:
            if path.rpartition(".")[0] == module.__name__:
                import_module(path)


sys.meta_path.append(Aliases())
