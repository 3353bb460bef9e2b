"""What the chapter on Francis says in general of the forms of the SD, over other studies."""

import numpy as np
import pandas as pd

from growthlab.methods.tags.francis import GROWTH_SDS, Francis, francis_model


def test_it_is_easier_to_show_that_the_funnel_bends_than_how():
    rng = np.random.default_rng(2)
    years = rng.uniform(0, 8, (12, 1000))
    data = {"years": years, "increment": rng.normal(10 * years, np.hypot(np.sqrt(10 * years), 1))}
    forms = {name: Francis(75, 100, ("v", "s"), True, name, typical=40) for name in GROWTH_SDS}
    found = {name: francis_model(form).solve(data) for name, form in forms.items()}
    cost = pd.DataFrame({name: solution.cost for name, solution in found.items()})
    rate = pd.DataFrame({name: solution.theta[:, 0] for name, solution in found.items()})

    that, how = cost.proportional - cost.power, (cost.exponential - cost.power).abs()
    assert (that > 1.92).all()
    assert that.median() > 3 * how.median()
    assert (rate.max(axis=1) - rate.min(axis=1)).max() < 0.05
