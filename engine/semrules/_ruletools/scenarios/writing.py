"""Input records as the lines of a scenario."""

from datetime import date, datetime
from typing import Final

from attrs import frozen

from semrules._records import Data, Instruction, Offer, Outturn
from semrules._results import Acceptance
from semrules._ruletools.scenarios.notation import time_text
from semrules._time import minutes

_MOST_DAYS: Final = 99  # a time that is further off is easier to read as a date


def code_of(row: Instruction | Acceptance) -> str:
    return f"{row.code}/{row.combination_code}" if row.combination_code else row.code


@frozen
class NotationWriter:
    """Writes the values of a scenario whose times are on this day."""

    day: date

    def word(self, value: object) -> str:
        if isinstance(value, datetime):
            is_short = not value.microsecond and abs((value.date() - self.day).days) <= _MOST_DAYS
            return time_text(minutes(value), self.day) if is_short else value.isoformat()
        return f"{value:.12g}" if isinstance(value, float) else str(value)

    def line(self, *words: object, **options: object) -> str:
        given = [f"{name}={self.word(value)}" for name, value in options.items() if value is not None]
        return " ".join([*(self.word(word) for word in words if word is not None), *given])

    def tables(self, data: Data) -> dict[str, list[str]]:
        """One unit's timed tables, without those that are empty."""
        tables = {
            "instructions": [self._instruction(row) for row in data.instructions],
            "fpn": [self.line(row.from_time, row.from_mw, row.to_time, row.to_mw) for row in data.fpn],
            "outturn": [self._outturn(row) for row in data.outturn],
            "offers": [self._offer(row) for row in data.offers],
            "meter": [self.line(row.period_start, row.metered_mwh) for row in data.meter],
            "frequency": [
                self.line(row.period_start, row.nominal_frequency, row.average_frequency) for row in data.frequency
            ],
            "interconnector_trades": [
                self.line(row.period_start, row.import_quantity, row.export_quantity)
                for row in data.interconnector_trades
            ],
        }
        return {name: lines for name, lines in tables.items() if lines}

    def _instruction(self, row: Instruction) -> str:
        rates = {"up": row.dispatch_ramp_up_rate, "down": row.dispatch_ramp_down_rate}
        times = {"issued": row.issue_time, "until": row.effective_until}
        return self.line(row.effective_time, code_of(row), row.target_level, **times, **rates)

    def _outturn(self, row: Outturn) -> str:
        return self.line(
            row.effective_time,
            row.outturn_availability,
            until=row.end_time,
            issued=row.issue_time,
            msg=row.outturn_minimum_stable_generation,
            min_output=row.outturn_minimum_output,
            changed=row.last_status_change_time,
            secondary=row.secondary_availability,
            rating=row.rating_flag,
        )

    def _offer(self, row: Offer) -> str:
        return self.line(
            row.effective_time, row.direction, row.quantity, row.price, until=row.end_time, type=row.offer_type
        )
