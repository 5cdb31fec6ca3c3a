"""Each GTA's load beside their capacity, coloured by preference."""

from typing import Any

from salsa.plugin import Bar, draw_gantt

from .instance import HIGHEST_PREFERENCE, Plan, Semester


def plot(semester: Semester, plan: Plan, axes: Any) -> None:
    from matplotlib import cm, colors

    shades = cm.ScalarMappable(colors.Normalize(1, HIGHEST_PREFERENCE), "viridis")
    workloads, bars = semester.workloads(plan), []
    for row, gta in enumerate(semester.gtas.values()):
        load = 0.0
        for course in workloads[gta.name]:
            colour = shades.cmap((gta.preferences[course.name] - 1) / (HIGHEST_PREFERENCE - 1))
            bars.append(Bar(row, load, load + course.load, course.name, colour))
            load += course.load
        if load < gta.capacity:
            bars.append(Bar(row, load, gta.capacity, colour="0.88"))
    draw_gantt(axes, list(semester.gtas), bars)
    filled, posts = sum(map(len, workloads.values())), sum(course.staff for course in semester.courses.values())
    axes.set(xlabel="load", title=f"{filled} of {posts} posts filled; grey is unused capacity")
    axes.figure.colorbar(shades, ax=axes, label="preference", ticks=range(1, HIGHEST_PREFERENCE + 1), aspect=40)
