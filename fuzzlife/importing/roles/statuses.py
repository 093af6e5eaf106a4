"""What each value of a status column means."""

import re
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from fuzzlife.arrays import Flags
from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid.cells import as_text, is_blank
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.kinds import IF_IT_IS_A_LOG
from fuzzlife.importing.spelling import quoted, split_list
from fuzzlife.importing.values import status_words as words
from fuzzlife.importing.values.status_words import status_key
from fuzzlife.schemas.tables import TableOptions

Meaning = Literal[
    "failed", "suspended", "left", "interval", "installed", "ignored", "blank", "unknown"
]
FAILURE_MEANINGS: tuple[Meaning, ...] = ("failed", "left", "interval")

_OPPOSITE: dict[Meaning, Meaning] = {"failed": "suspended", "suspended": "failed"}
_WORDS: dict[str, Meaning] = {
    **dict.fromkeys(words.FAILED, "failed"),
    **dict.fromkeys(words.SUSPENDED | words.RIGHT | words.PREVENTIVE, "suspended"),
    **dict.fromkeys(words.LEFT, "left"),
    **dict.fromkeys(words.INTERVAL, "interval"),
}
_LOG_WORDS: dict[str, Meaning] = {
    **dict.fromkeys(words.CORRECTIVE, "failed"),
    **dict.fromkeys(words.MAINTAINED | words.ENDED, "suspended"),
    **dict.fromkeys(words.INSTALLED, "installed"),
}
_DECLARABLE: tuple[Meaning, ...] = ("failed", "suspended", "left", "installed", "ignored")
_DESCRIPTIONS = {"left": "failed before", "interval": "failed between", "ignored": "left out"}
_WORDING = r"([^\W\d]+(?:[ -][^\W\d]+)*)"
# As in the headers "Status (1 = failed, 0 = running)" and "Event (failed = 0)".
_CODE_THEN_WORD = re.compile(rf"\b(\w{{1,5}}) ?[=:] ?{_WORDING}(?!\w| ?[=:])")
_WORD_THEN_CODE = re.compile(rf"[(\[,;/] ?{_WORDING} ?= ?([01])\b(?! ?[=:])")
# A 0 or a 1 beside a word, whether or not that word is known.
_ANY_LEGEND = re.compile(r"\b[01](?: ?[=:–-] ?[^\W\d]| [^\W\d]{3})|[^\W\d] ?[=:] ?[01]\b")
_VALUES_DESCRIBED = 12


