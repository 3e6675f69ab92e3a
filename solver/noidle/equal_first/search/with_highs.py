"""The L variants as the thesis ran them: with a general solver, HiGHS, for the LPs.

`method.py` must not import this, or a new HiGHS would redo the runs of every variant.
"""

from noidle.context import Context
from noidle.equal_first.search import growth, method, table
from noidle.equal_first.search.loop import Pause, loop_with
from noidle.equal_first.search.lp_by_highs import HighsLp
from noidle.equal_first.search.lp_memo import ROW, new_lp_memo, remembered_gain
from noidle.equal_first.search.running import Run
from noidle.equal_first.search.variants import Variant
from noidle.instance import Instance
from noidle.result import Status

_LOOP = loop_with(remembered_gain)


class Search(method.Search):
    def new_run(self, instance: Instance, context: Context) -> Run:
        return _RunWithHighs(self.variant, instance, context)


class _RunWithHighs(Run):
    def __init__(self, variant: Variant, instance: Instance, context: Context) -> None:
        super().__init__(variant, _LOOP, instance, context)
        self.memo = new_lp_memo(self.steps)
        self._lp = HighsLp()

    def advance(self, nodes: int) -> int:
        pause, memo = super().advance(nodes), self.memo
        if pause == Pause.NEEDS_ANSWER:
            memo.gains.rows[memo.request[ROW], -1] = self._lp.gain(memo.request)
            if 2 * self._lp.solves >= len(memo.gains.rows):
                self._grow_memo()
        return pause

    def memo_bytes(self) -> int:
        return int(self.memo.gains.rows.nbytes)

    def lp_solves(self) -> int:
        return self._lp.solves

    def _grow_memo(self) -> None:
        active, context = self.state.active, self.context
        if context.affords(growth.bytes_in_use(active) + 3 * self.memo_bytes()):
            self.memo = self.memo._replace(gains=table.regrown(self.memo.gains))
            active = growth.with_pool_trimmed(active, self.memo_bytes(), context)
            self.state = self.state._replace(active=active)
        else:
            context.stop(Status.MEMORY_LIMIT)
