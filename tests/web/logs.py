"""Logs with known rates, as the files that a user would drop on the page."""

from tests.drawn import NH4, NO3, TIME, three_cycles

MARKUP = "<img src=x onerror=alert(1)> & {{7*7}} <b>ιλύς</b>"


def csv(frame):
    return frame.to_csv(index=False).encode()


def plain_log(seed=0):
    return csv(three_cycles(seed=seed))


def unnamed_log(nitrate_header="Channel B"):
    """Nothing says what its columns are, and its nitrate counts the whole ion."""
    frame = three_cycles()
    frame[NO3] *= 62.004 / 14.007
    return csv(frame[[TIME, NH4, NO3]].set_axis(["Time", "Channel A", nitrate_header], axis=1))
