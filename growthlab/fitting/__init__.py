"""The engine that every estimator shares. It knows no method.

A method joins an `Equation`, an `ErrorModel` and a `Search` in a `Model`. `estimate` fits that, and
returns a `Fit`. The method finds the `Problems` in its `Record`, with the tests of a `Misfit`.
"""

from growthlab.fitting.diagnosis import Problems, Remarks
from growthlab.fitting.equation import Equation
from growthlab.fitting.error_models import ErrorModel, LeastSquares, Likelihood
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.misfit import Misfit
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.fitting.search import Search
from growthlab.fitting.solver import Cost, Solution
