"""The settings of the kernel that estimates memory and long-run variances in one pass."""

from typing import Any, NamedTuple

from .._core import backend
from .._core.arguments import at_most, boolean, choice, real
from .._core.types import Kernel
from .._distributions.fixed_b.windows import kernel_name
from .._estimators.settings import DEFAULT_BOUNDS

_AUTOMATIC_RULES = [rule for rule in backend.kernels.bandwidth_rules if rule != "fixed"]


class KernelSpec(NamedTuple):
    """A kernel estimate of the long-run variance to make."""

    kernel: str
    rule: str
    bandwidth: float
    prewhiten: bool = False

    @classmethod
    def checked(cls, n: int, kernel: Any, bandwidth: Any, prewhiten: Any) -> "KernelSpec":
        """Build from the users' arguments."""
        kernel = kernel_name(kernel)
        prewhiten = boolean("prewhiten", prewhiten)
        if isinstance(bandwidth, str):
            rule = choice("bandwidth", bandwidth, _AUTOMATIC_RULES)
            return cls(kernel, rule, 0.0, prewhiten)
        if real("bandwidth", bandwidth) < 0:
            raise ValueError(f"bandwidth must not be negative; got {bandwidth}.")
        if kernel == "rectangular":
            # The autocovariances of a centred series sum to zero over all lags.
            at_most("The rectangular bandwidth", int(bandwidth), n - 2, n)
        at_most("bandwidth", bandwidth, n, n)
        return cls(kernel, "fixed", float(bandwidth), prewhiten)

    def variance(self, allow_negative: bool) -> Any:
        """Give it as the kernel's kind of variance."""
        return backend.kernels.KernelVariance(self, allow_negative)


def whittle(m: int) -> Any:
    """Ask for local Whittle in the same pass."""
    return backend.kernels.Whittle(m, *DEFAULT_BOUNDS)


def whittle_kernel(m: int) -> Kernel:
    """Give the kernel of that estimate alone."""
    return backend.kernels.AnalysisOptions(whittle=whittle(m)).kernel()
