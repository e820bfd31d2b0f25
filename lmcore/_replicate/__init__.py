"""The tables of the source papers, rerun."""

from . import hassler_pohle, hassler_pohle_data, kruse_leschinski_will, will
from .study import Cell, Settings, Study

STUDIES: dict[str, Study] = {
    study.name: study
    for studies in (
        kruse_leschinski_will.STUDIES,
        hassler_pohle.ESTIMATION,
        hassler_pohle_data.STUDIES,
        hassler_pohle.FORECASTING,
        will.STUDIES,
    )
    for study in studies
}

__all__ = ["STUDIES", "Cell", "Settings", "Study"]
