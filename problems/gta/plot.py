"""Each GTA's load beside their capacity, coloured by preference."""

from typing import Any

from .instance import HIGHEST_PREFERENCE, Plan, Semester

MOST_LABELLED = 50


def plot(semester: Semester, plan: Plan, axes: Any) -> None:
    from matplotlib import cm, colors

    shades = cm.ScalarMappable(colors.Normalize(1, HIGHEST_PREFERENCE), "viridis")
    gtas, workloads = list(semester.gtas.values()), semester.workloads(plan)
    is_labelled = len(gtas) <= MOST_LABELLED
    axes.bar(range(len(gtas)), [gta.capacity for gta in gtas], 0.9, color="0.88")
    for column, gta in enumerate(gtas):
        bottom = 0.0
        for course in workloads[gta.name]:
            level = gta.preferences[course.name]
            axes.bar(
                column,
                course.load,
                0.9,
                bottom,
                color=shades.cmap((level - 1) / (HIGHEST_PREFERENCE - 1)),
                edgecolor="white",
                linewidth=0.5 * is_labelled,
            )
            if is_labelled:
                style = {
                    "color": "black" if level > 3 else "white",
                    "fontsize": 6,
                    "parse_math": False,
                    "clip_on": True,
                }
                axes.text(
                    column, bottom + course.load / 2, course.name[:16], rotation=90, ha="center", va="center", **style
                )
            bottom += course.load
    columns = range(0, len(gtas), 1 + len(gtas) // (MOST_LABELLED + 1))
    axes.set_xticks(columns, [gtas[column].name[:16] for column in columns], rotation=90, fontsize=7, parse_math=False)
    filled, posts = sum(map(len, workloads.values())), sum(course.staff for course in semester.courses.values())
    axes.set(ylabel="load", title=f"{filled} of {posts} posts filled; grey is unused capacity")
    axes.margins(x=0.01)
    axes.figure.colorbar(shades, ax=axes, label="preference", ticks=range(1, HIGHEST_PREFERENCE + 1))
