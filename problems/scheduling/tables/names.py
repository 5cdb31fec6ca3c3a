"""The names of tasks, which may be their own or hold only within a job."""

from collections import Counter
from collections.abc import Sequence

from salsa.errors import listed, quote, suggest
from salsa.plugin.tables import Row, key

TOTALS = ("total", "totals", "sum")


class TaskNames:
    """Where jobs use the same names, as in `cut` and `drill`, each task is called after its job too."""

    def __init__(self, rows: Sequence[Row]) -> None:
        own = [row.text("task", needed=True) for row in rows]
        self.jobs = ["" if row.says_nothing("job") else row.label("job", "job") for row in rows]
        if key(own[-1]) in TOTALS and not (self.jobs[-1] or rows[-1].text("machine") or rows[-1].text("after")):
            rows[-1].refuse("task", "is not a task")
        full = [f"{job} {name}".strip() for job, name in zip(self.jobs, own, strict=True)]
        counts = Counter(full)
        self.names = own
        if len(set(own)) < len(own):
            steps = (row.text("step") if counts[name] > 1 else "" for row, name in zip(rows, full, strict=True))
            self.names = [f"{name} {step}".strip() for name, step in zip(full, steps, strict=True)]
            remark = f"names repeat, so tasks are called after their jobs too, as in {quote(self.names[0])}"
            rows[0].table.report.remarks.append(f"{rows[0].table.grid.place}: {remark}")
        self._numbers: dict[str, int] = {}
        self._by_own_name: dict[str, list[int]] = {}
        self._in_job: dict[tuple[str, str], list[int]] = {}
        for number, (row, name) in enumerate(zip(rows, self.names, strict=True)):
            if (first := self._numbers.setdefault(name, number)) != number:
                advice = "give each its own name or step, or list alternative machines as M1|M2"
                row.refuse("task", f"is there twice; first in row {rows[first].number}; {advice}")
                continue
            self._by_own_name.setdefault(own[number], []).append(number)
            self._in_job.setdefault((self.jobs[number], own[number]), []).append(number)

    def matching(self, text: str, job: str) -> list[int]:
        if (job, text) in self._in_job:
            return self._in_job[job, text]
        return [self._numbers[text]] if text in self._numbers else self._by_own_name.get(text, [])

    def number(self, row: Row, column: str, text: str | None = None) -> int | None:
        """A name is looked for in the row's job first."""
        text = row.text(column, needed=True) if text is None else text
        job = row.label("job", "job") if row.text("job") else ""
        found = self.matching(text, job)
        if len(found) > 1:
            rivals = listed([quote(self.names[number]) for number in found[:3]])
            row.refuse(column, f"names several tasks, such as {rivals}; write one of these", text)
        elif not found:
            row.refuse(column, f"is not a known task{suggest(text, self._by_own_name)}", text)
        return found[0] if len(found) == 1 else None
