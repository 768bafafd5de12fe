import _thread
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from dhc_ecs import DHC, _abi


@pytest.fixture(scope="module")
def many_rows():
    """They would take minutes to cluster."""
    return np.random.default_rng(0).random((400_000, 64), np.float32)


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    # A shell starts its background jobs with SIGINT ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def no_forced_thread_switches():
    previous = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    yield
    sys.setswitchinterval(previous)


@pytest.mark.usefixtures("no_forced_thread_switches")
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_cancels_a_fit(many_rows, spy, capfd, n_jobs):
    # The main thread can handle this only once the call has begun and has released the GIL.
    statuses = spy("dhc_fit", lambda *_: _thread.interrupt_main())
    model, threads = DHC(n_jobs=n_jobs), threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        model.fit(many_rows)
    assert ["cancelled" in _abi.message(status) for status in statuses] == [True]
    assert threading.active_count() == threads
    assert not hasattr(model, "labels_")
    assert capfd.readouterr().err == ""


@pytest.mark.usefixtures("no_forced_thread_switches")
def test_ctrl_c_cancels_a_fit_with_a_bar(many_rows, spy):
    statuses = spy("dhc_fit", lambda *_: _thread.interrupt_main())
    with pytest.raises(KeyboardInterrupt):
        DHC(verbose=True).fit(many_rows)
    assert ["cancelled" in _abi.message(status) for status in statuses] == [True]


def test_ctrl_c_stops_a_prediction(many_rows, spy):
    model, rows_given = DHC().fit(many_rows[:200]), []

    def interrupt_the_second_call(_model, points, *_):
        rows_given.append(points.n)
        if len(rows_given) == 2:
            signal.raise_signal(signal.SIGINT)

    spy("dhc_predict_strengths", interrupt_the_second_call)
    with pytest.raises(KeyboardInterrupt):
        model.predict(many_rows)
    assert sum(rows_given) < 1000


def test_progress_never_enters_python(points, spy):
    """Otherwise each report would wait for the GIL."""
    entered = []
    spy("dhc_fit", lambda *_: sys.setprofile(lambda frame, *_: entered.append(frame.f_code)))
    DHC().fit(points)
    names = [code.co_name for code in entered]
    # The spy's lambda returns straight to the spy, which makes the call and then returns too.
    assert set(names[: names.index("call_with_callback")]) == {"<lambda>", "call"}


@pytest.mark.parametrize("verbose", [False, True])
def test_fit_runs_during_exit(verbose):
    fit = f"DHC(2, n_jobs=2, verbose={verbose}).fit_predict([[0], [1], [8], [9]])"
    program = f"import atexit; from dhc_ecs import DHC; atexit.register(lambda: print({fit}))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[0 0 1 1]\n"


def test_fit_runs_where_no_thread_can_start(points, truth, monkeypatch):
    def refuse(_thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert_array_equal(DHC().fit_predict(points), truth)


def test_other_threads_fit_and_share_a_model(points, truth):
    shared = DHC(3).fit(points)
    with ThreadPoolExecutor(4) as pool:
        jobs = [DHC(3).fit_predict, shared.predict, DHC(3).fit_predict, shared.predict]
        for labels in pool.map(lambda job: job(points), jobs):
            assert_array_equal(labels, truth)
