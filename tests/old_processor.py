"""NumPy and OpenBLAS choose their arithmetic by processor. Make any x86 act as an old one."""

import os
import platform
import subprocess
import sys
from functools import cache

IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
SWITCH = "NPY_DISABLE_CPU_FEATURES"
FEATURES = "import numpy; print(*numpy.show_config('dicts')['SIMD Extensions'].get('found', []))"


def extra_features(python, env):
    """What NumPy uses beyond the least that it needs. Each version has its own names for them."""
    return subprocess.check_output([python, "-c", FEATURES], env=env, text=True).strip()


@cache
def environment(python=sys.executable):
    """The variables under which this Python takes the second code path, which only an x86 has."""
    env = {name: value for name, value in os.environ.items() if name != SWITCH}
    if IS_X86:
        env |= {SWITCH: extra_features(python, env), "OPENBLAS_CORETYPE": "Nehalem"}
        assert not extra_features(python, env), "NumPy did not switch its features off."
    return env
