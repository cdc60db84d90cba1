"""When two species are about, from camera-trap timestamps. Draws activity.png.

Needs pandas and matplotlib.
"""

import matplotlib.pyplot as plt
import pandas as pd

from wrapnorm import wrapnorm_gen

clock = wrapnorm_gen(a=0, b=24, seed=0)
habits = {
    "fox": clock.mixture([22.5, 4.5], [2, 1.2], [2, 1]),
    "hare": clock.mixture([6, 19.5], 1.3),
}
days = pd.date_range("2026-05-01", periods=400, freq="D")
sightings = pd.concat(
    pd.DataFrame({"species": name, "seen": days + pd.to_timedelta(habit.rvs(400), "h")})
    for name, habit in habits.items()
)


def time_of_day(hours: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(hours * 60) % 1440, 60))


face = plt.figure(figsize=(5, 4.4), layout="constrained").add_subplot(
    projection="polar"
)
activity = {}
for name, seen in sightings.groupby("species").seen:
    density = activity[name] = clock.kde(seen)
    density.plot(seen, face, label=name)
    peaks = map(time_of_day, density.modes(prominence=0.1))
    core = (
        "–".join(map(time_of_day, arc)) for arc in density.highest_density_arcs(0.5)
    )
    print(f"{name}: peaks at {', '.join(peaks)}; core hours {', '.join(core)}")
overlap = activity["fox"].overlap(activity["hare"])
print(f"overlap: {overlap:.0%}")

face.figure.legend()
face.figure.savefig("activity.png", dpi=90)
