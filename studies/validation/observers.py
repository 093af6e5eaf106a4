"""How often each default interval holds with thirty failures or more, under each observer."""

import fuzzlife
from harness import life_data
from harness.life_data import (
    LIVES,
    Life,
    centred,
    inspected,
    noisy,
    open_after,
    staggered_ages,
)
from studies.validation.jobs import Json
from studies.validation.markdown import Block, Table, Verdicts, bold_unless
from studies.validation.tails import Tails, answer_or_none, generator_for, true_values

SAMPLES, RESAMPLES, DRAWS = 1000, 399, 1200
LOWEST, HIGHEST = 0.92, 0.98
WEIBULL = LIVES["weibull"]
AGES = staggered_ages(WEIBULL, 100, 0.33)
CAUSES = {"a": WEIBULL, "b": Life("weibull", {"shape": 1, "scale": 1500})}
DESIGNS = {
    "30 exact": (life_data.complete, {"units": 30}),
    "30 of ±5 %, centred": (life_data.complete, {"units": 30, "record": centred(0.05)}),
    "30 of ±50 %, centred": (life_data.complete, {"units": 30, "record": centred(0.5)}),
    "30 of ±50 %, noisy": (life_data.complete, {"units": 30, "record": noisy(0.5)}),
    "100 of ±50 %, centred": (life_data.complete, {"units": 100, "record": centred(0.5)}),
    "160 inspected every 450 h": (life_data.complete, {"units": 160, "record": inspected(450)}),
    "30 inspected every 450 h": (life_data.complete, {"units": 30, "record": inspected(450)}),
    "70, open after 900 h": (life_data.complete, {"units": 70, "record": open_after(900)}),
    "100 in the field, ±20 %, noisy": (life_data.field, {"ages": AGES, "record": noisy(0.2)}),
    "100 with late entry": (life_data.field, {"ages": 1.1 * AGES, "entries": AGES / 2}),
    "100 with two causes": (life_data.competing, {"ages": staggered_ages(WEIBULL, 100, 0.55)}),
}
INTERVALS = (
    "likelihood_ratio",
    "log_wald",
    "percentile",
    "bca",
    "studentized",
    "hpd",
    "equal_tailed",
)


def is_warned(answer: Json, interval: str) -> bool:
    return any(
        each["code"] == "observer_matters"
        or (each["code"] == "narrow_interval" and f"`{interval}`" in each["message"].split(". ")[0])
        for each in answer["warnings"]
    )


def measure(name: str, samples: int = SAMPLES) -> Tails:
    (design, options), rng, tails = DESIGNS[name], generator_for(name), Tails()
    by_cause = design is life_data.competing
    truth = true_values(WEIBULL, b_lives=[10], cause="a" if by_cause else None)
    for seed in range(samples):
        dataset = design(rng, CAUSES if by_cause else WEIBULL, **options)
        request = {
            "dataset": dataset,
            "distribution": "weibull",
            "b_lives": [10],
            "by_cause": by_cause,
        }
        job = request | {"seed": seed}
        for function, asked in (
            (fuzzlife.estimate, request | {"intervals": ["likelihood_ratio", "log_wald"]}),
            (fuzzlife.run_job, job | {"kind": "bootstrap", "resamples": RESAMPLES}),
            (fuzzlife.run_job, job | {"kind": "mcmc", "draws": DRAWS, "burn_in": 100, "chains": 1}),
        ):
            if answer := answer_or_none(function, asked, tails):
                tails.add(answer, truth, is_warned)
                tails.notes[answer.get("diagnostics", {}).get("resampling")] += 1
        tails.failures += sum(_counts(each) for each in dataset["failures"]) / samples
    return tails


def _counts(failure: object) -> bool:
    """Whether it is a failure of the cause that is studied, and has a latest time."""
    if isinstance(failure, dict):
        return failure.get("cause", "a") == "a"
    return not (isinstance(failure, list) and failure[-1] is None)


def cells() -> list[str]:
    return list(DESIGNS)


def section(results: dict[str, Tails], verdicts: Verdicts) -> list[Block]:
    def show(design: str, name: str, interval: str) -> str:
        tails, place = results[design], (name, interval)
        if not tails.used[place]:
            return "refused"
        coverage, used = 1 - sum(tails.rates(*place)), tails.used[place]
        if coverage < LOWEST and 1 - tails.silent[place] / used >= LOWEST:
            return f"**{tails.show(*place)}** †"
        holds = verdicts.holds((design, *place), coverage, used, LOWEST, HIGHEST)
        return bold_unless(holds, tails.show(*place))

    rows = [
        [design, name, *(show(design, name, interval) for interval in INTERVALS)]
        for design, tails in results.items()
        for name in tails.names
    ]
    return [
        f"""
        ## Default intervals and observers

        Every default 95 % interval of a Weibull, with about thirty failures or more and each
        [way of recording a time](methods.md): {SAMPLES:,} samples, {RESAMPLES} resamples and
        {DRAWS:,} draws. A tail's standard error is 0.005. The target is a coverage of {LOWEST} to
        {HIGHEST}. † marks a miss that the answers warn of, by `narrow_interval` or
        `observer_matters`. With late entry, MCMC asks for a proper prior.
        """,
        Table(["units", "", *(f"`{each}`" for each in INTERVALS)], rows),
    ]
