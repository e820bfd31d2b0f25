"""US consumer prices."""

from pathlib import Path
from typing import Any

from .._core.public import public_in


@public_in("lmcore.datasets")
def us_cpi() -> Any:
    """Give the US consumer price index, monthly from January 1913 to February 2024.

    It is for all urban consumers and all items, is not seasonally adjusted, and has 1982-84 = 100.

    Returns
    -------
    pandas.Series
        Dated by the first day of each month.

    References
    ----------
    U.S. Bureau of Labor Statistics, series CPIAUCNS, retrieved from FRED, Federal Reserve Bank of
    St. Louis. It is in the public domain.

    Examples
    --------
    >>> prices = lm.datasets.us_cpi()
    >>> inflation = 100 * (prices / prices.shift(12) - 1)
    >>> round(float(inflation["1980-03-01"]), 1)
    14.8
    """
    import pandas

    path = Path(__file__).with_name("us_cpi_nsa_monthly.csv")
    return pandas.read_csv(path, index_col="date", parse_dates=True)["CPIAUCNS"].asfreq("MS")
