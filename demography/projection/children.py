"""A census's young children, rebuilt from its women and from recent rates."""

import numpy as np

from demography.ages.schedules import Array
from demography.projection.assumptions import Rates

REBUILT = 10  # ages


def rebuilt_children(people: Array, past: Rates) -> Array:
    """The children under ten, by sex and age, whom these women would have borne and kept alive.

    The women are carried back a year at a time by the survival ratios, as if none had migrated.
    `past` has the rates of the ten years that end with the census, oldest first.
    """
    women, survival = people[1], past.survival
    children = np.empty((2, REBUILT))
    alive = np.ones((2, REBUILT))  # the share of each cohort that survives the years since
    for age in range(REBUILT):
        t = -1 - age
        before = np.append(women[1:] / survival[t, 1, 1:-1], 0)
        births = (women + before)[1:] @ past.fertility[t, 1:] / 2
        boys = past.sex_ratio_at_birth[t] / (100 + past.sex_ratio_at_birth[t])
        alive[:, age:] *= survival[t, :, : REBUILT - age]
        children[:, age] = births * np.array([boys, 1 - boys]) * alive[:, age]
        women = before
    return children