class Statuses:
    """The meaning of each row's status.

    The options count first, then a legend in the header, then what the header says of yes and no,
    and last the known words. A column that `holds_causes` too has a cause for each failure.
    """

    def __init__(
        self, column: Column, options: TableOptions, findings: Findings, *, holds_causes: bool
    ) -> None:
        self.column = column
        self._is_log = options.repeats == "renewals"
        self._blank: Meaning = options.blank_status or "blank"
        self._declared = _declared(options)
        self._cells, self._codes = column.cells.distinct
        keys = list(map(status_key, self._cells))
        is_given = [
            not is_blank(cell) or key in self._declared
            for cell, key in zip(self._cells, keys, strict=True)
        ]
        self._keys = [key if given else None for key, given in zip(keys, is_given, strict=True)]
        self._present = dict.fromkeys(key for key in self._keys if key is not None)

        self._word_for_code = _legend(column) | self._letters()
        known = _WORDS | _LOG_WORDS if self._is_log else _WORDS
        if holds_causes:
            known = {key: meaning for key, meaning in known.items() if key not in words.SIDES}
        explained = {
            key: _WORDS[word] for key, word in self._word_for_code.items()
        } | self._declared
        self._meanings = known | self._flags(explained) | explained
        if not holds_causes:
            self._keep_left_apart(findings)
        if explained.keys().isdisjoint(("0", "1")):
            self._warn_of_unread_legend(findings)
        is_cause = holds_causes and "suspended" in self._declared.values()
        self._otherwise: Meaning = "failed" if is_cause else "unknown"

    def are(self, *meanings: Meaning) -> Flags:
        return self._rows_of([self._meaning(key) in meanings for key in self._keys])

    def say(self, vocabulary: frozenset[str]) -> Flags:
        """The rows whose value is one of these words, or by the header's legend stands for one."""
        return self._where(lambda key: self._word_for_code.get(key, key) in vocabulary)

    @property
    def declared(self) -> Flags:
        """The rows whose value the options themselves explain."""
        return self._where(self._declared.__contains__)

    @property
    def only_say_censored(self) -> Flags:
        """The rows whose value might as well mean left or interval censoring."""
        is_vague = self._where(lambda key: key in words.CENSORED or key not in _WORDS)
        return is_vague & ~self.declared & ~self.say(words.RIGHT)

    def unknown(self) -> Iterator[tuple[Flags, str]]:
        """The rows of each value that has no meaning, and what to do about it."""
        advice = (
            "in `failed_values`, in `suspended_values` if the unit had not failed, or in "
            "`left_values` if it failed some time before the row's time."
        )
        if self._is_log:
            advice = (
                "in `failed_values`, in `suspended_values` for a replacement without a failure, "
                "in `installed_values`, or in `ignored_values` for an event that renews nothing, "
                "such as an inspection."
            )
        for code, (cell, key) in enumerate(zip(self._cells, self._keys, strict=True)):
            if key is not None and self._meaning(key) == "unknown":
                problem = f"{quoted(as_text(cell))} is not a known status. List it"
                if key.lstrip("-").isdigit() or words.is_flag(cell):
                    problem = "The header does not say which of these codes is a failure. List them"
                yield self._codes == code, f"{problem} {advice}{self._other_reading(key)}"

    def _other_reading(self, key: str) -> str:
        """Further advice where the table may be a log, or the column may not be a status."""
        if self._is_log:
            return ""
        if key in _LOG_WORDS and key not in words.ENDED:
            return f" {IF_IT_IS_A_LOG} instead."
        header, column = self.column.header, self.column
        if not (key.isdigit() and column.content == "numbers"):
            return ""
        if header.has(vocabulary.SUSPENSION_WORDS):
            return (
                " If they count the units withdrawn, set `removals_column` to this column; if they "
                "are the ages of other units, `suspension_times_column`."
            )
        if not header.has(vocabulary.FAILURE_WORDS):
            return ""
        return (
            " If they count the failures, set `count_column` to this column, and `removals_column` "
            "to any that counts the suspensions."
        )

    def description(self) -> str:
        """What each value was taken to mean, in the order in which the values first appear."""
        first_rows = np.full(len(self._keys), len(self._codes))
        np.minimum.at(first_rows, self._codes, np.arange(len(self._codes)))
        keys = dict.fromkeys(self._keys[code] for code in np.argsort(first_rows).tolist())
        known = [key for key in keys if key is not None and key in self._meanings]
        parts = [
            f"{quoted(key)} is {_DESCRIPTIONS.get(self._meanings[key], self._meanings[key])}"
            for key in known[:_VALUES_DESCRIBED]
        ]
        parts += [f"blank is {self._blank}"] if self._blank != "blank" else []
        return ", ".join(parts) or "status words"

    def _meaning(self, key: str | None) -> Meaning:
        return self._blank if key is None else self._meanings.get(key, self._otherwise)

    def _where(self, test: Callable[[str], bool]) -> Flags:
        return self._rows_of([key is not None and test(key) for key in self._keys])

    def _rows_of(self, is_chosen: list[bool]) -> Flags:
        """The rows of the chosen ones among the column's distinct cells."""
        return (
            np.take(is_chosen, self._codes) if any(is_chosen) else np.zeros(len(self._codes), bool)
        )

    def _letters(self) -> dict[str, str]:
        """The words that L, I, R and E stand for, if the column is written in these initials."""
        letters = self._present.keys() - self._declared.keys() - {"f"}
        are_initials = len(letters - {"e"}) > 1 and letters <= words.CENSORING_LETTERS.keys()
        return words.CENSORING_LETTERS if are_initials else {}

    def _keep_left_apart(self, findings: Findings) -> None:
        """A unit marked "Left" did fail, but not at the row's time, even if it is listed as failed.

        If "Right" is listed as failed too, the two are the sides of a machine.
        """
        failed = {key for key, meaning in self._declared.items() if meaning == "failed"}
        if not failed.isdisjoint(words.RIGHT):
            return
        for key in sorted(failed & self._present.keys()):
            if self._word_for_code.get(key, key) in words.LEFT:
                self._meanings[key] = "left"
                findings.warn(
                    "assumed_left_censored",
                    f"{quoted(key)} in {self.column.quoted} was read as left censoring: the unit "
                    "failed some time before the row's time. List it in `left_values` to confirm "
                    "that, or rename it if those units failed at that very time.",
                )

    def _warn_of_unread_legend(self, findings: Findings) -> None:
        """The header's name gave 0 and 1 their meanings, but the rest of it may say otherwise."""
        has_codes = "1" in self._meanings and not self._present.keys().isdisjoint(("0", "1"))
        if has_codes and _ANY_LEGEND.search(self.column.title[:200]):
            findings.warn(
                "assumed_status",
                f"The legend in {self.column.quoted} was not understood, and 1 was read as "
                f"{self._meanings['1']}. Set `failed_values` to the code of a failure.",
            )

    def _flags(self, explained: dict[str, Meaning]) -> dict[str, Meaning]:
        """What the values for yes and no mean.

        If one of them is `explained` by an option or a legend, the other is its opposite. Otherwise
        the header may say, as "Failed" does.
        """
        flags = dict.fromkeys(words.YES, True) | dict.fromkeys(words.NO, False)
        flags |= {
            letter: is_yes
            for letter, (partner, is_yes) in words.PAIRED_LETTERS.items()
            if partner in self._present
        }
        # With `left_values=1`, as in an inspection of each unit, a 0 has not failed.
        yes_means = {
            "failed" if (meaning != "suspended") == flags[key] else "suspended"
            for key, meaning in explained.items()
            if key in flags and meaning in ("failed", "suspended", "left")
        }
        by_header = _meaning_of_yes(self.column)
        if by_header and not yes_means:
            yes_means = {by_header}
        # With a third code, as in 0, 1 and 2, a 1 is not simply the opposite of a 0.
        has_other_codes = any(key.isdigit() and key not in flags for key in self._present)
        if len(yes_means) != 1 or has_other_codes:
            return {}
        yes: Meaning = "failed" if "failed" in yes_means else "suspended"
        meanings = {key: yes if is_yes else _OPPOSITE[yes] for key, is_yes in flags.items()}
        # The opposite of left censoring may be a suspension, but also an exact failure.
        is_left = any(meaning == "left" for key, meaning in explained.items() if key in flags)
        return {} if is_left and by_header != "failed" else meanings


