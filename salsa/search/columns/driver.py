"""One call of COLGEN: all blocks, stage by stage, and what the worker learns from them."""

import math
from contextlib import suppress

from salsa.plugin import Instance, Master, PathSpace
from salsa.search.columns.block import Block
from salsa.search.columns.highs import Stopped
from salsa.search.columns.pricer import Pricer
from salsa.search.columns.solver import Solver


class Driver:
    def __init__(
        self, instance: Instance, master: Master, pricer: Pricer, network: PathSpace | None, branches: bool
    ) -> None:
        self.instance, self.master, self.pricer, self.worker = instance, master, pricer, pricer.worker
        self.network, self.branches = network, branches
        self.block_numbers = sorted(set(master.item_block.tolist()))
        self.blocks: list[Block] = []
        self.log: list[str] | None = None
        self.cost, self.score, self.nodes_logged = math.inf, -math.inf, 0

    def run(self) -> bool:
        worker, master = self.worker, self.master
        if worker.must_stop():
            return False
        self.blocks, self.cost = [], math.inf
        blocks = sorted(
            (Block(master, number, self._report) for number in self.block_numbers), key=lambda block: len(block.items)
        )
        worker.take_news()
        self._offer_current(blocks)
        self.blocks, self.nodes_logged = blocks, worker.nodes
        self._report()
        with suppress(Stopped):
            self._solve([Solver(block, self.pricer, self._note_round) for block in blocks])
        return all(block.is_closed() for block in blocks)

    def _offer_current(self, blocks: list[Block]) -> None:
        current = self.worker.current
        columns = self.master.columns(current.values.to_list()) if self.worker.is_legal(current) else []
        for block in blocks:
            block.offer([column for column in columns if column.group in block.group_row])

    def _solve(self, solvers: list[Solver]) -> None:
        for solver in solvers:
            solver.estimate(self.network)
        for stages in ([Solver.solve_root, Solver.dive], [Solver.solve_restricted_mip]):
            for solver in solvers:
                for stage in stages:
                    if not solver.block.is_closed():
                        stage(solver)
        while busy := [each for each in solvers if self.branches and each.waiting and not each.block.is_closed()]:
            for solver in busy:
                solver.branch()

    def _note_round(self, cost: float) -> None:
        worker = self.worker
        worker.iterations += 1
        if worker.take_news():
            self._offer_current(self.blocks)
        if self.log is not None:
            self.log.append(f"round {len(self.log) + 1}: {worker.nodes - self.nodes_logged} nodes, LP {cost:.10g}")
        self.nodes_logged = worker.nodes

    def _report(self) -> None:
        worker, blocks, problem, data = self.worker, self.blocks, self.instance.problem, self.instance.data
        if len(blocks) < len(self.block_numbers):
            return
        if (cost := math.fsum(block.cost for block in blocks)) < self.cost:
            values = self.master.values([column for block in blocks for column in block.best or ()])
            self.cost, self.score = cost, problem.score(data, problem.decode(data, values))
            if worker.beats(self.score, worker.floor):
                worker.current.values.clear()
                for value in values:
                    worker.current.values.append(value)
                worker.adopt(self.score, worker.new_stamp())
        if any(block.is_closed() and block.best is None for block in blocks):
            worker.tighten(-math.inf)
        elif all(block.is_closed() for block in blocks):
            worker.tighten(self.score)
        else:
            worker.tighten(-math.fsum(min(block.bound, block.cost) for block in blocks))
