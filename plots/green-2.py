"""Green's Figs. 2a and 2b: one forager in one patch, under the best rule and under Waage's.

They have time on the x axis, which no command draws, so this script uses matplotlib itself.

    python plots/green-2.py
"""

from matplotlib.figure import Figure

import crawling

FINDS = [0.15, 0.25, 0.7]  # when prey would be found, if the forager searched the whole patch
WSTEP = 0.2  # the time that each prey buys under Waage's rule
BLUE, VERMILION = "#0072B2", "#D55E00"


def visit(stops):
    """The times of the prey found, and the time of leaving, under a list of stopping times."""
    for found, stop in enumerate(stops):
        if found == len(FINDS) or FINDS[found] > stop:
            return FINDS[:found], stop
    return FINDS, 1.0


def new_axes(title, y_label):
    axes = Figure(figsize=(6.4, 4.2), layout="constrained").subplots()
    axes.set(title=title, xlabel="Time in the patch (patch searches)", ylabel=y_label, xlim=(0, 1))
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def finish(axes, time, height, name):
    label = f"leaves at {time:.4g}"
    axes.plot(time, height, "X", color=VERMILION, markersize=10, clip_on=False, label=label)
    axes.legend(frameon=False)
    axes.figure.savefig(name, dpi=150)


run = crawling.run_script(
    ["SET MODEL = GREEN", "SET TANO = 5", f"SET WSTEP = {WSTEP}", "DRAW TSTOP TWAAGE"]
)

# Fig. 2a. The count of prey rises until it runs into a stopping point.
stops = run.value("TSTOP").tolist()
found, leaves = visit(stops)
axes = new_axes("Green's Fig. 2a: the best rule in one patch", "Prey found, X(t)")
counts = [*range(len(FINDS) + 1), len(FINDS)]
axes.step([0, *FINDS, 1], counts, ":", where="post", color=BLUE, label="if it had stayed")
counts = [*range(len(found) + 1), len(found)]
axes.step([0, *found, leaves], counts, where="post", color=BLUE, label="prey found")
axes.plot(stops, range(len(stops)), "ko", fillstyle="none", markersize=13, label="stopping points")
axes.set(ylim=(-0.3, len(stops) - 0.5))
finish(axes, leaves, len(found), "plots/green-2a.png")

# Fig. 2b. Responsiveness starts at 1, gains 1 with each prey, and loses 1 in each WSTEP of time.
found, leaves_by_waage = visit(run.value("TWAAGE").tolist())
times, levels = [0.0], [1.0]
for count, time in enumerate(found, 1):
    times += [time, time]
    levels += [count - time / WSTEP, count + 1 - time / WSTEP]
axes = new_axes("Green's Fig. 2b: Waage's rule in the same patch", "Responsiveness")
axes.plot([*times, leaves_by_waage], [*levels, 0], color=BLUE, label="responsiveness")
axes.axhline(0, color="grey", linewidth=0.8, label="threshold")
finish(axes, leaves_by_waage, 0, "plots/green-2b.png")
