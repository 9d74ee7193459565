"""An input that is only known to lie in a range."""

from dataclasses import dataclass

from crawling.basics.numerics import Array


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """Any value from `low` to `high` is as likely as another, or any logarithm if `log`."""

    low: float
    high: float
    log: bool = False

    def at(self, shares: Array) -> Array:
        """The values below which these shares of the range lie."""
        if self.log:
            values = self.low * (self.high / self.low) ** shares
        else:
            values = self.low + (self.high - self.low) * shares
        return values.clip(self.low, self.high)  # rounding must not leave the input's own range
