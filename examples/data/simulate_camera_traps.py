"""Write camera_traps.csv, beside this file. Needs pandas."""

from pathlib import Path

import numpy as np
import pandas as pd

from wrapnorm import wrapnorm_gen

clock, rng = wrapnorm_gen(a=0, b=24), np.random.default_rng(0)
HABITS = {
    "fox": clock.mixture([22.5, 4.5], [1.8, 1.1], [3, 1]),
    "hare": clock.mixture([6, 19.5], 1.2),
}
sightings = []
for camera in range(1, 17):
    for species, habit in HABITS.items():
        count = rng.integers(10, 40)
        # The animals at each camera keep their own hours.
        hours = (habit.rvs(count, rng) + rng.normal(0, 0.7)) % 24
        days = pd.Timestamp("2026-05-01") + pd.to_timedelta(rng.choice(60, count), "D")
        seen = (days + pd.to_timedelta(hours, "h")).round("s")
        columns = {"seen": seen, "camera": f"C{camera:02}", "species": species}
        sightings.append(pd.DataFrame(columns))
table = pd.concat(sightings).sort_values("seen")
table.to_csv(Path(__file__).with_name("camera_traps.csv"), index=False)