def _declared(options: TableOptions) -> dict[str, Meaning]:
    declared: dict[str, Meaning] = {}
    for meaning in _DECLARABLE:
        for value in split_list(getattr(options, f"{meaning}_values")):
            if (first := declared.setdefault(status_key(value), meaning)) != meaning:
                raise refusal(
                    f"{quoted(value)} is in both `{first}_values` and `{meaning}_values`. Keep it "
                    "in one.",
                    parameter=f"{meaning}_values",
                )
    return declared


def _legend(column: Column) -> dict[str, str]:
    """The status word that the header gives for each code."""
    title = column.title[:200]
    pairs = [(code, word) for word, code in _WORD_THEN_CODE.findall(title)]
    pairs += _CODE_THEN_WORD.findall(title)
    known = {word: word for word in _WORDS}
    # In "Censored (0 = yes)" the word is an answer to the header.
    if yes := _meaning_of_yes(column):
        known |= dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO, _OPPOSITE[yes])
    keys = ((status_key(code), status_key(word)) for code, word in pairs)
    return {code: known[word] for code, word in keys if word in known}


def _meaning_of_yes(column: Column) -> Meaning | None:
    """What a yes or a 1 means by the header's name alone."""
    if column.header.name in vocabulary.YES_IS_FAILED:
        return "failed"
    return "suspended" if column.header.name in vocabulary.YES_IS_SUSPENDED else None
