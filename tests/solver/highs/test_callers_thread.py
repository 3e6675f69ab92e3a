"""A solve of ours leaves the caller free to use HiGHS with any number of threads."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

import noidle

INSTANCE = noidle.Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 56, 59])


def own_model_solves(threads):
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", threads)
    model.minimize(model.addVariable(0, 1))
    return model.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("theirs_first", [False, True])
@pytest.mark.parametrize(
    ("method", "parameters"), [("L22", {"lp": "highs"}), ("levels", {}), ("mip", {})]
)
def test_their_two_threads_work_before_and_after(method, parameters, theirs_first):
    def program():
        assert not theirs_first or own_model_solves(2)
        assert noidle.solve(INSTANCE, method, parameters=parameters).objective == 2033
        if theirs_first:
            assert not own_model_solves(3)  # their scheduler is still there
        assert own_model_solves(2)
        highspy.Highs.resetGlobalScheduler(True)

    with ThreadPoolExecutor(1) as new_thread:
        new_thread.submit(program).result()
